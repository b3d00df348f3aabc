package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// sameActivation reports whether two operations come from one running of one
// function body, so that they share a calling context.
func sameActivation(a, b *ir.Value) bool {
	x, y := a.Original().Block, b.Original().Block
	return a.Frame == b.Frame && x != nil && y != nil && x.Func == y.Func
}

// Alias reports whether a and b overlap. Where they share an SSA value, it is
// taken to hold the same pointer in both.
func (v *View) Alias(a, b Access) Answer {
	return v.record(Query{Kind: Overlaps, Access: a, Other: b})
}

func (v *View) alias(a, b Access) Answer {
	if answer := v.aliasLocally(a, b); answer != May || v.Result == nil {
		return answer
	}
	if apartByType(a, b) || apartByOffset(a, b) || apartByStride(a, b) || v.missesLocal(a, b) || v.missesLocal(b, a) {
		return No
	}
	xs, ys := v.facts(a), v.facts(b)
	if len(xs.each) == 0 || len(ys.each) == 0 {
		return May
	}
	if id := v.Identity(a); id != (Identity{}) && id == v.Identity(b) && a.Size == b.Size {
		return Must
	}
	if v.meet(xs, ys, sameActivation(a.At, b.At)) {
		return May
	}
	return No
}

// Identity stands for one concrete address. The zero Identity is none.
type Identity struct {
	loc   pta.Loc
	frame int32
	known bool
}

// Identity returns the address of a if the analysis shows it to be one place.
func (v *View) Identity(a Access) Identity {
	origin, procs := v.procsOf(a.At)
	if len(procs) != 1 || a.At.Op != ir.OpLoad && a.At.Op != ir.OpStore {
		return Identity{}
	}
	accesses := procs[0].AccessesAt(origin)
	if len(accesses) != 1 || accesses[0].Size != a.Size {
		return Identity{}
	}
	l, ok := v.concrete(v.Result.Sets[accesses[0].Addr])
	if !ok {
		return Identity{}
	}
	id := Identity{loc: l, known: true}
	if v.Result.Objects[v.Result.ObjectOf(l)].Kind == pta.Stack {
		// Each inlined copy of a function has its own locals.
		id.frame = a.At.Frame
	}
	return id
}

// concrete returns the location of a set that is one address at any time.
func (o *Oracle) concrete(set *pta.Set) (pta.Loc, bool) {
	r := o.Result
	l, ok := set.Only()
	if !ok || !r.Region(l).Exact() || !r.Unique(r.ObjectOf(l)) {
		return 0, false
	}
	object := r.Objects[r.ObjectOf(l)]
	return l, object.Kind != pta.Stack || !r.Graph().Reentrant[object.Proc.ID]
}

// Pointers compares the values of two pointers that the operation at uses, by
// the byte that each points to. An empty set counts as no alias.
func (o *Oracle) Pointers(at, p, q *ir.Value) Answer {
	view := o.For(at.Block.Func, "")
	if p.IsConst(0) || q.IsConst(0) {
		return No
	}
	answer := view.aliasLocally(Access{Addr: p, Size: 1}, Access{Addr: q, Size: 1})
	_, procs := o.procsOf(at)
	if answer != May || len(procs) == 0 {
		return answer
	}
	answer = No
	for _, proc := range procs {
		x, knownX := proc.NodeOf(p)
		y, knownY := proc.NodeOf(q)
		switch {
		case !knownX || !knownY:
			return May
		case !o.overlap(proc, pta.Access{At: at, Addr: x, Size: 1}, pta.Access{At: at, Addr: y, Size: 1}):
		case len(procs) == 1 && o.Result.Sets[x] == o.Result.Sets[y]:
			if _, ok := o.concrete(o.Result.Sets[x]); ok {
				return Must
			}
			fallthrough
		default:
			answer = May
		}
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

// Accessed returns where the access a may point, or nil if that is not known.
func (o *Oracle) Accessed(a Access) *pta.Set {
	var set *pta.Set
	for _, x := range o.facts(a).merged {
		set = o.Result.Union(set, x.targets)
	}
	return set
}

// Callees returns the functions that a call may reach, and whether it may reach
// others too.
func (o *Oracle) Callees(call *ir.Value) (callees []*ir.Object, others bool) {
	origin, procs := o.procsOf(call)
	for _, p := range procs {
		for _, c := range p.CallsAt(origin) {
			if c.Callback {
				continue
			}
			others = others || o.Result.Graph().Unknown[c.ID]
			for _, callee := range o.Result.Graph().Callees[c.ID] {
				if fn := callee.Func.Obj; !slices.Contains(callees, fn) {
					callees = append(callees, fn)
				}
			}
		}
	}
	return callees, others || len(callees) == 0
}
