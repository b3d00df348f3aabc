package cfront

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// builtin lowers a call that is no call of a library function. The result is nil for void.
func (b *body) builtin(name string, x *cc.PostfixExpression, args []cc.ExpressionNode) (result *ir.Value, ok bool) {
	switch name {
	case "__builtin_constant_p", typesCompatible:
		return b.constant(x), true
	case "__builtin_choose_expr":
		if integerValue(args[0].Value()) != 0 {
			return b.value(args[1]), true
		}
		return b.value(args[2]), true
	case "__builtin_va_start":
		b.store(b.place(args[0]), b.op(ir.OpVaStart, ir.Ptr))
		return nil, true
	case "__builtin_va_end", "__builtin_prefetch":
		for _, e := range args {
			b.discard(e)
		}
		return nil, true
	case "__builtin_assume_aligned", "__builtin_expect_with_probability":
		return b.operands(args...)[0], true
	case "__builtin_object_size", "__builtin_dynamic_object_size":
		// The size is not known: the greatest, or for kinds 2 and 3 the least.
		return b.convert(b.word(integerValue(args[1].Value())/2-1), b.ast.SizeT), true
	case "__builtin_frame_address":
		return b.cast(b.intrinsic(ir.StackAddress, b.target.Word()), ir.Ptr), true
	case "__darwin_check_fd_set_overflow":
		return b.f.Const(ir.I32, 1), true
	}
	operation, isBuiltin := strings.CutPrefix(name, "__builtin_")
	switch {
	case !isBuiltin:
		return b.atomicBuiltin(name, args)
	case strings.Contains(operation, "_overflow") && len(args) == 3:
		return b.overflow(operation, args), true
	case len(args) == 1:
		return b.bitBuiltin(operation, args[0])
	}
	return nil, false
}

// bitBuiltin lowers the builtins that count or reorder bits.
func (b *body) bitBuiltin(operation string, arg cc.ExpressionNode) (result *ir.Value, ok bool) {
	if size, ok := map[string]int64{"bswap16": 2, "bswap32": 4, "bswap64": 8}[operation]; ok {
		kind := ir.IntKind(size, false)
		return b.intrinsic(ir.ReverseBytes, kind, b.cast(b.value(arg), kind)), true
	}
	stem := strings.TrimRight(operation, "l")
	size := map[int]int64{0: 4, 1: b.target.LongSize, 2: 8}[len(operation)-len(stem)]
	operand := func(signed bool) *ir.Value { return b.cast(b.cast(b.value(arg), ir.IntKind(size, signed)), ir.U64) }
	count := func(intrinsic string, v *ir.Value) *ir.Value { return b.intrinsic(intrinsic, ir.U64, v) }
	switch stem {
	case "popcount":
		result = count(ir.CountOnes, operand(false))
	case "parity":
		result = b.u64(ir.OpAnd, count(ir.CountOnes, operand(false)), b.bits(1))
	case "clz":
		result = b.u64(ir.OpSub, count(ir.LeadingZeros, operand(false)), b.bits(64-8*size))
	case "ctz":
		result = count(ir.TrailingZeros, operand(false))
	case "clrsb":
		v := operand(true)
		result = b.u64(ir.OpSub, count(ir.LeadingZeros, b.u64(ir.OpXor, v, b.signOf(v))), b.bits(65-8*size))
	case "ffs":
		v := operand(false)
		result = b.u64(ir.OpMul, b.u64(ir.OpAdd, count(ir.TrailingZeros, v), b.bits(1)), b.truth(v))
	default:
		return nil, false
	}
	return b.cast(result, ir.I32), true
}

// overflow lowers add_overflow, smull_overflow, sub_overflow_p and their like. It computes the
// exact result, in 64 bits if those suffice, and tests whether that fits.
func (b *body) overflow(operation string, args []cc.ExpressionNode) *ir.Value {
	values := b.operands(args...)
	verb, _, _ := strings.Cut(operation, "_")
	result := place{typ: args[2].Type()}
	if !strings.HasSuffix(operation, "_p") {
		result = pointedTo(values[2], args[2])
	}
	ops := map[string]ir.Op{"add": ir.OpAdd, "sub": ir.OpSub, "mul": ir.OpMul}
	op, generic := ops[verb]
	x, y := values[0], values[1]
	if !generic && len(verb) >= 4 {
		op, x, y = ops[verb[1:4]], b.convert(x, result.typ), b.convert(y, result.typ)
	}
	if op == ir.OpInvalid || !x.Kind.IsInt() || !y.Kind.IsInt() || !kindOf(result.typ).IsInt() || result.typ.BitField() != nil {
		unsupported("__builtin_" + operation + " on these types")
	}
	// Only a product of unsigned numbers needs the top bit.
	signed := op != ir.OpMul || x.Kind.IsSigned() || y.Kind.IsSigned()
	extend := func(v *ir.Value) *ir.Value { return b.widen(v, signed) }
	if max(x.Kind, y.Kind, kindOf(result.typ)) < ir.I64 {
		extend = func(v *ir.Value) *ir.Value { return b.cast(v, ir.IntKind(8, signed)) }
	}
	exact := b.arithmetic(op, extend(x), extend(y))
	wrapped := b.cast(exact, kindOf(result.typ))
	if result.addr != nil {
		b.store(result, wrapped)
	}
	return b.arithmetic(ir.OpNe, exact, extend(wrapped))
}

// assembly lowers an asm statement without instructions, which only holds the optimizer
// back. Its outputs get the inputs that are tied to them.
func (b *body) assembly(n *cc.Asm) {
	if strings.Trim(n.Token3.SrcStr(), `" `) != "" {
		unsupported("inline assembly")
	}
	var outputs []place
	for section, l := 0, n.AsmArgList; l != nil && section < 2; l = l.AsmArgList {
		section++
		for e := l.AsmExpressionList; e != nil; e = e.AsmExpressionList {
			// To the parser, "r"(x) is a call.
			operand, ok := e.AssignmentExpression.(*cc.PostfixExpression)
			if !ok || operand.Case != cc.PostfixExpressionCall || len(arguments(operand)) != 1 {
				unsupported("inline assembly")
			}
			constraint, expression := strings.Trim(cc.NodeSource(operand.PostfixExpression), `"`), arguments(operand)[0]
			switch tied := strings.IndexAny(constraint, "0123456789"); {
			case section == 1:
				outputs = append(outputs, b.place(expression))
			case tied >= 0:
				b.store(outputs[constraint[tied]-'0'], b.value(expression))
			default:
				b.discard(expression)
			}
		}
	}
	b.intrinsic(ir.Fence, ir.Void)
}
