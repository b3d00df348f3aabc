package aliasoracle

import (
	"iter"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
)

// This file looks up what the analysis has found for an operation.

// procsOf returns the analyzed procedures in which op, or its origin, stands.
func (o *Oracle) procsOf(op *ir.Value) (*ir.Value, []*pta.Proc) {
	origin := op.Original()
	if o.Result == nil || origin.Block == nil {
		return nil, nil
	}
	procs := o.Result.ProcsOf(origin.Block.Func)
	if len(procs) == 0 || !procs[0].Knows(origin) {
		return nil, nil
	}
	return origin, procs
}

func (o *Oracle) calleesOf(op *ir.Value) modref.Callees {
	origin, procs := o.procsOf(op)
	return modref.Callees{Result: o.Result, Call: origin, Procs: procs}
}

// procAccess is an access as the analysis saw it, in one copy of its function.
type procAccess struct {
	proc *pta.Proc
	pta.Access
}

// location is so many bytes at each of some targets.
type location struct {
	targets *pta.Set
	size    int64
	// object is the only one among the targets, or -1.
	object pta.ObjID
}

func (o *Oracle) locationOf(targets *pta.Set, size int64) location {
	if l, ok := targets.Only(); ok {
		return location{targets, size, o.Result.ObjectOf(l)}
	}
	return location{targets, size, -1}
}

// mergeBySize returns the locations with one entry for each size.
func (o *Oracle) mergeBySize(list []location) []location {
	if len(list) < 2 {
		return list
	}
	// By halves, since adding one at a time would make a large set for each.
	merged := slices.Clone(o.mergeBySize(list[:len(list)/2]))
	for _, x := range o.mergeBySize(list[len(list)/2:]) {
		i := slices.IndexFunc(merged, func(other location) bool { return other.size == x.size })
		if i < 0 {
			merged = append(merged, x)
		} else {
			merged[i] = o.locationOf(o.Result.Union(merged[i].targets, x.targets), x.size)
		}
	}
	return merged
}

// targets is the reads, or the writes, of an operation. It leaves out those for
// which the analysis has no target.
type targets struct {
	// each is in the order of the procedures, and merged has one entry for each size.
	each   []procAccess
	merged []location
}

// all reports whether there is a location, and each has the property.
func (t *targets) all(holds func(location) bool) bool {
	return len(t.merged) > 0 && !slices.ContainsFunc(t.merged, func(x location) bool { return !holds(x) })
}

type targetsKey struct {
	origin *ir.Value
	write  bool
}

// originWrites reports whether the operation that the analysis saw in a's place writes.
func (a Access) originWrites() bool { return a.Write || a.At.Flipped }

func (o *Oracle) targetsOf(a Access) *targets { return o.targetsAt(a.At, a.originWrites()) }

func (o *Oracle) targetsAt(op *ir.Value, write bool) *targets {
	key := targetsKey{op.Original(), write}
	if t := o.cache.targets[key]; t != nil {
		return t
	}
	t := &targets{}
	origin, procs := o.procsOf(op)
	for _, p := range procs {
		for _, x := range p.AccessesAt(origin) {
			if set := o.Result.Sets[x.Addr]; x.Write == write && set != nil {
				t.each = append(t.each, procAccess{p, x})
				t.merged = append(t.merged, o.locationOf(set, x.Size))
			}
		}
	}
	t.merged = o.mergeBySize(t.merged)
	o.cache.targets[key] = t
	return t
}

// Accessed returns where a may point, or nil if that is not known.
func (o *Oracle) Accessed(a Access) *pta.Set {
	var set *pta.Set
	for _, x := range o.targetsOf(a).merged {
		set = o.Result.Union(set, x.targets)
	}
	return set
}

// pairKey is a question about two operations' targets, or about a call and one's.
type pairKey struct {
	a, b            *targets
	call            *ir.Value
	write, together bool
	contextsSettled bool
}

// remembered returns the answer of ask, which runs only once if it has several copies to go through.
func (v *View) remembered(key pairKey, copies int, ask func() bool) bool {
	if copies < 2 {
		return ask()
	}
	key.contextsSettled = v.contextsSettled
	answer, known := v.oracle.cache.answers[key]
	if !known {
		answer = ask()
		v.oracle.cache.answers[key] = answer
	}
	return answer
}

// meet reports whether an access of one operation may overlap one of another. If they
// run together, only those of the same copy can.
func (v *View) meet(xs, ys *targets, together bool) bool {
	if together {
		return v.remembered(pairKey{a: xs, b: ys}, len(xs.each), func() bool { return v.meetInOneCopy(xs, ys) })
	}
	return slices.ContainsFunc(xs.merged, func(x location) bool {
		return slices.ContainsFunc(ys.merged, func(y location) bool { return v.result.Effects().Overlap(x.targets, x.size, y.targets, y.size) })
	})
}

func (v *View) meetInOneCopy(xs, ys *targets) bool {
	for x, y := range inOneCopy(xs, ys) {
		if v.overlap(x.proc, x.Access, y.Access) {
			return true
		}
	}
	return false
}

// inOneCopy yields the pairs of two operations' accesses that are in the same copy of their function.
func inOneCopy(xs, ys *targets) iter.Seq2[procAccess, procAccess] {
	return func(yield func(x, y procAccess) bool) {
		rest := ys.each
		for _, x := range xs.each {
			for len(rest) > 0 && rest[0].proc.ID < x.proc.ID {
				rest = rest[1:]
			}
			for i := 0; i < len(rest) && rest[i].proc == x.proc; i++ {
				if !yield(x, rest[i]) {
					return
				}
			}
		}
	}
}

// asksContexts reports whether the analysis itself must tell the calling contexts apart.
func (v *View) asksContexts() bool { return v.result.Contexts != nil && !v.contextsSettled }

// overlap reports whether two accesses in one activation of p may share a byte.
func (v *View) overlap(p *pta.Proc, x, y pta.Access) bool {
	r := v.result
	return r.Effects().Overlap(r.Sets[x.Addr], x.Size, r.Sets[y.Addr], y.Size) && !(v.asksContexts() && r.Contexts.Disjoint(p, x, y))
}
