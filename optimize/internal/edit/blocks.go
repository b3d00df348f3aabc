package edit

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Mapping says what stands for some values in a copy. The others stand for themselves.
type Mapping map[*ir.Value]*ir.Value

// Of returns what stands for v.
func (m Mapping) Of(v *ir.Value) *ir.Value { return cmp.Or(m[v], v) }

// Entering maps the φs of b to what they get from a predecessor.
func Entering(b, pred *ir.Block) Mapping {
	m := Mapping{}
	edge := b.PredIndex(pred)
	for _, phi := range b.Phis {
		m[phi] = phi.Args[edge]
	}
	return m
}

// Clone returns a copy of v that is in no block, with each operand replaced.
func Clone(v *ir.Value, operand func(*ir.Value) *ir.Value) *ir.Value {
	twin := v.Block.Func.Clone(v)
	for i, a := range v.Args {
		twin.Args[i] = operand(a)
	}
	return twin
}

// CopyValues appends to one block the operations of another, and adds them to the mapping.
func (m Mapping) CopyValues(from, to *ir.Block) {
	for _, v := range from.Values {
		m[v] = to.Append(Clone(v, m.Of))
	}
}

// CopyPhis is CopyValues for the φs, where the two blocks have their predecessors in the same order.
func (m Mapping) CopyPhis(from, to *ir.Block) {
	for _, phi := range from.Phis {
		m[phi] = Clone(phi, m.Of)
		m[phi].Block = to
		to.Phis = append(to.Phis, m[phi])
	}
}

// CopyBlock is CopyValues, and copies the exit too. The caller adds the edges.
func (m Mapping) CopyBlock(from, to *ir.Block) {
	m.CopyValues(from, to)
	to.Exit = from.Exit
	to.Guess = from.Guess
	to.Control = m.Of(from.Control)
	to.Cases = slices.Clone(from.Cases)
	to.Pos = from.Pos
}

// ExtendPhis gives each φ of b an operand for its newest predecessor: what the mapping has for the φ.
func (m Mapping) ExtendPhis(b *ir.Block) {
	for _, phi := range b.Phis {
		phi.Args = append(phi.Args, m[phi])
	}
}

// Along returns what the φs of b get on the copy of the edge from pred.
func (m Mapping) Along(pred, b *ir.Block) Mapping {
	next := Entering(b, pred)
	for phi, v := range next {
		next[phi] = m.Of(v)
	}
	return next
}

// NewPhisLike gives b a φ for each of another block's, with the mapping's operand for its one predecessor.
func (m Mapping) NewPhisLike(b, other *ir.Block) Mapping {
	phis := Mapping{}
	for _, phi := range other.Phis {
		twin := b.NewPhi(phi.Kind, phi.Pos)
		twin.Name = phi.Name
		twin.Type = phi.Type
		twin.Args[0] = m[phi]
		phis[phi] = twin
	}
	return phis
}

// IsCopyable reports whether a block's values can pass through scalar locals, and
// none of them must stay one operation.
func IsCopyable(b *ir.Block) bool {
	return !slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		return v.Kind == ir.Struct || v.Op == ir.OpVLA || v.Op == ir.OpCall && v.Sig.ReturnsTwice
	})
}

// Isolate makes the blocks independent of SSA form, so that they can be copied:
// what they define reaches other blocks through locals, until Func.Promote.
func Isolate(f *ir.Func, blocks []*ir.Block) {
	isolate(f, blocks, func(home, other *ir.Block, isPhi bool) bool { return other == home && !isPhi })
}

// IsolateLoops is Isolate for innermost loops that are copied whole. Within each, SSA form stays.
func IsolateLoops(f *ir.Func, loops []*ir.Loop) {
	var blocks []*ir.Block
	loopOf := map[*ir.Block]*ir.Loop{}
	for _, loop := range loops {
		blocks = append(blocks, loop.Blocks...)
		for _, b := range loop.Blocks {
			loopOf[b] = loop
		}
	}
	isolate(f, blocks, func(home, other *ir.Block, _ bool) bool { return loopOf[home] == loopOf[other] })
}

// isolate spares the uses that staysInside picks, by the blocks of the definition and of the user.
func isolate(f *ir.Func, blocks []*ir.Block, staysInside func(home, other *ir.Block, isPhi bool) bool) {
	users := f.Users()
	controlled := map[*ir.Value][]*ir.Block{}
	for _, b := range f.Blocks {
		if b.Control != nil && !staysInside(b.Control.Block, b, false) {
			controlled[b.Control] = append(controlled[b.Control], b)
		}
	}
	for _, b := range blocks {
		isInside := func(user *ir.Value) bool { return user == nil || staysInside(b, user.Block, user.Op == ir.OpPhi) }
		for _, v := range slices.Concat(b.Phis, b.Values) {
			// The loads that an earlier spill has added are used where they stand.
			if int(v.ID) >= len(users) {
				continue
			}
			outside := slices.DeleteFunc(users[v.ID], isInside)
			if len(outside)+len(controlled[v]) > 0 {
				f.Spill(v, outside, controlled[v])
			}
		}
	}
}

// CopyFor gives pred, a predecessor of the isolated block b, a copy of b.
func CopyFor(b, pred *ir.Block) *ir.Block {
	twin := b.Func.NewBlock()
	m := Entering(b, pred)
	m.CopyBlock(b, twin)
	pred.Redirect(b, twin)
	for _, s := range b.Succs {
		twin.AddEdge(s)
		m.Along(b, s).ExtendPhis(s)
	}
	return twin
}

// SplitBefore moves v, what follows it and the exit to a new block. It leaves the old one without an exit.
func SplitBefore(v *ir.Value) *ir.Block {
	// A search from the end takes no longer than the move.
	i := len(v.Block.Values) - 1
	for v.Block.Values[i] != v {
		i--
	}
	return v.Block.SplitAt(i)
}

// Unlink takes v out of its block, so that it can be put elsewhere.
func Unlink(v *ir.Value) {
	i := slices.Index(v.Block.Values, v)
	v.Block.Values = slices.Delete(v.Block.Values, i, i+1)
}

// Edge is operations that belong on the edge between two blocks.
type Edge struct {
	From, To *ir.Block
	Values   []*ir.Value
}

// Exits returns the edges that leave a loop.
func Exits(loop *ir.Loop) []Edge {
	var exits []Edge
	for _, b := range loop.Blocks {
		for _, s := range b.Succs {
			if !loop.Contains(s) {
				exits = append(exits, Edge{From: b, To: s})
			}
		}
	}
	return exits
}

// PlaceOnEdges puts the operations there, in a new block where neither end will do.
func PlaceOnEdges(edges []Edge) {
	between := map[[2]*ir.Block]*ir.Block{}
	for _, e := range edges {
		switch key := [2]*ir.Block{e.From, e.To}; {
		case len(e.Values) == 0:
		case len(e.From.Succs) == 1:
			e.From.Insert(len(e.From.Values), e.Values...)
		case len(e.To.Preds) == 1:
			e.To.Insert(0, e.Values...)
		default:
			if between[key] == nil {
				between[key] = e.From.SplitEdge(e.To)
			}
			between[key].Insert(len(between[key].Values), e.Values...)
		}
	}
}
