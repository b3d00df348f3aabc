package gogen

// Go has no volatile, and no atomics of one or two bytes. An access of four or eight bytes is an
// operation of sync/atomic wherever that takes its address. The others go to the helpers in
// runtime/narrow.txt, wide.txt and widths.txt, which work on unsigned numbers.

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// isVolatile reports whether v is a volatile or atomic access of a scalar. Only its
// own function sees a Go variable, so there volatile asks for nothing more.
func (p *printer) isVolatile(v *ir.Value) bool {
	return v.Volatile && v.AccessKind() != ir.Struct && !p.inGo[v.Args[0]]
}

// isVolatileBlock reports whether v is a volatile access of an aggregate, which barriers surround.
func isVolatileBlock(v *ir.Value) bool {
	switch v.Op {
	case ir.OpLoad, ir.OpStore:
		return v.Volatile && v.AccessKind() == ir.Struct
	case ir.OpMemCopy, ir.OpMemZero:
		return v.Volatile
	}
	return false
}

// hasInstruction reports whether sync/atomic can access a number of the kind. C aligns what
// is atomic, but a volatile member may be packed, and 32-bit Go aligns nothing to 8 bytes.
func (p *printer) hasInstruction(kind ir.Kind, isAtomic bool) bool {
	size := p.Target.Size(kind)
	return size >= 4 && size <= p.Target.PtrSize && (isAtomic || p.UnalignedAtomics)
}

// unsignedLike returns the unsigned kind with the size of a scalar.
func (p *printer) unsignedLike(kind ir.Kind) ir.Kind { return ir.IntKind(p.Target.Size(kind), false) }

// atomicCall renders an operation of sync/atomic on the number or pointer at addr.
func (p *printer) atomicCall(operation string, kind ir.Kind, addr *ir.Value, operands ...string) expr {
	args := append([]string{p.addressOf(addr, basic(kind))}, operands...)
	return primary(p.file.Import("sync/atomic") + "." + operation + exported(kind) + "(" + strings.Join(args, ", ") + ")")
}

// widthCall renders a call of the helper for the width of the kind.
func (p *printer) widthCall(stem string, kind ir.Kind, addr *ir.Value, operands ...*ir.Value) expr {
	args := []string{p.converted(addr, ir.Ptr).text}
	for _, operand := range operands {
		args = append(args, p.bitsOf(operand).text)
	}
	return primary(p.callHelper(stem+itoa(p.unsignedLike(kind).Bits()), args...))
}

// bitsOf renders a scalar as the unsigned number with its bits.
func (p *printer) bitsOf(v *ir.Value) expr {
	if v.Kind.IsFloat() {
		return primary(p.file.Import("math") + "." + exported(v.Kind) + "bits(" + p.value(v).text + ")")
	}
	return p.converted(v, p.unsignedLike(v.Kind))
}

// fromBits is the inverse of bitsOf.
func (p *printer) fromBits(bits expr, kind ir.Kind) expr {
	if kind.IsFloat() {
		return primary(p.file.Import("math") + "." + exported(kind) + "frombits(" + bits.text + ")")
	}
	return p.conversion(bits, p.unsignedLike(kind), kind)
}

// accessHelper returns the stem of the helper for a load or a store.
func accessHelper(v *ir.Value) string {
	if v.Atomic {
		return "atomic_" + v.Op.String()
	}
	return v.Op.String()
}

func (p *printer) volatileLoad(v *ir.Value) expr {
	switch addr := v.Args[0]; {
	case !p.hasInstruction(v.Kind, v.Atomic):
		return p.fromBits(p.widthCall(accessHelper(v), v.Kind, addr), v.Kind)
	case v.Kind.IsFloat():
		return p.fromBits(p.atomicCall("Load", p.unsignedLike(v.Kind), addr), v.Kind)
	default:
		return p.atomicCall("Load", v.Kind, addr)
	}
}

func (p *printer) volatileStore(v *ir.Value) expr {
	switch addr, stored := v.Args[0], v.Args[1]; {
	case !p.hasInstruction(stored.Kind, v.Atomic):
		return p.widthCall(accessHelper(v), stored.Kind, addr, stored)
	case stored.Kind.IsFloat():
		return p.atomicCall("Store", p.unsignedLike(stored.Kind), addr, p.bitsOf(stored).text)
	default:
		return p.atomicCall("Store", stored.Kind, addr, p.value(stored).text)
	}
}

// atomicAdd renders the addition, and converts its result only if that is used.
func (p *printer) atomicAdd(v *ir.Value) expr {
	addr, step, isUsed := v.Args[0], p.Const(v.Kind, v.Int), p.variable[v.ID] != nil
	if !p.hasInstruction(v.Kind, true) {
		old := p.widthCall("add", v.Kind, addr, step)
		if isUsed {
			return p.fromBits(old, v.Kind)
		}
		return old
	}
	sum := p.atomicCall("Add", v.Kind, addr, p.constant(step).text)
	if isUsed {
		return infix(sum, "-", p.constant(step))
	}
	return sum
}

// compareAndSwap renders the intrinsic as a Go condition.
func (p *printer) compareAndSwap(v *ir.Value) expr {
	addr, old, fresh := v.Args[1], v.Args[2], v.Args[3]
	if p.hasInstruction(old.Kind, true) {
		return p.atomicCall("CompareAndSwap", old.Kind, addr, p.value(old).text, p.value(fresh).text)
	}
	return p.widthCall("swap", old.Kind, addr, old, fresh)
}
