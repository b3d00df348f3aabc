package emit

// Go has no volatile, and no atomics of one or two bytes. An access of four or eight bytes is an
// operation of sync/atomic wherever that takes its address. The others go to the helpers in
// narrow.txt, wide.txt and widths.txt, which work on unsigned numbers.

import (
	"go/token"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// isVolatile reports whether v is a volatile or atomic access of a scalar. Only its
// own function sees a Go variable, so there volatile asks for nothing more.
func (f *function) isVolatile(v *ir.Value) bool {
	return v.Volatile && v.AccessKind() != ir.Struct && !f.InGo[v.Args[0]]
}

// hasInstruction reports whether sync/atomic can access a number of the kind. C aligns what
// is atomic, but a volatile member may be packed, and 32-bit Go aligns nothing to 8 bytes.
func (f *function) hasInstruction(kind ir.Kind, isAtomic bool) bool {
	size := f.Target.Size(kind)
	return size >= 4 && size <= f.Target.PtrSize && (isAtomic || f.program.UnalignedAtomics)
}

// atomicCall returns an operation of sync/atomic on the number or pointer at addr.
func (b block) atomicCall(operation string, kind ir.Kind, addr *ir.Value, operands ...gotree.Expr) gotree.Expr {
	args := append([]gotree.Expr{b.typedPointer(addr, gotypes.Basic(kind))}, operands...)
	return gotree.Call(b.host.InPackage("sync/atomic", operation+exported(kind)), args...)
}

// widthCall returns a call of the helper for the width of the kind.
func (b block) widthCall(stem string, kind ir.Kind, addr *ir.Value, operands ...*ir.Value) gotree.Expr {
	args := []gotree.Expr{b.converted(addr, ir.Ptr)}
	for _, operand := range operands {
		args = append(args, b.bitsOf(operand))
	}
	return b.helpers.Call(withWidth(stem, b.unsignedLike(kind)), args...)
}

// bitsOf returns a scalar as the unsigned number with its bits.
func (b block) bitsOf(v *ir.Value) gotree.Expr {
	if v.Kind.IsFloat() {
		return gotree.Call(b.host.InPackage("math", exported(v.Kind)+"bits"), b.value(v))
	}
	return b.converted(v, b.unsignedLike(v.Kind))
}

// fromBits is the inverse of bitsOf.
func (f *function) fromBits(number gotree.Expr, kind ir.Kind) gotree.Expr {
	if kind.IsFloat() {
		return gotree.Call(f.host.InPackage("math", exported(kind)+"frombits"), number)
	}
	return conversion(number, f.unsignedLike(kind), kind)
}

// accessHelper returns the stem of the helper for a load or a store.
func accessHelper(v *ir.Value) string {
	if v.Atomic {
		return "atomic_" + v.Op.String()
	}
	return v.Op.String()
}

func (b block) volatileLoad(v *ir.Value) gotree.Expr {
	addr := v.Args[0]
	switch {
	case !b.hasInstruction(v.Kind, v.Atomic):
		return b.fromBits(b.widthCall(accessHelper(v), v.Kind, addr), v.Kind)
	case v.Kind.IsFloat():
		return b.fromBits(b.atomicCall("Load", b.unsignedLike(v.Kind), addr), v.Kind)
	}
	return b.atomicCall("Load", v.Kind, addr)
}

func (b block) volatileStore(v *ir.Value) gotree.Expr {
	addr, stored := v.Args[0], v.Args[1]
	switch {
	case !b.hasInstruction(stored.Kind, v.Atomic):
		return b.widthCall(accessHelper(v), stored.Kind, addr, stored)
	case stored.Kind.IsFloat():
		return b.atomicCall("Store", b.unsignedLike(stored.Kind), addr, b.bitsOf(stored))
	}
	return b.atomicCall("Store", stored.Kind, addr, b.value(stored))
}

// atomicAdd returns the addition, and the old value only if that is used.
func (b block) atomicAdd(v *ir.Value) gotree.Expr {
	addr := v.Args[0]
	step := b.Const(v.Kind, v.Int)
	if !b.hasInstruction(v.Kind, true) {
		return b.fromBits(b.widthCall("add", v.Kind, addr, step), v.Kind)
	}
	sum := b.atomicCall("Add", v.Kind, addr, b.literal(step))
	if b.IsUsed(v) {
		return gotree.Infix(sum, token.SUB, b.literal(step))
	}
	return sum
}

// compareAndSwap returns the intrinsic as a Go condition.
func (b block) compareAndSwap(v *ir.Value) gotree.Expr {
	addr := v.Args[1]
	old, fresh := v.Args[2], v.Args[3]
	if b.hasInstruction(old.Kind, true) {
		return b.atomicCall("CompareAndSwap", old.Kind, addr, b.value(old), b.value(fresh))
	}
	return b.widthCall("swap", old.Kind, addr, old, fresh)
}
