package aliasoracle

import (
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/sfs"
)

// Earned splits the answers "no" by the cheapest fact that decides them. Each fact is
// taken together with those above it.
type Earned struct {
	// Local is bases, offsets, addresses that are never taken, and restrict.
	Local int `json:"local"`
	// PointsTo is flow- and context-insensitive sets, with an object for each allocation site.
	PointsTo  int `json:"points_to"`
	HeapClone int `json:"heap_clone"`
	Flow      int `json:"flow"`
	Context   int `json:"context"`
}

// rungs holds the stages that led to the oracle's result, where it has them.
type rungs struct{ sites, clones, flow *Oracle }

// rung returns an oracle that answers from r alone.
func (o *Oracle) rung(r *pta.Result) *Oracle {
	return &Oracle{Result: r, program: o.program, config: o.config, captured: o.captured, hazards: o.hazards, mustWrites: o.mustWrites, copies: o.copies, lending: o.lending}
}

// Explain starts to fill Log.Earned, and to count the answers that def-use edges give without
// a query. It solves the coarser analyses that this takes, so it must come before any rewrite.
func (o *Oracle) Explain() {
	if o.explains = true; o.insensitive == nil {
		return
	}
	o.rungs.clones = o.rung(o.insensitive)
	if o.rungs.sites = o.rungs.clones; o.Cloning != nil && o.Cloning.Stats.Copies+o.Cloning.Clones() > 0 {
		if o.rungs.sites = o.rung(o.Cloning.First); o.Cloning.First == nil {
			o.rungs.sites.Result = o.rungs.sites.flowInsensitive(pta.Build(o.program, o.config.World), Andersen)
		}
	}
	if o.config.Mode == LevPA {
		flow, _ := sfs.Solve(o.insensitive, o.config.Budget)
		o.rungs.flow = o.rung(flow)
	}
}

// credit counts an answer "no" that the local rules could not give.
func (v *View) credit(q Query) {
	decides := func(rung *Oracle) bool {
		return rung != nil && (&View{Oracle: rung, f: v.f, taken: v.taken, captures: v.captures}).answer(q) == No
	}
	switch earned := &v.Log.Earned; {
	case decides(v.rungs.sites):
		earned.PointsTo++
	case v.rungs.clones != v.rungs.sites && v.reachesClone(q.Access) && decides(v.rungs.clones):
		earned.HeapClone++
	case v.config.Mode == SFS || decides(v.rungs.flow) && !decides(v.rungs.clones):
		earned.Flow++
	case v.config.Mode == LevPA || v.Cloning != nil:
		earned.Context++
	default:
		earned.PointsTo++
	}
}

// reachesClone tells a gain from cloned objects apart from one from copies of callees. Under
// every mode but QUDA, callees are copied only in order to clone.
func (v *View) reachesClone(a Access) bool {
	for l := range v.Accessed(a).All() {
		if len(v.Result.Objects[v.Result.ObjectOf(l)].Path) > 0 {
			return true
		}
	}
	return v.config.Mode != QUDA
}
