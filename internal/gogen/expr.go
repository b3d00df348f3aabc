package gogen

import (
	"go/token"
	"go/types"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// expr is a Go expression, with the precedence of its outermost operator.
type expr struct {
	text       string
	precedence int
	// right is the second operand of a binary operator.
	right string
}

func primary(text string) expr { return expr{text: text, precedence: token.HighestPrec} }

func (e expr) within(precedence int) string {
	if e.precedence < precedence {
		return "(" + e.text + ")"
	}
	return e.text
}

func prefix(operator string, x expr) expr {
	return expr{text: operator + x.within(token.HighestPrec), precedence: token.UnaryPrec}
}

func infix(x expr, operator string, y expr) expr {
	precedence := 3
	switch operator {
	case "||":
		precedence = 1
	case "&&":
		precedence = 2
	case "+", "-", "|", "^":
		precedence = 4
	case "*", "/", "%", "<<", ">>", "&", "&^":
		precedence = 5
	}
	return expr{x.within(precedence) + " " + operator + " " + y.within(precedence+1), precedence, y.text}
}

func itoa(n int64) string { return strconv.FormatInt(n, 10) }

func offsetBy(x expr, n int64) expr {
	switch {
	case n > 0:
		return infix(x, "+", primary(itoa(n)))
	case n < 0:
		return infix(x, "-", primary(strconv.FormatUint(uint64(-n), 10)))
	}
	return x
}

// value renders v. A constant comes without a type, which its context must give.
func (p *printer) value(v *ir.Value) expr {
	switch {
	case v.Op == ir.OpConst:
		return p.constant(v)
	case v.Op == ir.OpAddr:
		return p.address(v)
	case p.folded[v.ID]:
		return p.operation(v)
	}
	return primary(p.variable[v.ID].name)
}

// typed renders v for a context that gives no type.
func (p *printer) typed(v *ir.Value) expr { return p.typedAs(v, v.Kind) }

func (p *printer) typedAs(v *ir.Value, kind ir.Kind) expr {
	if v.Op == ir.OpConst && v.Kind != ir.Struct {
		return p.conversion(p.converted(v, kind), ir.Void, kind)
	}
	return p.converted(v, kind)
}

// opaque renders v through a variable if it is a constant, where Go would evaluate the
// expression exactly, and reject an overflow or a division by zero.
func (p *printer) opaque(v *ir.Value) expr {
	if v.Op != ir.OpConst {
		return p.value(v)
	}
	if p.constants[v] == nil {
		p.constants[v] = p.newVariable("", basic(v.Kind).Name()+" = "+p.constant(v).text)
	}
	return primary(p.constants[v].name)
}

func (p *printer) constant(v *ir.Value) expr {
	switch {
	case v.Kind == ir.Struct && isNumber(p.typeOf(v)):
		return primary(p.spell(p.typeOf(v)) + "(0)")
	case v.Kind == ir.Struct:
		return primary(p.spell(p.typeOf(v)) + "{}")
	case v.Kind.IsFloat():
		return p.floatConstant(v)
	case v.Kind.IsSigned() && v.Int < 0:
		return prefix("-", primary(itoa(v.Int)[1:]))
	}
	n := uint64(ir.IntKind(p.Target.Size(v.Kind), false).Wrap(v.Int))
	if n >= 1<<24 && (!v.Kind.IsSigned() || bits.OnesCount64(n+1) == 1) && n%1000 != 0 {
		return hexadecimal(n)
	}
	return primary(strconv.FormatUint(n, 10))
}

func hexadecimal(n uint64) expr { return primary("0x" + strconv.FormatUint(n, 16)) }

// floatConstant has functions make the values that Go's constants lack.
func (p *printer) floatConstant(v *ir.Value) expr {
	x, pkg := v.Float(), p.file.Import("math")
	switch {
	case math.IsInf(x, 0):
		return p.conversion(primary(pkg+".Inf("+itoa(int64(math.Copysign(1, x)))+")"), ir.F64, v.Kind)
	case x == 0 && math.Signbit(x):
		return p.conversion(primary(pkg+".Copysign(0, -1)"), ir.F64, v.Kind)
	}
	text := strconv.FormatFloat(x, 'g', -1, 8*int(p.Target.Size(v.Kind)))
	if x < 0 {
		return prefix("-", primary(text[1:]))
	}
	return primary(text)
}

func (p *printer) conversion(x expr, from, to ir.Kind) expr {
	if from == to {
		return x
	}
	return primary(basic(to).Name() + "(" + x.text + ")")
}

// converted renders the scalar v as one of the kind.
func (p *printer) converted(v *ir.Value, to ir.Kind) expr {
	if v.Kind == to {
		return p.value(v)
	}
	if same := p.Fold(&ir.Value{Op: ir.OpConvert, Kind: to, Args: []*ir.Value{v}}); same != nil && same.Op == ir.OpConst {
		return p.constant(same)
	}
	if v.Op.IsCompare() && p.folded[v.ID] && to.IsInt() {
		return primary(p.file.Libc + "Bool" + exported(to) + "(" + p.condition(v, false).text + ")")
	}
	return p.conversion(p.opaque(v), v.Kind, to)
}

// as renders v for a place of the Go type.
func (p *printer) as(v *ir.Value, t types.Type) expr {
	switch {
	case t == types.Typ[types.UnsafePointer]:
		return p.pointer(v)
	case v.Kind != ir.Struct:
		return p.converted(v, kindOf(t))
	case v.Op == ir.OpConst:
		return primary(p.spell(t) + "{}")
	case types.Identical(p.typeOf(v), t):
		return p.value(v)
	case p.folded[v.ID] && v.Op == ir.OpLoad:
		return p.place(v.Args[0], t)
	}
	return primary(p.helper("as") + "[" + p.spell(t) + "](" + p.value(v).text + ")")
}

// operation renders what v computes.
func (p *printer) operation(v *ir.Value) expr {
	switch v.Op {
	case ir.OpNeg:
		return prefix("-", p.opaque(v.Args[0]))
	case ir.OpNot:
		return prefix("^", p.opaque(v.Args[0]))
	case ir.OpConvert:
		if v.Args[0].Op == ir.OpConst {
			return p.conversion(p.opaque(v.Args[0]), v.Args[0].Kind, v.Kind)
		}
		return p.converted(v.Args[0], v.Kind)
	case ir.OpField, ir.OpArray, ir.OpIndex:
		return p.address(v)
	case ir.OpPtrDiff:
		return p.conversion(infix(p.opaque(v.Args[0]), "-", p.value(v.Args[1])), ir.Ptr, v.Kind)
	case ir.OpLoad:
		return p.load(v)
	case ir.OpAtomicAdd:
		return p.atomicAdd(v)
	case ir.OpCall:
		if v.Kind == ir.Struct || p.uses[v.ID] == 0 {
			return p.call(v)
		}
		return p.conversion(p.call(v), kindOf(p.targets[v].signature().Result), v.Kind)
	case ir.OpVaStart:
		return primary(p.own.va)
	case ir.OpVaArg:
		return p.vaArg(v)
	case ir.OpVLA:
		return primary(p.alloc(p.arraySize(v.Args[0])))
	}
	if v.Op.IsCompare() {
		return p.number(p.condition(v, false))
	}
	return p.arithmetic(v)
}

// arraySize renders the bytes to allocate for a variable array, which may be empty.
func (p *printer) arraySize(size *ir.Value) string { return "int(" + p.opaque(size).text + ")+1" }

func (p *printer) number(condition expr) expr {
	return primary(p.file.Libc + "BoolInt32(" + condition.text + ")")
}

func (p *printer) arithmetic(v *ir.Value) expr {
	x, y, operator := v.Args[0], v.Args[1], v.Op.String()
	left, right := p.value(x), p.value(y)
	shifts := v.Op == ir.OpShl || v.Op == ir.OpShr
	divides := v.Op == ir.OpDiv || v.Op == ir.OpRem
	if y.Op == ir.OpConst && (x.Op == ir.OpConst || divides && y.Int == 0 || shifts && (y.Int < 0 || y.Int >= x.Kind.Bits())) {
		right = p.opaque(y)
	}
	switch negative := ir.IntKind(p.Target.Size(y.Kind), true).Wrap(y.Int); {
	case shifts:
		// C leaves larger counts undefined. Go defines them, and pays for that
		// on every shift unless it sees the count is small.
		if left = p.typed(x); y.Op != ir.OpConst || p.constants[y] != nil && right.text == p.constants[y].name {
			right = infix(right, "&", primary(itoa(x.Kind.Bits()-1)))
		}
	case y.Op != ir.OpConst || x.Op == ir.OpConst || !y.Kind.IsInt():
	case v.Op == ir.OpAdd && negative < 0 && negative > -1<<24:
		operator, right = "-", primary(itoa(-negative))
	case v.Op == ir.OpAnd && negative < 0 && negative > -1<<24:
		operator, right = "&^", mask(uint64(^negative))
	case (v.Op == ir.OpAnd || v.Op == ir.OpOr || v.Op == ir.OpXor) && y.Int >= 0:
		right = mask(uint64(y.Int))
	}
	result := infix(left, operator, right)
	if v.Op == ir.OpMul && v.Kind.IsFloat() {
		// The conversion rounds, which keeps Go from fusing the product with a sum.
		return p.conversion(result, ir.Void, v.Kind)
	}
	return result
}

func mask(n uint64) expr {
	if n < 16 {
		return primary(strconv.FormatUint(n, 10))
	}
	return hexadecimal(n)
}

// condition renders the test that v is not zero, or its opposite.
func (p *printer) condition(v *ir.Value, negate bool) expr {
	if test, ok := p.compound[v]; ok {
		return p.compoundCondition(test, negate)
	}
	if p.folded[v.ID] && v.Calls(ir.CompareAndSwap) {
		return negated(p.compareAndSwap(v), negate)
	}
	if !v.Op.IsCompare() || !p.folded[v.ID] && p.current != v {
		return infix(p.opaque(v), map[bool]string{false: "!=", true: "=="}[negate], primary("0"))
	}
	op, x, y := v.Op, v.Args[0], v.Args[1]
	if negate && (!x.Kind.IsFloat() || op == ir.OpEq || op == ir.OpNe) {
		op, negate = op.Negated(), false
	}
	switch {
	case p.inGo[x]:
		return infix(p.value(x), op.String(), primary("nil"))
	case y.IsConst(0) && (op == ir.OpEq || op == ir.OpNe):
		return p.condition(x, op == ir.OpEq)
	case x.Op == ir.OpConst && y.Op == ir.OpConst:
		return negated(infix(p.opaque(x), op.String(), p.value(y)), negate)
	}
	return negated(infix(p.value(x), op.String(), p.value(y)), negate)
}

func negated(condition expr, negate bool) expr {
	if negate {
		return prefix("!", condition)
	}
	return condition
}

// assignment renders place = value, as an update if the value starts with the place.
func assignment(place string, value expr) string {
	rest, ok := strings.CutPrefix(value.text, place+" ")
	operator, operand, _ := strings.Cut(rest, " ")
	switch {
	case !ok || value.right == "" || value.right != operand && "("+value.right+")" != operand:
		return place + " = " + value.text
	case operand == "1" && (operator == "+" || operator == "-"):
		return place + operator + operator
	}
	return place + " " + operator + "= " + value.right
}
