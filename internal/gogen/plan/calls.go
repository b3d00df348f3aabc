package plan

// A call is made by the Go signature of its callee wherever that is known. C lets a caller
// declare a function otherwise, or not at all, and Go would reject the difference.

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Target is what a call runs.
type Target struct {
	// Function is set if the back end writes the callee. Name is set for any other direct call.
	Function *Function
	Name     string
	// Math names the function of Go's package math that does the same, if there is one.
	Math string
	// Relay makes a call through a pointer that passes a union.
	Relay *Relay
	// Packs is set if the last parameter takes the remaining arguments, as a list in memory.
	Packs bool

	sig *stub.Signature
}

// Signature returns the Go type of the callee.
func (t *Target) Signature() *stub.Signature {
	if t.Function != nil {
		return t.Function.GoSig
	}
	return t.sig
}

// Fixed returns the parameters that take one argument each.
func (t *Target) Fixed() []types.Type {
	params := t.Signature().Params
	if t.Packs {
		return params[:len(params)-1]
	}
	return params
}

// Packed returns the arguments that go into the list.
func (t *Target) Packed(call *ir.Value) []*ir.Value { return call.Args[1+len(t.Fixed()):] }

// listSize returns the bytes that the variable arguments of v take, if it is a call.
func (fn *Function) listSize(v *ir.Value) (size int64) {
	if t := fn.Targets[v]; t != nil {
		for _, a := range t.Packed(v) {
			size += sizeInList(a)
		}
	}
	return size
}

func sizeInList(argument *ir.Value) int64 {
	if argument.Kind == ir.Struct && argument.Type != nil {
		return roundUp(argument.Type.Size, 8)
	}
	return 8
}

// IsInstruction reports whether v is a call that Go compiles without one, on any processor.
func (fn *Function) IsInstruction(v *ir.Value) bool {
	t := fn.Targets[v]
	if t == nil {
		return false
	}
	return t.Math == "Abs" || t.Math == "Sqrt" ||
		slices.Contains([]string{
			ir.MulHigh, ir.BitLength, ir.TrailingZeros, ir.ReverseBytes, ir.RotateLeft,
			ir.Carry, ir.AddWithCarry, ir.Borrow, ir.SubtractWithBorrow, ir.HandlerNumber,
		}, t.Name)
}

func (p *Program) resolveCalls(fn *Function) {
	zeros := map[*ir.Value]*ir.Value{}
	for call := range fn.Values() {
		if call.Op != ir.OpCall || call.Sig.ReturnsTwice {
			continue
		}
		t := p.resolve(fn, call)
		fn.Targets[call] = t
		fitArguments(fn.Func, call, t)
		t.Math = p.mathFunction(call, t)
		result := gotypes.KindOf(t.Signature().Result)
		if call.Kind != ir.Void && (result == ir.Void || !canConvert(result, call.Kind)) {
			zeros[call] = fn.Const(call.Kind, 0)
		}
	}
	fn.replaceUses(zeros)
}

func canConvert(from, to ir.Kind) bool { return (from == ir.Struct) == (to == ir.Struct) }

func (p *Program) resolve(caller *Function, call *ir.Value) *Target {
	callee := call.Callee()
	if callee == nil {
		return p.asCalled(call, "")
	}
	if callee.Intrinsic {
		return &Target{Name: callee.Name, sig: p.Types.Signature(call.Sig)}
	}
	fn := p.of[callee.Body()]
	if caller.IsWrapper() {
		fn = p.of[caller.Body]
	} else if fn != nil && call.Sig.Unwrapped != fn.Sig.Unwrapped {
		fn = fn.wrapper
	}
	if fn == nil {
		return p.resolveElsewhere(call, callee)
	}
	fn.calledDirectly = true
	return &Target{Function: fn, Packs: fn.Sig.Variadic}
}

// resolveElsewhere returns the target for a function of libc, of ccgo's or of the user's Go.
func (p *Program) resolveElsewhere(call *ir.Value, callee *ir.Object) *Target {
	name := p.NameOf(callee)
	sig := cmp.Or(p.provided[callee], p.File.Signature(p.nameInFile(callee)))
	if callee.IsLongjmp() {
		sig = &stub.Signature{Params: []types.Type{gotypes.Basic(ir.Ptr), gotypes.Basic(ir.I32)}}
	}
	if sig == nil {
		return p.asCalled(call, name)
	}
	variadic := sig.NamesVarargs
	if kept := callee.Canonical().Func; kept != nil {
		// The C may give any parameter such a name.
		variadic = kept.Sig.Variadic
	}
	args := call.Args[1:]
	passesList := !call.Sig.Unprototyped && len(args) == len(sig.Params) && (len(args) == 0 || args[len(args)-1].Kind == ir.Ptr)
	name = cmp.Or(p.shortcut(call, name), name)
	declaredVariadic := call.Sig.Variadic && len(sig.Params) == len(call.Sig.Params)+1
	return &Target{Name: name, sig: sig, Packs: declaredVariadic || variadic && !passesList}
}

// passedSignature returns the Go signature that ccgo gives a C declaration.
func (p *Program) passedSignature(declared *ir.Signature) *stub.Signature {
	sig := p.Types.Signature(declared)
	sig.Result = p.Types.Passed(declared.Result)
	for i, t := range declared.Params {
		sig.Params[i] = p.Types.Passed(t)
	}
	return sig
}

// asCalled takes the caller's word for the signature.
func (p *Program) asCalled(call *ir.Value, name string) *Target {
	sig := p.passedSignature(call.Sig)
	if call.Sig.Unprototyped {
		for _, a := range call.Args[1:] {
			t := p.Types.OfValue(a)
			if a.Kind == ir.Struct && a.Type != nil {
				t = p.Types.Passed(a.Type)
			}
			sig.Params = append(sig.Params, t)
		}
	}
	return &Target{Name: name, sig: sig, Packs: call.Sig.Variadic}
}

// fitArguments gives a call as many arguments as its target takes, and zeros for what is missing.
// Scalars are converted where the call is written.
func fitArguments(f *ir.Func, call *ir.Value, t *Target) {
	fixed := t.Fixed()
	if !t.Packs {
		call.Args = call.Args[:min(len(call.Args), 1+len(fixed))]
	}
	for i, param := range fixed {
		kind := gotypes.KindOf(param)
		if i+1 == len(call.Args) {
			call.Args = append(call.Args, f.Const(kind, 0))
		} else if !canConvert(call.Args[i+1].Kind, kind) {
			call.Args[i+1] = f.Const(kind, 0)
		}
	}
	// An empty struct takes no room in a list.
	listed := slices.DeleteFunc(t.Packed(call), func(a *ir.Value) bool { return sizeInList(a) == 0 })
	call.Args = call.Args[:1+len(fixed)+len(listed)]
}
