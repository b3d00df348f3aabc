package pta

// This file checks against a result that no handle takes a way without a pool, as handles.go requires.

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
)

// followHandles unseals the types whose handles may take a way that has no pool. It reports whether there were any.
func (r *Result) followHandles() bool {
	sealed := slices.DeleteFunc(r.Pools(), func(pool *Pool) bool { return pool.Unsealed != "" })
	if len(sealed) == 0 {
		return false
	}
	r.checkUses(sealed)
	hasKept := slices.ContainsFunc(r.IR.Funcs, func(f *ir.Func) bool { return f.Blocks == nil })
	for _, pool := range sealed {
		switch {
		case hasKept:
			pool.unseal("a function that levcc does not see may look behind them", nil)
		case pool.misuse != nil:
			pool.unseal("the place that holds one is used as another type", pool.misuse)
		case r.MayEscape(r.Sets[pool.Node]):
			pool.unseal(r.strayReason(r.Sets[pool.Node]), nil)
		}
	}
	// An empty pool may yet fill from one that is unsealed now.
	if !slices.ContainsFunc(sealed, func(pool *Pool) bool { return pool.Unsealed != "" }) {
		for _, pool := range sealed {
			if r.Sets[pool.Node] == nil {
				pool.unseal(NeverMade, nil)
			}
		}
	}
	added := amendments{}
	for _, pool := range sealed {
		if pool.Unsealed != "" {
			entry := r.Start.Func.Entry()
			added.atEnd(r.Start, Stmt{Op: Copy, Dst: pool.Node, Src: Source, Block: entry})
			added.atEnd(r.Start, Stmt{Op: Copy, Dst: Sink, Src: pool.Node, Block: entry})
		}
	}
	r.amend(added)
	return len(added) > 0
}

// NeverMade is why a type is unsealed whose handles can only be Go's or the C library's.
const NeverMade = "the library hands out none"

func (pool *Pool) unseal(reason string, at *ir.Value) {
	if pool.Unsealed == "" {
		pool.Unsealed = reason
		pool.At = at
	}
}

// strayReason describes targets that may escape.
func (r *Result) strayReason(targets *Set) string {
	for l := range targets.All() {
		if id := r.ObjectOf(l); r.Escaped[id] && r.Leaks[id].At != nil {
			return r.Name(id) + " escapes at " + r.Leaks[id].At.Pos.FileLine()
		}
	}
	return "one may come from memory or code that levcc does not see"
}

// recordUse is a pointer that an operation takes for one to the named struct.
type recordUse struct {
	record  string
	targets *Set
	at      *ir.Value
}

// checkUses unseals the types that an Unknown or escaped pointer is used as. That includes
// any other struct that their handles are used as, or start with.
func (r *Result) checkUses(sealed []*Pool) {
	strays, others := map[string]recordUse{}, map[recordUse]bool{}
	for _, p := range r.Procs {
		for _, use := range r.recordUses(p, sealed) {
			switch _, known := strays[use.record]; {
			case !r.MayEscape(use.targets):
				others[recordUse{record: use.record, targets: use.targets}] = true
			case !known:
				strays[use.record] = use
			}
		}
	}
	records := slices.Sorted(maps.Keys(strays))
	for _, pool := range sealed {
		views := map[string]bool{}
		for other := range others {
			if _, isStray := strays[other.record]; isStray && r.Intersect(other.targets, r.Sets[pool.Node]).Len() > 0 {
				views[other.record] = true
			}
		}
		if use, isStray := strays[pool.Type]; isStray {
			pool.unseal(r.strayReason(use.targets), use.at)
		}
		for _, record := range records {
			if !r.World.API.Public[record] && (views[record] || r.records.StartsWith(pool.Type, record)) {
				pool.unseal(r.strayReason(strays[record].targets), strays[record].at)
			}
		}
	}
}

func (r *Result) recordUses(p *Proc, sealed []*Pool) []recordUse {
	var uses []recordUse
	add := func(record string, pointer Node, at *ir.Value) {
		if record != "" {
			uses = append(uses, recordUse{record, r.Sets[pointer], at})
		}
	}
	for i := range p.Stmts {
		record, pointer := r.usedAs(&p.Stmts[i])
		add(record, pointer, p.Stmts[i].At)
	}
	for v := range p.Func.Values() {
		if node, ok := p.NodeOf(v); ok && (v.Op == ir.OpConvert || v.Op == ir.OpVaArg) {
			add(r.World.API.HandleType(v.Type), node, v)
		}
	}
	for _, a := range p.Accesses {
		if a.At.Op != ir.OpCall && a.At.Op != ir.OpVaArg && promise.RecordName(a.At.Type) != "" {
			add(promise.RecordName(a.At.Type), a.Addr, a.At)
			continue
		}
		// The library's fills and copies show only a size.
		for _, pool := range sealed {
			if d, ok := r.World.Models.Definition(a.At); ok && d.Value == nil && r.records.HasSize(pool.Type, d.Size) {
				add(pool.Type, a.Addr, a.At)
			}
		}
	}
	for _, c := range p.Calls {
		for i, arg := range c.Args {
			if c.Direct != nil && i < len(c.Direct.Func.Sig.Params) && arg.Words == 1 {
				add(r.World.API.HandleType(c.Direct.Func.Sig.Params[i]), arg.First, c.At)
			}
		}
	}
	return uses
}

// usedAs returns a pointer that s takes for one to a struct, and the name of that struct.
func (r *Result) usedAs(s *Stmt) (record string, pointer Node) {
	switch at := s.At; {
	case at == nil || at.Type == nil:
	case at.Op == ir.OpField:
		return promise.RecordName(at.Type), s.Src
	case s.Op == Load && at.Op == ir.OpLoad:
		return r.World.API.HandleType(at.Type), s.Dst
	case s.Op == Store && at.Op == ir.OpStore:
		return r.World.API.HandleType(at.Type), s.Src
	}
	return "", Null
}
