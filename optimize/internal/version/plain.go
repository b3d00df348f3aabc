package version

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// plainCopy copies an isolated loop on demand. A run that enters a loop in the middle
// finishes that iteration in blocks of its own, so every loop keeps a single entry.
type plainCopy struct {
	root   *ir.Loop
	copies map[copyKey]*ir.Block
}

type copyKey struct {
	block *ir.Block
	// midway is the innermost loop whose iteration began in the fast copy, if any.
	midway *ir.Loop
}

// addPlainCopy leads every failed test into a copy of the loop, and returns the new blocks.
func (v *versioning) addPlainCopy(nest *ir.LoopNest) []*ir.Block {
	c := &plainCopy{root: nest.Of(v.Header), copies: map[copyKey]*ir.Block{}}
	header, edge := c.of(v.Header, nil), v.Header.PredIndex(v.fallback)
	for i, phi := range header.Phis {
		phi.Args = append(phi.Args, v.Header.Phis[i].Args[edge])
	}
	v.fallback.Redirect(v.Header, header)
	// The copies are made while the checks are still jumps, so they have none.
	failures := make([]*ir.Block, len(v.checks))
	for i, check := range v.checks {
		failures[i] = c.of(check.Block.Succs[0], nest.Of(check.Block))
	}
	for i, check := range v.checks {
		check.Block.Exit = ir.If
		check.Block.Control = check
		check.Block.AddEdge(failures[i])
	}
	return slices.Collect(maps.Values(c.copies))
}

// of returns the copy of b, or b itself if it lies outside the loop.
func (c *plainCopy) of(b *ir.Block, midway *ir.Loop) *ir.Block {
	if !c.root.Contains(b) {
		return b
	}
	key := copyKey{b, c.stillMidway(b, midway)}
	if twin := c.copies[key]; twin != nil {
		return twin
	}
	twin := b.Func.NewBlock()
	c.copies[key] = twin
	values := edit.Mapping{}
	for _, phi := range b.Phis {
		values[phi] = b.Func.Clone(phi)
		values[phi].Block = twin
		values[phi].Args = nil
		twin.Phis = append(twin.Phis, values[phi])
	}
	values.CopyBlock(b, twin)
	targets := map[*ir.Block]*ir.Block{}
	for _, s := range b.Succs {
		targets[s] = c.of(s, key.midway)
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
func (c *plainCopy) stillMidway(b *ir.Block, midway *ir.Loop) *ir.Loop {
	for ; midway != nil && midway != c.root.Parent; midway = midway.Parent {
		if midway.Contains(b) && midway.Header != b {
			return midway
		}
	}
	return nil
}
