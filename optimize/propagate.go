package optimize

// This pass replaces a parameter by the number that every call passes for it. It declines a
// function that may have other callers: one whose address is taken, that code which keeps its
// source names, or that Go code may use.

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const propagate = "propagate"

// findCalls returns the direct calls of each function that has no other callers.
func (o *optimizer) findCalls() map[*ir.Func][]*ir.Value {
	calls, world := map[*ir.Func][]*ir.Value{}, o.oracle.World()
	unknown := map[*ir.Func]bool{o.program.Main: true}
	for _, f := range o.program.Bodies() {
		named := map[*ir.Func]int{}
		for _, o := range slices.AppendSeq(slices.Clone(f.Mentions), f.Addresses()) {
			named[o.Canonical().Func]++
		}
		for v := range f.Values() {
			if callee := directCallee(f, v); callee != nil {
				calls[callee] = append(calls[callee], v)
				named[callee]--
			}
		}
		for callee, others := range named {
			unknown[callee] = unknown[callee] || others > 0
		}
	}
	for _, g := range o.program.Globals {
		if g.AliasOf != nil || world.Open && g.External() || slices.Contains(world.Entries, g.Name) {
			unknown[g.Canonical().Func] = true
		}
	}
	maps.DeleteFunc(calls, func(f *ir.Func, _ []*ir.Value) bool { return unknown[f] })
	return calls
}

func propagateArguments(j *job) {
	if j.knownCalls == nil {
		j.knownCalls = j.findCalls()
	}
	calls := j.knownCalls[j.f]
	if len(calls) == 0 {
		return
	}
	var uses []int32
	for i, param := range j.f.Params {
		value := commonArgument(calls, i, param)
		if value == nil {
			continue
		}
		if uses == nil {
			uses = j.f.UseCounts()
		}
		if uses[param.ID] > 0 && j.allow(param.Pos, func() string { return param.Name + " is " + value.String() + " in every call of " + j.f.Name }) {
			j.f.ReplaceUses(param, j.f.Const(value.Kind, value.Int))
		}
	}
}

// commonArgument returns the constant that the calls pass as operand i, or nil. A recursive
// call may hand the parameter on.
func commonArgument(calls []*ir.Value, i int, param *ir.Value) (common *ir.Value) {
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
