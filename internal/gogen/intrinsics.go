package gogen

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// intrinsic renders a call that Go has an operation or a function of its own for.
func (p *printer) intrinsic(v *ir.Value, t *target) (expr, bool) {
	args := v.Args[1:]
	apply := func(function string) expr {
		var list []string
		for i, a := range args {
			list = append(list, p.as(a, t.sig.Params[i]).text)
		}
		return primary(function + "(" + strings.Join(list, ", ") + ")")
	}
	switch t.name {
	case ir.MulHigh, ir.DivideWide, ir.ComplexDivide, ir.ComplexInfinity, ir.WideToDouble, ir.WideToFloat, ir.Fence:
		return apply(p.helper(t.name)), true
	case ir.LeadingZeros, ir.TrailingZeros, ir.CountOnes:
		name := map[string]string{ir.LeadingZeros: "LeadingZeros64", ir.TrailingZeros: "TrailingZeros64", ir.CountOnes: "OnesCount64"}[t.name]
		return p.conversion(apply(p.file.Import("math/bits")+"."+name), ir.Void, ir.U64), true
	case ir.ReverseBytes:
		return apply(p.file.Import("math/bits") + ".ReverseBytes" + itoa(args[0].Kind.Bits())), true
	case ir.RotateLeft:
		return primary(p.file.Import("math/bits") + ".RotateLeft" + itoa(v.Kind.Bits()) + "(" + p.value(args[0]).text + ", int(" + p.opaque(args[1]).text + "))"), true
	case ir.Move, ir.Fill:
		return p.bulk(v), true
	case p.file.Libc + "Xmemcmp", p.file.Libc + "Xmemchr":
		if t := p.Target; t.Musl && t.Unaligned && t.LittleEndian && p.file.Libc != "" && len(args) == 3 {
			return p.byteSearch(v), true
		}
	case ir.CompareAndSwap:
		return p.number(p.compareAndSwap(v)), true
	case ir.StackAddress:
		return p.conversion(primary(p.callHelper(t.name, p.own.tls)), ir.Ptr, v.Kind), true
	case pollIntrinsic:
		return primary(p.callHelper(t.name, p.own.tls)), true
	case ir.Environment:
		return primary(p.file.Libc + "Environ()"), true
	}
	function, kind := p.mathFunction(v)
	if function == "" {
		return expr{}, false
	}
	operand := p.conversion(p.typedAs(args[0], kind), kind, ir.F64)
	opening := p.file.Import("math") + "." + function + "("
	if p.dispatchAround(v.Block) != nil && !p.isInstruction(v) {
		opening = p.helper("apart") + "(" + opening[:len(opening)-1] + ", "
	}
	return p.conversion(primary(opening+operand.text+")"), ir.F64, kind), true
}

// bulk renders ir.Move and ir.Fill.
func (p *printer) bulk(v *ir.Value) expr {
	second := p.value
	if v.Calls(ir.Move) {
		second = p.accessed
	}
	return primary(p.helper(v.Callee().Name) + "(" + p.accessed(v.Args[1]).text + ", " + second(v.Args[2]).text + ", " + p.converted(v.Args[3], ir.Ptr).text + ")")
}

// byteSearch renders memcmp and memchr as helpers that give the same results sooner.
func (p *printer) byteSearch(v *ir.Value) expr {
	t := p.targets[v]
	helper := p.helper(strings.TrimPrefix(t.name, p.file.Libc+"X"))
	return primary(helper + "(" + p.as(v.Args[1], t.sig.Params[0]).text + ", " + p.as(v.Args[2], t.sig.Params[1]).text + ", " + p.converted(v.Args[3], ir.Ptr).text + ")")
}

// mathFunction returns the function of package math that does the work of a call, or "".
func (p *printer) mathFunction(call *ir.Value) (string, ir.Kind) {
	t := p.targets[call]
	name, ok := strings.CutPrefix(t.name, p.file.Libc+"X")
	if !ok || p.file.Libc == "" || len(call.Args) != 2 || len(t.sig.Params) != 1 || !kindOf(t.sig.Result).IsFloat() || kindOf(t.sig.Params[0]) != kindOf(t.sig.Result) {
		return "", ir.Void
	}
	// These are exact, and libc sets no errno in them.
	name, kind := strings.TrimPrefix(name, "__builtin_"), kindOf(t.sig.Result)
	if kind == ir.F32 {
		name = strings.TrimSuffix(name, "f")
	}
	return map[string]string{"fabs": "Abs", "sqrt": "Sqrt", "floor": "Floor", "ceil": "Ceil", "trunc": "Trunc"}[name], kind
}

// isInstruction reports whether Go compiles a call without one, on any processor.
func (p *printer) isInstruction(call *ir.Value) bool {
	if p.targets[call] == nil {
		return false
	}
	function, _ := p.mathFunction(call)
	return function == "Abs" || function == "Sqrt" ||
		slices.Contains([]string{ir.MulHigh, ir.LeadingZeros, ir.TrailingZeros, ir.ReverseBytes, ir.RotateLeft}, p.targets[call].name)
}

// exported returns the name of a scalar kind's Go type as the libraries have it in their functions' names.
func exported(kind ir.Kind) string {
	name := basic(kind).Name()
	return strings.ToUpper(name[:1]) + name[1:]
}
