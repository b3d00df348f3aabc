package optimize

// This pass keeps small structs with unions or arrays, such as tagged values, in 64-bit
// variables. Go keeps no union in registers, and clears each one on entry.
//
// A member is shifted out of its word or merged into it, so the target must be
// little-endian. A local qualifies if its address goes nowhere and no access
// straddles two words. Arguments, results and floats pass through a few scratch
// locals, which the whole function shares.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	wordSize = 8
	maxWords = 4
)

func hasWords(t ir.Target) bool { return t.Unaligned && t.LittleEndian && t.PtrSize == wordSize }

func hasUnion(t *ir.Type) bool {
	return t.IsUnion || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return hasUnion(f.Type) })
}

func hasArray(t *ir.Type) bool {
	return t.Len > 1 || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return hasArray(f.Type) })
}

// isPacked reports whether t is a few words that Go would pass through memory.
func isPacked(t *ir.Type) bool {
	return t.Kind == ir.Struct && t.Size > 0 && t.Size%wordSize == 0 && t.Size <= maxWords*wordSize && (hasUnion(t) || hasArray(t))
}

// splitUnions leaves the other structs to the pass scalars.
func splitUnions(j *job) { splitIntoWords(j, hasUnion) }

type scratchKey struct {
	typ   *ir.Type
	index int
}

// wordSplitter rebuilds the operations of a function, one block at a time.
type wordSplitter struct {
	f *ir.Func
	// locals holds the addresses of the variables for each word of a local, and
	// values the words of each struct value.
	locals  map[*ir.Object][]*ir.Value
	values  map[*ir.Value][]*ir.Value
	scratch map[scratchKey]*ir.Value
	list    []*ir.Value
	at      *ir.Value
}

func splitIntoWords(j *job, wanted func(*ir.Type) bool) {
	f := j.f
	if !hasWords(f.Target) {
		return
	}
	locals := slices.DeleteFunc(packedLocals(f), func(o *ir.Object) bool { return !wanted(o.Type) })
	if len(locals) == 0 || !j.allowOnce("kept unions in variables") {
		return
	}
	s := &wordSplitter{f: f, locals: map[*ir.Object][]*ir.Value{}, values: map[*ir.Value][]*ir.Value{}, scratch: map[scratchKey]*ir.Value{}}
	for _, o := range locals {
		for range o.Type.Size / wordSize {
			s.locals[o] = append(s.locals[o], f.Addr(f.NewLocal(o.Name, f.ScalarType(ir.U64), o.Pos)))
		}
	}
	for _, b := range f.ReversePostorder() {
		s.block(b)
	}
	f.Tidy()
	f.Promote()
}

func packedLocals(f *ir.Func) []*ir.Object {
	locals := slices.DeleteFunc(slices.Clone(f.Locals), func(o *ir.Object) bool { return !isPacked(o.Type) || o.Pinned })
	if len(locals) == 0 {
		return nil
	}
	refused := f.CapturedLocals()
	for v := range f.Values() {
		if v.Op == ir.OpPhi && v.Kind == ir.Struct {
			return nil
		}
		for _, a := range v.Args {
			if _, isStep := v.ConstantStep(); !isStep && ir.RootObject(a) != nil && !fitsWords(f, v, ir.Split(a)) {
				refused[ir.RootObject(a)] = true
			}
		}
	}
	return slices.DeleteFunc(locals, func(o *ir.Object) bool { return refused[o] })
}

func fitsWords(f *ir.Func, v *ir.Value, at ir.Address) bool {
	if at.Base.Op != ir.OpAddr || at.Base.Obj.Kind != ir.Local || v.Volatile || v.Op < ir.OpLoad || v.Op > ir.OpMemZero {
		return false
	}
	size := f.AccessSize(v)
	if at.Offset < 0 || at.Offset+size > at.Base.Obj.Type.Size {
		return false
	}
	if isScalarAccess(v) {
		return at.Offset%wordSize+size <= wordSize
	}
	whole := v.Op >= ir.OpMemCopy || isPacked(v.Type) && (v.Op == ir.OpLoad || !v.Args[1].Volatile)
	return whole && at.Offset%wordSize == 0 && size%wordSize == 0
}

func (s *wordSplitter) add(op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	v := s.f.NewValue(op, kind, s.at.Pos, args...)
	if folded := s.f.Fold(v); folded != nil {
		return folded
	}
	s.list = append(s.list, v)
	return v
}

func (s *wordSplitter) scratchFor(t *ir.Type, index int) *ir.Value {
	key := scratchKey{t, index}
	if s.scratch[key] == nil {
		s.scratch[key] = s.f.Addr(s.f.NewLocal("", t, s.at.Pos))
	}
	return s.scratch[key]
}

// access loads, or stores content in, word i at addr.
func (s *wordSplitter) access(addr *ir.Value, i int64, content ...*ir.Value) *ir.Value {
	at, op, kind := ir.Split(addr), ir.OpLoad, ir.U64
	if len(content) > 0 {
		op, kind = ir.OpStore, ir.Void
	}
	if words := s.locals[ir.RootObject(addr)]; words != nil {
		return s.add(op, kind, append([]*ir.Value{words[at.Offset/wordSize+i]}, content...)...)
	}
	step := s.f.NewValue(ir.OpField, ir.Ptr, s.at.Pos, addr)
	step.Int = i * wordSize
	v := s.f.NewValue(op, kind, s.at.Pos, append([]*ir.Value{step}, content...)...)
	if len(s.at.Args) > 0 && s.at.Op != ir.OpCall && slices.Contains(s.at.Args, addr) {
		v = derive(s.f, s.at, op, kind, v.Args...)
	}
	s.list = append(s.list, step, v)
	return v
}

func (s *wordSplitter) load(addr *ir.Value, size int64) (words []*ir.Value) {
	for i := range size / wordSize {
		words = append(words, s.access(addr, i))
	}
	return words
}

func (s *wordSplitter) store(addr *ir.Value, words []*ir.Value) {
	for i, word := range words {
		s.access(addr, int64(i), word)
	}
}

// unpack notes the words of a struct that arrives whole.
func (s *wordSplitter) unpack(v *ir.Value) {
	if v.Kind == ir.Struct && isPacked(v.Type) {
		scratch := s.scratchFor(v.Type, 0)
		s.add(ir.OpStore, ir.Void, scratch, v).Type = v.Type
		s.values[v] = s.load(scratch, v.Type.Size)
	}
}

// pack rebuilds the structs among the operands from their words. The loads come
// last, so that they are printed in place.
func (s *wordSplitter) pack(operands []*ir.Value) {
	for i, v := range operands {
		if words := s.values[v]; words != nil {
			s.store(s.scratchFor(v.Type, i), words)
		}
	}
	for i, v := range operands {
		if s.values[v] != nil {
			operands[i] = s.add(ir.OpLoad, ir.Struct, s.scratchFor(v.Type, i))
			operands[i].Type = v.Type
		}
	}
}

func (s *wordSplitter) block(b *ir.Block) {
	s.list, s.at = nil, &ir.Value{Pos: b.Pos}
	for _, param := range s.f.Params {
		if b == s.f.Entry() {
			s.unpack(param)
		}
	}
	for _, s.at = range b.Values {
		s.operation(s.at)
	}
	if s.at = (&ir.Value{Pos: b.Pos}); b.Control != nil {
		result := []*ir.Value{b.Control}
		s.pack(result)
		b.Control = result[0]
	}
	b.Values = nil
	b.Insert(0, s.list...)
}

func (s *wordSplitter) operation(v *ir.Value) {
	v.ResolveArgs()
	isSplit := func(addr *ir.Value) bool { return s.locals[ir.RootObject(addr)] != nil }
	zeros := func(size int64) []*ir.Value {
		return slices.Repeat([]*ir.Value{s.f.Const(ir.U64, 0)}, int(size/wordSize))
	}
	switch {
	case v.Op == ir.OpLoad && v.Kind == ir.Struct && isPacked(v.Type) && !v.Volatile:
		s.values[v] = s.load(v.Args[0], v.Type.Size)
	case v.Op == ir.OpStore && s.values[v.Args[1]] != nil && !v.Volatile:
		s.store(v.Args[0], s.values[v.Args[1]])
	case v.Op == ir.OpMemCopy && !v.Volatile && slices.ContainsFunc(v.Args, isSplit):
		s.store(v.Args[0], s.load(v.Args[1], v.Int))
	case v.Op < ir.OpLoad || v.Op > ir.OpMemZero || !isSplit(v.Args[0]):
		s.pack(v.Args)
		s.list = append(s.list, v)
		s.unpack(v)
	case !isScalarAccess(v):
		// A fill, or the store of a struct that was never initialized.
		s.store(v.Args[0], zeros(s.f.AccessSize(v)))
	default:
		s.member(v)
	}
}

// member turns the access of a scalar into operations on its word.
func (s *wordSplitter) member(v *ir.Value) {
	size := s.f.AccessSize(v)
	bits, shift := ir.IntKind(size, false), s.f.Const(ir.I32, 8*(ir.Split(v.Args[0]).Offset%wordSize))
	word := s.access(v.Args[0], 0)
	if v.Op == ir.OpLoad {
		v.Replace(s.reinterpret(s.add(ir.OpConvert, bits, s.add(ir.OpShr, ir.U64, word, shift)), v.Kind))
		s.list = append(s.list, v)
		return
	}
	others := s.add(ir.OpAnd, ir.U64, word, s.f.Const(ir.U64, ^(bits.Wrap(-1)<<shift.Int)))
	member := s.add(ir.OpShl, ir.U64, s.add(ir.OpConvert, ir.U64, s.reinterpret(v.Args[1], bits)), shift)
	s.access(v.Args[0], 0, s.add(ir.OpOr, ir.U64, others, member))
}

// reinterpret returns the bits of v as another kind of the same size.
func (s *wordSplitter) reinterpret(v *ir.Value, kind ir.Kind) *ir.Value {
	if !v.Kind.IsFloat() && !kind.IsFloat() {
		return s.add(ir.OpConvert, kind, v)
	}
	key := scratchKey{}
	if s.scratch[key] == nil {
		s.scratch[key] = s.f.Addr(s.f.NewLocal("", s.f.ScalarType(ir.U64), s.at.Pos))
	}
	s.add(ir.OpStore, ir.Void, s.scratch[key], v)
	return s.add(ir.OpLoad, kind, s.scratch[key])
}
