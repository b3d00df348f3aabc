package calls

import (
	"cmp"
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass replaces a parameter by the number that every call passes for it. It declines a
// function that may have other callers: one whose address is taken, that code which keeps its
// source names, or that Go code may use.

// Propagator is the pass propagate. It gains most if callers come first.
type Propagator struct {
	// calls holds the direct calls of each function that has no other callers.
	calls map[*ir.Func][]*ir.Value
}

// Run is the pass on one function.
func (p *Propagator) Run(j *job.Job) {
	if p.calls == nil {
		p.calls = allCallsOf(j.Program, j.World)
	}
	f := j.Func
	calls := p.calls[f.Source()]
	if len(calls) == 0 {
		return
	}
	uses, where := f.UseCounts(), " in every call of "+f.Name
	if len(f.CopiedInto) > 0 {
		where += " that was not inlined"
	}
	for i, param := range f.Params {
		value := commonArgument(calls, i, param.Original())
		if value != nil && uses[param.ID] > 0 && j.Allow(param.Pos, param.Name+" is "+value.String()+where) {
			f.ReplaceUses(param, f.Const(value.Kind, value.Int))
		}
	}
}

func allCallsOf(program *ir.Program, world pta.World) map[*ir.Func][]*ir.Value {
	calls := map[*ir.Func][]*ir.Value{}
	hasOthers := map[*ir.Func]bool{program.Main: true}
	for _, f := range program.Bodies() {
		for _, o := range slices.AppendSeq(slices.Clone(f.Mentions), f.TakenFunctions()) {
			hasOthers[o.Canonical().Func] = true
		}
		for _, call := range f.Calls() {
			if callee := matchedCallee(call); callee != nil {
				calls[callee] = append(calls[callee], call)
			} else if o := call.Callee(); o != nil {
				hasOthers[o.Canonical().Func] = true
			}
		}
	}
	for _, g := range program.Globals {
		if g.AliasOf != nil || world.CanName(g) {
			hasOthers[g.Canonical().Func] = true
		}
	}
	maps.DeleteFunc(calls, func(f *ir.Func, _ []*ir.Value) bool { return hasOthers[f] })
	return calls
}

// matchedCallee returns the function that a call runs, if it calls that as the source defines it, and levcc writes both.
func matchedCallee(call *ir.Value) *ir.Func {
	callee := call.Body()
	if callee == nil || callee.Keep != "" || call.Block.Func.Keep != "" || !call.Matches(cmp.Or(callee.Wrapper, callee).Sig) {
		return nil
	}
	return callee
}

// commonArgument returns the constant that the calls pass as operand i, or nil. A recursive
// call may hand the parameter on.
func commonArgument(calls []*ir.Value, i int, param *ir.Value) *ir.Value {
	var common *ir.Value
	for _, call := range calls {
		switch a := call.Args[i+1].Resolved(); {
		case a == param:
		case a.Op != ir.OpConst || !a.Kind.IsScalar() || common != nil && a.Int != common.Int:
			return nil
		default:
			common = a
		}
	}
	return common
}
