package lower

// Every atomic operation is sequentially consistent, as Go's are. All but loads, stores
// and the addition of a constant become loops around one compare-and-swap.

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// atomicAdd adds or subtracts a constant, and returns what p held.
func (b *body) atomicAdd(p place, op ir.Op, step *ir.Value) value {
	before := b.access(ir.OpAtomicAdd, storedKind(p.typ), p)
	before.Int = step.Int
	if op == ir.OpSub {
		before.Int = -step.Int
	}
	return b.received(before, p.typ)
}

// asNumber returns p as an unsigned number of its size, which keeps its qualifiers.
func (b *body) asNumber(p place) place {
	p.typ = b.source.Target.Integer(p.typ.Size(), false).Qualified(p.typ.Qualifiers)
	p.tag = nil
	return p
}

// bitsOf returns the unsigned number with the bits of a value of type t.
func (b *body) bitsOf(v value, t *ctypes.Type) *ir.Value {
	if t.IsInteger() || t.Kind == ctypes.Pointer {
		return b.cast(v.first, ir.IntKind(t.Size(), false))
	}
	copied := b.temporary(t)
	b.store(copied, v)
	return b.load(b.asNumber(copied)).first
}

// loadBits reads p once, and returns its value and its bits.
func (b *body) loadBits(p place) (value, *ir.Value) {
	if p.typ.IsInteger() || p.typ.Kind == ctypes.Pointer {
		v := b.load(p)
		return v, b.bitsOf(v, p.typ)
	}
	bits := b.load(b.asNumber(p))
	copied := b.temporary(p.typ)
	b.store(b.asNumber(copied), bits)
	return b.load(copied), bits.first
}

func (b *body) atomicUpdate(p place, change func(old value) value) (before, after value) {
	again, done := b.f.NewBlock(), b.f.NewBlock()
	b.enter(again)
	before, bits := b.loadBits(p)
	after = change(before)
	b.branch(b.intrinsic(ir.CompareAndSwap, ir.I32, p.addr, bits, b.bitsOf(after, p.typ)), done, again)
	b.block = done
	return before, after
}

func (b *body) compareExchange(e *tree.Expr) *ir.Value {
	p := b.place(e.Args[0])
	expected := b.place(e.Args[1])
	fresh := b.bitsOf(b.value(e.Args[2]), p.typ)
	b.at(e.Token)
	_, wanted := b.loadBits(expected)
	again := b.f.NewBlock()
	equal := b.f.NewBlock()
	unequal := b.f.NewBlock()
	done := b.f.NewBlock()
	b.enter(again)
	found, bits := b.loadBits(p)
	swapped := b.op(ir.OpEq, ir.I32, bits, wanted)
	b.branch(swapped, equal, unequal)
	b.block = equal
	b.branch(b.intrinsic(ir.CompareAndSwap, ir.I32, p.addr, bits, fresh), done, again)
	// Only a failure writes the expected value: others may be reading it by then.
	b.block = unequal
	if p.typ.IsRecord() {
		b.store(b.asNumber(expected), single(bits))
	} else {
		b.store(expected, found)
	}
	b.enter(done)
	return swapped
}
