package gogen

// A function has ccgo's name and signature for Go code and for pointers. Where calls within
// the program are better off with another signature, or without the guard against panics,
// that name goes to a wrapper, and they call the body directly.

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// function is one Go function: the body of source, or its wrapper.
type function struct {
	*ir.Func
	source  *ir.Func
	wrapper *function
	name    string
	sig     *stub.Signature
	// exposed is set if code other than direct calls in these bodies may call it, and
	// foreign if that may be code that recovers from a panic, or catches longjmp.
	exposed, foreign bool
	calledDirectly   bool
	// alwaysReturns is set if no call in it can exit or jump.
	alwaysReturns bool

	targets map[*ir.Value]*target
	// inGo holds the locals that are Go variables, and the parameters that are Go pointers.
	inGo map[*ir.Value]bool
	// resumes lists the calls of setjmp, which are numbered from 1.
	resumes []*ir.Value
	// jump is the local in which the runtime says which of them returns again, and with what.
	jump  *ir.Object
	frame frame
	text  string
}

// bodySuffix ends the name of a body that has a wrapper.
const bodySuffix = "__levcc"

func (g *generator) findFunctions() {
	for _, f := range g.program.Funcs {
		name := g.file.Name(f.Mark)
		if declared := g.file.Signature(name); declared != nil {
			g.notePassed(cmp.Or(f.Wrapper, f).Sig, declared)
		}
		// ccgo leaves out the archive members that it does not need.
		if f.Keep != "" || f.Blocks == nil || name == "" && !f.Synthetic {
			continue
		}
		fn := g.add(f, f)
		fn.name, fn.sig = name, g.signatureOf(f.Sig)
		switch declared := g.file.Signature(name); {
		case f.Mark == 0:
			fn.name = g.file.Names.Fresh(f.Name)
			if f.Wrapper != nil {
				g.wrap(fn, f.Wrapper, g.signatureOf(f.Wrapper.Sig))
			}
		case f.Wrapper != nil:
			g.wrap(fn, f.Wrapper, declared)
		case f.Name == "main" && !fits(f.Sig, declared):
			g.adaptMain(fn, declared)
		default:
			fn.sig = declared
		}
	}
	g.findExposed()
}

func (g *generator) add(f, source *ir.Func) *function {
	fn := &function{Func: f, source: source, targets: map[*ir.Value]*target{}, inGo: map[*ir.Value]bool{}}
	g.functions, g.of[f] = append(g.functions, fn), fn
	return fn
}

// wrap gives the name of fn to a wrapper.
func (g *generator) wrap(fn *function, wrapper *ir.Func, sig *stub.Signature) *function {
	fn.wrapper = g.add(wrapper, fn.source)
	fn.wrapper.name, fn.wrapper.sig, fn.name = fn.name, sig, g.file.Names.Fresh(fn.Name+bodySuffix)
	return fn.wrapper
}

func fits(sig *ir.Signature, declared *stub.Signature) bool {
	return sig.Result.Kind == ir.I32 && slices.EqualFunc(sig.Params, declared.Params, func(t *ir.Type, p types.Type) bool { return t.Kind == kindOf(p) })
}

// adaptMain gives main the two parameters and the result that libc calls it with.
func (g *generator) adaptMain(fn *function, declared *stub.Signature) {
	usual := &ir.Signature{Params: []*ir.Type{fn.ScalarType(ir.I32), fn.ScalarType(ir.Ptr)}, Result: fn.ScalarType(ir.I32)}
	if len(fn.Params) == 0 && fn.Sig.Result.Kind == ir.I32 {
		fn.NewParam(usual.Params[0]).Name, fn.NewParam(usual.Params[1]).Name = "argc", "argv"
		fn.Sig, fn.sig = usual, declared
		return
	}
	wrapper := fn.Forwarder(usual)
	if call := wrapper.Entry().Values[0]; len(fn.Params) > 2 {
		call.Args = append(call.Args, wrapper.NewIntrinsic(ir.Environment, ir.Ptr, fn.Pos))
		wrapper.Entry().Insert(0, call.Args[3])
	}
	g.wrap(fn, wrapper, declared)
}

// entry returns the Go function that has the name of the C function.
func (fn *function) entry() *function {
	if fn.wrapper != nil {
		return fn.wrapper.entry()
	}
	return fn
}

// keepsSource reports whether ccgo translates some function.
func (g *generator) keepsSource() bool {
	return slices.ContainsFunc(g.program.Funcs, func(f *ir.Func) bool { return f.Keep != "" })
}

func (g *generator) findExposed() {
	expose := func(o *ir.Object, foreign bool) {
		if fn := g.of[o.Canonical().Func]; fn != nil {
			fn.exposed, fn.foreign = true, fn.foreign || foreign
		}
	}
	// Without CountedFrames, libc's own frames must not be freed out of turn.
	throughPointers := g.Open || !g.CountedFrames || g.keepsSource()
	for _, f := range g.program.Bodies() {
		for _, o := range f.Mentions {
			expose(o, true)
		}
		for o := range f.TakenFunctions() {
			expose(o, throughPointers)
		}
		if fn := g.of[f]; fn != nil && f.Obj.Body() != f {
			fn.exposed, fn.foreign = true, throughPointers
		}
	}
	for _, o := range g.program.Globals {
		if g.isVisible(o) {
			expose(o, true)
		} else if o.AliasOf != nil || o.Func != nil && o.Func == g.program.Main {
			expose(o, false)
		}
	}
}

// addEntries makes the wrappers that Go pointers and guards call for.
func (g *generator) addEntries() {
	for _, fn := range slices.Clone(g.functions) {
		if fn.Func != fn.source {
			continue
		}
		declared := *fn.sig
		fn.sig = &stub.Signature{Params: slices.Clone(declared.Params), Result: declared.Result}
		retyped := false
		for i, param := range fn.Params {
			if fn.inGo[param] {
				fn.sig.Params[i], retyped = types.Typ[types.UnsafePointer], true
			}
		}
		guarded := fn.foreign && fn.frame.mayLeak
		if fn.wrapper == nil && (guarded && (fn.calledDirectly || fn.returns() > maxCheapReturns) || retyped && (fn.exposed || fn.Obj.External())) {
			g.forward(fn, &declared)
		}
		if guarded {
			fn.entry().frame.guard = fn.entry().placeGuard()
		}
	}
}

// forward gives the name of fn to a wrapper that has the signature, and only calls it.
func (g *generator) forward(fn *function, sig *stub.Signature) {
	wrapper := g.wrap(fn, fn.source.Forwarder(fn.Sig), sig)
	call := wrapper.Entry().Values[0]
	if fn.Sig.Variadic {
		call.Args = append(call.Args, wrapper.NewValue(ir.OpVaStart, ir.Ptr, fn.Pos))
		wrapper.Entry().Insert(0, call.Args[len(call.Args)-1])
	}
	wrapper.targets[call] = &target{function: fn}
}

// maxCheapReturns is the most returns with which Go runs a defer in line.
const maxCheapReturns = 15

func (fn *function) returns() (n int) {
	for _, b := range fn.Blocks {
		if b.Exit == ir.Return {
			n++
		}
	}
	return n
}
