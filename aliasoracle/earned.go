package aliasoracle

import (
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/internal/pta/sfs"
)

// Earned splits the answers "no" by the fact that they need. One that the whole
// analysis would not give without clones counts for those, whatever else it needs.
type Earned struct {
	// Local is bases, offsets, addresses that are never taken, and restrict.
	Local int `json:"local"`
	// PointsTo is flow- and context-insensitive sets, with an object for each allocation site.
	PointsTo  int `json:"points_to"`
	HeapClone int `json:"heap_clone"`
	Flow      int `json:"flow"`
	Context   int `json:"context"`
}

// stages holds an oracle for each stage that led to the result, where there was one.
type stages struct {
	sites, clones, flow *Oracle
	// unsplit has all but the clones.
	unsplit *Oracle
}

// answeringFrom returns an oracle that answers from r alone.
func (o *Oracle) answeringFrom(r *pta.Result) *Oracle {
	other := &Oracle{programFacts: o.programFacts}
	other.setResult(r)
	return other
}

// Explain starts to fill Log.Earned, and to count the answers that def-use edges give without
// a query. It solves the coarser analyses that this takes, so it must come before any rewrite.
func (o *Oracle) Explain() {
	o.explains = true
	if o.insensitive == nil {
		return
	}
	o.stages.clones = o.answeringFrom(o.insensitive)
	switch {
	case o.Cloning == nil || o.Cloning.Stats.Copies+o.Cloning.Clones() == 0:
		o.stages.sites = o.stages.clones
	case o.Cloning.First != nil:
		o.stages.sites = o.answeringFrom(o.Cloning.First)
	default:
		sites := o.answeringFrom(nil)
		sites.setResult(sites.flowInsensitive(pta.Build(o.program, o.config.World), Andersen))
		o.stages.sites = sites
	}
	if o.Cloning != nil && o.Cloning.Clones() > 0 {
		o.stages.unsplit = o.withoutClones()
	}
	if o.config.Mode == LevPA {
		flow, _ := sfs.Solve(o.insensitive, o.config.Budget)
		o.stages.flow = o.answeringFrom(flow)
	}
}

// credit counts an answer "no".
func (v *View) credit(earned *Earned, q Query, local bool) {
	o := v.oracle
	decides := func(stage *Oracle) bool { return stage != nil && v.through(stage).answer(q) == No }
	switch {
	case local:
		earned.Local++
	case decides(o.stages.sites):
		earned.PointsTo++
	case o.stages.unsplit != nil && !decides(o.stages.unsplit) && decides(o):
		earned.HeapClone++
	case o.config.Mode == SFS || decides(o.stages.flow) && !decides(o.stages.clones):
		earned.Flow++
	case o.config.Mode == LevPA || o.Cloning != nil:
		earned.Context++
	default:
		earned.PointsTo++
	}
}

// withoutClones returns an oracle that has run the same analysis with an object for each allocation site.
func (o *Oracle) withoutClones() *Oracle {
	other := o.answeringFrom(nil)
	constraints := pta.Build(o.program, o.config.World)
	if o.config.Mode == QUDA {
		other.Cloning = quda.New(constraints, quda.Options{Model: quda.Site, AllCallees: true, Budget: o.config.Budget})
		other.Clone(nil, 0)
	} else {
		other.setResult(other.flowInsensitive(constraints, o.config.Mode))
	}
	other.refine()
	return other
}
