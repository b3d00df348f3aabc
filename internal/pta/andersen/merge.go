package andersen

import (
	"container/list"
	"slices"

	"github.com/levcc/levcc/internal/pta"
)

// merger is algorithm 2 of the EagerMerge paper. Like the algorithm, and unlike
// the paper's example, it compares only the ends of active edges.
//
// A pair that is never split becomes one node. A pair that may be split stays
// two nodes that exchange their sets, since one node could not tell which of
// its members had received a target.
type merger struct {
	*solver
	options Options
	// active holds the edges that carried something new in this iteration.
	active []edge
	// buckets is the PEP table: a circle of lists, one for each of the last K
	// iterations. entries is its pair2node map.
	buckets []*list.List
	entries map[edge]tableEntry
	tied    []tiedPair
}

type tableEntry struct {
	bucket  *list.List
	element *list.Element
}

// tiedPair is a merged pair that may be split.
type tiedPair struct {
	edge
	// differed is the iteration at which the two first differed, or -1.
	differed int
}

func newMerger(s *solver, options Options) *merger {
	m := &merger{solver: s, options: options, entries: map[edge]tableEntry{}}
	for range options.Merge {
		m.buckets = append(m.buckets, list.New())
	}
	return m
}

func (m *merger) equal(e edge) bool { return m.nodes[m.find(e.from)].set == m.nodes[m.find(e.to)].set }

func (m *merger) iterate() {
	iteration := m.stats.Iterations
	m.exchange(iteration)
	current := m.buckets[iteration%len(m.buckets)]
	for _, e := range m.active {
		entry, listed := m.entries[e]
		switch equal := m.equal(e); {
		case equal && !listed && e.to != pta.Sink:
			m.entries[e] = tableEntry{current, current.PushBack(e)}
		case !equal && listed:
			entry.bucket.Remove(entry.element)
			delete(m.entries, e)
		}
	}
	m.active = m.active[:0]

	oldest := m.buckets[(iteration+1)%len(m.buckets)]
	for oldest.Len() > 0 {
		e := oldest.Remove(oldest.Front()).(edge)
		delete(m.entries, e)
		a, b := m.find(e.from), m.find(e.to)
		if a == b || !m.equal(e) {
			continue
		}
		m.stats.Merges++
		if m.options.Split == Never {
			m.unite(a, b)
			m.stale++
		} else {
			m.tied = append(m.tied, tiedPair{e, -1})
		}
	}
}

// exchange lets each tied pair share its targets, until the two have differed
// for Split iterations.
func (m *merger) exchange(iteration int) {
	for i := range m.tied {
		pair := &m.tied[i]
		from, to := m.find(pair.from), m.find(pair.to)
		if pair.differed < 0 && m.Minus(m.nodes[to].set, m.nodes[from].set) != nil {
			pair.differed = iteration
		}
		if pair.differed >= 0 && iteration-pair.differed < m.options.Split {
			m.add(from, m.nodes[to].set)
		}
	}
	before := len(m.tied)
	m.tied = slices.DeleteFunc(m.tied, func(pair tiedPair) bool {
		return pair.differed >= 0 && iteration-pair.differed >= m.options.Split
	})
	m.stats.Splits += before - len(m.tied)
}
