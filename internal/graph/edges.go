package graph

// Edge leads from one node to another.
type Edge[N ~int32] struct{ From, To N }

// Adjacency holds the successors of each node in one array.
type Adjacency[N ~int32] struct {
	// The successors of node n are targets[starts[n]:starts[n+1]].
	targets []N
	starts  []int32
}

// NewAdjacency sorts the edges among the nodes 0 to n-1 by where they start.
func NewAdjacency[N ~int32](n int, edges []Edge[N]) Adjacency[N] {
	a := Adjacency[N]{targets: make([]N, len(edges)), starts: make([]int32, n+1)}
	for _, e := range edges {
		a.starts[e.From]++
	}
	for i := range n {
		a.starts[i+1] += a.starts[i]
	}
	for _, e := range edges {
		a.starts[e.From]--
		a.targets[a.starts[e.From]] = e.To
	}
	return a
}

// Successors returns where the edges from a node lead.
func (a Adjacency[N]) Successors(node N) []N { return a.targets[a.starts[node]:a.starts[node+1]] }
