package optimize

// Go makes a jump table only of a whole switch whose cases lie close together, and searches
// among the others. Where a few far cases spoil that, this pass gives them a second switch, in
// the default of the first.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Go's conditions for a table: so many runs of values with one target, in at most so many entries for each.
const (
	minTableRuns     = 8
	maxEntriesPerRun = 4
)

func splitSwitches(j *job) {
	for _, b := range slices.Clone(j.f.Blocks) {
		if len(b.Cases) <= minTableRuns {
			continue
		}
		runs := runsOf(b)
		from, to := densest(runs)
		if to-from >= max(minTableRuns, len(runs)/2) && to-from < len(runs) &&
			j.allow(b.Pos, func() string { return "set the far cases of the switch apart, for a jump table" }) {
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
	for i := range runs {
		for k := len(runs); k-i > to-from; k-- {
			if uint64(runs[k-1].last-runs[i].first) < uint64(maxEntriesPerRun*(k-i)) {
				from, to = i, k
			}
		}
	}
	return from, to
}

func splitSwitch(b *ir.Block, first, last int64) {
	rest := b.SplitAt(len(b.Values))
	b.Exit, b.Control = ir.Switch, rest.Control
	b.AddEdge(rest)
	for _, c := range rest.Cases {
		if c.Value < first || c.Value > last || c.Target == rest.Succs[0] {
			continue
		}
		if b.Cases = append(b.Cases, c); !slices.Contains(b.Succs, c.Target) {
			b.AddEdge(c.Target)
			for _, phi := range c.Target.Phis {
				phi.Args = append(phi.Args, phi.Args[c.Target.PredIndex(rest)])
			}
		}
	}
	rest.DropCases(func(c ir.Case) bool { return c.Value >= first && c.Value <= last })
}
