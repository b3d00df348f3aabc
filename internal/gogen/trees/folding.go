package trees

// A value with one use, later in its block, is folded if nothing between the two could change it.
// Constant steps of an address always are: they cost nothing in an addressing mode. So are all
// steps from a Go pointer, which no uintptr may hold.

import (
	"slices"

	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/ir"
)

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

// barriers holds the indexes in a block of the next operation with an effect, and of the next that is not pure.
type barriers struct{ effect, access int }

// foldBlock goes backwards, so that it knows where each value is used. sites is by value ID.
func (f *Forest) foldBlock(b *ir.Block, sites []useSite) {
	if b.Control != nil {
		sites[b.Control.ID] = useSite{block: b, index: len(b.Values)}
	}
	next := barriers{len(b.Values), len(b.Values)}
	for i, v := range slices.Backward(b.Values) {
		site := sites[v.ID]
		movable := f.uses[v.ID] == 1 && site.block == b && site.depth < maxTreeDepth
		alwaysFolded := plan.IsConstantStep(v) || plan.IsStep(v) && f.InGo[f.Root(v)]
		f.folded[v.ID] = alwaysFolded || movable && f.canFold(v, site, next)
		switch {
		case !f.folded[v.ID]:
			site = useSite{block: b, index: i}
		case !movable:
			// It is written at each use, so its operands need variables.
			site = useSite{}
		}
		if v.HasEffect() {
			// Only its own arguments may be read in the statement that has a call.
			site.index = i
		}
		site.depth++
		site.user = v
		site.holdsPointer = site.holdsPointer || f.makesPointer(v)
		for _, a := range v.Args {
			sites[a.ID] = site
		}
		if v.HasEffect() || v.Op == ir.OpVLA {
			next.effect = i
		}
		if !v.Op.IsPure() && v.Op != ir.OpVaStart {
			next.access = i
		}
	}
}

// canFold reports whether v can move to its only use.
func (f *Forest) canFold(v *ir.Value, site useSite, next barriers) bool {
	switch {
	case v.Name != "" || IsVolatileBlock(v) || site.user != nil && site.user.Op == ir.OpRelease:
		return false
	case v.Op.IsPure() || v.Op == ir.OpVaStart:
		return true
	case v.Op == ir.OpLoad && !v.Volatile:
		return site.index <= next.effect && !f.mayOverlap(v, site.user)
	case v.Op == ir.OpLoad:
		return site.index <= next.access
	case v.Op == ir.OpCall:
		leavesBadPointer := site.holdsPointer && f.MayStop(v) && !f.IsInstruction(v)
		needsStatement := f.OwnList(v) > 0 || f.endsBlock[v] || f.DispatchAround(v.Block) != nil && f.Clobbers(v)
		return site.index <= next.access && !leavesBadPointer && !needsStatement
	}
	return false
}

// makesPointer reports whether the Go for v turns a number into a pointer before its last operand.
// That pointer may be invalid if a call among the operands never returns.
func (f *Forest) makesPointer(v *ir.Value) bool {
	switch v.Op {
	case ir.OpStore, ir.OpMemCopy:
		return ir.Split(v.Args[0]).Base.Op != ir.OpAddr
	case ir.OpCall:
		if t := f.Targets[v]; t != nil && t.Function != nil {
			return t.Function.TakesGoPointers()
		}
		return v.Callee() == nil || v.Calls(ir.Move) || v.Calls(ir.Fill) || v.Calls(ir.CompareAndSwap)
	}
	return false
}

// mayOverlap reports whether user stores a struct that was loaded from what may be a part of the same memory.
func (f *Forest) mayOverlap(load, user *ir.Value) bool {
	return load.Kind == ir.Struct && user != nil && user.Op == ir.OpStore && !f.Apart(load.Args[0], user.Args[0])
}
