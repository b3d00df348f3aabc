package pta

// Under -pta-api, a handle that goes to Go does not escape. It goes to the pool of its type, a node
// of no procedure, and a handle from Go may be any in that pool. That holds where the types show
// a handle: in the arguments and results of entries and of calls through pointers, and in the slots
// that promise.API.SlotAt knows.
//
// It is sound only if no handle takes another way, so the result is checked. No pointer that is used
// as a handle of the type may be Unknown or have an escaped target. If one does, the type is unsealed:
// its pool escapes and is Unknown, as it would be without the flag, and the program is solved again.

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
)

// Pool holds the handles of one type that Go may have.
type Pool struct {
	// Type is the tag of the struct.
	Type string
	Node Node
	// Unsealed says why the handles escape after all, and At where, if they do.
	Unsealed string
	At       *ir.Value

	// isUsed is set once a handle of the type may cross to or from Go.
	isUsed bool
	// misuse is an operation that takes the address of a slot out of sight.
	misuse *ir.Value
}

// addPools must come before any procedure has nodes.
func (p *Program) addPools() {
	p.pools = map[string]*Pool{}
	if api := p.World.API; api != nil {
		for _, tag := range slices.Sorted(maps.Keys(api.Opaque)) {
			p.pools[tag] = &Pool{Type: tag, Node: p.NumNodes}
			p.NumNodes++
		}
	}
	p.FirstOwned = p.NumNodes
	p.variants = p.World.API.FindVariants(p.IR)
	p.filters = map[promise.Variant]*promise.Variant{}
}

// onlyVariant returns the Step.Only for an access at an offset of the struct t.
func (p *Program) onlyVariant(t *ir.Type, offset int64) *promise.Variant {
	needed := p.variants.Needed(t, offset)
	if needed != (promise.Variant{}) && p.filters[needed] == nil {
		p.filters[needed] = &needed
	}
	return p.filters[needed]
}

// IsPool reports whether n is the node of a pool.
func (p *Program) IsPool(n Node) bool { return firstNode <= n && n < p.FirstOwned }

// Pools returns those of the types whose handles may cross to or from Go, in order.
func (p *Program) Pools() []*Pool {
	var used []*Pool
	for _, tag := range slices.Sorted(maps.Keys(p.pools)) {
		if p.pools[tag].isUsed {
			used = append(used, p.pools[tag])
		}
	}
	return used
}

// pool returns the node for a handle type, or Null for "".
func (b *builder) pool(tag string) Node {
	if tag == "" {
		return Null
	}
	b.pools[tag].isUsed = true
	return b.pools[tag].Node
}

// asHandle gives an operand of the type t its pool, if it is a handle.
func (b *builder) asHandle(o Operand, t *ir.Type) Operand {
	if o.Words == 1 {
		o.Pool = b.pool(b.World.API.HandleType(t))
	}
	return o
}

// receiveHandles gives pools to the parameters and the result of the procedure, and looks at the uses of its slots.
func (b *builder) receiveHandles() {
	if b.World.API == nil {
		return
	}
	for i, t := range b.f.Sig.Params[:min(len(b.f.Sig.Params), len(b.proc.Params))] {
		b.proc.Params[i] = b.asHandle(b.proc.Params[i], t)
	}
	b.proc.Result = b.asHandle(b.proc.Result, b.f.Sig.Result)
	for _, v := range slices.AppendSeq(slices.Clone(b.f.Params), b.f.Values()) {
		tag := b.World.API.SlotAt(b.f, v)
		if tag == "" {
			continue
		}
		for _, user := range b.usersOf(v) {
			if !b.keepsSlot(user, v, tag) {
				b.pools[tag].misuse = v
			}
		}
	}
}

// keepsSlot reports whether user, which is nil for a return, treats addr as the address of a handle and nothing else.
func (b *builder) keepsSlot(user, addr *ir.Value, tag string) bool {
	api := b.World.API
	switch {
	case user == nil:
		return b.f.Sig.Result.Kind != ir.Ptr
	case user.Op == ir.OpLoad || user.Op == ir.OpStore:
		return api.HandleType(user.Type) == tag && !slices.Contains(user.Args[1:], addr)
	case user.Op == ir.OpCall:
		for i, arg := range user.Args[1:] {
			if arg == addr && (i >= len(user.Sig.Params) || api.SlotType(user.Sig.Params[i]) != tag) {
				return false
			}
		}
		return true
	}
	return user.Op.IsCompare() || user.Op == ir.OpIndex || user.Op == ir.OpPhi
}

// slotPool returns the pool that stands in for escaped memory at the load or store v, or Null.
func (b *builder) slotPool(v *ir.Value) Node {
	if v == nil || v.Op != ir.OpLoad && v.Op != ir.OpStore {
		return Null
	}
	if tag := b.World.API.SlotAt(b.f, v.Args[0]); tag == b.World.API.HandleType(v.Type) {
		return b.pool(tag)
	}
	return Null
}

// passHandles gives pools to the operands of a call through a pointer. They count only if that runs Go code.
func (b *builder) passHandles(c *Call, v *ir.Value) {
	if b.World.API == nil || v.Callee() != nil || v.Sig.Allocator != nil {
		return
	}
	for i, t := range v.Sig.Params[:min(len(v.Sig.Params), len(c.Args))] {
		c.Args[i] = b.asHandle(c.Args[i], t)
	}
	c.Result = b.asHandle(c.Result, v.Sig.Result)
}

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

// checkUses unseals the types that an Unknown or escaped pointer is used as. That includes
// any other struct that their handles are used as.
func (r *Result) checkUses(sealed []*Pool) {
	type use struct {
		record  string
		targets *Set
	}
	strays, others := map[string]*Stmt{}, map[use]bool{}
	for _, p := range r.Procs {
		for i := range p.Stmts {
			s := &p.Stmts[i]
			record, pointer := r.usedAs(s)
			switch targets := r.Sets[pointer]; {
			case record == "":
			case !r.MayEscape(targets):
				others[use{record, targets}] = true
			case strays[record] == nil:
				strays[record] = s
			}
		}
	}
	for _, pool := range sealed {
		records := []string{pool.Type}
		for other := range others {
			if strays[other.record] != nil && !r.World.API.Public[other.record] && r.Intersect(other.targets, r.Sets[pool.Node]).Len() > 0 {
				records = append(records, other.record)
			}
		}
		slices.Sort(records[1:])
		for _, record := range records {
			if s := strays[record]; s != nil {
				_, pointer := r.usedAs(s)
				pool.unseal(r.strayReason(r.Sets[pointer]), s.At)
			}
		}
	}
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
