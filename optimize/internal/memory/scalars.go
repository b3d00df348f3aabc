package memory

import (
	"cmp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass replaces a local struct or array by one variable for each scalar in
// it, when its address goes nowhere and every access is a whole scalar at a
// constant offset, or a copy or fill of such scalars. Unions and bit-fields are
// declined, since their parts overlap.

// maxScalars bounds the variables made of one local.
const maxScalars = 32

// piece is a scalar inside a local.
type piece struct {
	offset int64
	typ    *ir.Type
	local  *ir.Object
}

// appendPieces adds those of a t at an offset to the list, and reports whether t is few enough scalars.
func appendPieces(list []piece, t *ir.Type, offset int64) ([]piece, bool) {
	ok := true
	switch {
	case t.Kind.IsScalar():
		list = append(list, piece{offset: offset, typ: t})
	case t.Kind == ir.Array && t.Len <= maxScalars:
		for i := int64(0); i < t.Len && ok; i++ {
			list, ok = appendPieces(list, t.Elem, offset+i*t.Elem.Size)
		}
	case t.Kind == ir.Struct && !t.IsUnion:
		for _, field := range t.Fields {
			list, ok = appendPieces(list, field.Type, offset+field.Offset)
			if !ok || field.IsBitField {
				return nil, false
			}
		}
	default:
		ok = false
	}
	return list, ok && len(list) <= maxScalars
}

// covered returns the pieces that lie in the bytes from offset, and whether no
// piece lies partly in them.
func covered(pieces []piece, offset, size int64) (inside []piece, clean bool) {
	for _, p := range pieces {
		switch end := p.offset + p.typ.Size; {
		case p.offset >= offset && end <= offset+size:
			inside = append(inside, p)
		case p.offset < offset+size && end > offset:
			return nil, false
		}
	}
	return inside, true
}

// splittable is a local whose every access so far fits its pieces.
type splittable struct {
	pieces   []piece
	accesses []*ir.Value
	// needed is false for a scalar that is only loaded and stored whole, which is left to Func.Promote.
	needed bool
}

type splitter struct {
	f      *ir.Func
	locals map[*ir.Object]*splittable
}

// SplitLocals is the pass scalars.
func SplitLocals(j *job.Job) {
	forwardStructValues(j)
	s := newSplitter(j.Func)
	for _, o := range slices.Clone(j.Func.Locals) {
		if local := s.locals[o]; local != nil && local.needed && j.Allow(o.Pos, "split "+cmp.Or(o.Name, "a temporary")+" into scalars") {
			s.preferWords(o)
			s.split(o)
		}
	}
	if j.Changed() || j.Func.Promotable() && j.AllowOnce("kept locals in registers") {
		j.Tidy()
		j.Promote()
	}
}

func newSplitter(f *ir.Func) splitter {
	s := splitter{f, map[*ir.Object]*splittable{}}
	captured := f.CapturedLocals()
	for _, o := range f.Locals {
		if pieces, ok := appendPieces(nil, o.Type, 0); ok && len(pieces) > 0 && !captured[o] && !o.Pinned {
			s.locals[o] = &splittable{pieces: pieces, needed: !o.Type.Kind.IsScalar()}
		}
	}
	if len(s.locals) > 0 {
		for v := range f.Values() {
			s.note(v)
		}
	}
	return s
}

// note adds v to the accesses of the locals that it uses, and gives up those that it uses other than by whole pieces.
func (s splitter) note(v *ir.Value) {
	if v.IsStep() {
		return
	}
	for _, a := range v.Args {
		o := ir.RootObject(a)
		local := s.locals[o]
		switch {
		case local == nil:
		case fitsPieces(s.f, v, ir.Split(a), local.pieces):
			local.accesses = append(local.accesses, v)
			local.needed = local.needed || v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero || a.Op != ir.OpAddr
		default:
			delete(s.locals, o)
		}
	}
}

func fitsPieces(f *ir.Func, v *ir.Value, at ir.Address, pieces []piece) bool {
	if at.Base.Op != ir.OpAddr || v.Volatile {
		return false
	}
	switch v.Op {
	case ir.OpLoad, ir.OpStore:
		return slices.ContainsFunc(pieces, func(p piece) bool { return p.offset == at.Offset && p.typ.Kind == v.AccessKind() })
	case ir.OpMemZero:
		_, clean := covered(pieces, at.Offset, v.Int)
		return clean
	case ir.OpMemCopy:
		inside, clean := covered(pieces, at.Offset, v.Int)
		// An untyped copy may be unaligned, and its bytes between members may matter.
		dense := v.Type == at.Base.Obj.Type || f.Target.Unaligned && totalSize(inside) == v.Int
		return clean && dense && ir.RootObject(v.Args[0]) != ir.RootObject(v.Args[1])
	}
	return false
}

// preferWords makes words the pieces of an array of smaller numbers that is only copied and cleared, in whole words.
func (s splitter) preferWords(o *ir.Object) {
	local, word := s.locals[o], s.f.ScalarType(ir.IntKind(s.f.Target.PtrSize, false))
	if o.Type.Kind != ir.Array || !o.Type.Elem.Kind.IsInt() || o.Type.Size%word.Size != 0 || !s.f.Target.Unaligned {
		return
	}
	var words []piece
	for offset := int64(0); offset < o.Type.Size; offset += word.Size {
		words = append(words, piece{offset: offset, typ: word})
	}
	for _, v := range local.accesses {
		if v.Op == ir.OpInvalid {
			continue
		}
		side := slices.IndexFunc(v.Args, func(a *ir.Value) bool { return ir.RootObject(a) == o })
		touchesOtherLocal := v.Op == ir.OpMemCopy && s.locals[ir.RootObject(v.Args[1-side])] != nil
		if touchesOtherLocal || !fitsPieces(s.f, v, ir.Split(v.Args[side]), words) {
			return
		}
	}
	local.pieces = words
}

func totalSize(pieces []piece) int64 {
	n := int64(0)
	for _, p := range pieces {
		n += p.typ.Size
	}
	return n
}

func (s splitter) split(o *ir.Object) {
	local := s.locals[o]
	delete(s.locals, o)
	identifier := strings.NewReplacer(".", "_", "[", "_", "]", "")
	for i, p := range local.pieces {
		local.pieces[i].local = s.f.NewLocal(identifier.Replace(o.Name+o.Type.ScalarAt(p.offset)), p.typ, o.Pos)
	}
	for _, v := range local.accesses {
		// A copy is gone once its other side is split.
		if v.Op != ir.OpInvalid {
			s.splitAccess(v, o, local.pieces)
		}
	}
}

// splitAccess makes v access the pieces in place of o.
func (s splitter) splitAccess(v *ir.Value, o *ir.Object, pieces []piece) {
	side := slices.IndexFunc(v.Args, func(a *ir.Value) bool { return ir.RootObject(a) == o })
	start := ir.Split(v.Args[side]).Offset
	inside, _ := covered(pieces, start, s.f.AccessSize(v))
	if v.Op == ir.OpLoad || v.Op == ir.OpStore {
		v.Args[0] = s.f.Addr(inside[0].local)
		return
	}
	b := edit.Before(v)
	for _, p := range inside {
		piece := s.f.Addr(p.local)
		if v.Op == ir.OpMemZero {
			b.Derived(v, ir.OpStore, ir.Void, piece, s.f.Const(p.typ.Kind, 0))
			continue
		}
		to, from := piece, b.Member(v.Args[1-side], v.Type, p.offset-start)
		if side == 1 {
			to, from = from, to
		}
		load := b.Derived(v, ir.OpLoad, p.typ.Kind, from)
		store := b.Derived(v, ir.OpStore, ir.Void, to, load)
		// They stand where the copy stood, so its type rule holds for them. The analysis may still need it.
		load.PartOfCopy = true
		load.Tag = v.Tag
		store.Tag = v.Tag
		// The scalars of the other side fitted the copy, but need not fit its parts.
		s.note(load)
		s.note(store)
	}
	v.Remove()
}

// forwardStructValues turns a struct that is loaded and then stored, with no
// write between, into a copy. Inlining leaves these for arguments and results.
func forwardStructValues(j *job.Job) {
	for _, b := range j.Func.Blocks {
		// loaded holds the structs whose memory is still as it was loaded.
		var loaded []*ir.Value
		for i, v := range b.Values {
			switch {
			case v.Op == ir.OpLoad && v.Kind == ir.Struct && !v.Volatile:
				loaded = append(loaded[max(0, len(loaded)-maxLoadedStructs):], v)
			case v.Op == ir.OpStore && !v.Volatile && slices.Contains(loaded, v.Args[1]) && involvesLocal(v) && j.AllowOnce("copied structs directly"):
				b.Values[i] = asCopy(v)
				loaded = slices.DeleteFunc(loaded, func(l *ir.Value) bool { return mayBeSameObject(l.Args[0], v.Args[0]) })
			case v.Op == ir.OpExpire && slices.ContainsFunc(loaded, func(l *ir.Value) bool { return ir.RootObject(l.Args[0]) == v.Obj }):
				// A copy would read the local later than the load did.
				j.Reshape()
				v.Remove()
			case v.HasEffect():
				loaded = nil
			}
		}
	}
	if j.Changed() {
		j.Func.RemoveDead()
	}
}

// maxLoadedStructs bounds the loads that wait for their store.
const maxLoadedStructs = 32

// asCopy returns the copy that does what the store of a loaded struct does. It reads and writes, so no one operation can be its origin.
func asCopy(store *ir.Value) *ir.Value {
	block := store.Block.Func.NewValue(ir.OpMemCopy, ir.Void, store.Pos, store.Args[0], store.Args[1].Args[0])
	block.Int = store.Type.Size
	block.Type = store.Type
	block.Block = store.Block
	if store.Tag.Equal(store.Args[1].Tag) {
		block.Tag = store.Tag
	}
	return block
}

func involvesLocal(store *ir.Value) bool {
	to, from := ir.RootObject(store.Args[0]), ir.RootObject(store.Args[1].Args[0])
	return store.Type.Size > 0 && (to != nil && to.Kind == ir.Local || from != nil && from.Kind == ir.Local)
}

func mayBeSameObject(p, q *ir.Value) bool {
	a, b := ir.RootObject(p), ir.RootObject(q)
	return a == nil || b == nil || a == b
}
