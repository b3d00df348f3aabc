package pta

// Many calls through pointers to the same many functions would make the call graph grow with
// the square of the program. Inside the analyses they call a dispatcher instead: a procedure that
// passes its arguments on to each of those functions. CallGraph does not show it.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Many is the number of operations, and of their targets, from which an analysis avoids an edge
// for each pair.
const Many = 32

// Shape is equal for calls that bind any callee in the same way.
type Shape string

// Shape describes the operands of c.
func (c *Call) Shape() Shape {
	var text []byte
	for _, o := range append([]Operand{c.Result}, c.Args...) {
		text = fmt.Append(text, o.Words, o.Small, o.First == Null, o.Pool, ";")
	}
	return Shape(text)
}

// Shareable reports whether c binds its callees as any call of its Shape does.
func (c *Call) Shareable() bool { return c.Direct == nil && !c.Callback && len(c.Copies) == 0 }

// WithNodes returns a call like c whose arguments and result have new, consecutive nodes.
func (c *Call) WithNodes(newNode func() Node) *Call {
	renumbered := func(o Operand) Operand {
		for i := range o.Words {
			n := newNode()
			if i == 0 {
				o.First = n
			}
		}
		return o
	}
	like := &Call{At: c.At, Target: c.Target, Result: renumbered(c.Result)}
	for _, arg := range c.Args {
		like.Args = append(like.Args, renumbered(arg))
	}
	return like
}

// BindLike is Bind, with a call of the same Shape in place of the callee.
func (c *Call) BindLike(other *Call, flow func(to, from Node)) {
	c.Bind(&Proc{Params: other.Args, Result: other.Result}, flow)
}

// Dispatched reports whether c is one of many calls with the same many callees.
func (g *CallGraph) Dispatched(c *Call) bool {
	callees := g.compact.Callees[c.ID]
	return len(callees) == 1 && callees[0].isDispatcher
}

// addDispatchers enters the calls that get a dispatcher, and the dispatchers' own, into g.
func (r *Result) addDispatchers(g *CallGraph) []*Proc {
	var dispatchers []*Proc
	next := r.NumNodes
	for _, calls := range r.similarCalls() {
		callees, unknown := r.Targets(calls[0], r.Sets[calls[0].Target])
		if len(calls) < Many || len(callees) < Many {
			continue
		}
		d := r.newDispatcher(calls[0], next)
		d.ID = int32(len(r.Procs) + len(dispatchers))
		d.Calls[0].ID = int32(len(g.Callees))
		g.Callees = append(g.Callees, callees)
		g.Unknown = append(g.Unknown, false)
		for _, c := range calls {
			g.Callees[c.ID] = []*Proc{d}
			g.Unknown[c.ID] = unknown
		}
		dispatchers = append(dispatchers, d)
		next = d.EndNode
	}
	return dispatchers
}

// similarCalls groups the calls that have the same many targets, and operands of the same kinds.
func (r *Result) similarCalls() [][]*Call {
	type key struct {
		targets *Set
		shape   Shape
		kinds   string
	}
	var groups [][]*Call
	indexes := map[key]int{}
	for _, c := range r.Calls {
		if !c.Shareable() || r.Sets[c.Target].Len() < Many {
			continue
		}
		kinds := []byte{byte(c.At.Kind)}
		for _, arg := range c.At.Args {
			kinds = append(kinds, byte(arg.Kind))
		}
		k := key{r.Sets[c.Target], c.Shape(), string(kinds)}
		i, ok := indexes[k]
		if !ok {
			i = len(groups)
			indexes[k] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], c)
	}
	return groups
}

// newDispatcher returns one for the calls like model, with the nodes from first on.
func (p *Program) newDispatcher(model *Call, first Node) *Proc {
	f := &ir.Func{Name: "<dispatcher>", Target: p.IR.Target, Synthetic: true}
	f.Sig = &ir.Signature{Result: &ir.Type{Kind: model.At.Kind}}
	for i, arg := range model.At.Args[1:] {
		param := f.NewValue(ir.OpParam, arg.Kind, model.At.Pos)
		param.Int = int64(i)
		param.Type = arg.Type
		f.Params = append(f.Params, param)
	}
	entry := f.NewBlock()
	entry.Exit = ir.Return
	entry.Control = entry.Append(f.NewValue(ir.OpCall, model.At.Kind, model.At.Pos, append([]*ir.Value{f.Const(ir.Ptr, 0)}, f.Params...)...))

	d := &Proc{Func: f, FirstNode: first, EndNode: first, isDispatcher: true, operands: make([]Operand, f.NumValues())}
	call := model.WithNodes(func() Node {
		d.EndNode++
		return d.EndNode - 1
	})
	call.Caller = d
	call.At = entry.Control
	d.Params = call.Args
	d.Result = call.Result
	d.Calls = []*Call{call}
	d.calls = map[*ir.Value][]*Call{call.At: d.Calls}
	d.Stmts = []Stmt{{Op: Invoke, Call: call, At: call.At, Block: entry}}
	for i, param := range f.Params {
		d.operands[param.ID] = d.Params[i]
	}
	return d
}

// withCallsOf adds the calls of the dispatchers to those of the program.
func withCallsOf(calls []*Call, dispatchers []*Proc) []*Call {
	calls = slices.Clip(calls)
	for _, d := range dispatchers {
		calls = append(calls, d.Calls...)
	}
	return calls
}

// without returns g with the calls of each dispatcher leading straight to its callees.
func (g *CallGraph) without(dispatchers []*Proc) *CallGraph {
	procs, calls := dispatchers[0].ID, dispatchers[0].Calls[0].ID
	flat := &CallGraph{
		Callees: slices.Clone(g.Callees[:calls]), Unknown: g.Unknown[:calls], Callers: slices.Clone(g.Callers[:procs]),
		Entered: g.Entered[:procs], Reentrant: g.Reentrant[:procs], Recursive: g.Recursive[:procs], Once: g.Once[:procs],
		Cycle: make([]int, procs), compact: g, dispatchers: dispatchers,
	}
	for _, d := range dispatchers {
		for _, c := range g.Callers[d.ID] {
			flat.Callees[c.ID] = g.Callees[d.Calls[0].ID]
		}
	}
	for id := range flat.Callers {
		flat.Callers[id] = g.realCallers(g.Callers[id])
	}
	for _, cycle := range g.Cycles {
		cycle = slices.DeleteFunc(slices.Clone(cycle), func(p *Proc) bool { return p.isDispatcher })
		for _, p := range cycle {
			flat.Cycle[p.ID] = len(flat.Cycles)
		}
		if len(cycle) > 0 {
			flat.Cycles = append(flat.Cycles, cycle)
		}
	}
	return flat
}

// realCallers replaces the call that a dispatcher makes by the calls of it.
func (g *CallGraph) realCallers(calls []*Call) []*Call {
	if len(calls) == 1 && calls[0].Caller.isDispatcher {
		return g.Callers[calls[0].Caller.ID]
	}
	var list []*Call
	for _, c := range calls {
		if c.Caller.isDispatcher {
			list = append(list, g.Callers[c.Caller.ID]...)
		} else {
			list = append(list, c)
		}
	}
	return list
}

// IsDispatcher reports whether p only stands between some calls and their callees.
func (p *Proc) IsDispatcher() bool { return p.isDispatcher }

// WithDispatchers returns r over a program that has the dispatchers after its own procedures,
// and a call graph that leads through them.
func (r *Result) WithDispatchers() *Result {
	g := r.Graph()
	if len(g.dispatchers) == 0 {
		return r
	}
	program := *r.Program
	program.Procs = slices.Concat(r.Procs, g.dispatchers)
	program.Calls = withCallsOf(r.Calls, g.dispatchers)
	program.NumNodes = g.dispatchers[len(g.dispatchers)-1].EndNode
	sets := slices.Concat(r.Sets, make([]*Set, program.NumNodes-r.NumNodes))
	for _, d := range g.dispatchers {
		for _, c := range g.compact.Callers[d.ID] {
			c.BindArguments(d, func(own, arg Node) { sets[own] = r.Union(sets[own], sets[arg]) })
			c.BindResult(d, func(result, own Node) { sets[own] = sets[result] })
		}
	}
	return &Result{Program: &program, Sets: sets, Escaped: r.Escaped, Fallbacks: r.Fallbacks, graph: g.compact}
}
