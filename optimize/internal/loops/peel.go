package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass replaces a short loop of constant length by its iterations, in order.
// The counter then folds away, and the loop around it may become innermost.
// A loop may be longer if that makes constants of the subscripts of a local array, which can then be split into variables.

const (
	maxPeeledTrips = 8
	maxPeeledSize  = 160
	// These apply to a loop over such an array.
	maxStateTrips = 32
	maxStateSize  = 800
)

// Peel is the pass peel.
func Peel(j *job.Job) {
	candidates := countedLoops(j, 1)
	overState := loopsOverState(j.Func, candidates)
	for _, l := range candidates {
		maxTrips, maxSize := maxPeeledTrips, maxPeeledSize
		if overState[l.Header] {
			maxTrips, maxSize = maxStateTrips, maxStateSize
		}
		trips, known := l.Trips(l.counter, maxTrips)
		if known && l.isTight() && trips*l.Size() <= maxSize && j.Allow(l.Header.Pos, "replaced the loop by its iterations") {
			l.peel(trips)
		}
	}
}

// loopsOverState returns the headers of the loops that subscript a small local array by their counter,
// where nothing else keeps that array in memory.
func loopsOverState(f *ir.Func, loops []countedLoop) map[*ir.Block]bool {
	if len(loops) == 0 || len(f.Locals) == 0 {
		return nil
	}
	counters := map[*ir.Block]*ir.Value{}
	for _, l := range loops {
		if l.isTight() && l.endsWithin(maxStateTrips) {
			counters[l.Header] = l.counter.Phi
		}
	}
	staysInMemory := f.CapturedLocals()
	headers := map[*ir.Object][]*ir.Block{}
	for v := range f.Values() {
		o := ir.RootObject(v)
		switch {
		case v.Op != ir.OpIndex || v.IsStep() || o == nil || o.Kind != ir.Local:
		case o.Type.Size <= maxStateTrips*v.Int && dependsOnlyOn(v.Args[1], counters[v.Block], maxSubscriptDepth):
			headers[o] = append(headers[o], v.Block)
		default:
			staysInMemory[o] = true
		}
	}
	found := map[*ir.Block]bool{}
	for o, blocks := range headers {
		for _, header := range blocks {
			found[header] = found[header] || !staysInMemory[o]
		}
	}
	return found
}

// maxSubscriptDepth bounds the operations between a counter and a subscript.
const maxSubscriptDepth = 5

func dependsOnlyOn(v, counter *ir.Value, depth int) bool {
	if v == counter || v.Op == ir.OpConst {
		return true
	}
	return depth > 0 && v.Op.IsPure() && !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !dependsOnlyOn(a, counter, depth-1) })
}

// peel puts all iterations but the last before the loop, which then leaves at once.
func (l countedLoop) peel(trips int) {
	header, head := l.Header, l.splitEntry()
	current := edit.Entering(header, head)
	for range trips - 1 {
		l.copyIteration(head, current)
		current = current.Along(header, header)
	}
	for _, phi := range header.Phis {
		phi.Args[header.PredIndex(head)] = current[phi]
	}
	header.KeepOnly(header.Succs[1-slices.Index(header.Succs, header)])
}
