package plan

// A function has ccgo's name and signature for Go code and for pointers. Where calls within
// the program are better off with another signature, or without the guard against panics,
// that name goes to a wrapper, and they call the body directly.

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// bodySuffix ends the name of a body that has a wrapper.
const bodySuffix = "__levcc"

func (p *Program) findFunctions() {
	for _, f := range p.IR.Funcs {
		name := p.File.Name(f.Mark)
		declared := p.File.Signature(name)
		if declared != nil {
			p.Types.NotePassed(cmp.Or(f.Wrapper, f).Sig, declared)
		}
		// ccgo leaves out the archive members that it does not need.
		if f.Keep != "" || f.Blocks == nil || name == "" && !f.Synthetic {
			continue
		}
		fn := p.add(f, f)
		fn.GoName = name
		fn.GoSig = p.Types.Signature(f.Sig)
		switch {
		case f.Mark == 0:
			fn.GoName = p.File.Names.Fresh(f.Name)
			if f.Wrapper != nil {
				p.wrap(fn, f.Wrapper, p.Types.Signature(f.Wrapper.Sig))
			}
		case f.Wrapper != nil:
			p.wrap(fn, f.Wrapper, declared)
		case f.Name == "main" && !isUsualMain(f.Sig, declared):
			p.adaptMain(fn, declared)
		default:
			fn.GoSig = declared
		}
	}
}

// wrap gives the name of fn to a wrapper.
func (p *Program) wrap(fn *Function, wrapper *ir.Func, sig *stub.Signature) {
	fn.wrapper = p.add(wrapper, fn.Body)
	fn.wrapper.GoName = fn.GoName
	fn.wrapper.GoSig = sig
	fn.GoName = p.File.Names.Fresh(fn.Name + bodySuffix)
}

func isUsualMain(sig *ir.Signature, declared *stub.Signature) bool {
	sameKind := func(inC *ir.Type, inGo types.Type) bool { return inC.Kind == gotypes.KindOf(inGo) }
	return sig.Result.Kind == ir.I32 && slices.EqualFunc(sig.Params, declared.Params, sameKind)
}

// adaptMain gives main the two parameters and the result that libc calls it with.
func (p *Program) adaptMain(fn *Function, declared *stub.Signature) {
	usual := &ir.Signature{Params: []*ir.Type{fn.ScalarType(ir.I32), fn.ScalarType(ir.Ptr)}, Result: fn.ScalarType(ir.I32)}
	if len(fn.Params) == 0 && fn.Sig.Result.Kind == ir.I32 {
		fn.NewParam(usual.Params[0]).Name = "argc"
		fn.NewParam(usual.Params[1]).Name = "argv"
		fn.Sig = usual
		fn.GoSig = declared
		return
	}
	wrapper := fn.Forwarder(usual)
	if len(fn.Params) > 2 {
		forwardAlso(wrapper, wrapper.NewIntrinsic(ir.Environment, ir.Ptr, fn.Pos))
	}
	p.wrap(fn, wrapper, declared)
}

// forwardAlso adds an argument to the call in a forwarder.
func forwardAlso(forwarder *ir.Func, argument *ir.Value) {
	call := forwarder.Entry().Values[0]
	call.Args = append(call.Args, argument)
	forwarder.Entry().Insert(0, argument)
}

// isVisible reports whether Go code may name o.
func (p *Program) isVisible(o *ir.Object) bool {
	return p.Open && o.External() || slices.Contains(p.Entries, o.Name)
}

func (p *Program) findExposed() {
	expose := func(f *ir.Func, foreign bool) {
		if fn := p.of[f]; fn != nil {
			fn.exposed = true
			fn.foreign = fn.foreign || foreign
		}
	}
	// Without CountedFrames, libc's own frames must not be freed out of turn.
	throughPointers := p.Open || !p.CountedFrames || p.keepsSource()
	for _, f := range p.IR.Bodies() {
		for _, o := range f.Mentions {
			expose(o.Canonical().Func, true)
		}
		for o := range f.TakenFunctions() {
			expose(o.Canonical().Func, throughPointers)
		}
		if f.Obj.Body() != f {
			expose(f, throughPointers)
		}
	}
	for _, o := range p.IR.Globals {
		if p.isVisible(o) {
			expose(o.Canonical().Func, true)
		} else if o.AliasOf != nil || o.Func != nil && (o.Func == p.IR.Main || o.Func == p.IR.Start) {
			expose(o.Canonical().Func, false)
		}
	}
}

// addEntries makes the wrappers that Go pointers and guards call for.
func (p *Program) addEntries() {
	for _, fn := range slices.Clone(p.Functions) {
		if fn.IsWrapper() {
			continue
		}
		declared := fn.GoSig
		fn.GoSig = &stub.Signature{Params: slices.Clone(declared.Params), Result: declared.Result}
		for i, param := range fn.Params {
			if fn.InGo[param] {
				fn.GoSig.Params[i] = gotypes.Pointer()
			}
		}
		needsGuard := fn.foreign && fn.Frame.mayLeak
		guardIsCostly := needsGuard && (fn.calledDirectly || fn.Returns() > maxCheapDefers)
		needsDeclared := fn.TakesGoPointers() && (fn.exposed || fn.Obj.External())
		if fn.wrapper == nil && (guardIsCostly || needsDeclared) {
			p.forward(fn, declared)
		}
		if needsGuard {
			fn.Outermost().placeGuard()
		}
	}
}

// forward gives the name of fn to a wrapper that has the signature, and only calls it.
func (p *Program) forward(fn *Function, sig *stub.Signature) {
	forwarder := fn.Body.Forwarder(fn.Sig)
	p.wrap(fn, forwarder, sig)
	fn.wrapper.Targets[forwarder.Entry().Values[0]] = &Target{Function: fn}
	if fn.Sig.Variadic {
		forwardAlso(forwarder, forwarder.NewValue(ir.OpVaStart, ir.Ptr, fn.Pos))
	}
	fn.wrapper.summarize()
}
