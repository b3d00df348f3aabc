package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// treeNode is a heap object: a node of its site's heap cloning tree.
type treeNode struct {
	// allocations holds the copies of the site that name the object.
	allocations []allocation
}

type allocation struct {
	stmt *pta.Stmt
	proc *pta.Proc
	// path is the calls that proc serves, innermost first.
	path []*ir.Value
}

func (a *Analysis) plantTrees() {
	a.nodes = map[pta.ObjID]*treeNode{}
	for _, p := range a.Procs {
		for i := range p.Stmts {
			if stmt := &p.Stmts[i]; a.allocates(stmt) {
				var path []*ir.Value
				for _, call := range p.CallPath() {
					path = append(path, call.At)
				}
				a.assign(allocation{stmt, p, path}, a.ObjectOf(stmt.Loc))
			}
		}
	}
}

func (a *Analysis) assign(x allocation, id pta.ObjID) {
	if a.nodes[id] == nil {
		a.nodes[id] = &treeNode{}
	}
	n, o := a.nodes[id], a.Objects[id]
	n.allocations, x.stmt.Loc = append(n.allocations, x), a.Space.Start(id)
	o.Proc, o.Several = x.proc, len(n.allocations) > 1
}

// cloneable reports whether the object stands for several call paths.
func (a *Analysis) cloneable(id pta.ObjID) bool {
	return a.Objects[id].Several && a.clones <= a.options.Budget.Clones
}

func (a *Analysis) anyCloneable() bool {
	for id := range a.nodes {
		if a.cloneable(id) {
			return true
		}
	}
	return false
}

func (a *Analysis) splitDeeply(id pta.ObjID, levels int) bool {
	first := len(a.Objects)
	if levels == 0 || !a.split(id) {
		return false
	}
	for i := range len(a.Objects) - first {
		a.splitDeeply(pta.ObjID(first+i), levels-1)
	}
	return true
}

// split is algorithm 2: it gives the object a clone for each next call site.
// Calls that all its paths share are passed over, since they tell nothing apart.
func (a *Analysis) split(id pta.ObjID) bool {
	if !a.cloneable(id) {
		return false
	}
	parent, all := a.Objects[id], a.nodes[id].allocations
	depth := len(parent.Path)
	for !slices.ContainsFunc(all, func(x allocation) bool { return len(x.path) <= depth || x.path[depth] != all[0].path[depth] }) {
		depth++
	}
	a.nodes[id].allocations, parent.Several = nil, false
	children := map[*ir.Value]pta.ObjID{}
	for _, x := range all {
		if len(x.path) <= depth {
			a.assign(x, id)
			continue
		}
		child, ok := children[x.path[depth]]
		if !ok {
			child = a.Add(&pta.Object{Kind: pta.Heap, Size: parent.Size, Site: parent.Site, Path: x.path[:depth+1], Parent: id})
			children[x.path[depth]] = child
		}
		a.assign(x, child)
	}
	if a.clones += len(children); a.clones > a.options.Budget.Clones {
		a.fall("the remaining heap objects", "more clones than the budget", "no further cloning")
	}
	return true
}
