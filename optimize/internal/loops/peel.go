package loops

import (
	"slices"

	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass replaces a short loop of constant length by its iterations, in order.
// The counter then folds away, and the loop around it may become innermost.

const (
	maxPeeledTrips = 8
	maxPeeledSize  = 160
)

// Peel is the pass peel.
func Peel(j *job.Job) {
	for _, l := range countedLoops(j) {
		trips, known := l.Trips(l.counter, maxPeeledTrips)
		if known && l.isTight() && trips*l.Size() <= maxPeeledSize && j.Allow(l.Header.Pos, "replaced the loop by its iterations") {
			l.peel(trips)
		}
	}
}

// peel puts all iterations but the last before the loop, which then leaves at once.
func (l countedLoop) peel(trips int) {
	header, head := l.Header, l.splitEntry()
	current := edit.Entering(header, head)
	for range trips - 1 {
		current = l.copyIteration(head, current)
	}
	for _, phi := range header.Phis {
		phi.Args[header.PredIndex(head)] = current[phi]
	}
	header.KeepOnly(header.Succs[1-slices.Index(header.Succs, header)])
}
