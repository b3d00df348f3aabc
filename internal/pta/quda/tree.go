package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// treeNode is a heap object: a node of its site's heap cloning tree.
type treeNode struct {
	// allocations holds the copies of the site that name the object. The first is the witness.
	allocations []allocation
}

type allocation struct {
	site *ir.Value
	proc *pta.Proc
	// path is the calls that proc serves, innermost first.
	path []*ir.Value
}

// plantTrees gives a tree to each site that has none, and is to get no more copies.
func (a *Analysis) plantTrees() {
	var found []allocation
	for _, p := range a.Procs {
		if !a.calls.summaries[a.ProcsOf(p.Func)[0]].copied {
			continue
		}
		for i, stmt := range p.Stmts {
			if a.allocates(&p.Stmts[i]) && a.nodes[a.ObjectOf(stmt.Loc)] == nil {
				x := allocation{site: stmt.At, proc: p}
				for _, call := range p.CallPath() {
					x.path = append(x.path, call.At)
				}
				found = append(found, x)
			}
		}
	}
	for _, x := range found {
		a.assign(x, a.ObjectOf(a.stmtOf(x).Loc))
	}
}

// stmtOf searches, since FollowDistances moves the statements of a procedure.
func (a *Analysis) stmtOf(x allocation) *pta.Stmt {
	return &x.proc.Stmts[slices.IndexFunc(x.proc.Stmts, func(s pta.Stmt) bool { return s.At == x.site && a.allocates(&s) })]
}

func (a *Analysis) assign(x allocation, id pta.ObjID) {
	if a.nodes[id] == nil {
		a.nodes[id] = &treeNode{}
	}
	n, o := a.nodes[id], a.Objects[id]
	n.allocations = append(n.allocations, x)
	a.stmtOf(x).Loc = a.Space.Start(id)
	o.Proc = x.proc
	o.Several = len(n.allocations) > 1
}

// cloneable reports whether the object stands for several call paths.
func (a *Analysis) cloneable(id pta.ObjID) bool {
	o := a.Objects[id]
	if o.Kind != pta.Heap || a.clones > a.options.Budget.Clones {
		return false
	}
	return o.Several || a.nodes[id] == nil && a.calls.hasPaths(o.Proc)
}

// mayMove reports whether cloning may part an allocation from its present object. Before
// there is a call graph, that is any. The witness takes its object's facts along.
func (a *Analysis) mayMove(stmt *pta.Stmt) bool {
	id := a.ObjectOf(stmt.Loc)
	if a.calls == nil {
		return a.Objects[id].Proc.Func != a.IR.Main
	}
	return a.cloneable(id) && (a.nodes[id] == nil || a.stmtOf(a.nodes[id].allocations[0]) != stmt)
}

func (a *Analysis) splitDeeply(id pta.ObjID, levels int) bool {
	first := len(a.Objects)
	if levels == 0 || !a.cloneable(id) {
		return false
	}
	a.split(id)
	for i := range len(a.Objects) - first {
		a.splitDeeply(pta.ObjID(first+i), levels-1)
	}
	return true
}

// split is algorithm 2: it gives the object a clone for each next call site.
// Calls that all its paths share are passed over, since they tell nothing apart.
func (a *Analysis) split(id pta.ObjID) {
	parent, all := a.Objects[id], a.nodes[id].allocations
	depth := len(parent.Path)
	for !slices.ContainsFunc(all, func(x allocation) bool { return len(x.path) <= depth || x.path[depth] != all[0].path[depth] }) {
		depth++
	}
	a.nodes[id].allocations = nil
	parent.Several = false
	children := map[*ir.Value]pta.ObjID{}
	for i, x := range all {
		if len(x.path) <= depth {
			a.assign(x, id)
			continue
		}
		child, ok := children[x.path[depth]]
		if !ok {
			child = a.Add(&pta.Object{Kind: pta.Heap, Size: parent.Size, Site: parent.Site, Path: x.path[:depth+1], Parent: id, Promised: parent.Promised, Variant: parent.Variant})
			children[x.path[depth]] = child
			if i == 0 && a.solver != nil {
				a.solver.Rename(id, child)
			}
		}
		a.assign(x, child)
	}
	a.clones += len(children)
	if a.clones > a.options.Budget.Clones {
		a.fall("the remaining heap objects", "more clones than the budget", "no further cloning")
	}
}
