package edit

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// LoopCopy copies an isolated loop on demand. A run that enters a loop in the middle
// finishes that iteration in blocks of its own, so every loop keeps a single entry.
type LoopCopy struct {
	root   *ir.Loop
	copies map[copyKey]*ir.Block
}

type copyKey struct {
	block *ir.Block
	// midway is the innermost loop whose iteration began in the original, if any.
	midway *ir.Loop
}

// CopyLoopFor gives entry, a predecessor of the header, a copy of the loop.
func CopyLoopFor(loop *ir.Loop, entry *ir.Block) *LoopCopy {
	c := &LoopCopy{root: loop, copies: map[copyKey]*ir.Block{}}
	header, edge := c.Of(loop.Header, nil), loop.Header.PredIndex(entry)
	for i, phi := range header.Phis {
		phi.Args = append(phi.Args, loop.Header.Phis[i].Args[edge])
	}
	entry.Redirect(loop.Header, header)
	return c
}

// Blocks returns the new ones, in no order.
func (c *LoopCopy) Blocks() []*ir.Block { return slices.Collect(maps.Values(c.copies)) }

// Of returns the copy of b, or b itself if it lies outside the loop. midway is nil unless the run enters a loop in the middle.
func (c *LoopCopy) Of(b *ir.Block, midway *ir.Loop) *ir.Block {
	if !c.root.Contains(b) {
		return b
	}
	key := copyKey{b, c.stillMidway(b, midway)}
	if twin := c.copies[key]; twin != nil {
		return twin
	}
	twin := b.Func.NewBlock()
	c.copies[key] = twin
	values := Mapping{}
	for _, phi := range b.Phis {
		values[phi] = b.Func.Clone(phi)
		values[phi].Block = twin
		values[phi].Args = nil
		twin.Phis = append(twin.Phis, values[phi])
	}
	values.CopyBlock(b, twin)
	targets := map[*ir.Block]*ir.Block{}
	for _, s := range b.Succs {
		targets[s] = c.Of(s, key.midway)
		twin.AddEdge(targets[s])
		for i, phi := range targets[s].Phis {
			phi.Args = append(phi.Args, values.Of(s.Phis[i].Args[s.PredIndex(b)]))
		}
	}
	for i := range twin.Cases {
		twin.Cases[i].Target = targets[twin.Cases[i].Target]
	}
	return twin
}

// stillMidway returns the innermost loop, from midway outwards, whose iteration goes on at b.
func (c *LoopCopy) stillMidway(b *ir.Block, midway *ir.Loop) *ir.Loop {
	for ; midway != nil && midway != c.root.Parent; midway = midway.Parent {
		if midway.Contains(b) && midway.Header != b {
			return midway
		}
	}
	return nil
}
