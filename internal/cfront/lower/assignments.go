package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// assignmentOperands evaluates where to store, and the operand.
func (b *body) assignmentOperands(e *tree.Expr) (to place, v value) {
	switch call := storedCall(e); {
	case e.X.HasEffects:
		to = b.place(e.X)
		v = b.value(e.Y)
	case call != nil:
		// gcc finds the place after the arguments, and before the call.
		v = b.convert(b.call(call, func() { to = b.place(e.X) }), call.Type, e.Y.Type)
	default:
		v = b.value(e.Y)
		to = b.place(e.X)
	}
	b.at(e.Token)
	return to, v
}

// storedCall returns the call whose result e assigns, if the call can move the place.
func storedCall(e *tree.Expr) *tree.Expr {
	operand := e.Y
	if operand.Op == tree.Convert {
		operand = operand.X
	}
	if e.Op == tree.Assign && operand.Op == tree.Call && readsSharedMemory(e.X) {
		return operand
	}
	return nil
}

// readsSharedMemory reports whether e reads anything but scalar locals of which nothing takes the address.
func readsSharedMemory(e *tree.Expr) bool {
	switch {
	case e == nil:
		return false
	case e.Op == tree.Load:
		return e.X.Op != tree.Name || e.X.Symbol.IsStatic || e.X.Symbol.IsAddressed
	}
	return readsSharedMemory(e.X) || readsSharedMemory(e.Y) || readsSharedMemory(e.Z)
}

func (b *body) assign(e *tree.Expr) value {
	return b.store(b.assignmentOperands(e))
}

// assignRecord returns the place that it has assigned to.
func (b *body) assignRecord(e *tree.Expr) place {
	var to, from place
	switch {
	case !hasStorage(e.Y):
		var v value
		to, v = b.assignmentOperands(e)
		b.store(to, v)
		return to
	case e.X.HasEffects:
		to = b.place(e.X)
		from = b.place(e.Y)
	default:
		from = b.place(e.Y)
		to = b.place(e.X)
	}
	b.at(e.Token)
	b.copyMemory(to, from)
	return to
}

func (b *body) evaluateInto(to place, e *tree.Expr) {
	if hasStorage(e) {
		b.copyMemory(to, b.place(e))
		return
	}
	b.store(to, b.value(e))
}

func (b *body) update(e *tree.Expr) value {
	p, operand := b.assignmentOperands(e)
	b.bound[e.Y] = operand
	change := func(old value) value {
		b.bound[e.X] = old
		return b.value(e.Z)
	}
	var before, after value
	switch {
	case addsAtomically(e, p, operand):
		before = b.atomicAdd(p, e.Operator, operand.first)
		after = change(before)
	case p.isAtomic():
		before, after = b.atomicUpdate(p, change)
	default:
		before = b.load(p)
		after = b.store(p, change(before))
	}
	if e.YieldsOld {
		return before
	}
	return after
}

// addsAtomically reports whether an update is one OpAtomicAdd. ccgo makes that of ++ and -- on
// what is only volatile too, and programs rely on it.
func addsAtomically(e *tree.Expr, p place, operand value) bool {
	isNumber := kindOf(p.typ).IsInt() && p.typ.Kind != ctypes.Bool && p.bitField == nil && !p.isUnaligned
	addsConstant := (e.Operator == ir.OpAdd || e.Operator == ir.OpSub) && kindOf(e.Y.Type).IsInt() && operand.first.Op == ir.OpConst
	isLocal := p.addr.Op == ir.OpAddr && p.addr.Obj.Kind == ir.Local
	return isNumber && addsConstant && (p.isAtomic() || e.IsStep && p.isVolatile() && !isLocal)
}
