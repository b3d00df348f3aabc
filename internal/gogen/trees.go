package gogen

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxTreeDepth keeps expressions within what parsers and readers can take.
const maxTreeDepth = 24

// formTrees decides which values are printed inside the expression that uses
// them. Constant address steps always are: they cost nothing in an addressing
// mode. So are all steps from a Go pointer, which no uintptr may hold.
func (p *printer) formTrees() {
	p.folded = make([]bool, p.NumValues())
	sites := make([]useSite, p.NumValues())
	for _, b := range p.Blocks {
		p.formBlockTrees(b, sites)
	}
}

// useSite is the statement in which a value is used.
type useSite struct {
	block *ir.Block
	index int
	depth int
	// user is nil for the exit of the block.
	user *ir.Value
	// holdsPointer is set if Go makes a pointer before it evaluates the value.
	holdsPointer bool
}

func isConstantStep(v *ir.Value) bool {
	_, ok := v.ConstantStep()
	return ok
}

func (p *printer) formBlockTrees(b *ir.Block, sites []useSite) {
	if b.Control != nil {
		sites[b.Control.ID] = useSite{block: b, index: len(b.Values)}
	}
	nextEffect, nextAccess := len(b.Values), len(b.Values)
	for i, v := range slices.Backward(b.Values) {
		site := sites[v.ID]
		movable := p.uses[v.ID] == 1 && site.block == b && site.depth < maxTreeDepth
		switch {
		case isConstantStep(v) || isStep(v) && p.inGo[ir.Root(v)]:
			p.folded[v.ID] = true
			if !movable {
				// Printed at each use, so its operand needs a variable.
				site = useSite{}
			}
		case !movable || v.Name != "" || isVolatileBlock(v) || site.user != nil && site.user.Op == ir.OpRelease:
		case v.Op.IsPure() || v.Op == ir.OpVaStart:
			p.folded[v.ID] = true
		case v.Op == ir.OpLoad && !v.Volatile:
			p.folded[v.ID] = site.index <= nextEffect && !p.mayOverlap(v, site.user)
		case v.Op == ir.OpCall || v.Op == ir.OpLoad:
			p.folded[v.ID] = site.index <= nextAccess && (!site.holdsPointer || v.Op == ir.OpLoad || !p.mayStop(v) || p.isInstruction(v)) &&
				p.ownList(v) == 0 && !p.endsBlock(v) && (p.dispatchAround(b) == nil || !p.clobbers(v))
		}
		if !p.folded[v.ID] {
			site = useSite{block: b, index: i}
		}
		site.depth++
		site.user = v
		site.holdsPointer = site.holdsPointer || p.makesPointer(v)
		for _, a := range v.Args {
			sites[a.ID] = site
		}
		if v.HasEffect() && p.folded[v.ID] {
			// Only its own arguments may be read in the statement that has a call.
			for _, a := range v.Args {
				sites[a.ID].index = i
			}
		}
		if v.HasEffect() || v.Op == ir.OpVLA {
			nextEffect = i
		}
		if !v.Op.IsPure() && v.Op != ir.OpVaStart {
			nextAccess = i
		}
	}
}

// makesPointer reports whether the Go for v turns a number into a pointer before its last operand.
// That pointer may be invalid if a call among the operands never returns.
func (p *printer) makesPointer(v *ir.Value) bool {
	switch v.Op {
	case ir.OpStore, ir.OpMemCopy:
		return ir.Split(v.Args[0]).Base.Op != ir.OpAddr
	case ir.OpCall:
		if t := p.targets[v]; t != nil && t.function != nil {
			return slices.ContainsFunc(t.function.Params, func(param *ir.Value) bool { return t.function.inGo[param] })
		}
		return v.Callee() == nil || v.Calls(ir.Move) || v.Calls(ir.Fill) || v.Calls(ir.CompareAndSwap)
	}
	return false
}

// mayOverlap reports whether user stores a struct that was loaded from what may be a part of the same memory.
func (p *printer) mayOverlap(load, user *ir.Value) bool {
	return load.Kind == ir.Struct && user != nil && user.Op == ir.OpStore && !p.apart(load.Args[0], user.Args[0])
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

// anyPart reports whether v, or a value in the expression for it, matches.
func (p *printer) anyPart(v *ir.Value, matches func(*ir.Value) bool) bool {
	return matches(v) || p.folded[v.ID] && slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return p.anyPart(a, matches) })
}
