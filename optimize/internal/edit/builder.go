package edit

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Builder puts new operations into a block, in the order in which they are made. It folds where it can.
type Builder struct {
	Func  *ir.Func
	Block *ir.Block
	// Pos is the source position that the operations get.
	Pos ir.Pos
	// next is the operation that they precede, or nil for the end of the block. It was last seen at index.
	next  *ir.Value
	index int
}

// AtEnd builds at the end of a block.
func AtEnd(b *ir.Block) *Builder { return &Builder{Func: b.Func, Block: b, Pos: b.Pos} }

// AtStart builds before all operations of a block.
func AtStart(b *ir.Block) *Builder { return atIndex(b, 0) }

// Before builds just before an operation.
func Before(v *ir.Value) *Builder {
	return &Builder{Func: v.Block.Func, Block: v.Block, Pos: v.Pos, next: v}
}

// After builds just after an operation.
func After(v *ir.Value) *Builder {
	return atIndex(v.Block, slices.Index(v.Block.Values, v)+1).At(v.Pos)
}

func atIndex(block *ir.Block, index int) *Builder {
	b := AtEnd(block)
	if index < len(block.Values) {
		b.next = block.Values[index]
		b.index = index
	}
	return b
}

// At sets Pos, and returns b.
func (b *Builder) At(pos ir.Pos) *Builder {
	b.Pos = pos
	return b
}

// Put places v, which is in no block, and returns it, or else returns what it folds to.
func (b *Builder) Put(v *ir.Value) *ir.Value {
	if folded := b.Func.Fold(v); folded != nil {
		return folded
	}
	if b.next == nil {
		return b.Block.Append(v)
	}
	if b.index >= len(b.Block.Values) || b.Block.Values[b.index] != b.next {
		b.index = slices.Index(b.Block.Values, b.next)
	}
	b.Block.Insert(b.index, v)
	b.index++
	return v
}

// Op makes any operation. The oracle judges an access that is made so by the local rules alone.
func (b *Builder) Op(op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	return b.Put(b.Func.NewValue(op, kind, b.Pos, args...))
}

// Derived makes an operation on memory that the oracle judges by from, so it must touch nothing that from does not.
func (b *Builder) Derived(from *ir.Value, op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	v := b.Func.NewValue(op, kind, from.Pos, args...)
	v.Origin = from.Original()
	v.Activation = from.Activation
	v.InlinedFrom = from.InlinedFrom
	v.Flipped = from.Flipped
	return b.Put(v)
}

// Binary applies an operator, whose result has the kind that ir.Op gives it.
func (b *Builder) Binary(op ir.Op, x, y *ir.Value) *ir.Value {
	if op.IsCompare() {
		return b.Op(op, ir.I32, x, y)
	}
	return b.Op(op, x.Kind, x, y)
}

// WithConstant is Binary for a constant of x's kind.
func (b *Builder) WithConstant(op ir.Op, x *ir.Value, n int64) *ir.Value {
	return b.Binary(op, x, b.Func.Const(x.Kind, n))
}

// Convert returns x as another kind.
func (b *Builder) Convert(x *ir.Value, kind ir.Kind) *ir.Value { return b.Op(ir.OpConvert, kind, x) }

// Distance returns the bytes from one pointer up to another, without a sign.
func (b *Builder) Distance(from, to *ir.Value) *ir.Value {
	target := b.Func.Target
	return b.Convert(b.Op(ir.OpPtrDiff, target.Word(), to, from), ir.IntKind(target.PtrSize, false))
}

// Offset returns the pointer that lies a constant number of bytes from p.
func (b *Builder) Offset(p *ir.Value, bytes int64) *ir.Value {
	if bytes == 0 {
		return p
	}
	return b.Member(p, nil, bytes)
}

// Member returns the address of what lies at an offset in the struct at p, whose type may be nil.
func (b *Builder) Member(p *ir.Value, of *ir.Type, offset int64) *ir.Value {
	step := b.Func.NewValue(ir.OpField, ir.Ptr, b.Pos, p)
	step.Int = offset
	step.Type = of
	return b.Put(step)
}

// Advance returns the integer or pointer x after the given number of steps.
func (b *Builder) Advance(x, times *ir.Value, step int64) *ir.Value {
	if x.Kind != ir.Ptr {
		return b.Binary(ir.OpAdd, x, b.WithConstant(ir.OpMul, b.Convert(times, x.Kind), step))
	}
	bytes := b.WithConstant(ir.OpMul, b.Convert(times, b.Func.Target.Word()), step)
	moved := b.Func.NewValue(ir.OpIndex, ir.Ptr, b.Pos, x, bytes)
	moved.Int = 1
	return b.Put(moved)
}

// Intrinsic calls one of the intrinsics of package ir.
func (b *Builder) Intrinsic(name string, result ir.Kind, args ...*ir.Value) *ir.Value {
	return b.Put(b.Func.NewIntrinsic(name, result, b.Pos, args...))
}

// Call calls a function that the program defines.
func (b *Builder) Call(callee *ir.Value, sig *ir.Signature, args []*ir.Value) *ir.Value {
	call := b.Op(ir.OpCall, sig.Result.Kind, slices.Concat([]*ir.Value{callee}, args)...)
	call.Sig = sig
	call.Type = sig.Result
	return call
}

// Require ends the block with a test, and goes on in a new block where it holds.
func (b *Builder) Require(test *ir.Value, otherwise *ir.Block) {
	next := b.Func.NewBlock()
	next.Pos = b.Pos
	b.Block.Branch(test, next, otherwise)
	b.Block = next
}

// Local returns the address of a new variable.
func (b *Builder) Local(name string, t *ir.Type) *ir.Value {
	return b.Func.Addr(b.Func.NewLocal(name, t, b.Pos))
}

// Load reads a local that a pass has made.
func (b *Builder) Load(addr *ir.Value, t *ir.Type) *ir.Value {
	load := b.Op(ir.OpLoad, t.Kind, addr)
	load.Type = t
	return load
}

// Store writes a local that a pass has made.
func (b *Builder) Store(addr, content *ir.Value) *ir.Value {
	store := b.Op(ir.OpStore, ir.Void, addr, content)
	store.Type = content.Type
	return store
}
