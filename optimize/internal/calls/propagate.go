package calls

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass replaces a parameter by the number that every call passes for it. It declines a
// function that may have other callers.

// Propagator is the pass propagate. It gains most if callers come first.
type Propagator struct {
	callers *job.Callers
}

// Run is the pass on one function.
func (p *Propagator) Run(j *job.Job) {
	if p.callers == nil {
		p.callers = job.FindCallers(j.Program, j.World)
	}
	f := j.Func
	calls := p.callers.Of(f.Source())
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
