package ir

// The analysis runs once. This file relates later copies of operations and functions to what it saw.

import "slices"

// NewActivation returns a Value.Activation that no value of f has yet, with its Path.
func (f *Func) NewActivation(path []*Value) int32 {
	f.paths = append(f.paths, path)
	return int32(len(f.paths))
}

// Path returns the original calls, outermost first, whose inlining made an activation.
func (f *Func) Path(activation int32) []*Value {
	if activation == 0 {
		return nil
	}
	return f.paths[activation-1]
}

// AdoptActivations gives f, a copy of g, the activations of g.
func (f *Func) AdoptActivations(g *Func) { f.paths = slices.Clone(g.paths) }

// Source returns the function of which f is a copy, or else f.
func (f *Func) Source() *Func {
	if f.Obj != nil && f.Obj.Origin != nil {
		return f.Obj.Origin.Func
	}
	return f
}

// ForgetOrigins makes each operation of f an original, for an analysis that is still to come.
func (f *Func) ForgetOrigins() {
	f.paths = nil
	for v := range f.Values() {
		v.Origin = nil
		v.Activation = 0
	}
}
