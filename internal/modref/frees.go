package modref

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Use is what a function may do with the pointer in an argument, besides accessing memory through it.
type Use struct{ Keeps, Returns, Frees bool }

// Uses knows those of every function.
type Uses struct {
	captures *Captures
	// freed holds the parameters that each function may free, and Loaded if it may free a pointer from elsewhere.
	freed map[*ir.Func]Roots
}

// FindUses solves for what the functions free.
func FindUses(program *ir.Program, captures *Captures) *Uses {
	u := &Uses{captures, map[*ir.Func]Roots{}}
	for _, cycle := range program.CallCycles() {
		traces := map[*ir.Func]*Trace{}
		for _, f := range cycle {
			traces[f] = captures.Trace(f, rootOfParameter)
		}
		for changed := true; changed; {
			changed = false
			for _, f := range cycle {
				found := u.freed[f] | u.freedBy(f, traces[f])
				changed = changed || found != u.freed[f]
				u.freed[f] = found
			}
		}
	}
	return u
}

func (u *Uses) freedBy(f *ir.Func, t *Trace) Roots {
	if f.Blocks == nil {
		return AllRoots
	}
	var freed Roots
	for _, call := range f.Calls() {
		arguments := u.freedAt(call)
		freed |= t.OfArguments(call, arguments) | arguments&Loaded
	}
	if freed&Indexed != 0 {
		freed |= Loaded
	}
	return freed
}

// freedAt returns a bit for each argument that a call may free.
func (u *Uses) freedAt(call *ir.Value) Roots {
	model := u.captures.models.Library(call)
	switch {
	case model == nil && call.Body() == nil, model != nil && model.Index(libc.Compares) >= 0:
		return AllRoots
	case model == nil:
		return withKept(u.freed[call.Body().Source()], u.captures.atCall(call))
	}
	var freed Roots
	for i, use := range []byte(model.Uses) {
		if libc.Use(use) == libc.Frees || libc.Use(use) == libc.Stream {
			freed |= 1 << i
		}
	}
	return freed
}

// withKept adds the arguments that may be put somewhere, and freed from there.
func withKept(freed Roots, s summary) Roots {
	if freed&Loaded != 0 {
		return freed | s.captures
	}
	return freed
}

// AtCall returns the use of an argument.
func (u *Uses) AtCall(call *ir.Value, argument int) Use {
	return useOf(argument, u.captures.atCall(call), u.freedAt(call))
}

// Of returns the use of a parameter.
func (u *Uses) Of(f *ir.Func, parameter int) Use {
	s, known := u.captures.summaries[f.Source()], u.captures.signatures[f.Source()] == f.Sig
	if !known {
		s = summary{AllRoots, Loaded}
	}
	return useOf(parameter, s, withKept(u.freed[f.Source()], s))
}

func useOf(index int, s summary, freed Roots) Use {
	if index >= MaxRoots {
		return Use{true, true, true}
	}
	bit := Roots(1) << index
	keeps := s.captures&bit != 0
	return Use{Keeps: keeps, Returns: s.returns&bit != 0 || keeps && s.returns&(Loaded|Indexed) != 0, Frees: freed&bit != 0}
}
