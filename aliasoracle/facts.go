package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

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

// fact is an access as the analysis saw it, in one copy of its function.
type fact struct {
	proc *pta.Proc
	pta.Access
}

// reach is memory that an operation touches in some copy of its function.
type reach struct {
	targets *pta.Set
	size    int64
	// object is the only one among the targets, or -1.
	object pta.ObjID
}

func (o *Oracle) reachOf(targets *pta.Set, size int64) reach {
	if l, ok := targets.Only(); ok {
		return reach{targets, size, o.Result.ObjectOf(l)}
	}
	return reach{targets, size, -1}
}

// factList is the reads, or the writes, of an operation. It leaves out those for
// which the analysis has no target.
type factList struct {
	// each is in the order of the procedures, and merged has one entry for each size.
	each   []fact
	merged []reach
}

type factKey struct {
	origin *ir.Value
	write  bool
}

// memo holds what was derived from the current Result. A wrapper may have
// thousands of copies, and be inlined as often.
type memo struct {
	facts    map[factKey]*factList
	answers  map[pairKey]bool
	footings map[*ir.Func]map[footingKey]*footing
	unread   map[unreadKey]bool
	// reached is by procedure ID.
	reached []bool
}

func (o *Oracle) memory() *memo {
	if o.Log.memo.facts == nil {
		o.Log.memo = memo{map[factKey]*factList{}, map[pairKey]bool{}, map[*ir.Func]map[footingKey]*footing{}, map[unreadKey]bool{}, nil}
	}
	return &o.Log.memo
}

// addReach adds x to a list that has one entry for each size.
func (o *Oracle) addReach(list []reach, x reach) []reach {
	if i := slices.IndexFunc(list, func(r reach) bool { return r.size == x.size }); i >= 0 {
		list[i] = o.reachOf(o.Result.Union(list[i].targets, x.targets), x.size)
		return list
	}
	return append(list, x)
}

// pairKey is a question about two lists, or about a call and a list.
type pairKey struct {
	a, b            *factList
	call            *ir.Value
	write, together bool
	byConditions    bool
}

func (o *Oracle) facts(a Access) *factList { return o.factsAt(a.At, a.Write || a.At.Flipped) }

func (o *Oracle) factsAt(op *ir.Value, write bool) *factList {
	key := factKey{op.Original(), write}
	if list := o.Log.memo.facts[key]; list != nil {
		return list
	}
	list := &factList{}
	origin, procs := o.procsOf(op)
	for _, p := range procs {
		for _, x := range p.AccessesAt(origin) {
			set := o.Result.Sets[x.Addr]
			if x.Write != write || set == nil {
				continue
			}
			list.each, list.merged = append(list.each, fact{p, x}), o.addReach(list.merged, o.reachOf(set, x.Size))
		}
	}
	o.memory().facts[key] = list
	return list
}

// remembered returns the answer of ask, which runs only once if it is costly.
func (o *Oracle) remembered(key pairKey, copies int, ask func() bool) bool {
	if copies < 2 {
		return ask()
	}
	key.byConditions = o.byConditions
	answer, ok := o.Log.memo.answers[key]
	if !ok {
		answer = ask()
		o.Log.memo.answers[key] = answer
	}
	return answer
}

// meet reports whether an access of one list may overlap one of the other. If they
// run together, only those of the same copy can.
func (o *Oracle) meet(xs, ys *factList, together bool) bool {
	if !together {
		return slices.ContainsFunc(xs.merged, func(x reach) bool {
			return slices.ContainsFunc(ys.merged, func(y reach) bool { return o.Result.Effects().Overlap(x.targets, x.size, y.targets, y.size) })
		})
	}
	return o.remembered(pairKey{a: xs, b: ys}, len(xs.each), func() bool {
		rest := ys.each
		for _, x := range xs.each {
			for len(rest) > 0 && rest[0].proc.ID < x.proc.ID {
				rest = rest[1:]
			}
			for i := 0; i < len(rest) && rest[i].proc == x.proc; i++ {
				if o.overlap(x.proc, x.Access, rest[i].Access) {
					return true
				}
			}
		}
		return false
	})
}

// asksContexts reports whether the analysis itself must tell the calling contexts apart.
func (o *Oracle) asksContexts() bool { return o.Result.Contexts != nil && !o.byConditions }

// overlap reports whether two accesses in one activation of p may share a byte.
func (o *Oracle) overlap(p *pta.Proc, x, y pta.Access) bool {
	r := o.Result
	if !r.Effects().Overlap(r.Sets[x.Addr], x.Size, r.Sets[y.Addr], y.Size) || o.asksContexts() && r.Contexts.Disjoint(p, x, y) {
		return false
	}
	o.Log.leftOpen(x, y)
	return true
}
