package optimize

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// builder puts new operations into a block, folding where it can.
type builder struct {
	block *ir.Block
	// before is the operation that they precede, or nil for the end of the block.
	before *ir.Value
	pos    ir.Pos
}

func atEnd(b *ir.Block) builder { return builder{block: b, pos: b.Pos} }

func ahead(v *ir.Value) builder { return builder{v.Block, v, v.Pos} }

func (b builder) put(v *ir.Value) *ir.Value {
	if folded := b.block.Func.Fold(v); folded != nil {
		return folded
	}
	at := len(b.block.Values)
	if b.before != nil {
		at = slices.Index(b.block.Values, b.before)
	}
	b.block.Insert(at, v)
	return v
}

// binary applies an operator, whose result has the kind that ir.Op gives it.
func (b builder) binary(op ir.Op, x, y *ir.Value) *ir.Value {
	kind := x.Kind
	if op.IsCompare() {
		kind = ir.I32
	}
	return b.put(b.block.Func.NewValue(op, kind, b.pos, x, y))
}

// withConstant is binary for a constant of x's kind.
func (b builder) withConstant(op ir.Op, x *ir.Value, n int64) *ir.Value {
	return b.binary(op, x, b.block.Func.Const(x.Kind, n))
}

func (b builder) convert(x *ir.Value, kind ir.Kind) *ir.Value {
	return b.put(b.block.Func.NewValue(ir.OpConvert, kind, b.pos, x))
}

// distance returns the bytes from one pointer up to another, without a sign.
func (b builder) distance(from, to *ir.Value) *ir.Value {
	word := b.block.Func.Target.Word()
	return b.convert(b.put(b.block.Func.NewValue(ir.OpPtrDiff, word, b.pos, to, from)), word+1)
}

// offset returns the pointer that lies a constant number of bytes from p.
func (b builder) offset(p *ir.Value, bytes int64) *ir.Value {
	if bytes == 0 {
		return p
	}
	step := b.block.Func.NewValue(ir.OpField, ir.Ptr, b.pos, p)
	step.Int = bytes
	return b.put(step)
}

// advance returns the integer or pointer x after the given number of steps.
func (b builder) advance(x, times *ir.Value, step int64) *ir.Value {
	if x.Kind != ir.Ptr {
		return b.binary(ir.OpAdd, x, b.withConstant(ir.OpMul, b.convert(times, x.Kind), step))
	}
	moved := b.block.Func.NewValue(ir.OpIndex, ir.Ptr, b.pos, x, b.withConstant(ir.OpMul, b.convert(times, b.block.Func.Target.Word()), step))
	moved.Int = 1
	return b.put(moved)
}

func (b builder) intrinsic(name string, result ir.Kind, args ...*ir.Value) *ir.Value {
	return b.put(b.block.Func.NewIntrinsic(name, result, b.pos, args...))
}

// require ends the block with a test, and returns the builder for where it holds.
func (b builder) require(test *ir.Value, otherwise *ir.Block) builder {
	next := b.block.Func.NewBlock()
	next.Pos = b.pos
	b.block.Branch(test, next, otherwise)
	return builder{block: next, pos: b.pos}
}

// load and store are for locals that a pass has made, which the oracle judges by the local rules.
func (b builder) load(addr *ir.Value, t *ir.Type) *ir.Value {
	v := b.put(b.block.Func.NewValue(ir.OpLoad, t.Kind, b.pos, addr))
	v.Type = t
	return v
}

func (b builder) store(addr, content *ir.Value) {
	b.put(b.block.Func.NewValue(ir.OpStore, ir.Void, b.pos, addr, content)).Type = content.Type
}
