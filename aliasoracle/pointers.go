package aliasoracle

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// This file serves levcc check, levcc query and the clients of package pass. They ask about pointers, about any
// two operations, and for whole sets.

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

func (o *Oracle) sets() *modref.Sets {
	if o.cache.sets == nil {
		o.cache.sets = &modref.Sets{Result: o.Result, LevPA: o.LevPA}
		if o.LevPA != nil && o.LevPA.Result != o.Result {
			// Cloning has gone on since.
			o.cache.sets.LevPA = nil
		}
	}
	return o.cache.sets
}

// Touched returns what an operation may write, or read. It fails if the operation is newer than the analysis.
func (o *Oracle) Touched(op *ir.Value, write bool) (modref.Set, bool) {
	origin, procs := o.procsOf(op)
	if len(procs) == 0 || op.Flipped {
		return modref.Set{}, false
	}
	o.examineBelow(procs, origin)
	return o.sets().OfOperation(origin, procs, write), true
}

// TouchedBy is Touched for a function. It fails if that was not analyzed.
func (o *Oracle) TouchedBy(f *ir.Func, write bool) (modref.Set, bool) {
	procs := o.Result.ProcsOf(f.Source())
	if len(procs) == 0 || f.Keep != "" {
		return modref.Set{}, false
	}
	o.examineBelow(procs, nil)
	return o.sets().OfFunction(f.Source(), write), true
}

// examineBelow leaves open the targets of what an operation accesses, or for nil all of them, and of what their callees do.
func (o *Oracle) examineBelow(procs []*pta.Proc, op *ir.Value) {
	if o.listener == nil {
		return
	}
	for _, p := range procs {
		accesses, calls := p.Accesses, p.Calls
		switch {
		case op != nil:
			accesses, calls = p.AccessesAt(op), p.CallsAt(op)
		case o.listener.examined[p]:
			continue
		default:
			o.listener.examined[p] = true
		}
		for _, a := range accesses {
			o.leaveOpen(pta.OpenQuery{Kind: pta.OpenTargets, A: a})
		}
		for _, c := range calls {
			o.examineBelow(o.Result.Graph().Callees[c.ID], nil)
		}
	}
}

// ExamineAll leaves open the targets of every access.
func (o *Oracle) ExamineAll() { o.examineBelow(o.Result.Procs, nil) }

// PointsTo returns the targets of a pointer of f. It fails if the pointer is newer than the analysis.
func (o *Oracle) PointsTo(f *ir.Func, pointer *ir.Value) (*pta.Set, bool) {
	origin, home := pointer.Original(), f.Source()
	switch {
	case origin.Op == ir.OpConst:
		return o.Result.WithUnknown(nil, origin.Int != 0), true
	case origin.Op == ir.OpParam:
		origin = home.Params[origin.Int]
	case origin.Op == ir.OpAddr:
		return o.addressOf(cmp.Or(origin.Obj.Origin, origin.Obj).Canonical())
	case origin.Block == nil:
		return nil, false
	default:
		home = origin.Block.Func
	}
	var set *pta.Set
	procs := o.Result.ProcsOf(home)
	for _, p := range procs {
		node, known := p.NodeOf(origin)
		if !known {
			return nil, false
		}
		o.leaveOpen(pta.OpenQuery{Kind: pta.OpenTargets, A: pointee(anyOperation(home, origin), node)})
		set = o.Result.Union(set, o.Result.Sets[node])
	}
	return set, len(procs) > 0
}

// addressOf fails for an object that is newer than the analysis.
func (o *Oracle) addressOf(object *ir.Object) (*pta.Set, bool) {
	r := o.Result
	if o.cache.addresses == nil {
		o.cache.addresses = map[*ir.Object]*pta.Set{}
		for id, abstract := range r.Objects {
			if abstract.Source != nil {
				o.cache.addresses[abstract.Source] = r.Union(o.cache.addresses[abstract.Source], r.Single(r.Space.Start(pta.ObjID(id))))
			}
		}
	}
	set := o.cache.addresses[object]
	return r.WithUnknown(set, !object.Defined || object.Replaceable), set != nil
}

// anyOperation returns a place in f at which a query on a value can stand.
func anyOperation(f *ir.Func, v *ir.Value) *ir.Value {
	if v.Block != nil {
		return v
	}
	return &ir.Value{Block: f.Entry()}
}

// Uses returns what functions keep, return and free of their arguments.
func (o *Oracle) Uses() *modref.Uses {
	if o.uses == nil {
		o.uses = modref.FindUses(o.program, o.captures)
	}
	return o.uses
}

// MustMod returns what functions and calls are sure to overwrite and to free.
func (o *Oracle) MustMod() modref.MustMod { return o.cache.mustMod }

// AliasAcross is Alias for an access of another function, whose variables have other values.
func (v *View) AliasAcross(a, b Access) Answer {
	x, y := ir.RootObject(a.Addr), ir.RootObject(b.Addr)
	if x != nil && y != nil {
		return v.aliasLocally(a, b)
	}
	xs, ys := v.oracle.targetsOf(a), v.oracle.targetsOf(b)
	if len(xs.each) == 0 || len(ys.each) == 0 {
		return May
	}
	if !v.meet(xs, ys, false) {
		return No
	}
	v.leavePairsOpen(xs, ys, false)
	if id := v.Identity(a); id != (Identity{}) && id == v.Identity(b) && a.Size == b.Size {
		return Must
	}
	return May
}

// Published returns the form with all its conditions, for a client that follows its edges and asks nothing else.
// So a χ is must only if its address is the same in every iteration of a loop.
func (m *Memory) Published() memssa.Labelled {
	labelled := m.labelled()
	labelled.IsMust = func(chi memssa.Chi) bool {
		if !chi.Must {
			return false
		}
		block := m.regions[chi.Var].sole.Place().Base.Block
		return block == nil || !m.isCyclic(block)
	}
	return labelled
}

// MayRead is Reads for any two operations. A const variable has a region of its own, since nothing writes it, so no edge leads to its other readers.
func (m *Memory) MayRead(op *ir.Value, a Access) Answer {
	if m.view.isReadOnly(a) && op.Op != ir.OpExpire {
		return m.view.reads(op, a)
	}
	return m.Reads(op, a)
}

// Reached returns the functions that a call may run, and whether it may run others too.
func (o *Oracle) Reached(call *ir.Value) (functions []*ir.Object, others bool) {
	if call.Callee() != nil {
		functions = append(functions, call.Callee().Canonical())
	}
	callees := o.calleesOf(call)
	others = call.Callee() == nil && len(callees.Procs) == 0
	for c := range callees.All() {
		graph := o.Result.Graph()
		others = others || graph.Unknown[c.ID]
		for _, callee := range graph.Callees[c.ID] {
			if !slices.Contains(functions, callee.Func.Obj) {
				functions = append(functions, callee.Func.Obj)
			}
		}
	}
	return functions, others
}

// IsEntry reports whether code outside the program may call f.
func (o *Oracle) IsEntry(f *ir.Func) bool {
	if o.Result == nil {
		return f == o.program.Main || o.captured[f.Obj] || o.config.World.CanName(f.Obj)
	}
	return f == o.program.Main || slices.ContainsFunc(o.Result.ProcsOf(f), func(p *pta.Proc) bool { return o.Result.Graph().Entered[p.ID] })
}
