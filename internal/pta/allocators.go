package pta

// A function with the attribute malloc is taken at its word: each call of it is an
// allocation site. Inside the function the block is still part of other memory, so the
// call reads that memory, hands on the pointers in it, and is never inlined.
//
// So is an allocator that -pta-allocator names, with two differences. To it all blocks are
// escaped memory, also those that it takes back. And the only pointers in a new block are those
// of a block that the call takes back.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// promisedBlock returns the operand for what the callee of v returns, and a function
// that makes v's own result of it once the call has been emitted.
func (b *builder) promisedBlock(v *ir.Value) (returned Operand, finish func()) {
	fn := v.Callee()
	if v.Kind == ir.Ptr && v.Sig.Allocator != nil {
		return Operand{}, func() { b.allocateByPromise(v) }
	}
	if fn == nil || v.Kind != ir.Ptr || !fn.Allocates && !fn.Canonical().Allocates || b.World.Models.Of(v) != nil {
		return b.operand(v), func() {}
	}
	returned = b.newOperand(ir.Ptr, nil)
	return returned, func() {
		block := b.newPromisedBlock(v)
		b.carved = append(b.carved, carving{b.proc, v, returned.First})
		b.access(returned.First, ir.Unbounded, false)
		b.copyBytes(block, returned.First, ir.Unbounded, true)
	}
}

// newPromisedBlock makes the call v an allocation site, which may set the bytes of its block.
func (b *builder) newPromisedBlock(v *ir.Value) Node {
	block := b.allocate()
	b.Objects[b.sites[v]].Promised = true
	b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: block})
	b.access(block, ir.Unbounded, true)
	return block
}

// allocateByPromise makes the result of a named allocator. As with realloc, pointing to the old block too gives the new one its contents.
func (b *builder) allocateByPromise(v *ir.Value) {
	b.newPromisedBlock(v)
	if v.Sig.Allocator.IsImplied {
		// Nobody has said that this is no way to look a handle up.
		b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: b.pool(b.World.API.HandleTypeOf(b.f, v, b.usersOf(v)))})
	}
	for _, i := range v.Sig.Allocator.Blocks {
		b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: b.node(v.Args[i+1])})
	}
}

// passBlocks hands a named allocator its blocks as Unknown pointers. Targets that no promise covers escape.
func (b *builder) passBlocks(c *Call, v *ir.Value) {
	if v.Sig.Allocator == nil {
		return
	}
	for _, i := range v.Sig.Allocator.Blocks {
		block := b.node(v.Args[i+1])
		if block == Null {
			continue
		}
		b.emit(Stmt{Op: Shift, Dst: Sink, Src: block, Step: Step{Kind: Unpromised}})
		whole := b.moved(block, Whole())
		b.access(whole, 1, true)
		b.access(whole, 1, false)
		c.Args[i] = Operand{}
	}
}

// carving is a call of such a function, and the node for what it really returns.
type carving struct {
	proc     *Proc
	call     *ir.Value
	returned Node
}

// mayReachHeader reports whether the shift s is a step back, or rounds an address.
func (s *Stmt) mayReachHeader() bool { return s.At.StepsBack() || s.At.Op == ir.OpConvert }

// followHeaders lets a step back from such a block reach the memory that it was carved
// from, as the allocator's other functions do to find a header. That goes beyond the
// promise, and only adds targets. It reports whether it added constraints.
func (r *Result) followHeaders() bool {
	if !slices.ContainsFunc(r.Objects, func(o *Object) bool { return o.Promised }) {
		return false
	}
	sites, added := map[*ir.Value]bool{}, amendments{}
	for _, p := range r.Procs {
		for i := range p.Stmts {
			s := &p.Stmts[i]
			if s.Op != Shift || !s.mayReachHeader() {
				continue
			}
			found := false
			for l := range r.Sets[s.Src].All() {
				if o := r.Objects[r.ObjectOf(l)]; o.Promised {
					sites[o.Site] = true
					found = true
				}
			}
			if found && !r.Sets[s.Dst].Unknown() {
				added.behind(p, s, Stmt{Op: Copy, Dst: s.Dst, Src: Source, At: s.At, Block: s.Block})
			}
		}
	}
	for _, c := range r.carved {
		if sites[c.call] {
			added.atEnd(c.proc, Stmt{Op: Copy, Dst: Sink, Src: c.returned, At: c.call, Block: c.call.Block})
		}
	}
	r.carved = slices.DeleteFunc(r.carved, func(c carving) bool { return sites[c.call] })
	r.amend(added)
	return len(added) > 0
}
