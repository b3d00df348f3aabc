package lower

import (
	"math"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// discard evaluates e for its effects.
func (b *body) discard(e *tree.Expr) {
	switch {
	case e.Designates() || hasStorage(e):
		b.place(e)
	case e.Op == tree.Convert:
		b.discard(e.X)
	default:
		b.value(e)
	}
}

func (b *body) scalar(e *tree.Expr) *ir.Value { return b.value(e).first }

func (b *body) value(e *tree.Expr) value {
	if hasStorage(e) {
		return b.load(b.place(e))
	}
	switch e.Op {
	case tree.Const:
		return b.constant(e.Value, e.Type)
	case tree.Load:
		return b.loadFrom(e)
	case tree.Decay:
		return single(b.place(e.X).addr)
	case tree.Address:
		return single(unbounded(b.place(e.X).addr))
	case tree.Convert:
		if e.Type.Kind == ctypes.Void {
			b.discard(e.X)
			return value{}
		}
		return b.convert(b.value(e.X), e.X.Type, e.Type)
	case tree.Negate, tree.Complement, tree.Not:
		return b.unary(e)
	case tree.Binary:
		return b.binary(e)
	case tree.PointerAdd, tree.PointerDiff:
		return single(b.pointerArithmetic(e))
	case tree.Assign:
		return b.assign(e)
	case tree.Update:
		return b.update(e)
	case tree.Call:
		return b.call(e, func() {})
	case tree.Builtin:
		return b.builtin(e)
	case tree.VaArg:
		v := b.op(ir.OpVaArg, storedKind(e.Type), b.place(e.X).addr)
		v.Type = b.markedType(e.Type)
		return b.received(v, e.Type)
	}
	return b.control(e)
}

// control evaluates the operators that decide whether, or when, their operands are.
func (b *body) control(e *tree.Expr) value {
	switch e.Op {
	case tree.And, tree.Or:
		result := b.temporary(e.Type)
		b.fork(e, func() { b.store(result, single(b.int(1))) }, func() { b.store(result, single(b.int(0))) })
		return b.load(result)
	case tree.Conditional:
		return b.conditional(e)
	case tree.Comma:
		b.discard(e.X)
		return b.value(e.Y)
	case tree.Let:
		b.bound[e.X] = b.value(e.X)
		return b.value(e.Y)
	case tree.Bound:
		return b.bound[e.X]
	case tree.Once:
		if b.bound[e] == (value{}) {
			b.bound[e] = b.value(e.X)
		}
		return b.bound[e]
	}
	return b.scope(e.Body, e.X)
}

func (b *body) conditional(e *tree.Expr) value {
	if e.Type.Kind == ctypes.Void {
		b.fork(e.X, func() { b.discard(e.Y) }, func() { b.discard(e.Z) })
		return value{}
	}
	return b.load(b.chosen(e))
}

// chosen evaluates a conditional into a temporary.
func (b *body) chosen(e *tree.Expr) place {
	result := b.temporary(e.Type)
	b.chooseInto(result, e)
	return result
}

// chooseInto gives a chain of conditionals one temporary. One for each would need a φ at every later join.
func (b *body) chooseInto(result place, e *tree.Expr) {
	if e.Op != tree.Conditional {
		b.evaluateInto(result, e)
		return
	}
	b.fork(e.X, func() { b.chooseInto(result, e.Y) }, func() { b.chooseInto(result, e.Z) })
}

// operands evaluates those with effects first, as the Go that ccgo writes
// does: it calls functions before it reads variables.
func (b *body) operands(list ...*tree.Expr) []value {
	values := make([]value, len(list))
	for _, withEffects := range []bool{true, false} {
		for i, e := range list {
			if e.HasEffects == withEffects {
				values[i] = b.value(e)
			}
		}
	}
	return values
}

func (b *body) constant(v *tree.Value, t *ctypes.Type) value {
	switch {
	case t.Kind == ctypes.Complex:
		return value{b.constant(v, t.Elem).first, b.constant(v.Imaginary, t.Elem).first}
	case t.IsFloating() && math.IsNaN(v.Float):
		return b.notANumber(v.Float, t)
	case t.IsFloating():
		return single(b.f.FloatConst(kindOf(t), v.Float))
	case isWide(t):
		return value{b.bits(int64(v.Word(0))), b.bits(int64(v.Word(1)))}
	}
	return single(b.f.Const(kindOf(t), int64(v.Word(0))))
}

// notANumber goes through memory, since the IR has no such constant.
func (b *body) notANumber(x float64, t *ctypes.Type) value {
	bits := b.bits(int64(math.Float64bits(x)))
	if t.Size() == 4 {
		bits = b.f.Const(ir.U32, int64(math.Float32bits(float32(x))))
	}
	number := b.temporary(t)
	b.store(b.asNumber(number), single(bits))
	return b.load(number)
}

func (b *body) loadFrom(e *tree.Expr) value {
	p := b.place(e.X)
	if e.Type.Kind == ctypes.Void {
		return value{}
	}
	return b.load(p)
}
