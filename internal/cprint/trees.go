package cprint

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxTreeDepth keeps expressions within what parsers and readers can take.
const maxTreeDepth = 24

// formTrees decides which values are printed inside the expression that uses
// them. Constant address steps always are: they cost nothing in an addressing
// mode, and a variable would hold a pointer that may be out of bounds.
func (p *printer) formTrees() {
	p.folded = make([]bool, p.f.NumValues())
	sites := make([]useSite, p.f.NumValues())
	for _, b := range p.f.Blocks {
		p.formBlockTrees(b, sites)
	}
}

// useSite is the statement in which a value is used.
type useSite struct {
	block *ir.Block
	index int
	depth int
	// plain is set when the user wants a variable and not an expression.
	plain bool
	// assigned is set when the user stores the value in a variable.
	assigned bool
}

func isConstantStep(v *ir.Value) bool {
	_, ok := v.ConstantStep()
	return ok
}

// needsPlainArguments reports whether ccgo pastes the arguments of v into other
// code, where they would be evaluated late.
func needsPlainArguments(v *ir.Value) bool {
	if v.Op != ir.OpCall {
		return false
	}
	callee := v.Callee()
	return v.Sig.Intrinsic || callee != nil && callee.Func != nil && callee.Func.Expanded
}

func (p *printer) formBlockTrees(b *ir.Block, sites []useSite) {
	if b.Control != nil {
		sites[b.Control.ID] = useSite{block: b, index: len(b.Values)}
	}
	nextEffect, nextAccess := len(b.Values), len(b.Values)
	for i, v := range slices.Backward(b.Values) {
		site := sites[v.ID]
		movable := p.uses[v.ID] == 1 && site.block == b && !site.plain && site.depth < maxTreeDepth
		switch {
		case isConstantStep(v):
			p.folded[v.ID] = true
			if !movable {
				// Printed at each use, so its operand needs a variable.
				site = useSite{}
			}
		case !movable || v.Name != "" || v.Volatile:
		case v.Op.IsPure():
			p.folded[v.ID] = true
		case v.Op == ir.OpLoad:
			p.folded[v.ID] = site.index <= nextEffect
		case v.Op == ir.OpCall:
			p.folded[v.ID] = site.index <= nextAccess && (v.Kind != ir.Struct || site.assigned) && !needsPlainArguments(v)
		}
		if !p.folded[v.ID] {
			site = useSite{block: b, index: i}
		}
		site.depth++
		site.plain, site.assigned = needsPlainArguments(v), v.Op == ir.OpStore && isLocal(v.Args[0])
		for _, a := range v.Args {
			sites[a.ID] = site
		}
		if v.Op == ir.OpCall && p.folded[v.ID] {
			// Only its own arguments may be read in the statement that has a call.
			for _, a := range v.Args {
				sites[a.ID].index = i
			}
		}
		if v.HasEffect() || v.Op == ir.OpVLA {
			nextEffect = i
		}
		if !v.Op.IsPure() {
			nextAccess = i
		}
	}
}

// leaves calls visit for each variable that the expression for v reads.
func (p *printer) leaves(v *ir.Value, visit func(*ir.Value)) {
	switch {
	case p.folded[v.ID]:
		for _, a := range v.Args {
			p.leaves(a, visit)
		}
	case v.Block != nil || v.Op == ir.OpParam:
		visit(v)
	}
}
