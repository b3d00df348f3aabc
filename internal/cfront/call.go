package cfront

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

func (b *body) call(x *cc.PostfixExpression) *ir.Value {
	args := arguments(x)
	t, ok := pointee(x.PostfixExpression.Type()).(*cc.FunctionType)
	d := declaratorOf(unwrap(x.PostfixExpression))
	named := d != nil && d.Linkage() != cc.None && d.Type().Kind() == cc.Function
	// A name that the program or Go code defines has no meaning of its own.
	reserved := named && d.Linkage() == cc.External && !b.global(d).Defined && b.inlines[b.global(d)] == nil && !b.global(d).Replaceable
	if reserved {
		b.at(x.PostfixExpression)
		if v, isBuiltin := b.builtin(d.Name(), x, args); isBuiltin {
			return v
		}
	}
	if named && d.Linkage() == cc.External && !b.global(d).Replaceable && (d.Name() == "llabs" || d.Name() == "imaxabs") && len(args) == 1 {
		// Both gcc and ccgo pass over the program's own definition of these.
		v := b.cast(b.value(args[0]), ir.I64)
		return b.cast(b.u64(ir.OpSub, b.u64(ir.OpXor, v, b.signOf(v)), b.signOf(v)), ir.I64)
	}
	if named {
		// The two differ in a call before any declaration, and ccgo takes this one.
		t, ok = d.Type().(*cc.FunctionType)
	}
	if !ok {
		unsupported("a call of something that is not a function")
	}
	values := b.operands(append([]cc.ExpressionNode{x.PostfixExpression}, args...)...)
	b.at(x.PostfixExpression)
	sig := b.convertArguments(t, values[1:])
	if named && d.IsFuncDef() && !d.IsSynthetic() && !sig.Variadic {
		values = values[:min(len(values), 1+len(sig.Params))]
	}
	if len(values)-1 < len(sig.Params) || sig.Result.Kind == ir.Exotic {
		unsupported("too few arguments or an unusual result type")
	}
	if reserved && len(args) > 0 && slices.Contains([]string{"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"}, d.Name()) {
		b.f.ReturnsTwice, sig.ReturnsTwice = true, true
	}
	b.markType(sig.Result)
	if !named {
		// Go's calling convention depends on how ccgo spells a struct.
		for _, param := range sig.Params {
			b.markType(param)
		}
	}
	v := b.op(ir.OpCall, sig.Result.Kind, values...)
	v.Sig, v.Type = sig, sig.Result
	if v.Kind == ir.Void {
		return nil
	}
	return v
}

func (b *body) convertArguments(t *cc.FunctionType, values []*ir.Value) *ir.Signature {
	params := parameters(t)
	for i, v := range values {
		switch {
		case i < len(params):
			v = b.convert(v, params[i].Type())
		case v.Kind == ir.F32:
			v = b.cast(v, ir.F64)
		case v.Kind != ir.Struct:
			v = b.promote(v)
		}
		values[i] = b.whole(v)
	}
	return b.signatureOf(t)
}

// vaListOperand returns the list if x is the expansion of va_arg.
func vaListOperand(x *cc.UnaryExpression) cc.ExpressionNode {
	cast, ok := x.CastExpression.(*cc.CastExpression)
	if !ok || x.Case != cc.UnaryExpressionDeref {
		return nil
	}
	call, ok := cast.CastExpression.(*cc.PostfixExpression)
	if !ok || call.Case != cc.PostfixExpressionCall || call.ArgumentExpressionList == nil {
		return nil
	}
	if callee, ok := call.PostfixExpression.(*cc.PrimaryExpression); !ok || callee.Token.SrcStr() != "__builtin_va_arg_impl" {
		return nil
	}
	return call.ArgumentExpressionList.AssignmentExpression
}

func (b *body) vaArg(list cc.ExpressionNode, t cc.Type) *ir.Value {
	v := b.op(ir.OpVaArg, b.valueKind(t), b.place(list).addr)
	v.Type = b.typeOf(t)
	return v
}
