package memory

// This file moves, for stores.go, a store to the only edge behind which it can be read. That may be the
// exit of a loop. A store never moves past an operation that may read or write its bytes.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxSunkShare is how often an edge may be taken, for each run of its block, to get a store.
const maxSunkShare = 0.75

type sinking struct {
	*liveness
	// liveEdge is the successor of the store's block behind which some read lies.
	liveEdge *ir.Block
}

func (l *liveness) trySinking() bool {
	store := l.op()
	b := store.Block
	if l.scope != moving || len(b.Succs) < 2 || !store.IsScalarAccess() {
		return false
	}
	s := &sinking{liveness: l}
	if l.run(func(version memssa.Version) bool { return !s.findLiveEdge(version) }) {
		return false
	}
	if s.liveEdge == nil || l.facts.EdgeFrequency(b, s.liveEdge) > maxSunkShare*l.facts.Frequency(b) {
		return false
	}
	if !l.job.Allow(store.Pos, "moved "+job.Describe(store)+" to the only path on which it can be read") {
		return false
	}
	l.sunk[store] = true
	l.sinks = append(l.sinks, edit.Edge{From: b, To: s.liveEdge, Values: []*ir.Value{store}})
	return true
}

// findLiveEdge reports whether all reads through a version of the store's block lie behind liveEdge, which it sets if need be.
func (s *sinking) findLiveEdge(version memssa.Version) bool {
	form, b := s.memory().Form(), s.op().Block
	for _, use := range form.Uses(version) {
		if s.left <= 0 {
			return false
		}
		if use.Site != nil && use.Block == b {
			s.left--
			if !s.fateAt(use.Site, form.Defs[version], fresh).isNone() || use.Next != version && !s.findLiveEdge(use.Next) {
				return false
			}
			continue
		}
		if !s.followUse(visit{version, fresh}, use, byteSet{s.whole()}) {
			continue
		}
		edge := s.edgeTo(use)
		if edge == nil || s.liveEdge != nil && s.liveEdge != edge {
			return false
		}
		s.liveEdge = edge
		// A search that found a read has marked bytes that are not dead.
		clear(s.followed)
		s.needed = span{}
	}
	return true
}

// edgeTo returns the successor of the store's block that every path to a use takes, or nil.
func (s *sinking) edgeTo(use memssa.Use) *ir.Block {
	b := s.op().Block
	if use.Block == b {
		return s.memory().Form().Defs[use.Next].Block
	}
	next := s.facts.Dominators().ChildAbove(b, use.Block)
	if len(next.Preds) != 1 {
		return nil
	}
	return next
}
