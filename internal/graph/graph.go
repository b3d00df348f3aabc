// Package graph finds the strongly connected components of a directed graph.
package graph

// Components returns the strongly connected components of the graph on nodes
// 0 to n-1. A component comes after every component that it has an edge to.
// This is Tarjan's algorithm with its own stack, for graphs of any depth.
func Components[N ~int32](n int, successors func(N) []N) [][]N {
	const done = int32(1<<31 - 1)
	type frame struct {
		node  N
		left  []N
		index int32
	}
	var (
		components [][]N
		frames     []frame
		pending    []N
		low        = make([]int32, n) // 0 until visited
		members    = make([]N, 0, n)
		count      int32
	)
	visit := func(v N) {
		count++
		low[v] = count
		pending = append(pending, v)
		frames = append(frames, frame{v, successors(v), count})
	}
	for root := range N(n) {
		if low[root] == 0 {
			visit(root)
		}
		for len(frames) > 0 {
			top := &frames[len(frames)-1]
			if len(top.left) > 0 {
				if next := top.left[0]; low[next] == 0 {
					visit(next)
				} else {
					low[top.node] = min(low[top.node], low[next])
					top.left = top.left[1:]
				}
				continue
			}
			if low[top.node] == top.index {
				start := len(members)
				for last := N(-1); last != top.node; {
					last, pending = pending[len(pending)-1], pending[:len(pending)-1]
					low[last] = done
					members = append(members, last)
				}
				components = append(components, members[start:len(members):len(members)])
			}
			frames = frames[:len(frames)-1]
		}
	}
	return components
}
