package memory

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass keeps small structs with unions or arrays, such as tagged values, in 64-bit
// variables. Go keeps no union in registers, and clears each one on entry.
//
// A member is shifted out of its word or merged into it, so the target must be
// little-endian. A local qualifies if its address goes nowhere and no access
// straddles two words. Arguments and results pass through a few scratch
// locals, which the whole function shares.

// SplitUnions is the pass words. It leaves the other structs to the pass scalars.
func SplitUnions(j *job.Job) { splitIntoWords(j, edit.HasUnion) }

// SplitPassedStructs is the pass words for all that the pass arguments takes apart and puts together.
func SplitPassedStructs(j *job.Job) { splitIntoWords(j, edit.FitsWords) }

// scratchKey picks a scratch local. The operands of one call each need their own.
type scratchKey struct {
	typ     *ir.Type
	operand int
}

// wordSplitter rebuilds the operations of a function, one block at a time.
type wordSplitter struct {
	f *ir.Func
	// locals holds the addresses of the variables for each word of a local, and
	// values the words of each struct value.
	locals  map[*ir.Object][]*ir.Value
	values  map[*ir.Value][]*ir.Value
	scratch map[scratchKey]*ir.Value
	// word is the type of those variables.
	word *ir.Type
}

func splitIntoWords(j *job.Job, wanted func(*ir.Type) bool) {
	f := j.Func
	if !edit.HasWords(f.Target) {
		return
	}
	locals := slices.DeleteFunc(localsInWords(f), func(o *ir.Object) bool { return !wanted(o.Type) })
	if len(locals) == 0 || !j.AllowOnce("kept unions in variables") {
		return
	}
	s := &wordSplitter{
		f: f, locals: map[*ir.Object][]*ir.Value{}, values: map[*ir.Value][]*ir.Value{}, scratch: map[scratchKey]*ir.Value{}, word: f.ScalarType(ir.U64),
	}
	for _, o := range locals {
		for range o.Type.Size / edit.WordSize {
			s.locals[o] = append(s.locals[o], f.Addr(f.NewLocal(o.Name, s.word, o.Pos)))
		}
	}
	for _, b := range f.ReversePostorder() {
		s.rebuild(b)
	}
	j.Tidy()
	j.Promote()
}

// localsInWords returns the locals that can be kept in words.
func localsInWords(f *ir.Func) []*ir.Object {
	locals := slices.DeleteFunc(slices.Clone(f.Locals), func(o *ir.Object) bool { return !edit.FitsWords(o.Type) || o.Pinned })
	if len(locals) == 0 {
		return nil
	}
	refused := f.CapturedLocals()
	for v := range f.Values() {
		if v.Op == ir.OpPhi && v.Kind == ir.Struct {
			return nil
		}
		for _, a := range v.Args {
			if o := ir.RootObject(a); o != nil && !v.IsStep() && !staysInWords(f, v, ir.Split(a)) {
				refused[o] = true
			}
		}
	}
	return slices.DeleteFunc(locals, func(o *ir.Object) bool { return refused[o] })
}

func accessesBytes(v *ir.Value) bool { return v.Op >= ir.OpLoad && v.Op <= ir.OpMemZero }

// staysInWords reports whether v accesses a part of one word of a local, or whole words.
func staysInWords(f *ir.Func, v *ir.Value, at ir.Address) bool {
	if at.Base.Op != ir.OpAddr || at.Base.Obj.Kind != ir.Local || v.Volatile || !accessesBytes(v) {
		return false
	}
	size := f.AccessSize(v)
	if at.Offset < 0 || at.Offset+size > at.Base.Obj.Type.Size {
		return false
	}
	if v.IsScalarAccess() {
		return at.Offset%edit.WordSize+size <= edit.WordSize
	}
	whole := v.Op >= ir.OpMemCopy || edit.FitsWords(v.Type) && (v.Op == ir.OpLoad || !v.Args[1].Volatile)
	return whole && at.Offset%edit.WordSize == 0 && size%edit.WordSize == 0
}

func (s *wordSplitter) rebuild(block *ir.Block) {
	operations := block.Values
	block.Values = nil
	if block == s.f.Entry() {
		for _, param := range s.f.Params {
			s.unpack(edit.AtEnd(block), param)
		}
	}
	for _, v := range operations {
		s.operation(edit.AtEnd(block).At(v.Pos), v)
	}
	if block.Control != nil {
		result := []*ir.Value{block.Control}
		s.pack(edit.AtEnd(block), result)
		block.Control = result[0]
	}
}

func (s *wordSplitter) isSplit(addr *ir.Value) bool { return s.locals[ir.RootObject(addr)] != nil }

func (s *wordSplitter) operation(b *edit.Builder, v *ir.Value) {
	v.ResolveArgs()
	switch {
	case v.Op == ir.OpLoad && v.Kind == ir.Struct && edit.FitsWords(v.Type) && !v.Volatile:
		s.values[v] = s.load(b, v, v.Args[0])
	case v.Op == ir.OpStore && s.values[v.Args[1]] != nil && !v.Volatile:
		s.store(b, v, s.values[v.Args[1]])
	case v.Op == ir.OpMemCopy && !v.Volatile && slices.ContainsFunc(v.Args, s.isSplit):
		s.store(b, v, s.load(b, v, v.Args[1]))
	case !accessesBytes(v) || !s.isSplit(v.Args[0]):
		s.pack(b, v.Args)
		b.Block.Append(v)
		s.unpack(b, v)
	case !v.IsScalarAccess():
		// A fill, or the store of a struct that was never initialized.
		s.store(b, v, slices.Repeat([]*ir.Value{s.f.Const(ir.U64, 0)}, int(s.f.AccessSize(v)/edit.WordSize)))
	default:
		s.member(b, v)
	}
}

// variable returns the address of the variable for word i from addr, which lies in a split local.
func (s *wordSplitter) variable(addr *ir.Value, i int64) *ir.Value {
	return s.locals[ir.RootObject(addr)][ir.Split(addr).Offset/edit.WordSize+i]
}

// load returns the words that op reads at addr.
func (s *wordSplitter) load(b *edit.Builder, op, addr *ir.Value) []*ir.Value {
	words := make([]*ir.Value, s.f.AccessSize(op)/edit.WordSize)
	for i := range int64(len(words)) {
		if s.isSplit(addr) {
			words[i] = b.Op(ir.OpLoad, ir.U64, s.variable(addr, i))
		} else {
			words[i] = b.Derived(op, ir.OpLoad, ir.U64, b.Member(addr, nil, i*edit.WordSize))
		}
	}
	return words
}

// store puts words where op writes.
func (s *wordSplitter) store(b *edit.Builder, op *ir.Value, words []*ir.Value) {
	addr := op.Args[0]
	for i := range int64(len(words)) {
		if s.isSplit(addr) {
			b.Op(ir.OpStore, ir.Void, s.variable(addr, i), words[i])
		} else {
			b.Derived(op, ir.OpStore, ir.Void, b.Member(addr, nil, i*edit.WordSize), words[i])
		}
	}
}

func (s *wordSplitter) scratchFor(b *edit.Builder, t *ir.Type, operand int) *ir.Value {
	key := scratchKey{t, operand}
	if s.scratch[key] == nil {
		s.scratch[key] = b.Local("", t)
	}
	return s.scratch[key]
}

// unpack notes the words of a struct that arrives whole.
func (s *wordSplitter) unpack(b *edit.Builder, v *ir.Value) {
	if v.Kind == ir.Struct && edit.FitsWords(v.Type) {
		s.values[v] = b.SplitWords(v, s.scratchFor(b, v.Type, 0))
	}
}

// pack rebuilds the structs among the operands from their words. The loads come
// last, so that they are printed in place.
func (s *wordSplitter) pack(b *edit.Builder, operands []*ir.Value) {
	for i, v := range operands {
		if words := s.values[v]; words != nil {
			b.StoreWords(s.scratchFor(b, v.Type, i), words)
		}
	}
	for i, v := range operands {
		if s.values[v] != nil {
			operands[i] = b.Load(s.scratchFor(b, v.Type, i), v.Type)
		}
	}
}

// member turns the access of a scalar into operations on its word.
func (s *wordSplitter) member(b *edit.Builder, v *ir.Value) {
	bits := ir.IntKind(s.f.AccessSize(v), false)
	shift := s.f.Const(ir.I32, 8*(ir.Split(v.Args[0]).Offset%edit.WordSize))
	variable := s.variable(v.Args[0], 0)
	word := b.Op(ir.OpLoad, ir.U64, variable)
	if v.Op == ir.OpLoad {
		v.Replace(b.Reinterpret(b.Convert(b.Binary(ir.OpShr, word, shift), bits), v.Kind))
		return
	}
	others := b.WithConstant(ir.OpAnd, word, ^(bits.Wrap(-1) << shift.Int))
	member := b.Binary(ir.OpShl, b.Convert(b.Reinterpret(v.Args[1], bits), ir.U64), shift)
	b.Op(ir.OpStore, ir.Void, variable, b.Binary(ir.OpOr, others, member))
}
