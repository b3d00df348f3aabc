package pta

import (
	"maps"
	"slices"
)

// Snapshot returns r over a copy of its program, which later copies of callees and clones
// of objects leave as it is. It serves to answer queries, and not to solve again.
func (r *Result) Snapshot() *Result {
	space := *r.Space
	space.Objects = make([]*Object, len(r.Objects))
	space.slotsOf = make([][]Slot, len(r.Objects))
	for id, o := range r.Objects {
		space.Objects[id] = new(*o)
		space.Objects[id].locs = slices.Clone(o.locs)
	}
	space.regions = slices.Clone(r.regions)
	space.locs = maps.Clone(r.locs)
	space.Widened = slices.Clone(r.Widened)
	space.spans = nil
	space.slots = map[Span]Slot{}
	space.moved = map[locStep]Loc{}
	space.sets.moves = map[setStep]*Set{}
	program := *r.Program
	program.Space = &space
	program.procsOf = maps.Clone(r.procsOf)
	snapshot := &Result{Program: &program, Sets: r.Sets, Escaped: r.Escaped, graph: r.Graph()}
	// This reads the statements, which amendments may give the nodes of later copies.
	snapshot.sharing()
	return snapshot
}
