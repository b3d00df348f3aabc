package plan

// A function that takes or returns a union with padding does so as a dense type; see package
// gotypes. It then has a wrapper with ccgo's signature, which is what a pointer leads to.
// Calls through pointers go round that wrapper.

import (
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Unions is what those calls need.
type Unions struct {
	// LookUp names the function that leads from a wrapper to what it wraps, for each of Wrapped.
	LookUp  string
	Wrapped []Wrapping
	Relays  []*Relay
}

// Wrapping is a function, and the wrapper that drops bytes of its unions.
type Wrapping struct{ Wrapper, Whole *Function }

// Relay is a function that takes a pointer and the arguments for it. It calls what LookUp
// finds by the whole signature, or else the pointer by the declared one.
type Relay struct {
	Name            string
	Declared, Whole *stub.Signature
}

// passUnionsWhole changes the functions and the calls through pointers that would lose bytes of a union.
func (p *Program) passUnionsWhole() {
	for _, fn := range slices.Clone(p.Functions) {
		declared := fn.GoSig
		whole := p.Types.WholeSignature(fn.Sig.Params, fn.Sig.Result, declared)
		if whole == nil {
			continue
		}
		fn.GoSig = whole
		body := p.of[fn.Body]
		if fn.wrapper != nil || !body.exposed && !body.Obj.External() {
			continue
		}
		p.forward(fn, declared)
		if body.exposed {
			p.Unions.Wrapped = append(p.Unions.Wrapped, Wrapping{fn.wrapper, fn})
		}
	}
	if len(p.Unions.Wrapped) == 0 {
		return
	}
	p.Unions.LookUp = p.File.Names.Fresh(helpers.Prefix + "whole")
	for _, fn := range p.Functions {
		p.relayCalls(fn)
	}
}

func (p *Program) relayCalls(fn *Function) {
	for v := range fn.Values() {
		t := fn.Targets[v]
		if t == nil || v.Callee() != nil {
			continue
		}
		if whole := p.Types.WholeSignature(passedTypes(v), v.Sig.Result, t.sig); whole != nil {
			t.Relay = p.relayFor(t.sig, whole)
			t.sig = whole
		}
	}
}

func (p *Program) relayFor(declared, whole *stub.Signature) *Relay {
	for _, relay := range p.Unions.Relays {
		if sameSignature(relay.Declared, declared) && sameSignature(relay.Whole, whole) {
			return relay
		}
	}
	relay := &Relay{p.File.Names.Fresh(helpers.Prefix + "relay"), declared, whole}
	p.Unions.Relays = append(p.Unions.Relays, relay)
	return relay
}

func sameSignature(a, b *stub.Signature) bool {
	return types.Identical(a.Result, b.Result) && slices.EqualFunc(a.Params, b.Params, types.Identical)
}

// passedTypes returns the C types of the fixed arguments of a call, where they are known.
func passedTypes(call *ir.Value) []*ir.Type {
	params := slices.Clone(call.Sig.Params)
	if call.Sig.Unprototyped {
		for _, a := range call.Args[1:] {
			params = append(params, a.Type)
		}
	}
	return params
}
