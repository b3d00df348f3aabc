package sema

// The builtins that classify and compare floating-point numbers, of any type.

import (
	"math"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// shared returns an operand that may be used several times.
func (u builtinUse) shared(e *tree.Expr) *tree.Expr {
	if !e.Type.IsReal() {
		u.fail(e.Token, u.name+" needs a real number, not "+spelled(e.Type))
	}
	if e.Op == tree.Const {
		return e
	}
	return u.once(e)
}

// classifier asks about one number.
type classifier struct {
	builtinUse
	x *tree.Expr
}

func (u builtinUse) classifierOf(e *tree.Expr) classifier {
	if e.Type.IsInteger() {
		e = u.convert(e, u.Target.Basic(ctypes.Double))
	}
	return classifier{u, u.shared(e)}
}

func (k classifier) number(value float64) *tree.Expr {
	return constantOf(&tree.Value{Float: value}, k.x.Type, k.token)
}

func (k classifier) is(op ir.Op, value float64) *tree.Expr {
	return k.arithmetic(op, k.x, k.number(value), k.token)
}

func (u builtinUse) both(x, y *tree.Expr) *tree.Expr   { return u.arithmetic(ir.OpAnd, x, y, u.token) }
func (u builtinUse) either(x, y *tree.Expr) *tree.Expr { return u.arithmetic(ir.OpOr, x, y, u.token) }

func (k classifier) isNaN() *tree.Expr { return k.arithmetic(ir.OpNe, k.x, k.x, k.token) }

func (k classifier) infiniteSign() *tree.Expr {
	return k.arithmetic(ir.OpSub, k.is(ir.OpEq, math.Inf(1)), k.is(ir.OpEq, math.Inf(-1)), k.token)
}

func (k classifier) isFinite() *tree.Expr {
	return k.both(k.is(ir.OpLt, math.Inf(1)), k.is(ir.OpGt, math.Inf(-1)))
}

func (k classifier) isNormal() *tree.Expr {
	least := 0x1p-1022
	if k.x.Type.Size() == 4 {
		least = 0x1p-126
	}
	return k.both(k.isFinite(), k.either(k.is(ir.OpGe, least), k.is(ir.OpLe, -least)))
}

// isNegative also tells the sign of a zero and of a NaN.
func (k classifier) isNegative() *tree.Expr {
	copysign := k.rvalue(nameOf(k.builtinLike("copysign"), k.token))
	one := k.callWith(copysign, []*tree.Expr{k.number(1), k.x}, k.token)
	return k.arithmetic(ir.OpLt, one, k.number(0), k.token)
}

// classify returns nil if the operation is of another family.
func (u builtinUse) classify(operation string) *tree.Expr {
	if operation == "fpclassify" {
		args := u.operands(6)
		k := u.classifierOf(args[5])
		small := u.choice(k.is(ir.OpEq, 0), args[4], args[3], u.token)
		finite := u.choice(k.isNormal(), args[2], small, u.token)
		return u.choice(k.isNaN(), args[0], u.choice(k.isFinite(), finite, args[1], u.token), u.token)
	}
	for name, test := range map[string]func(classifier) *tree.Expr{
		"isnan": classifier.isNaN, "isinf": classifier.infiniteSign, "isinf_sign": classifier.infiniteSign,
		"isfinite": classifier.isFinite, "finite": classifier.isFinite, "isnormal": classifier.isNormal, "signbit": classifier.isNegative,
	} {
		suffix, ok := strings.CutPrefix(operation, name)
		if ok && (suffix == "" || suffix == "f" || suffix == "l") {
			return test(u.classifierOf(u.operands(1)[0]))
		}
	}
	return nil
}

// compareQuietly returns nil if the operation is of another family. Go's comparisons raise no exception anyway.
func (u builtinUse) compareQuietly(operation string) *tree.Expr {
	operators := map[string]ir.Op{"isgreater": ir.OpGt, "isgreaterequal": ir.OpGe, "isless": ir.OpLt, "islessequal": ir.OpLe}
	op, isPlain := operators[operation]
	if !isPlain && operation != "islessgreater" && operation != "isunordered" {
		return nil
	}
	args := u.operands(2)
	x, y := classifier{u, u.shared(args[0])}, classifier{u, u.shared(args[1])}
	switch operation {
	case "isunordered":
		return u.either(x.isNaN(), y.isNaN())
	case "islessgreater":
		return u.either(u.arithmetic(ir.OpLt, x.x, y.x, u.token), u.arithmetic(ir.OpGt, x.x, y.x, u.token))
	}
	return u.arithmetic(op, x.x, y.x, u.token)
}
