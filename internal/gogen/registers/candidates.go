package registers

// This file measures, for pressure.go, how long each variable lives and how often it is used.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// pollInterval is the times that a poll is passed for each call that it makes.
const pollInterval = 256

// candidate is a variable that competes for a register.
type candidate struct {
	*Variable
	class class
	live  liveRange
	// The expected reads, assignments and φs in one call. An argument is moved anyway, and is no read.
	reads, writes, merges float64
	// firstReads is reads, with those in an inner loop of an interpreter counted once.
	firstReads float64
	// dispatch is the loop for each turn of which it gets a value, if that has a dispatch.
	dispatch *ir.Loop
}

// site is a point that matters for the choice: a call, the start of a loop, or a peak of pressure.
type site struct {
	point
	frequency float64
	// statement is the one that calls, if any.
	statement *ir.Value
	// excess counts the registers that a peak lacks.
	excess int
}

// usage is what one pass over the function finds.
type usage struct {
	*Allocation
	liveness   *liveness
	candidates []*candidate
	of         map[*Variable]*candidate
	// calls lists, in order, those in a loop or after a dispatch. headers lists the starts of loops.
	calls, headers []site

	frameReads float64
	// repeats is how often the block at hand runs in one turn of its dispatch, at most.
	repeats               float64
	threadUses, frameUses []point
}

func (a *Allocation) measureUsage(c *coalescer, values []*ir.Value) *usage {
	u := &usage{Allocation: a, liveness: c.liveness, of: map[*Variable]*candidate{}}
	for _, v := range values {
		if v.Kind.IsScalar() {
			u.noteDefinition(v, c.rangeOf(c.webOf(v)))
		}
	}
	for _, b := range a.Dom.Order {
		u.noteBlock(b)
	}
	entry := point{a.Entry(), 0}
	u.candidates = append(u.candidates, &candidate{Variable: a.Thread, live: u.liveness.between(entry, u.threadUses)})
	if len(u.frameUses) > 0 {
		u.candidates = append(u.candidates, &candidate{Variable: a.FrameBase, live: u.liveness.between(entry, u.frameUses), reads: u.frameReads})
	}
	return u
}

func (u *usage) noteDefinition(v *ir.Value, live liveRange) {
	c := u.of[u.VariableOf(v)]
	if c == nil {
		c = &candidate{Variable: u.VariableOf(v), class: classOf(v.Kind), live: live}
		u.of[c.Variable] = c
		u.candidates = append(u.candidates, c)
	}
	switch {
	case v.Op == ir.OpPhi:
		c.merges += u.Frequency[v.Block.ID]
	case v.Block != nil:
		c.writes += u.Frequency[v.Block.ID]
	}
	if loop := u.DispatchAround(v.Block); loop != nil && u.Loops.Of(v.Block) == loop && u.RunsInMostTurns(v.Block, loop) {
		c.dispatch = loop
	}
}

func (u *usage) noteBlock(b *ir.Block) {
	frequency := u.Frequency[b.ID]
	start := point{b, u.liveness.start[b.ID]}
	u.repeats = 1
	for loop := u.Loops.Of(b); loop != nil && loop != u.DispatchAround(b); loop = loop.Parent {
		u.repeats *= ir.AssumedTrips
	}
	if loop := u.Loops.Of(b); loop != nil && loop.Header == b {
		u.headers = append(u.headers, site{point: start})
	}
	if u.Polls[b] && u.DispatchAround(b) != nil {
		u.calls = append(u.calls, site{point: start, frequency: frequency / pollInterval})
	}
	if u.Polls[b] || b.Exit == ir.Return && u.Frame.MayExistIn(b) {
		u.threadUses = append(u.threadUses, start)
	}
	for _, v := range b.Values {
		if !u.IsFolded(v) {
			u.noteStatement(v, frequency)
		}
	}
	if b.Control != nil {
		exit := point{b, u.liveness.end[b.ID] - 2}
		u.noteOperand(b.Control, exit, frequency)
		if u.hasFoldedCall(b.Control) {
			u.noteCall(nil, exit)
		}
	}
	for _, next := range b.Succs {
		u.noteCopies(b, next)
	}
}

func (u *usage) noteStatement(v *ir.Value, frequency float64) {
	at := point{v.Block, u.liveness.defs[v.ID].at - 1}
	for _, operand := range v.Args {
		if v.Op == ir.OpCall && !u.IsFolded(operand) {
			u.noteOperand(operand, at, 0)
		} else {
			u.noteOperand(operand, at, frequency)
		}
	}
	if u.Clobbers(v) || slices.ContainsFunc(v.Args, u.hasFoldedCall) {
		u.noteCall(v, at)
	}
}

func (u *usage) hasFoldedCall(v *ir.Value) bool {
	return u.AnyPart(v, func(part *ir.Value) bool { return u.IsFolded(part) && u.Clobbers(part) })
}

func (u *usage) noteOperand(v *ir.Value, at point, weight float64) {
	u.noteReads(v, weight)
	if u.AnyPart(v, u.InFrame) {
		u.frameReads += weight
		u.frameUses = append(u.frameUses, at)
	}
}

func (u *usage) noteReads(v *ir.Value, weight float64) {
	u.EachLeaf(v, func(leaf *ir.Value) {
		if c := u.of[u.VariableOf(leaf)]; c != nil {
			c.reads += weight
			c.firstReads += weight / u.repeats
		}
	})
}

func (u *usage) noteCall(statement *ir.Value, at point) {
	u.threadUses = append(u.threadUses, at)
	if u.Loops.Of(at.block) != nil || u.DispatchAround(at.block) != nil {
		u.calls = append(u.calls, site{point: at, statement: statement, frequency: u.Frequency[at.block.ID]})
	}
}

func (u *usage) noteCopies(from, to *ir.Block) {
	frequency := min(u.Frequency[to.ID], u.Frequency[from.ID]/float64(len(from.Succs)))
	u.eachIncoming(from, to, func(phi, operand *ir.Value) {
		if c := u.of[u.VariableOf(phi)]; c != nil && u.VariableOf(operand) != c.Variable {
			c.writes += frequency
			u.noteReads(operand, frequency)
		}
	})
}
