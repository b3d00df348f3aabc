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
	case ir.MulHigh, ir.DivideWide, ir.WideToDouble, ir.WideToFloat, ir.Fence:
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
	defer p.withoutFlat()()
	second := p.value
	if v.Calls(ir.Move) {
		second = p.pointer
	}
	return primary(p.helper(v.Callee().Name) + "(" + p.pointer(v.Args[1]).text + ", " + second(v.Args[2]).text + ", " + p.converted(v.Args[3], ir.Ptr).text + ")")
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
	return map[string]string{"fabs": "Abs", "sqrt": "Sqrt", "floor": "Floor", "ceil": "Ceil", "trunc": "Trunc", "nearbyint": "RoundToEven"}[name], kind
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

// atomicCall renders an operation of sync/atomic on the number or pointer at addr.
func (p *printer) atomicCall(operation string, kind ir.Kind, addr *ir.Value, operands ...string) expr {
	args := append([]string{p.addressOf(addr, basic(kind))}, operands...)
	return primary(p.file.Import("sync/atomic") + "." + operation + exported(kind) + "(" + strings.Join(args, ", ") + ")")
}

// libcCall renders an operation that sync/atomic lacks. libc has the small ones under one lock.
func (p *printer) libcCall(stem string, kind ir.Kind, args ...string) expr {
	return primary(p.file.Libc + stem + exported(kind) + "(" + strings.Join(args, ", ") + ")")
}

func hasAtomics(kind ir.Kind) bool { return kind >= ir.I32 && !kind.IsFloat() }

// sequentiallyConsistent is C's number for that memory order.
const sequentiallyConsistent = "5"

func (p *printer) volatileLoad(v *ir.Value) expr {
	switch addr := v.Args[0]; {
	case hasAtomics(v.Kind):
		return p.atomicCall("Load", v.Kind, addr)
	case v.Atomic && v.Kind.IsInt():
		return p.libcCall("X__c11_atomic_load", v.Kind, p.own.tls, p.value(addr).text, sequentiallyConsistent)
	default:
		return p.libcCall("AtomicLoadP", v.Kind, p.value(addr).text)
	}
}

func (p *printer) volatileStore(v *ir.Value) expr {
	switch addr, kind, stored := v.Args[0], v.AccessKind(), p.value(v.Args[1]).text; {
	case hasAtomics(kind):
		return p.atomicCall("Store", kind, addr, stored)
	case v.Atomic && kind.IsInt():
		return p.libcCall("X__c11_atomic_store", kind, p.own.tls, p.value(addr).text, stored, sequentiallyConsistent)
	default:
		return p.libcCall("AtomicStoreP", kind, p.value(addr).text, stored)
	}
}

func (p *printer) atomicAdd(v *ir.Value) expr {
	step := p.Const(v.Kind, v.Int)
	if !hasAtomics(v.Kind) {
		return p.libcCall("X__atomic_fetch_add", v.Kind, p.own.tls, p.value(v.Args[0]).text, p.constant(step).text, sequentiallyConsistent)
	}
	sum := p.atomicCall("Add", v.Kind, v.Args[0], p.constant(step).text)
	if p.variable[v.ID] == nil {
		return sum
	}
	return infix(sum, "-", p.constant(step))
}

// compareAndSwap renders the intrinsic as a Go condition.
func (p *printer) compareAndSwap(v *ir.Value) expr {
	addr, old, fresh := v.Args[1], v.Args[2], v.Args[3]
	if hasAtomics(old.Kind) {
		return p.atomicCall("CompareAndSwap", old.Kind, addr, p.value(old).text, p.value(fresh).text)
	}
	return primary(p.callHelper("swap"+itoa(old.Kind.Bits()), p.own.tls, p.value(addr).text, p.value(old).text, p.value(fresh).text))
}
