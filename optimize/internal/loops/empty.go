package loops

// This pass drops a loop that has no effect, and none of whose values is used after it. It must be
// known to end, and so must each loop inside it. Counters wrap here, so "i <= n" does not show that.

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// RemoveEmpty is the pass empty.
func RemoveEmpty(j *job.Job) {
	facts := j.Facts()
	var users [][]*ir.Value
	var empty []*ir.Loop
	for _, loop := range facts.Loops().Loops {
		if effect := firstEffect(loop); effect != nil {
			j.MissLoop(loop.Header, effect, "it has", false)
			continue
		}
		if users == nil {
			users = j.Func.Users()
		}
		switch {
		case soleExit(loop) == nil || isUsedAfter(loop, users):
			j.MissLoop(loop.Header, nil, "what follows depends on it", false)
		case !induction.CyclesEnd(loop.Blocks, facts.Dominators(), facts.Loops()):
			j.MissLoop(loop.Header, nil, "it has no effect, but may never end", true)
		default:
			empty = append(empty, loop)
		}
	}
	// Inner loops come first, so each still has its exits when its turn comes.
	for _, loop := range empty {
		if j.Allow(loop.Header.Pos, "removed the loop: it has no effect") {
			bypass(loop)
		}
	}
}

func firstEffect(loop *ir.Loop) *ir.Value {
	for _, b := range loop.Blocks {
		if i := slices.IndexFunc(b.Values, (*ir.Value).HasEffect); i >= 0 {
			return b.Values[i]
		}
	}
	return nil
}

// soleExit returns an edge out of the loop, if all others lead to the same block with the same values.
func soleExit(loop *ir.Loop) *edit.Edge {
	exits := edit.Exits(loop)
	if len(exits) == 0 {
		return nil
	}
	first := exits[0]
	differs := func(e edit.Edge) bool {
		return e.To != first.To || slices.ContainsFunc(e.To.Phis, func(phi *ir.Value) bool {
			return phi.Args[e.To.PredIndex(e.From)] != phi.Args[e.To.PredIndex(first.From)]
		})
	}
	if slices.ContainsFunc(exits[1:], differs) {
		return nil
	}
	return &first
}

func isUsedAfter(loop *ir.Loop, users [][]*ir.Value) bool {
	// tests counts the blocks of the loop that branch on each value, which Users lists as nil.
	tests := map[*ir.Value]int{}
	for _, b := range loop.Blocks {
		tests[b.Control]++
	}
	for _, b := range loop.Blocks {
		for _, v := range slices.Concat(b.Phis, b.Values) {
			inside := tests[v]
			for _, user := range users[v.ID] {
				if user != nil && loop.Contains(user.Block) {
					inside++
				}
			}
			if inside < len(users[v.ID]) {
				return true
			}
		}
	}
	return false
}

// bypass makes the header lead straight out. The other blocks are then unreachable.
func bypass(loop *ir.Loop) {
	exit := soleExit(loop)
	if exit == nil {
		panic("an empty loop has lost its exit")
	}
	header := loop.Header
	incoming := edit.Entering(exit.To, exit.From)
	if slices.Contains(header.Succs, exit.To) {
		header.KeepOnly(exit.To)
		return
	}
	header.KeepOnly(nil)
	header.JumpTo(exit.To)
	incoming.ExtendPhis(exit.To)
}
