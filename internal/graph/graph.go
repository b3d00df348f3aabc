// Package graph finds the strongly connected components of a directed graph, and what its nodes reach.
package graph

import (
	"iter"
	"slices"
)

// Components returns the strongly connected components of the graph on nodes
// 0 to n-1. A component comes after every component that it has an edge to.
func Components[N ~int32](n int, successors func(N) []N) [][]N {
	var components [][]N
	members, s := make([]N, 0, n), NewSearch(n, successors)
	for root := range N(n) {
		for component := range s.From(root) {
			start := len(members)
			members = append(members, component...)
			components = append(components, members[start:len(members):len(members)])
		}
	}
	return components
}

// Search is Tarjan's algorithm with its own stack, for graphs of any depth.
type Search[N ~int32] struct {
	successors func(N) []N
	frames     []frame[N]
	pending    []N
	low        []int32 // 0 until visited
	count      int32
}

type frame[N ~int32] struct {
	node  N
	index int32
	left  []N
}

// NewSearch returns a search that has visited none of the nodes 0 to n-1.
func NewSearch[N ~int32](n int, successors func(N) []N) *Search[N] {
	return &Search[N]{successors: successors, low: make([]int32, n)}
}

// From yields, in the order of Components, those that root is the first to reach. The
// caller must take them all, and keep none.
func (s *Search[N]) From(root N) iter.Seq[[]N] {
	return func(yield func([]N) bool) {
		if s.low[root] == 0 {
			s.visit(root)
		}
		for len(s.frames) > 0 {
			if component := s.step(); component != nil && !yield(component) {
				return
			}
		}
	}
}

func (s *Search[N]) visit(v N) {
	s.count++
	s.low[v], s.pending = s.count, append(s.pending, v)
	s.frames = append(s.frames, frame[N]{v, s.count, s.successors(v)})
}

// step goes on until a node is done, and returns the component that it completes, if any.
func (s *Search[N]) step() (component []N) {
	const done = int32(1<<31 - 1)
	top := &s.frames[len(s.frames)-1]
	for len(top.left) > 0 {
		if next := top.left[0]; s.low[next] == 0 {
			s.visit(next)
			top = &s.frames[len(s.frames)-1]
		} else {
			s.low[top.node], top.left = min(s.low[top.node], s.low[next]), top.left[1:]
		}
	}
	s.frames = s.frames[:len(s.frames)-1]
	if s.low[top.node] != top.index {
		return nil
	}
	start := len(s.pending)
	for start == len(s.pending) || s.pending[start] != top.node {
		start--
		s.low[s.pending[start]] = done
	}
	component, s.pending = s.pending[start:], s.pending[:start]
	slices.Reverse(component)
	return component
}
