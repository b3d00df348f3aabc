package values

// This part of simplify merges φs that always hold the same value, as those do that removing several loads
// of one address leaves in a loop. It is Simpson's value numbering in reverse postorder: values count as
// equal until a round over the function shows otherwise. If the rounds do not settle, nothing is merged.

import (
	"encoding/binary"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxNumberingRounds allows for loops nested a few deep, and keeps the time linear.
const maxNumberingRounds = 10

// merge identifies what a φ computes. Its operands are their leaders' IDs.
type merge struct {
	block    *ir.Block
	kind     ir.Kind
	operands string
}

// numbering holds, by value ID, the first value that is taken to be equal. That is nil until a round has reached the value.
type numbering []*ir.Value

// MergePhis is the pass simplify, for φs.
func MergePhis(j *job.Job) {
	if !slices.ContainsFunc(j.Func.Blocks, func(b *ir.Block) bool { return len(b.Phis) > 1 }) {
		return
	}
	dom := j.Facts().Dominators()
	leaders := make(numbering, j.Func.NumValues())
	for rounds := 1; leaders.refine(dom.Order); rounds++ {
		if rounds == maxNumberingRounds {
			return
		}
	}
	for _, b := range dom.Order {
		first := map[*ir.Value]*ir.Value{}
		for _, phi := range b.Phis {
			leader := leaders[phi.ID]
			twin := first[leader]
			if leader.Block == nil || leader.Block != b && dom.Dominates(leader.Block, b) {
				twin = leader
			}
			if twin == nil {
				first[leader] = phi
			} else if j.AllowOnce("merged equal variables") {
				phi.Replace(twin)
			}
		}
	}
}

func (leaders numbering) of(v *ir.Value) *ir.Value {
	if v.Op != ir.OpPhi && !v.Op.IsPure() {
		return v
	}
	return leaders[v.ID]
}

// refine is one round. It reports whether a leader has changed.
func (leaders numbering) refine(order []*ir.Block) (changed bool) {
	merges := map[merge]*ir.Value{}
	expressions := map[expression]*ir.Value{}
	set := func(v, leader *ir.Value) {
		changed = changed || leaders[v.ID] != leader
		leaders[v.ID] = leader
	}
	for _, b := range order {
		// The φs of a block read their operands at once.
		found := make([]*ir.Value, len(b.Phis))
		for i, phi := range b.Phis {
			found[i] = leaders.ofPhi(phi, merges)
		}
		for i, phi := range b.Phis {
			set(phi, found[i])
		}
		for _, v := range b.Values {
			if v.Op.IsPure() {
				set(v, firstWith(expressions, expressionOf(v, leaders.of), v))
			}
		}
	}
	return changed
}

func (leaders numbering) ofPhi(phi *ir.Value, merges map[merge]*ir.Value) *ir.Value {
	var operands []byte
	var only *ir.Value
	differs := false
	for _, a := range phi.Args {
		leader := leaders.of(a)
		if leader == nil {
			continue
		}
		differs = differs || only != nil && leader != only
		only = leader
		operands = binary.AppendUvarint(operands, uint64(leader.ID))
	}
	if !differs && only.Kind == phi.Kind {
		return only
	}
	return firstWith(merges, merge{phi.Block, phi.Kind, string(operands)}, phi)
}

// firstWith returns the value that the table has for the key, which becomes v if there is none.
func firstWith[Key comparable](table map[Key]*ir.Value, key Key, v *ir.Value) *ir.Value {
	if table[key] == nil {
		table[key] = v
	}
	return table[key]
}
