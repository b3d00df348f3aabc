package pta

// This file is the analyses' part of the memory model, which aliasoracle/model.go
// states: what other code may have done, or may see, where a call synchronizes.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Hazards returns what the code that we cannot see may set up.
func (w World) Hazards(program *ir.Program) libc.Hazard {
	if w.Open || w.Foreign || len(w.Entries) > 0 {
		return libc.AllHazards
	}
	var hazards libc.Hazard
	for _, f := range program.Funcs {
		if f.Blocks == nil {
			// What it calls is among the globals, but its setjmp is in no IR.
			hazards |= libc.Catches
		}
	}
	for _, o := range program.Globals {
		if o.Kind == ir.Function && !o.Canonical().Defined && (w.Inert == nil || !w.Inert(o.Name)) {
			hazards |= w.Models.Hazards(o.Canonical())
		}
	}
	return hazards
}

// hasCompany reports whether there is anyone to synchronize with: a thread, a handler,
// or another process that has been lent memory.
func (p *Program) hasCompany() bool { return p.Hazards&(libc.Threads|libc.Handlers|libc.Loans) != 0 }

// addConcurrent records what an access of p means to other threads.
func (t *EffectTable) addConcurrent(p *Proc, a Access, touched *touch) {
	if a.Write && !p.isInitializer() {
		touched.addTo(&t.running, asRunning)
	}
	// A thread, unlike a callback, goes on using its locals while others look at them.
	if r := t.result; a.Own && r.Hazards&libc.Threads != 0 && r.graph.Reentrant[p.ID] {
		touched.addTo(t.Outside.Footprint(a.Write), asOutside)
	}
}

// Footprint returns Mod or Ref.
func (e *Effects) Footprint(write bool) *Footprint {
	if write {
		return &e.Mod
	}
	return &e.Ref
}

// othersTouch reports whether code outside the known callees of c may write or read
// the targets, given that c lets unknown code run.
func (t *EffectTable) othersTouch(c *Call, targets *Set, write bool, touches func(*Footprint) bool) bool {
	r := t.result
	// Only code that was entered from outside has main, or an unseen catcher, around it.
	entered := r.graph.Reentrant[c.Caller.ID]
	switch {
	case !write && t.catches:
		return true
	case !r.MayBeShared(targets):
		return false
	case entered && write && r.Hazards&libc.Threads != 0:
		return touches(&t.running)
	case entered && !write && r.Hazards&(libc.Threads|libc.Catches) != 0:
		return touches(&t.Read)
	}
	return touches(t.Outside.Footprint(write))
}

// Changes reports whether any code may write the targets once the program has started.
func (t *EffectTable) Changes(targets *Set, size int64) bool {
	return t.Touches(&t.running, targets, size)
}

// Unknown code may step from any member to the others, so what it gets escapes whole. The
// library does not, where it takes a lock or a stream's buffer, and never hands the pointer
// back. There only those bytes escape: the pointers in them get out, they read as Unknown, and
// unknown code may touch them at any time. No Unknown pointer leads to the object.

// escapeBytes lets size bytes at addr escape.
func (b *builder) escapeBytes(addr *ir.Value, size int64) {
	b.writeBytes(addr, size)
	at := b.accessAt(addr, size, false)
	b.load(Operand{}, at, size)
	b.escapedBytes = append(b.escapedBytes, Access{Addr: at, Size: size})
}

// outsideFootprint returns the memory that unknown code can reach by itself.
func (t *EffectTable) outsideFootprint() *Footprint {
	r, all := t.result, &Footprint{}
	all.Merge(t.Footprint(r.Sets[Source], 1))
	for _, a := range r.escapedBytes {
		all.Merge(t.Footprint(r.Sets[a.Addr], a.Size))
	}
	return all
}
