package memory

// This file drops, for loads.go, a call that only reads: if an earlier one with the same arguments
// has read the same memory, or if its result is unused and it is known to end.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/memssa"
)

// maxEarlierCalls bounds those of one callee and first argument that are kept to compare with.
const maxEarlierCalls = 8

type repeats struct {
	*forwarder
	earlier map[callKey][]*ir.Value
	// ending holds the calls that may go if they are unused.
	ending []*ir.Value
}

type callKey struct {
	callee *ir.Object
	first  *ir.Value
}

func (r *repeats) visit(call *ir.Value) {
	if call.Op != ir.OpCall || call.Callee() != nil && call.Callee().Intrinsic {
		return
	}
	reading := r.view.Reading(call)
	if reading.Restraint == modref.Unrestrained {
		if _, defines := r.job.World.Models.Definition(call); !defines {
			r.job.Explain(call, nil, "it may do more than read")
		}
		return
	}
	r.job.BeginCandidate()
	if r.replace(call, reading) {
		return
	}
	if reading.Restraint == modref.ReadsAndEnds {
		r.ending = append(r.ending, call)
	}
	if r.earlier == nil {
		r.earlier = map[callKey][]*ir.Value{}
	}
	list := r.earlier[keyOf(call)]
	r.earlier[keyOf(call)] = append(list[max(0, len(list)-maxEarlierCalls):], call)
}

func keyOf(call *ir.Value) callKey {
	key := callKey{callee: call.Callee().Canonical()}
	if len(call.Args) > 1 {
		key.first = call.Args[1]
	}
	return key
}

// twinOf returns the nearest call with the same arguments that comes before on every path, or nil.
func (r *repeats) twinOf(call *ir.Value) *ir.Value {
	for _, twin := range slices.Backward(r.earlier[keyOf(call)]) {
		if twin.Kind == call.Kind && call.Kind != ir.Struct && slices.Equal(twin.Args[1:], call.Args[1:]) && r.dom.Dominates(twin.Block, call.Block) {
			return twin
		}
	}
	return nil
}

// replace reports whether the call has gone.
func (r *repeats) replace(call *ir.Value, reading modref.Reading) bool {
	twin := r.twinOf(call)
	if twin == nil {
		r.job.Explain(call, nil, "no call with the same arguments comes before it on every path")
		return false
	}
	if !reading.IsConstant() {
		isUndisturbed, blocker := r.readsAsBefore(call, twin)
		if blocker != nil {
			r.job.Miss(call, blocker, "what it reads may be written by")
		}
		if !isUndisturbed {
			return false
		}
	}
	if call.Kind == ir.Void && r.job.Confirms() || !r.job.AllowRemoval(call, fmt.Sprintf("it repeats the one on line %d", twin.Pos.Line)) {
		return false
	}
	if call.Kind == ir.Void {
		call.Remove()
	} else {
		r.job.ReplaceLoad(call, twin)
	}
	return true
}

// readsAsBefore follows the edges from a call back to its twin. It returns what may write on the way, if that is why it fails.
func (r *repeats) readsAsBefore(call, twin *ir.Value) (bool, *ir.Value) {
	last, isLinked := r.memory.BeforeCall(call)
	if !isLinked {
		return false, nil
	}
	left := r.steps.grant()
	defer func() { r.steps.refund(left) }()
	start := pointOf(r.memory.Site(twin))
	seen := map[memssa.Version]bool{}
	for work := []memssa.Version{last}; len(work) > 0; work = work[1:] {
		def := r.memory.Form().Defs[work[0]]
		isAfterTwin := r.dom.Dominates(twin.Block, def.Block) && comparePoints(r.dom, pointOfDefinition(def), start) > 0
		if !isAfterTwin || seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		switch {
		case def.Phi != nil:
			left -= len(def.Phi.Args)
			work = append(work, def.Phi.Args...)
		case r.memory.Disturbs(def.Site.At, call):
			return false, def.Site.At
		default:
			left--
			work = append(work, def.Site.ChiOf(def.Var).Old)
		}
		if left < 0 {
			return false, nil
		}
	}
	return true, nil
}

func (r *repeats) removeUnused() {
	if len(r.ending) == 0 || r.job.Confirms() {
		return
	}
	// A replaced value counts as a use until the pass has ended, and the driver then runs it again.
	uses := r.job.Func.UseCounts()
	for _, call := range r.ending {
		if uses[call.ID] == 0 && r.job.AllowRemoval(call, "it only reads, and its result is not used") {
			call.Remove()
		}
	}
}
