package cfront

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/ir"
)

func (b *body) call(x *cc.PostfixExpression) *ir.Value {
	args := arguments(x)
	d := declaratorOf(unwrap(x.PostfixExpression))
	name, returnsTwice := "", false
	if d != nil && d.Linkage() != cc.None && d.Type().Kind() == cc.Function {
		name = d.Name()
	}
	switch name {
	case "__builtin_constant_p", "__ccgo__types_compatible_p":
		return b.constant(x)
	case "__builtin_choose_expr":
		if integerValue(args[0].Value()) != 0 {
			return b.value(args[1])
		}
		return b.value(args[2])
	case "__builtin_va_start":
		b.store(b.place(args[0]), b.op(ir.OpVaStart, ir.Ptr))
		return nil
	case "__builtin_va_end":
		b.discard(args[0])
		return nil
	case "__builtin_frame_address":
		// Go moves stacks, and libc has no such function. A fixed address serves
		// programs that measure their depth, which then find none.
		if o := b.global(d); !o.Defined && !slices.Contains(b.linker.options.Hidden, name) {
			const someAddress = 1 << 30
			b.linker.warn(b.pos, name+" is a constant under Go, so a check of the stack depth never fires")
			return b.f.Const(ir.Ptr, someAddress)
		}
	case "__builtin_object_size":
		b.keep("uses __builtin_object_size, which ccgo answers from the syntax")
	case "setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp", "vfork", "getcontext", "swapcontext":
		b.keep("calls " + name)
		b.f.ReturnsTwice, returnsTwice = true, true
	}

	t, ok := pointee(x.PostfixExpression.Type()).(*cc.FunctionType)
	if name != "" {
		// The two differ in a call before any declaration, and ccgo takes this one.
		t, ok = d.Type().(*cc.FunctionType)
	}
	if !ok {
		unsupported("a call of something that is not a function")
	}
	values := b.operands(append([]cc.ExpressionNode{x.PostfixExpression}, args...)...)
	b.at(x.PostfixExpression)
	var sig *ir.Signature
	if typedByArguments(name) {
		sig = b.intrinsicSignature(name, args, values[1:])
	} else {
		sig = b.convertArguments(t, values[1:])
		sig.Direct, sig.ReturnsTwice = name != "", returnsTwice
		if name != "" && d.LexicalScope().Parent == nil && b.Scope[name] != nil {
			sig.FileScope = b.Unit
		}
		if name != "" && d.IsFuncDef() && !d.IsSynthetic() && !sig.Variadic {
			values = values[:1+len(sig.Params)]
		}
	}
	if len(values)-1 < len(sig.Params) || sig.Result.Kind == ir.Exotic {
		unsupported("too few arguments or an unusual result type")
	}
	v := b.op(ir.OpCall, sig.Result.Kind, values...)
	v.Sig, v.Type = sig, sig.Result
	if v.Kind == ir.Void {
		return nil
	}
	return v
}

func (b *body) keep(reason string) {
	if b.f.Keep == "" {
		b.f.Keep = reason
	}
}

func (b *body) convertArguments(t *cc.FunctionType, values []*ir.Value) *ir.Signature {
	params := parameters(t)
	for i, v := range values {
		switch {
		case i < len(params):
			values[i] = b.convert(v, params[i].Type())
		case v.Kind == ir.F32:
			values[i] = b.cast(v, ir.F64)
		case v.Kind != ir.Struct:
			values[i] = b.promote(v)
		}
	}
	return b.signatureOf(t)
}

// typedByArguments reports whether name is a generic builtin.
func typedByArguments(name string) bool {
	return strings.HasPrefix(name, "__") && ccgoargs.IsIntrinsic(name) &&
		name != "__builtin_alloca" && name != "__builtin_object_size"
}

// intrinsicSignature keeps the types of the arguments, pointers' targets
// included, since ccgo picks the operation by them.
func (b *body) intrinsicSignature(name string, args []cc.ExpressionNode, values []*ir.Value) *ir.Signature {
	sig := &ir.Signature{Intrinsic: true, Direct: true, Result: b.typeOf(b.ast.Int)}
	for i, e := range args {
		t := b.f.ScalarType(values[i].Kind)
		if t.Kind == ir.Ptr {
			t.Elem = b.typeOf(pointee(e.Type()))
			if t.Elem.Kind == ir.Exotic {
				unsupported(name + " on " + e.Type().String())
			}
		} else if t.Kind == ir.Struct {
			t = values[i].Type
		}
		sig.Params = append(sig.Params, t)
	}
	switch {
	case strings.HasPrefix(name, "__builtin_") || strings.Contains(name, "_compare_exchange"):
	case strings.Contains(name, "_store") || name == "__atomic_load" || name == "__atomic_exchange":
		sig.Result = b.typeOf(b.ast.Void)
	case len(args) == 0 || sig.Params[0].Elem == nil:
		unsupported(name + " without a pointer")
	default:
		sig.Result = sig.Params[0].Elem
	}
	return sig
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
