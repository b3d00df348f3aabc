package cfront

import (
	"math"
	"math/big"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// discard evaluates e, which may be absent, for its effects.
func (b *body) discard(e cc.ExpressionNode) {
	switch {
	case absent(e):
	case kindOf(e.Type()) == ir.Struct && hasPlace(e):
		b.place(e)
	default:
		b.value(e)
	}
}

// value evaluates e. The result is nil for void.
func (b *body) value(e cc.ExpressionNode) *ir.Value {
	e = unwrap(e)
	if x, ok := e.(*cc.PostfixExpression); ok && x.Field() != nil && x.Field().IsBitfield() {
		return b.evaluate(e)
	}
	return b.withEnumSign(b.evaluate(e), e.Type())
}

// withEnumSign gives a value of type t the signedness that it has under gcc. Memory and
// parameters keep cc/v4's, which Go callers see.
func (b *body) withEnumSign(v *ir.Value, t cc.Type) *ir.Value {
	if v != nil && v.Kind == ir.I32 && isUnsignedEnum(t) {
		return b.cast(v, ir.U32)
	}
	return v
}

func (b *body) evaluate(e cc.ExpressionNode) *ir.Value {
	if kindOf(e.Type()) == ir.Struct && hasPlace(e) {
		return b.load(b.place(e))
	}
	switch x := e.(type) {
	case *cc.PrimaryExpression:
		return b.primary(x)
	case *cc.PostfixExpression:
		switch x.Case {
		case cc.PostfixExpressionCall:
			return b.call(x)
		case cc.PostfixExpressionInc, cc.PostfixExpressionDec:
			before, _ := b.increment(x.PostfixExpression, &x.Token)
			return before
		}
		return b.load(b.place(x))
	case *cc.UnaryExpression:
		return b.wrapWideBitField(b.unary(x), x)
	case *cc.CastExpression:
		if x.Type().Kind() == cc.Void {
			b.discard(x.CastExpression)
			return nil
		}
		b.evaluateLengths(x.Type())
		return b.convert(b.value(x.CastExpression), x.Type())
	case *cc.LogicalAndExpression, *cc.LogicalOrExpression:
		return b.logical(e)
	case *cc.ConditionalExpression:
		return b.conditional(x)
	case *cc.AssignmentExpression:
		return b.assign(x)
	case *cc.ExpressionList:
		for ; x.ExpressionList != nil; x = x.ExpressionList {
			b.discard(x.AssignmentExpression)
		}
		return b.value(x.AssignmentExpression)
	}
	left, right, operator := infix(e)
	operands := b.operands(left, right)
	b.at(operator)
	return b.wrapWideBitField(b.binary(operatorOf(operator.SrcStr()), operands[0], operands[1], left, right), e)
}

// operands evaluates those with effects first, as the Go that ccgo writes
// does: it calls functions before it reads variables.
func (b *body) operands(list ...cc.ExpressionNode) []*ir.Value {
	values := make([]*ir.Value, len(list))
	for _, effects := range []bool{true, false} {
		for i, e := range list {
			if b.hasEffects(e) == effects {
				values[i] = b.value(e)
			}
		}
	}
	return values
}

// wrapWideBitField keeps arithmetic on a bit-field of over 32 bits within
// that many bits, as gcc and ccgo do.
func (b *body) wrapWideBitField(v *ir.Value, e cc.ExpressionNode) *ir.Value {
	field := e.Type().BitField()
	if field == nil || field.ValueBits() <= 32 || v == nil || v.Kind != ir.I64 && v.Kind != ir.U64 {
		return v
	}
	spare := b.f.Const(ir.I32, 64-field.ValueBits())
	return b.op(ir.OpShr, v.Kind, b.op(ir.OpShl, v.Kind, v, spare), spare)
}

func integerValue(v cc.Value) int64 {
	switch x := v.(type) {
	case cc.Int64Value:
		return int64(x)
	case cc.UInt64Value:
		return int64(x)
	}
	unsupported("a constant that cc/v4 cannot evaluate")
	return 0
}

// constant returns the value that cc computed for e.
func (b *body) constant(e cc.ExpressionNode) *ir.Value {
	kind := b.valueKind(e.Type())
	switch x := e.Value().(type) {
	case cc.Float64Value:
		if !math.IsNaN(float64(x)) {
			return b.f.FloatConst(kind, float64(x))
		}
	case *cc.LongDoubleValue:
		f, _ := (*big.Float)(x).Float64()
		return b.f.FloatConst(kind, f)
	}
	return b.f.Const(kind, integerValue(e.Value()))
}

func (b *body) primary(x *cc.PrimaryExpression) *ir.Value {
	switch {
	case x.Case == cc.PrimaryExpressionStmt:
		var v *ir.Value
		b.scope(func() { v = b.statementExpression(x) })
		return v
	case x.Case == cc.PrimaryExpressionString || x.Case == cc.PrimaryExpressionLString || declaratorOf(x) != nil:
		return b.load(b.place(x))
	}
	return b.constant(x)
}

func (b *body) statementExpression(x *cc.PrimaryExpression) *ir.Value {
	for l := x.CompoundStatement.BlockItemList; l != nil; l = l.BlockItemList {
		if l.BlockItemList != nil || l.BlockItem.Case != cc.BlockItemStmt || x.Type().Kind() == cc.Void {
			b.item(l.BlockItem)
			continue
		}
		last := b.skipLabels(l.BlockItem.Statement)
		if last.Case != cc.StatementExpr || absent(last.ExpressionStatement.ExpressionList) {
			b.statement(last)
			return nil
		}
		return b.value(last.ExpressionStatement.ExpressionList)
	}
	return nil
}

func (b *body) unary(x *cc.UnaryExpression) *ir.Value {
	switch x.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		_, after := b.increment(x.UnaryExpression, &x.Token)
		return after
	case cc.UnaryExpressionAddrof:
		return unbounded(b.place(x.CastExpression).addr)
	case cc.UnaryExpressionDeref:
		if list := vaListOperand(x); list != nil {
			return b.vaArg(list, pointee(x.CastExpression.Type()))
		}
		return b.load(b.place(x))
	case cc.UnaryExpressionPlus:
		return b.promote(b.value(x.CastExpression))
	case cc.UnaryExpressionMinus, cc.UnaryExpressionCpl:
		v := b.promote(b.value(x.CastExpression))
		if b.isWide(v) {
			return b.wideUnary(x.Case == cc.UnaryExpressionCpl, v)
		}
		if x.Case == cc.UnaryExpressionCpl {
			return b.op(ir.OpNot, v.Kind, v)
		}
		return b.op(ir.OpNeg, v.Kind, v)
	case cc.UnaryExpressionNot:
		v := b.value(x.CastExpression)
		if b.isWide(v) {
			v = b.truth(v)
		}
		return b.op(ir.OpEq, ir.I32, v, b.f.Const(v.Kind, 0))
	case cc.UnaryExpressionSizeofExpr:
		return b.sizeofOperator(x, x.UnaryExpression.Type().Undecay())
	case cc.UnaryExpressionSizeofType:
		return b.sizeofOperator(x, x.TypeName.Type())
	case cc.UnaryExpressionAlignofExpr, cc.UnaryExpressionAlignofType:
		return b.constant(x)
	case cc.UnaryExpressionLabelAddr:
		return b.f.Const(ir.Ptr, b.labelAddress(x.Token2.SrcStr()))
	}
	unsupported("complex numbers")
	return nil
}

func (b *body) sizeofOperator(x *cc.UnaryExpression, t cc.Type) *ir.Value {
	d := declaratorOf(unwrap(x.UnaryExpression))
	switch parameter := d != nil && d.IsParam(); {
	case !parameter && hasNoElements(t):
		return b.convert(b.word(0), x.Type())
	case !parameter && hasVariableMember(t):
		panic(refusal{position(x), "the size of a struct or union with a member of variable length is not supported"})
	case parameter || variableArray(t) == nil:
		return b.constant(x)
	}
	if x.Case == cc.UnaryExpressionSizeofExpr && b.hasEffects(x.UnaryExpression) {
		b.discard(x.UnaryExpression)
	}
	return b.convert(b.sizeOf(t), x.Type())
}

func (b *body) logical(e cc.ExpressionNode) *ir.Value {
	result := b.temporary(b.ast.Int)
	yes, no, done := b.f.NewBlock(), b.f.NewBlock(), b.f.NewBlock()
	b.condition(e, yes, no)
	for n, arm := range []*ir.Block{no, yes} {
		b.block = arm
		b.store(result, b.f.Const(ir.I32, int64(n)))
		b.jump(done)
	}
	b.block = done
	return b.load(result)
}

// choose runs arm on the operand of ?: that the condition selects.
func (b *body) choose(x *cc.ConditionalExpression, arm func(cc.ExpressionNode)) {
	then, otherwise, done := b.f.NewBlock(), b.f.NewBlock(), b.f.NewBlock()
	b.condition(x.LogicalOrExpression, then, otherwise)
	b.block = then
	arm(x.ExpressionList)
	b.jump(done)
	b.block = otherwise
	arm(x.ConditionalExpression)
	b.enter(done)
}

func (b *body) conditional(x *cc.ConditionalExpression) *ir.Value {
	if x.Type().Kind() == cc.Void {
		b.choose(x, b.discard)
		return nil
	}
	result := b.temporary(x.Type().Decay())
	isUnsigned := func(arm cc.ExpressionNode) bool { return !absent(arm) && isUnsignedEnum(arm.Type()) }
	if kindOf(result.typ) == ir.I32 && (isUnsigned(x.ExpressionList) || isUnsigned(x.ConditionalExpression)) {
		result = b.temporary(b.ast.UInt)
	}
	if absent(x.ExpressionList) {
		first := b.value(x.LogicalOrExpression)
		b.store(result, first)
		otherwise, done := b.f.NewBlock(), b.f.NewBlock()
		b.branch(first, done, otherwise)
		b.block = otherwise
		b.store(result, b.value(x.ConditionalExpression))
		b.enter(done)
	} else {
		b.choose(x, func(arm cc.ExpressionNode) { b.store(result, b.value(arm)) })
	}
	return b.load(result)
}

func (b *body) assignmentOperands(x *cc.AssignmentExpression) (to place, v *ir.Value) {
	if b.hasEffects(x.UnaryExpression) {
		to = b.place(x.UnaryExpression)
		v = b.value(x.AssignmentExpression)
	} else {
		v = b.value(x.AssignmentExpression)
		to = b.place(x.UnaryExpression)
	}
	b.at(&x.Token)
	return to, v
}

func (b *body) assign(x *cc.AssignmentExpression) *ir.Value {
	to, v := b.assignmentOperands(x)
	if x.Case == cc.AssignmentExpressionAssign {
		return b.store(to, v)
	}
	op := operatorOf(strings.TrimSuffix(x.Token.SrcStr(), "="))
	_, after := b.update(to, func(old *ir.Value) *ir.Value { return b.binary(op, old, v, x.UnaryExpression, x.AssignmentExpression) })
	return after
}

func (b *body) increment(operand cc.ExpressionNode, operator *cc.Token) (before, after *ir.Value) {
	p := b.place(operand)
	b.at(operator)
	step := b.f.Const(ir.I32, 1)
	if operator.SrcStr() == "--" {
		step = b.f.Const(ir.I32, -1)
	}
	if p.volatile && p.bitField == nil && kindOf(p.typ).IsInt() && p.typ.Kind() != cc.Bool && (!namesLocal(p.addr) || b.isAtomic(p)) {
		// ccgo makes this one atomic operation, and programs rely on it.
		return b.atomicAdd(p, step)
	}
	return b.update(p, func(old *ir.Value) *ir.Value {
		if old.Kind == ir.Ptr {
			return b.advance(old, step, pointee(p.typ))
		}
		return b.arithmetic(ir.OpAdd, old, step)
	})
}

// update replaces what p holds by what change makes of it.
func (b *body) update(p place, change func(old *ir.Value) *ir.Value) (before, after *ir.Value) {
	if b.isAtomic(p) {
		return b.atomicUpdate(p, change)
	}
	before = b.load(p)
	if p.bitField == nil {
		before = b.withEnumSign(before, p.typ)
	}
	return before, b.store(p, change(before))
}

func namesLocal(addr *ir.Value) bool { return addr.Op == ir.OpAddr && addr.Obj.Kind == ir.Local }
