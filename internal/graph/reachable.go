package graph

import "slices"

// Reachable returns the roots, and the nodes that edges lead to from them.
func Reachable[Node comparable](roots []Node, successors func(Node) []Node) map[Node]bool {
	reached := map[Node]bool{}
	for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
		if n := work[0]; !reached[n] {
			reached[n] = true
			work = append(work, successors(n)...)
		}
	}
	return reached
}

// Edges is a graph as the successors of each node.
type Edges[Node comparable] map[Node][]Node

// Add adds an edge.
func (e Edges[Node]) Add(from, to Node) { e[from] = append(e[from], to) }

// Reachable is the function of that name on this graph.
func (e Edges[Node]) Reachable(roots []Node) map[Node]bool {
	return Reachable(roots, func(n Node) []Node { return e[n] })
}
