package memory

// This file moves a load to the edges on which its value is not known.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

const (
	// maxReloads bounds the loads that take the place of one, and maxReloadShare how
	// often they run for each time that it would.
	maxReloads     = 2
	maxReloadShare = 0.6
)

// withReloads returns a second search for the same access, which need not ask again what this one has.
func (s *search) withReloads() *search {
	again := &search{forwarder: s.forwarder, own: s.own, mayReload: true, blocker: s.blocker, walks: s.walks}
	for _, w := range s.walks {
		w.search = again
	}
	return again
}

// reloadsPay reports whether the reloads that the search has found cost less than the load.
func (s *search) reloadsPay() bool {
	reloads, runs := 0, 0.0
	known := false
	for _, j := range s.joins {
		for i, from := range j.sources {
			if from != nil {
				_, isJoin := from.(*join)
				known = known || !isJoin
				continue
			}
			reloads++
			if reloads > maxReloads {
				return false
			}
			runs += s.facts.EdgeFrequency(j.block.Preds[i], j.block)
		}
	}
	return known && !s.crossed && runs <= maxReloadShare*s.facts.Frequency(s.own.site.Block)
}

// isSureAt reports whether a run that enters b makes the load, before it can synchronize.
func (s *walk) isSureAt(b *ir.Block) bool {
	return b == s.own.site.Block && s.own.site.Index <= s.calls().firstStop[b.ID]
}

// canReloadInto reports whether a load on an edge into b can neither fault nor race.
func (s *walk) canReloadInto(b *ir.Block) bool {
	return s.mayReload && s.isOwn() && s.hasAddress(b) && (s.isSureAt(b) || s.place.InNamedObject() && s.view.MayLoadEarly(s.access))
}

// reload puts a copy of the load, and of the constant steps to its address, on an edge.
func (s *walk) reload(from, to *ir.Block) *ir.Value {
	f := s.job.Func
	load := f.Clone(s.access.At)
	load.Speculative = load.Speculative || !s.isSureAt(to)
	values := []*ir.Value{load}
	for v := load; v.Args[0].Resolved() != s.place.Base; v = v.Args[0] {
		v.Args[0] = f.Clone(v.Args[0].Resolved())
		values = append(values, v.Args[0])
	}
	slices.Reverse(values)
	// Until it is in place, the end of the block stands for the edge.
	for _, v := range values {
		v.Block = from
	}
	s.reloads = append(s.reloads, edit.Edge{From: from, To: to, Values: values})
	return load
}
