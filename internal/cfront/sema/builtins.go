package sema

import (
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// builtinUse is a call of a builtin.
type builtinUse struct {
	*checker
	name   string
	syntax []cc.ExpressionNode
	token  int
}

// builtinCall returns nil if the name is that of an ordinary function.
func (c *checker) builtinCall(name string, args []cc.ExpressionNode, token int) *tree.Expr {
	use := builtinUse{c, name, args, token}
	switch {
	case name == "__ccgo__types_compatible_p":
		return use.typesCompatible()
	case name == "__darwin_check_fd_set_overflow":
		return c.constant(1, c.int, token)
	case strings.HasPrefix(name, builtinPrefix):
		return use.general(strings.TrimPrefix(name, builtinPrefix))
	}
	return use.atomic()
}

// expect checks that there are at least so many arguments.
func (u builtinUse) expect(count int) {
	if len(u.syntax) < count {
		u.fail(u.token, u.name+" needs "+strconv.Itoa(count)+" arguments")
	}
}

// operands checks the arguments, of which there must be at least so many.
func (u builtinUse) operands(count int) []*tree.Expr {
	u.expect(count)
	args := u.values(u.syntax)
	for _, arg := range args {
		if arg.Type.Kind == ctypes.Void && u.name != "__builtin_constant_p" {
			u.fail(arg.Token, "an argument cannot be void")
		}
	}
	return args
}

func (u builtinUse) as(e *tree.Expr, t *ctypes.Type) *tree.Expr {
	return u.assignedUnseen(e, t, u.name)
}

func (u builtinUse) nothing(effects ...*tree.Expr) *tree.Expr {
	return after(effects, u.convert(u.constant(0, u.int, u.token), u.void))
}

func (u builtinUse) general(operation string) *tree.Expr {
	switch operation {
	case "constant_p":
		return u.truth(u.isKnown(u.operands(1)[0]), u.token)
	case "choose_expr":
		return u.choose()
	case "expect", "expect_with_probability":
		return u.expected()
	case "assume_aligned":
		args := u.operands(2)
		return after(args[1:], u.as(args[0], u.Target.PointerTo(u.void)))
	case "va_start":
		return u.startArguments()
	case "va_end", "prefetch":
		return u.nothing(u.operands(1)...)
	case "object_size", "dynamic_object_size":
		// The size is not known: the greatest, or for kinds 2 and 3 the least.
		return u.constant(u.smallConstant(u.operands(2)[1], "the kind of an object size")/2-1, u.Target.SizeT, u.token)
	case "cpu_init":
		return u.nothing()
	case "cpu_supports", "cpu_is":
		return u.constant(0, u.int, u.token)
	case "ia32_pause", "ia32_mfence", "ia32_lfence", "ia32_sfence":
		return builtin(tree.Fence, u.void, u.token)
	case "frame_address":
		return builtin(tree.FrameAddress, u.Target.PointerTo(u.void), u.token)
	case "complex":
		args := u.operands(2)
		if !args[0].Type.IsFloating() || args[0].Type.Kind != args[1].Type.Kind {
			u.fail(u.token, u.name+" needs two operands of one floating type")
		}
		return builtin(tree.MakeComplex, ctypes.ComplexOf(args[0].Type), u.token, args[:2]...)
	}
	if strings.Contains(operation, "_overflow") {
		return u.overflow(operation)
	}
	for _, family := range []func(string) *tree.Expr{u.onComplex, u.classify, u.compareQuietly} {
		e := family(operation)
		if e != nil {
			return e
		}
	}
	return u.onBits(operation)
}

// expected returns the first operand of __builtin_expect. A probability beside it may mean the opposite, and leaves no guess.
func (u builtinUse) expected() *tree.Expr {
	args := u.operands(2)
	long := u.Target.Basic(ctypes.Long)
	value := u.as(args[0], long)
	expected := u.strictConstant(u.as(args[1], long))
	if expected != nil && len(args) == 2 && value.Op != tree.Const {
		value = node(tree.Convert, long, u.token, value)
		value.Guess = ir.Likely
		if expected.Int.Sign() == 0 {
			value.Guess = ir.Unlikely
		}
	}
	return after(args[1:], value)
}

// trap returns a call of the builtin, which ends the program.
func (c *checker) trap(token int) *tree.Expr {
	return c.callWith(c.rvalue(nameOf(c.builtinLike("trap"), token)), nil, token)
}

func (u builtinUse) isKnown(e *tree.Expr) bool {
	for e.Op == tree.Convert || e.Op == tree.Decay {
		e = e.X
	}
	return e.Op == tree.String || !e.Designates() && u.strictConstant(e) != nil
}

// typesCompatible checks what ccgo's macro makes of __builtin_types_compatible_p: two empty literals.
func (u builtinUse) typesCompatible() *tree.Expr {
	u.expect(2)
	var types [2]*ctypes.Type
	for i := range types {
		literal, ok := u.syntax[i].(*cc.PostfixExpression)
		if !ok || literal.TypeName == nil {
			u.fail(u.token, "__builtin_types_compatible_p needs two types")
		}
		types[i], _ = u.typeNameWithEffects(literal.TypeName)
	}
	return u.truth(ctypes.CompatibleUnqualified(types[0], types[1]), u.token)
}

func (u builtinUse) choose() *tree.Expr {
	u.expect(3)
	test := u.integerConstant(u.value(u.syntax[0]), "the condition of "+u.name)
	then := u.expression(u.syntax[1])
	otherwise := u.expression(u.syntax[2])
	if test.Sign() != 0 {
		return then
	}
	return otherwise
}

func (u builtinUse) startArguments() *tree.Expr {
	u.expect(1)
	if u.function == nil || !u.function.Type.Variadic {
		u.fail(u.token, "va_start is used in a function with fixed arguments")
	}
	list := u.argumentList(u.syntax[0])
	return u.nothing(u.assignment(list, builtin(tree.VariableArguments, list.Type.Unqualified(), u.token), u.token))
}

func (u builtinUse) onComplex(operation string) *tree.Expr {
	for suffix, kind := range map[string]ctypes.Kind{"": ctypes.Double, "f": ctypes.Float, "l": ctypes.LongDouble} {
		operand := func() *tree.Expr { return u.as(u.operands(1)[0], ctypes.ComplexOf(u.Target.Basic(kind))) }
		switch operation {
		case "creal" + suffix, "cimag" + suffix:
			return u.rvalue(u.part(operand(), operation == "cimag"+suffix, u.token))
		case "conj" + suffix:
			z := operand()
			return node(tree.Complement, z.Type, u.token, z)
		}
	}
	return nil
}

// withLength returns the type that the suffix "", "l" or "ll" of a builtin's name stands for.
func (u builtinUse) withLength(suffix string, signed bool) *ctypes.Type {
	kind := ctypes.Int + 2*ctypes.Kind(min(len(suffix), 2))
	if !signed {
		kind++
	}
	return u.Target.Basic(kind)
}

// onBits checks the builtins that count or reorder bits.
func (u builtinUse) onBits(operation string) *tree.Expr {
	stem := strings.TrimRight(operation, "l")
	operandType := u.withLength(operation[len(stem):], stem == "clrsb")
	resultType := u.int
	var kind tree.BuiltinKind
	switch stem {
	case "popcount":
		kind = tree.CountOnes
	case "parity":
		kind = tree.Parity
	case "clz":
		kind = tree.LeadingZeros
	case "ctz":
		kind = tree.TrailingZeros
	case "clrsb":
		kind = tree.RedundantSignBits
	case "ffs":
		kind = tree.FirstSet
	case "bswap16", "bswap32", "bswap64":
		bits, _ := strconv.ParseInt(strings.TrimPrefix(stem, "bswap"), 10, 64)
		kind = tree.ReverseBytes
		operandType = u.Target.Integer(bits/8, false)
		resultType = operandType
	default:
		return nil
	}
	if len(u.syntax) > 1 {
		u.fail(u.token, "too many arguments to "+u.name)
	}
	return builtin(kind, resultType, u.token, u.as(u.operands(1)[0], operandType))
}

// overflow checks add_overflow, smull_overflow, sub_overflow_p and their like.
func (u builtinUse) overflow(operation string) *tree.Expr {
	verb, _, _ := strings.Cut(operation, "_")
	var fixed *ctypes.Type
	if len(verb) > len("add") {
		fixed = u.withLength(verb[len("sadd"):], verb[0] == 's')
		verb = verb[1:len("sadd")]
	}
	op, ok := operatorCalled(verb)
	if !ok {
		return nil
	}
	args := u.operands(3)[:3]
	if fixed != nil {
		args = []*tree.Expr{u.as(args[0], fixed), u.as(args[1], fixed), u.as(args[2], u.Target.PointerTo(fixed))}
	}
	var effects []*tree.Expr
	if strings.HasSuffix(operation, "_p") {
		effects = []*tree.Expr{args[2]}
		args[2] = nameOf(&tree.Symbol{Type: args[2].Type, Token: u.token}, u.token)
	} else {
		args[2] = u.dereference(args[2], u.token)
		u.requireModifiable(args[2])
	}
	for _, arg := range args {
		if !arg.Type.IsInteger() {
			u.fail(u.token, u.name+" needs integers, not "+spelled(arg.Type))
		}
	}
	if args[2].Type.Kind == ctypes.Bool || args[2].Type.Kind == ctypes.Enumeration {
		u.fail(u.token, "the result of "+u.name+" cannot be "+spelled(args[2].Type))
	}
	e := builtin(tree.Overflows, u.Target.Basic(ctypes.Bool), u.token, args...)
	e.Operator = op
	return after(effects, e)
}

// operatorCalled returns the operator for a word in the name of a builtin.
func operatorCalled(verb string) (ir.Op, bool) {
	operators := map[string]ir.Op{"add": ir.OpAdd, "sub": ir.OpSub, "mul": ir.OpMul, "and": ir.OpAnd, "nand": ir.OpAnd, "or": ir.OpOr, "xor": ir.OpXor}
	op, ok := operators[verb]
	return op, ok
}
