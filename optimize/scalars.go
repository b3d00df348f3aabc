package optimize

// This pass replaces a local struct or array by one variable for each scalar in
// it, when its address goes nowhere and every access is a whole scalar at a
// constant offset, or a copy or fill of such scalars. Unions and bit-fields are
// declined, since their parts overlap.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// maxScalars bounds the variables made of one local.
const maxScalars = 16

// piece is a scalar inside a local.
type piece struct {
	offset int64
	typ    *ir.Type
	local  *ir.Object
}

func piecesOf(t *ir.Type, offset int64, list []piece) ([]piece, bool) {
	ok := true
	switch {
	case t.Kind.IsScalar():
		list = append(list, piece{offset: offset, typ: t})
	case t.Kind == ir.Array && t.Len <= maxScalars:
		for i := int64(0); i < t.Len && ok; i++ {
			list, ok = piecesOf(t.Elem, offset+i*t.Elem.Size, list)
		}
	case t.Kind == ir.Struct && !t.IsUnion:
		for _, field := range t.Fields {
			if list, ok = piecesOf(field.Type, offset+field.Offset, list); !ok || field.IsBitField {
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

func splitLocals(j *job) {
	forwardStructValues(j)
	split := splittable(j.f)
	for _, o := range slices.Clone(j.f.Locals) {
		pieces := split[o]
		if pieces == nil || !j.allow(o.Pos, func() string { return "split " + o.Name + " into scalars" }) {
			continue
		}
		for i, p := range pieces {
			name := strings.NewReplacer(".", "_", "[", "_", "]", "").Replace(o.Name + o.Type.ScalarAt(p.offset))
			pieces[i].local = j.f.NewLocal(name, p.typ, o.Pos)
		}
		delete(split, o)
		replace := func(v *ir.Value) []*ir.Value {
			parts := splitAccess(v, o, pieces)
			if v.Op == ir.OpMemCopy {
				// The scalars of the other side fitted the copy, but need not fit its parts.
				for _, part := range parts {
					dropMisfits(j.f, part, split)
				}
			}
			return parts
		}
		for _, b := range j.f.Blocks {
			b.Values = slices.Concat(mapped(b.Values, replace)...)
			for _, v := range b.Values {
				v.Block = b
			}
		}
	}
	if j.changed || j.f.Promotable() && j.allowOnce("kept locals in registers") {
		j.f.Tidy()
		j.f.Promote()
	}
}

func mapped(list []*ir.Value, f func(*ir.Value) []*ir.Value) [][]*ir.Value {
	result := make([][]*ir.Value, len(list))
	for i, v := range list {
		result[i] = f(v)
	}
	return result
}

// forwardStructValues turns a struct that is loaded and then stored, with no
// write between, into a copy. Inlining leaves these for arguments and results.
func forwardStructValues(j *job) {
	for _, b := range j.f.Blocks {
		var loaded []*ir.Value
		for i, v := range b.Values {
			switch {
			case v.Op == ir.OpLoad && v.Kind == ir.Struct && !v.Volatile:
				loaded = append(loaded, v)
			case v.Op == ir.OpStore && !v.Volatile && slices.Contains(loaded, v.Args[1]) && j.writesOwnLocal(v) && j.allowOnce("copied structs directly"):
				// The copy reads and writes, so no one operation can be its origin.
				block := j.f.NewValue(ir.OpMemCopy, ir.Void, v.Pos, v.Args[0], v.Args[1].Args[0])
				block.Int, block.Type, block.Block = v.Type.Size, v.Type, b
				b.Values[i] = block
				loaded = slices.DeleteFunc(loaded, func(l *ir.Value) bool { return mayBeSameObject(l.Args[0], v.Args[0]) })
			case v.HasEffect():
				loaded = nil
			}
		}
	}
	if j.changed {
		j.f.RemoveDead()
	}
}

func (j *job) writesOwnLocal(store *ir.Value) bool {
	to, from := ir.RootObject(store.Args[0]), ir.RootObject(store.Args[1].Args[0])
	return store.Type.Size > 0 && (to != nil && to.Kind == ir.Local || from != nil && from.Kind == ir.Local)
}

func mayBeSameObject(p, q *ir.Value) bool {
	a, b := ir.RootObject(p), ir.RootObject(q)
	return a == nil || b == nil || a == b
}

// splittable returns the pieces of each local that can be split.
func splittable(f *ir.Func) map[*ir.Object][]piece {
	split := map[*ir.Object][]piece{}
	captured := f.CapturedLocals()
	for _, o := range f.Locals {
		if pieces, ok := piecesOf(o.Type, 0, nil); ok && !captured[o] && !o.Pinned {
			split[o] = pieces
		}
	}
	direct := map[*ir.Object]bool{}
	for v := range f.Values() {
		dropMisfits(f, v, split)
		_, isStep := v.ConstantStep()
		for _, a := range v.Args {
			if o := ir.RootObject(a); split[o] != nil && !isStep {
				direct[o] = direct[o] || v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero || a.Op != ir.OpAddr
			}
		}
	}
	for o := range split {
		// A scalar that is only loaded and stored whole is left to Func.Promote.
		if o.Type.Kind.IsScalar() && !direct[o] {
			delete(split, o)
		}
	}
	return split
}

// dropMisfits takes out of split the locals that v uses other than by whole pieces.
func dropMisfits(f *ir.Func, v *ir.Value, split map[*ir.Object][]piece) {
	if _, isStep := v.ConstantStep(); isStep {
		return
	}
	for _, a := range v.Args {
		o := ir.RootObject(a)
		if split[o] != nil && !fitsPieces(f, v, ir.Split(a), split[o]) {
			delete(split, o)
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
	case ir.OpMemCopy, ir.OpMemZero:
		inside, clean := covered(pieces, at.Offset, v.Int)
		// An untyped copy may be unaligned, and its bytes between members may matter.
		dense := v.Op == ir.OpMemZero || v.Type == at.Base.Obj.Type || f.Target.Unaligned && totalSize(inside) == v.Int
		return clean && dense && (v.Op == ir.OpMemZero || ir.RootObject(v.Args[0]) != ir.RootObject(v.Args[1]))
	}
	return false
}

func totalSize(pieces []piece) int64 {
	n := int64(0)
	for _, p := range pieces {
		n += p.typ.Size
	}
	return n
}

// splitAccess returns what takes v's place once o is split.
func splitAccess(v *ir.Value, o *ir.Object, pieces []piece) []*ir.Value {
	side := slices.IndexFunc(v.Args, func(a *ir.Value) bool { return ir.RootObject(a) == o })
	if side < 0 || v.Op.IsPure() {
		return []*ir.Value{v}
	}
	f, start := v.Block.Func, ir.Split(v.Args[side]).Offset
	inside, _ := covered(pieces, start, f.AccessSize(v))
	if v.Op == ir.OpLoad || v.Op == ir.OpStore {
		v.Args[0] = f.Addr(inside[0].local)
		return []*ir.Value{v}
	}
	var list []*ir.Value
	for _, p := range inside {
		addresses := []*ir.Value{f.Addr(p.local), f.Addr(p.local)}
		content := f.Const(p.typ.Kind, 0)
		if v.Op == ir.OpMemCopy {
			other := f.NewValue(ir.OpField, ir.Ptr, v.Pos, v.Args[1-side])
			other.Int, other.Type, addresses[1-side] = p.offset-start, v.Type, other
			content = derive(f, v, ir.OpLoad, p.typ.Kind, addresses[1])
			list = append(list, other, content)
		}
		list = append(list, derive(f, v, ir.OpStore, ir.Void, addresses[0], content))
	}
	return list
}
