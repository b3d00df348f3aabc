package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// value emits the constraints of one operation.
func (b *builder) value(v *ir.Value) {
	switch v.Op {
	case ir.OpField, ir.OpArray, ir.OpIndex:
		b.arithmetic(v)
	case ir.OpConvert:
		if v.Kind == ir.Ptr {
			b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: Source})
		} else if v.Args[0].Kind == ir.Ptr && !b.onlyTested(v, 3) {
			b.emit(Stmt{Op: Copy, Dst: Sink, Src: b.node(v.Args[0])})
		}
	case ir.OpPtrDiff:
		// The distance from a constant is the address itself.
		for i, a := range v.Args {
			if v.Args[1-i].Op == ir.OpConst {
				b.emit(Stmt{Op: Copy, Dst: Sink, Src: b.node(a)})
			}
		}
	case ir.OpLoad:
		size := b.f.AccessSize(v)
		b.load(b.operand(v), b.accessAt(v.Args[0], size, false), size)
	case ir.OpStore:
		size := b.f.AccessSize(v)
		b.store(b.accessAt(v.Args[0], size, true), b.operand(v.Args[1]), size, false)
	case ir.OpMemCopy:
		b.copyBytes(b.accessAt(v.Args[0], v.Int, true), b.accessAt(v.Args[1], v.Int, false), v.Int, false)
	case ir.OpMemZero:
		b.accessAt(v.Args[0], v.Int, true)
	case ir.OpAtomicAdd:
		size := b.f.AccessSize(v)
		b.writeBytes(v.Args[0], size)
		b.readBytes(v.Args[0], size)
	case ir.OpCall:
		b.call(v)
	case ir.OpVaStart:
		list := b.addressOf(b.Add(&Object{Kind: VarArgs, Size: ir.Unbounded, Proc: b.proc}))
		b.emit(Stmt{Op: Store, Dst: list, Src: b.proc.Rest, Size: b.word, Weak: true})
		b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: list})
	case ir.OpVaArg:
		list, size := b.newNode(), b.word
		b.accessAt(v.Args[0], size, true)
		b.emit(Stmt{Op: Load, Dst: list, Src: b.accessAt(v.Args[0], size, false), Size: size})
		if v.Kind == ir.Struct {
			size = v.Type.Size
		}
		b.access(list, size, false)
		b.load(b.operand(v), list, size)
	case ir.OpVLA:
		b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: b.allocate()})
	}
	if v.Volatile {
		b.synchronize()
	}
}

func (b *builder) arithmetic(v *ir.Value) {
	base := v.Args[0]
	s := Stmt{Op: Shift, Dst: b.node(v), Src: b.node(base)}
	switch {
	case v.Op == ir.OpField && v.Type == nil:
		s.Step = Step{Kind: Jump, N: v.Int}
	case v.Op == ir.OpField:
		s.Step = Step{Kind: Member, N: v.Int}
	case v.Op == ir.OpArray:
		elem := v.Type
		for elem.Kind == ir.Array {
			elem = elem.Elem
		}
		if elem.Size > 0 {
			s.Step = Step{Kind: Enter, N: elem.Size, Len: v.Type.Size / elem.Size}
		}
		if elem.Size == 1 && (base.Op != ir.OpField || base.Int == 0) {
			s.Step.Kind = EnterLoose
		}
	case v.InBounds:
	case mayGoBack(v):
		s.Step = Step{Kind: Anywhere, N: v.Int}
	default:
		s.Step = Step{Kind: Forward, N: v.Int}
	}
	if s.Step == (Step{}) {
		s.Op = Copy
	}
	b.emit(s)
	if v.Op == ir.OpIndex && (base.Op == ir.OpConst || holdsAddress(v.Args[1], 4)) {
		b.emit(Stmt{Op: Copy, Dst: s.Dst, Src: Source})
	}
}

// mayGoBack reports whether the index v looks like a step from a member to its
// container.
func mayGoBack(v *ir.Value) bool {
	i := v.Args[1]
	if i.Op == ir.OpConst {
		return i.Int < 0
	}
	return i.Op == ir.OpNeg || v.Int == 1 && i.Kind >= ir.I64
}

// holdsAddress reports whether the number v is visibly computed from a pointer.
func holdsAddress(v *ir.Value, depth int) bool {
	if v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr {
		return true
	}
	if v.Op == ir.OpAnd && isSmall(v.Args[1]) && v.Args[1].Int >= 0 {
		return false
	}
	return depth > 0 && v.Op.IsPure() && slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return holdsAddress(a, depth-1) })
}

// onlyTested reports whether the number v serves only to compare or to test
// alignment, so that no address can be rebuilt from it.
func (b *builder) onlyTested(v *ir.Value, depth int) bool {
	const pageSize = 4096
	if b.users == nil {
		b.users = b.f.Users()
	}
	return !slices.ContainsFunc(b.users[v.ID], func(u *ir.Value) bool {
		switch {
		case u == nil:
			return true
		case u.Op == ir.OpAnd || u.Op == ir.OpRem:
			mask := u.Args[1]
			return mask.Op != ir.OpConst || mask.Int < 0 || mask.Int > pageSize
		case u.Op == ir.OpConvert && u.Kind.IsInt():
			return depth == 0 || !b.onlyTested(u, depth-1)
		}
		return !u.Op.IsCompare()
	})
}

// wordAt returns the address and size of word i of the size bytes at addr.
func (b *builder) wordAt(addr Node, size int64, i, words int32) (Node, int64) {
	if words == 1 {
		return addr, size
	}
	offset := int64(i) * b.word
	return b.moved(addr, Step{Kind: Member, N: offset}), min(b.word, size-offset)
}

func (b *builder) load(to Operand, addr Node, size int64) {
	if to.Words == 0 {
		b.emit(Stmt{Op: Load, Dst: Sink, Src: addr, Size: size})
	}
	for i := range to.Words {
		from, n := b.wordAt(addr, size, i, to.Words)
		b.emit(Stmt{Op: Load, Dst: to.Word(i), Src: from, Size: n})
	}
}

func (b *builder) store(addr Node, from Operand, size int64, weak bool) {
	if from.Words == 0 && !from.Small {
		b.emit(Stmt{Op: Store, Dst: addr, Src: Source, Size: size, Weak: true})
	}
	for i := range from.Words {
		to, n := b.wordAt(addr, size, i, from.Words)
		b.emit(Stmt{Op: Store, Dst: to, Src: from.Word(i), Size: n, Weak: weak || n != b.word})
	}
}

func (b *builder) copyBytes(to, from Node, size int64, weak bool) {
	moving := b.newOperand(ir.Struct, &ir.Type{Size: size})
	b.load(moving, from, size)
	b.store(to, moving, size, weak)
}

// readBytes reads memory as numbers.
func (b *builder) readBytes(addr *ir.Value, size int64) {
	b.load(Operand{}, b.accessAt(addr, size, false), size)
}

// writeBytes writes numbers into memory.
func (b *builder) writeBytes(addr *ir.Value, size int64) {
	b.store(b.accessAt(addr, size, true), Operand{}, size, true)
}
