package pta

import (
	"github.com/levcc/levcc/internal/ir"
)

// value emits the constraints of one operation.
func (b *builder) value(v *ir.Value) {
	b.carry(v)
	switch v.Op {
	case ir.OpField, ir.OpArray, ir.OpIndex:
		b.arithmetic(v)
	case ir.OpConvert:
		b.convert(v)
	case ir.OpPtrDiff:
		// The distance from a constant is the address itself.
		for i, a := range v.Args {
			n := b.node(a)
			if v.Args[1-i].Op == ir.OpConst {
				b.emit(Stmt{Op: Copy, Dst: Sink, Src: n})
			}
		}
	case ir.OpLoad:
		size := b.f.AccessSize(v)
		addr := b.accessAt(v.Args[0], size, false)
		if isNumber(v) {
			b.loadNumber(v, addr, size)
		} else {
			b.load(b.operand(v), addr, size)
		}
	case ir.OpStore:
		size := b.f.AccessSize(v)
		addr := b.accessAt(v.Args[0], size, true)
		inColumn := b.addToColumn(v, addr)
		if !inColumn {
			b.store(addr, b.operand(v.Args[1]), size, false)
			if carried := b.carriers[v.Args[1]]; carried != Null {
				// Arithmetic may have taken it anywhere in its object.
				b.emit(Stmt{Op: Store, Dst: addr, Src: b.moved(carried, Whole()), Size: size, Weak: true})
			}
		}
	case ir.OpMemCopy:
		b.copyRanges(v, b.accessAt(v.Args[0], v.Int, true), b.accessAt(v.Args[1], v.Int, false), v.Int, false)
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
	if v.Volatile && b.hasCompany() {
		b.synchronize()
	}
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

// readBytes reads memory as numbers.
func (b *builder) readBytes(addr *ir.Value, size int64) {
	b.load(Operand{}, b.accessAt(addr, size, false), size)
}

// writeBytes writes numbers into memory.
func (b *builder) writeBytes(addr *ir.Value, size int64) {
	b.store(b.accessAt(addr, size, true), Operand{}, size, true)
}
