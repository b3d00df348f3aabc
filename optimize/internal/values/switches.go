package values

// Go makes a jump table only of a whole switch whose cases lie close together, and searches
// among the others. Where a few far cases spoil that, this pass gives them a second switch, in
// the default of the first.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// Go's conditions for a table: so many runs of values with one target, in at most so many entries for each.
const (
	minTableRuns     = 8
	maxEntriesPerRun = 4
)

// SplitSwitches is the pass switches.
func SplitSwitches(j *job.Job) {
	for _, b := range slices.Clone(j.Func.Blocks) {
		if len(b.Cases) <= minTableRuns {
			continue
		}
		runs := runsOf(b)
		from, to := densest(runs)
		if to-from >= max(minTableRuns, len(runs)/2) && to-from < len(runs) &&
			j.Allow(b.Pos, "set the far cases of the switch apart, for a jump table") {
			splitSwitch(b, runs[from].first, runs[to-1].last)
		}
	}
}

// run is adjacent values of a switch that have the same target.
type run struct {
	first, last int64
	target      *ir.Block
}

func runsOf(b *ir.Block) (runs []run) {
	for _, c := range slices.SortedFunc(slices.Values(b.Cases), func(x, y ir.Case) int { return cmp.Compare(x.Value, y.Value) }) {
		if n := len(runs); n > 0 && runs[n-1].target == c.Target && runs[n-1].last == c.Value-1 {
			runs[n-1].last = c.Value
		} else if c.Target != b.Succs[0] {
			runs = append(runs, run{c.Value, c.Value, c.Target})
		}
	}
	return runs
}

// densest returns the most runs that make a table.
func densest(runs []run) (from, to int) {
	for first := range runs {
		for end := len(runs); end-first > to-from; end-- {
			if uint64(runs[end-1].last-runs[first].first) < uint64(maxEntriesPerRun*(end-first)) {
				from = first
				to = end
			}
		}
	}
	return from, to
}

func splitSwitch(b *ir.Block, first, last int64) {
	isNear := func(c ir.Case) bool { return c.Value >= first && c.Value <= last }
	rest := b.SplitAt(len(b.Values))
	b.Exit = ir.Switch
	b.Control = rest.Control
	b.AddEdge(rest)
	for _, c := range rest.Cases {
		if !isNear(c) || c.Target == rest.Succs[0] {
			continue
		}
		b.Cases = append(b.Cases, c)
		if !slices.Contains(c.Target.Preds, b) {
			b.AddEdge(c.Target)
			edit.Entering(c.Target, rest).ExtendPhis(c.Target)
		}
	}
	rest.DropCases(isNear)
}
