package gogen

// A local is a Go variable if its address never becomes a number. Go moves stacks, and
// adjusts only what it knows as pointers. So the address may be used for accesses, and passed
// to a parameter that is used in the same ways, which then has the type unsafe.Pointer.
//
// Go rejects a pointer on its stack that is not an address. Such a parameter must therefore
// get only addresses and null, or be accessed whenever its function returns. No address may
// reach a φ: Go 1.26 drops a store through a choice of two pointers if one leads to a
// variable that is never read.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxGoVariable is the largest local that costs less to clear, as Go does, than to allocate.
const maxGoVariable = 512

// pointerFlow is the graph of the addresses of locals and of pointer parameters.
type pointerFlow struct {
	owner map[*ir.Value]*function
	// passedTo leads from an argument to its parameters. needs leads from a pointer to
	// the others that can be Go pointers only if it is one.
	passedTo, needs map[*ir.Value][]*ir.Value
	refused         []*ir.Value
}

func (g *generator) findGoPointers() {
	flow := &pointerFlow{owner: map[*ir.Value]*function{}, passedTo: map[*ir.Value][]*ir.Value{}, needs: map[*ir.Value][]*ir.Value{}}
	accessed := map[*ir.Value]bool{}
	for _, fn := range slices.Concat(g.callCycles(func(*function) bool { return true })...) {
		fn.markAccessed(accessed)
	}
	var locals []*ir.Value
	for _, fn := range g.functions {
		for _, o := range fn.Locals {
			addr := fn.Addr(o)
			if flow.owner[addr], locals = fn, append(locals, addr); o.Type.Size > maxGoVariable || o.Alignment() > g.file.Sizes.Alignof(g.goType(o.Type)) && o.Align > 0 {
				flow.refused = append(flow.refused, addr)
			}
		}
		for i, param := range fn.Params {
			if param.Kind == ir.Ptr && fn.Func == fn.source && fn.Obj.Body() == fn.Func && kindOf(fn.sig.Params[i]) == ir.Ptr && (accessed[param] || !fn.exposed) {
				flow.owner[param] = fn
			}
		}
	}
	for _, fn := range g.functions {
		flow.addUses(fn, accessed)
	}
	refused := reachable(flow.refused, flow.needs)
	for v := range reachable(slices.DeleteFunc(locals, func(v *ir.Value) bool { return refused[v] }), flow.passedTo) {
		flow.owner[v].inGo[v] = true
	}
}

// markAccessed marks the parameters that fn, or a callee, accesses on every path that returns.
func (fn *function) markAccessed(accessed map[*ir.Value]bool) {
	accessing := map[*ir.Value][]*ir.Block{}
	for v := range fn.Values() {
		for i, a := range v.Args {
			if base := ir.Split(a).Base; base.Op == ir.OpParam && (i == 0 && v.Op >= ir.OpLoad && v.Op <= ir.OpMemZero || accessed[receiver(fn, v, i)]) {
				accessing[base] = append(accessing[base], v.Block)
			}
		}
	}
	for param, blocks := range accessing {
		seen := map[*ir.Block]bool{}
		for _, b := range blocks {
			seen[b] = true
		}
		accessed[param] = true
		for work := []*ir.Block{fn.Entry()}; len(work) > 0; work = work[1:] {
			if b := work[0]; !seen[b] {
				seen[b], work = true, append(work, b.Succs...)
				accessed[param] = accessed[param] && b.Exit != ir.Return
			}
		}
	}
}

func (flow *pointerFlow) addUses(fn *function, accessed map[*ir.Value]bool) {
	for v := range fn.Values() {
		for i, a := range v.Args {
			root, param := ir.Root(a), receiver(fn, v, i)
			if flow.owner[param] == nil {
				if flow.owner[root] != nil && !usesInPlace(v, i) {
					flow.refused = append(flow.refused, root)
				}
				continue
			}
			if flow.owner[root] != nil {
				flow.passedTo[root], flow.needs[param] = append(flow.passedTo[root], param), append(flow.needs[param], root)
			}
			switch {
			case accessed[param] || root.Op == ir.OpAddr || a.IsConst(0):
			case flow.owner[root] != nil && a.Kind == ir.Ptr:
				flow.needs[root] = append(flow.needs[root], param)
			default:
				flow.refused = append(flow.refused, param)
			}
		}
	}
	for _, b := range fn.Blocks {
		if b.Control != nil && flow.owner[ir.Root(b.Control)] != nil {
			flow.refused = append(flow.refused, ir.Root(b.Control))
		}
	}
}

// receiver returns the parameter that gets operand i of v, or nil.
func receiver(fn *function, v *ir.Value, i int) *ir.Value {
	if t := fn.targets[v]; t != nil && t.function != nil && i > 0 && i <= len(t.function.Params) {
		return t.function.Params[i-1]
	}
	return nil
}

// usesInPlace reports whether operand i of v can be a Go pointer.
func usesInPlace(v *ir.Value, i int) bool {
	switch v.Op {
	case ir.OpField, ir.OpArray, ir.OpIndex:
		return ir.Root(v) == ir.Root(v.Args[i])
	case ir.OpEq, ir.OpNe:
		return v.Args[1].IsConst(0) && v.Args[0].Op == ir.OpParam
	case ir.OpCall:
		return v.Calls(ir.Move) || v.Calls(ir.Fill)
	case ir.OpLoad, ir.OpStore:
		// Only its own function sees a Go variable, so there volatile asks for nothing more.
		return i == 0 && (!v.Volatile || v.Args[0].Op == ir.OpAddr && !v.Atomic)
	}
	return v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero || v.Op == ir.OpVaArg
}

func reachable(work []*ir.Value, edges map[*ir.Value][]*ir.Value) map[*ir.Value]bool {
	reached := map[*ir.Value]bool{}
	for ; len(work) > 0; work = work[1:] {
		if v := work[0]; !reached[v] {
			reached[v], work = true, append(work, edges[v]...)
		}
	}
	return reached
}
