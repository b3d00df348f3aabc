package cprint

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// operand renders v so that it can stand next to any operator.
func (p *printer) operand(v *ir.Value) string {
	switch {
	case v.Op == ir.OpConst:
		return p.constant(v)
	case v.Op == ir.OpAddr && v.Obj.Kind == ir.String:
		return v.Obj.Name
	case v.Op == ir.OpAddr && v.Obj.Kind == ir.Function:
		return p.objectName(v.Obj)
	case v.Op == ir.OpAddr:
		return "(&" + p.objectName(v.Obj) + ")"
	case p.folded[v.ID] && (v.Op == ir.OpLoad || v.Op == ir.OpCall || v.Op == ir.OpConvert):
		return p.operation(v)
	case p.folded[v.ID]:
		return "(" + p.operation(v) + ")"
	}
	return p.variable[v.ID]
}

// expression renders v where no operator is next to it.
func (p *printer) expression(v *ir.Value) string {
	if p.folded[v.ID] {
		return p.operation(v)
	}
	if v.Kind == ir.Ptr && v.IsConst(0) {
		return "0"
	}
	return p.operand(v)
}

func (p *printer) constant(v *ir.Value) string {
	long := strings.Repeat("L", strings.Count(p.scalar(ir.I64), "long"))
	switch {
	case v.Kind.IsFloat():
		return floatLiteral(v)
	case v.Kind == ir.Ptr:
		bits := ir.IntKind(p.f.Target.PtrSize, false).Wrap(v.Int)
		return fmt.Sprintf("((char *)%dU%s)", uint64(bits), long)
	case v.Kind == ir.U32:
		return fmt.Sprintf("%dU", v.Int)
	case v.Kind == ir.U64:
		return fmt.Sprintf("%dU%s", uint64(v.Int), long)
	case v.Kind != ir.I64:
		long = ""
	}
	switch {
	case v.Int == math.MinInt64 || v.Int == math.MinInt32 && v.Kind == ir.I32:
		return fmt.Sprintf("(%d%s - 1)", v.Int+1, long)
	case v.Int < 0:
		return fmt.Sprintf("(%d%s)", v.Int, long)
	}
	return fmt.Sprintf("%d%s", v.Int, long)
}

func floatLiteral(v *ir.Value) string {
	x, suffix := v.Float(), ""
	if v.Kind == ir.F32 {
		suffix = "f"
	}
	text := strconv.FormatFloat(math.Abs(x), 'e', -1, 64) + suffix
	if math.IsInf(x, 0) {
		text = "(1.0" + suffix + " / 0.0" + suffix + ")"
	}
	if math.Signbit(x) {
		return "(-" + text + ")"
	}
	return text
}

// opaque renders v through a variable, where Go would reject a constant or
// ccgo would paste a string's address without parentheses.
func (p *printer) opaque(v *ir.Value) string {
	if v.Op != ir.OpConst && (v.Op != ir.OpAddr || v.Obj.Kind != ir.String) {
		return p.operand(v)
	}
	if p.variable[v.ID] == "" {
		p.variable[v.ID] = p.fresh("")
		p.variables = append(p.variables, p.declare(p.typeOfValue(v), p.variable[v.ID])+" = "+p.operand(v)+";")
	}
	return p.variable[v.ID]
}

// operation renders what v computes.
func (p *printer) operation(v *ir.Value) string {
	switch v.Op {
	case ir.OpNeg, ir.OpNot:
		return v.Op.String() + p.opaque(v.Args[0])
	case ir.OpConvert:
		return p.conversion(v)
	case ir.OpField, ir.OpArray, ir.OpIndex:
		if at := ir.Split(v); at.Offset > 0 && !p.mayBeLocal(v) {
			// Only in this form does ccgo add the constant without a function call.
			return fmt.Sprintf("&((char *)%s)[%d]", p.opaque(at.Base), at.Offset)
		}
		return p.pointer(v, p.opaque)
	case ir.OpPtrDiff:
		return "(char *)" + p.opaque(v.Args[0]) + " - (char *)" + p.opaque(v.Args[1])
	case ir.OpLoad:
		return p.lvalue(v, v.Args[0])
	case ir.OpCall:
		return p.call(v)
	case ir.OpVaArg:
		list := p.place(v.Args[0], p.f.ScalarType(ir.Ptr))
		return "*(" + p.declare(p.typeOfValue(v), "*") + ")__builtin_va_arg_impl(" + list + ")"
	}
	return p.binary(v.Op, v.Args[0], v.Args[1])
}

func (p *printer) conversion(v *ir.Value) string {
	x := v.Args[0]
	operand := p.opaque(x)
	// ccgo changes signedness by a call, which Go must inline and which counts
	// against its inlining budgets. By way of a pointer it is a plain conversion.
	if x.Kind.IsInt() && v.Kind.IsInt() && x.Kind.IsSigned() != v.Kind.IsSigned() &&
		min(x.Kind.Bits(), v.Kind.Bits()) <= 32 && v.Kind.Bits() <= 8*p.f.Target.PtrSize {
		operand = "(char *)" + operand
	}
	return "(" + p.scalar(v.Kind) + ")" + operand
}

func (p *printer) binary(op ir.Op, x, y *ir.Value) string {
	left, right := p.operand(x), p.operand(y)
	divides := op == ir.OpDiv || op == ir.OpRem
	shifts := op == ir.OpShl || op == ir.OpShr
	if y.Op == ir.OpConst && (x.Op == ir.OpConst || divides && y.Int == 0 || shifts && y.Int < 0) {
		right = p.opaque(y)
	}
	switch {
	case x.Kind == ir.Ptr:
		if x.Op == ir.OpAddr {
			left = "(char *)" + p.opaque(x)
		}
		if y.Op == ir.OpAddr {
			right = "(char *)" + p.opaque(y)
		}
	case shifts && y.Op != ir.OpConst:
		// C leaves larger counts undefined. Go defines them, and pays for that
		// on every shift unless it sees the count is small.
		right = fmt.Sprintf("(%s & %d)", right, x.Kind.Bits()-1)
	case op == ir.OpAdd && y.Op == ir.OpConst && y.Kind.IsSigned() && y.Int < 0 && y.Int != y.Kind.Wrap(-y.Int):
		op, right = ir.OpSub, strings.Trim(right, "(-)")
	}
	return left + " " + op.String() + " " + right
}

// condition renders the test that v is not zero, or its opposite.
func (p *printer) condition(v *ir.Value, negate bool) string {
	if p.folded[v.ID] && v.Op.IsCompare() {
		op, x, y := v.Op, v.Args[0], v.Args[1]
		if negate && (!x.Kind.IsFloat() || op == ir.OpEq || op == ir.OpNe) {
			op, negate = op.Negated(), false
		}
		// A narrow operand would otherwise be widened for the test.
		if y.IsConst(0) && (x.Kind < ir.I32 || x.Kind == ir.Ptr && x.Op != ir.OpAddr && x.Op != ir.OpConst) && (op == ir.OpEq || op == ir.OpNe) {
			return p.condition(x, op == ir.OpEq)
		}
		if !negate {
			return p.binary(op, x, y)
		}
	}
	if negate {
		return "!" + p.operand(v)
	}
	return p.expression(v)
}

func (p *printer) call(v *ir.Value) string {
	sig := v.Sig
	args := make([]string, len(v.Args)-1)
	for i, a := range v.Args[1:] {
		args[i] = p.expression(a)
		switch {
		case sig.Intrinsic && a.Kind != ir.Struct:
			args[i] = "(" + p.declare(sig.Params[i], "") + ")" + p.operand(a)
		case i >= len(sig.Params) && a.Op == ir.OpConst && a.Int == 0:
			// ccgo prints a bare zero without its type.
			args[i] = p.opaque(a)
		}
	}
	return p.callee(v) + "(" + strings.Join(args, ", ") + ")"
}

// declareCallees gives a prototype to each callee that the file scope may not
// declare as the call needs it.
func (p *printer) declareCallees() {
	for v := range p.f.Values() {
		if v.Op != ir.OpCall || v.Callee() == nil || !v.Sig.Direct || v.Sig.Intrinsic || v.Sig.FileScope == p.f.Unit {
			continue
		}
		if name := v.Callee().Name; !p.declared[name] {
			p.declared[name] = true
			p.preamble = append(p.preamble, "extern "+p.prototype(v.Sig, name)+";")
		}
	}
}

func (p *printer) callee(v *ir.Value) string {
	sig, fn := v.Sig, v.Callee()
	if sig.Unwrapped {
		return helperName(fn.Body())
	}
	if fn != nil && sig.Direct {
		return fn.Name
	}
	actual := *sig
	if sig.Unprototyped {
		actual.Unprototyped, actual.Params = false, nil
		for _, a := range v.Args[1:] {
			actual.Params = append(actual.Params, p.typeOfValue(a))
		}
	}
	return "((" + p.typedef(p.prototype(&actual, "(*%s)")) + ")(char *)" + p.opaque(v.Args[0]) + ")"
}

// statement renders a value that is not folded into another.
func (p *printer) statement(v *ir.Value) string {
	name := p.variable[v.ID]
	switch v.Op {
	case ir.OpStore:
		return p.lvalue(v, v.Args[0]) + " = " + p.expression(v.Args[1]) + ";"
	case ir.OpMemCopy:
		return p.copyStatement(v)
	case ir.OpMemZero:
		place, typeName := p.block(v, v.Args[0])
		return place + " = (" + typeName + "){};"
	case ir.OpAtomicAdd:
		return map[int64]string{1: "++", -1: "--"}[v.Int] + p.lvalue(v, v.Args[0]) + ";"
	case ir.OpVaStart:
		return "__builtin_va_start(" + name + ", 0);"
	case ir.OpVLA:
		// Under ccgo the array outlives its block, until the function returns.
		return fmt.Sprintf("{ char %[1]s[%s]; %s = %[1]s; }", p.fresh("vla"), p.opaque(v.Args[0]), name)
	case ir.OpVaArg:
		if name == "" {
			name = p.newVariable("", v)
		}
	}
	if name == "" {
		return p.operation(v) + ";"
	}
	return name + " = " + p.operation(v) + ";"
}
