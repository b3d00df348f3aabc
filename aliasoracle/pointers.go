package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// This file serves levcc check and levcc query, which ask about pointers and not about accesses.

// pointee is the one byte at a pointer that the operation at uses.
func pointee(at *ir.Value, pointer pta.Node) pta.Access {
	return pta.Access{At: at, Addr: pointer, Size: 1}
}

// Pointers compares the values of two pointers that the operation at uses, by
// the byte that each points to. An empty set counts as no alias.
func (o *Oracle) Pointers(at, p, q *ir.Value) Answer {
	if p.IsConst(0) || q.IsConst(0) {
		return No
	}
	view := o.For(at.Block.Func, "")
	answer := view.aliasLocally(Access{Addr: p, Size: 1}, Access{Addr: q, Size: 1})
	_, procs := o.procsOf(at)
	if answer != May || len(procs) == 0 {
		return answer
	}
	answer = No
	for _, proc := range procs {
		x, knownX := proc.NodeOf(p)
		y, knownY := proc.NodeOf(q)
		if !knownX || !knownY {
			return May
		}
		if !view.overlap(proc, pointee(at, x), pointee(at, y)) {
			continue
		}
		o.leaveOpen(pta.OpenQuery{A: pointee(at, x), B: pointee(at, y)})
		if _, concrete := o.concrete(o.Result.Sets[x]); concrete && len(procs) == 1 && o.Result.Sets[x] == o.Result.Sets[y] {
			return Must
		}
		answer = May
	}
	return answer
}

// Targets returns where the pointer p, used by the operation at, may point.
func (o *Oracle) Targets(at, p *ir.Value) *pta.Set {
	var set *pta.Set
	_, procs := o.procsOf(at)
	for _, proc := range procs {
		if n, ok := proc.NodeOf(p); ok {
			set = o.Result.Union(set, o.Result.Sets[n])
		} else {
			set = o.Result.WithUnknown(set, true)
		}
	}
	return set
}

// Context is what some pointers hold under one call path, innermost call first.
type Context struct {
	Path    []*ir.Value
	Targets []*pta.Set
	// Disjoint is set when there are two pointers and they cannot alias there.
	Disjoint bool
}

// Contexts splits the targets of pointers that the operation at uses by the
// callers of its function, as far as the analysis tells those apart.
func (o *Oracle) Contexts(at *ir.Value, pointers []*ir.Value) []Context {
	var list []Context
	_, procs := o.procsOf(at)
	view := o.For(at.Block.Func, "")
	for _, p := range procs {
		var nodes []pta.Node
		for _, v := range pointers {
			n, _ := p.NodeOf(v)
			nodes = append(nodes, n)
		}
		if p.Context != nil {
			list = append(list, view.contextOfCopy(p, nodes))
		} else if o.LevPA != nil {
			for _, c := range o.LevPA.ByCaller(p, nodes) {
				list = append(list, Context{[]*ir.Value{c.Call.At}, c.Targets, c.Disjoint})
			}
		}
	}
	return list
}

func (v *View) contextOfCopy(p *pta.Proc, nodes []pta.Node) Context {
	var context Context
	for _, n := range nodes {
		context.Targets = append(context.Targets, v.result.Sets[n])
	}
	for _, c := range p.CallPath() {
		context.Path = append(context.Path, c.At)
	}
	context.Disjoint = len(nodes) == 2 && !v.overlap(p, pointee(nil, nodes[0]), pointee(nil, nodes[1]))
	return context
}

// Examine leaves open a query on the targets of p, so that heap cloning refines them.
func (o *Oracle) Examine(at, p *ir.Value) {
	_, procs := o.procsOf(at)
	for _, proc := range procs {
		if n, ok := proc.NodeOf(p); ok {
			o.leaveOpen(pta.OpenQuery{Kind: pta.OpenTargets, A: pointee(at, n)})
		}
	}
}

// Callees returns all functions that a call may reach, or nil if they are not known or more than the limit.
func (o *Oracle) Callees(call *ir.Value, limit int) []*ir.Object {
	if o.Result == nil {
		return nil
	}
	return o.calleesOf(call).Functions(limit)
}
