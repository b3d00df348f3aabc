package job

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Callers knows the direct calls of each function that has no other callers. Those are ruled out
// unless its address is taken, code that keeps its source names it, or Go code may use it.
type Callers struct {
	calls     map[*ir.Func][]*ir.Value
	hasOthers map[*ir.Func]bool
}

// FindCallers looks at the program as it now is.
func FindCallers(program *ir.Program, world pta.World) *Callers {
	c := &Callers{map[*ir.Func][]*ir.Value{}, map[*ir.Func]bool{program.Main: true, program.Start: true}}
	for _, f := range program.Bodies() {
		for _, o := range slices.AppendSeq(slices.Clone(f.Mentions), f.TakenFunctions()) {
			c.hasOthers[o.Canonical().Func] = true
		}
		for _, call := range f.Calls() {
			// What an allocator stores, its callers read as part of another object.
			if callee := MatchedCallee(call); callee != nil && call.Sig.Allocator == nil {
				c.calls[callee] = append(c.calls[callee], call)
			} else if o := call.Callee(); o != nil {
				c.hasOthers[o.Canonical().Func] = true
			}
		}
	}
	for _, g := range program.Globals {
		if g.AliasOf != nil || world.CanName(g) {
			c.hasOthers[g.Canonical().Func] = true
		}
	}
	return c
}

// MatchedCallee returns the function that a call runs, if it calls that as the source defines it, and levcc writes both.
func MatchedCallee(call *ir.Value) *ir.Func {
	callee := call.Body()
	if callee == nil || callee.Keep != "" || call.Block.Func.Keep != "" || !call.Matches(cmp.Or(callee.Wrapper, callee).Sig) {
		return nil
	}
	return callee
}

// Of returns all calls of f, or nil if there may be others.
func (c *Callers) Of(f *ir.Func) []*ir.Value {
	if c.hasOthers[f] {
		return nil
	}
	return c.calls[f]
}

// NeverRuns reports whether only copies of f run, since those have taken all its calls.
func (c *Callers) NeverRuns(f *ir.Func) bool {
	return len(f.CopiedInto) > 0 && !c.hasOthers[f] && len(c.calls[f]) == 0
}
