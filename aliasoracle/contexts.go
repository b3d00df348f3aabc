package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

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
	for _, p := range procs {
		var nodes []pta.Node
		var context Context
		for _, v := range pointers {
			n, _ := p.NodeOf(v)
			nodes, context.Targets = append(nodes, n), append(context.Targets, o.Result.Sets[n])
		}
		for _, c := range p.CallPath() {
			context.Path = append(context.Path, c.At)
		}
		switch {
		case p.Context != nil:
			context.Disjoint = len(nodes) == 2 && !o.overlap(p, pta.Access{Addr: nodes[0], Size: 1}, pta.Access{Addr: nodes[1], Size: 1})
			list = append(list, context)
		case o.LevPA != nil:
			for _, c := range o.LevPA.ByCaller(p, nodes) {
				list = append(list, Context{[]*ir.Value{c.Call.At}, c.Targets, c.Disjoint})
			}
		}
	}
	return list
}

// Examine logs an open query on the targets of p, so that heap cloning refines them.
func (o *Oracle) Examine(at, p *ir.Value) {
	_, procs := o.procsOf(at)
	for _, proc := range procs {
		if n, ok := proc.NodeOf(p); ok {
			for l := range o.Result.Sets[n].All() {
				if o.Result.Objects[o.Result.ObjectOf(l)].Several {
					o.Log.leftOpen(pta.Access{At: at, Addr: n, Size: 1}, pta.Access{At: at, Addr: n, Size: 1})
				}
			}
		}
	}
}
