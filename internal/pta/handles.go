package pta

// Under -pta-api, a handle that goes to Go does not escape. It goes to the pool of its type, a node
// of no procedure, and a handle from Go may be any in that pool. That holds where the types show
// a handle: in the arguments and results of entries and of calls through pointers, and in the slots
// that promise.API.SlotAt knows.
//
// It is sound only if no handle takes another way, so the result is checked. No pointer that is used
// as a handle of the type may be Unknown or have an escaped target. If one does, the type is unsealed:
// its pool escapes and is Unknown, as it would be without the flag, and the program is solved again.
// Where one handle type starts with another, Go may pass either for the other, so their pools hold the same.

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
	p.records = p.World.API.FindRecords(p.IR)
	p.filters = map[promise.Variant]*promise.Variant{}
}

// joinPools emits the flow between the pools of types that are derived from each other.
func (b *builder) joinPools() {
	tags := slices.Sorted(maps.Keys(b.pools))
	for _, tag := range tags {
		for _, head := range tags {
			if b.records.StartsWith(tag, head) {
				b.emit(Stmt{Op: Copy, Dst: b.pools[head].Node, Src: b.pools[tag].Node})
				b.emit(Stmt{Op: Copy, Dst: b.pools[tag].Node, Src: b.pools[head].Node})
			}
		}
	}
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
