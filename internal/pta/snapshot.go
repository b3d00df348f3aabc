package pta

import (
	"maps"
	"slices"
)

// Snapshot returns r over a copy of its program, which later copies of callees and clones
// of objects leave as it is. It serves to answer queries, and not to solve again.
func (r *Result) Snapshot() *Result {
	space := *r.Space
	space.Objects, space.slotsOf = make([]*Object, len(r.Objects)), make([][]Slot, len(r.Objects))
	for id, o := range r.Objects {
		space.Objects[id] = new(*o)
		space.Objects[id].locs = slices.Clone(o.locs)
	}
	space.regions, space.locs, space.Widened = slices.Clone(r.regions), maps.Clone(r.locs), slices.Clone(r.Widened)
	space.spans, space.slots, space.moved = nil, map[Span]Slot{}, map[locStep]Loc{}
	space.sets.moves = map[setStep]*Set{}
	program := *r.Program
	program.Space, program.procsOf = &space, maps.Clone(r.procsOf)
	snapshot := &Result{Program: &program, Sets: r.Sets, Escaped: r.Escaped, graph: r.Graph()}
	// This reads the statements, which amendments may give the nodes of later copies.
	snapshot.sharing()
	return snapshot
}
