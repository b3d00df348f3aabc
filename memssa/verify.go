package memssa

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Verify checks, by plain data flow and without the dominator tree, that every
// use names the one version that reaches it.
func (m *Form) Verify() error {
	leaving := make([][]Version, m.Func.NumBlocks())
	order := m.Func.ReversePostorder()
	for _, b := range order {
		var state []Version
		if i := slices.IndexFunc(b.Preds, func(p *ir.Block) bool { return leaving[p.ID] != nil }); i >= 0 {
			state = slices.Clone(leaving[b.Preds[i].ID][:m.vars])
		} else {
			state = make([]Version, m.vars)
			for v := range state {
				state[v] = Version(v)
			}
		}
		for _, phi := range m.Phis[b.ID] {
			state[phi.Var] = phi.New
		}
		entering := slices.Clone(state)
		if err := m.verifySites(b, state); err != nil {
			return err
		}
		leaving[b.ID] = append(state, entering...)
	}
	for _, b := range order {
		for edge, p := range b.Preds {
			expected := slices.Clone(leaving[b.ID][len(leaving[b.ID])-m.vars:])
			for _, phi := range m.Phis[b.ID] {
				expected[phi.Var] = phi.Args[edge]
			}
			if !slices.Equal(expected, leaving[p.ID][:m.vars]) {
				return fmt.Errorf("%s: memory SSA: a φ is missing or wrong on the edge from %s to %s", m.Func, p, b)
			}
		}
	}
	return nil
}

func (m *Form) verifySites(b *ir.Block, state []Version) error {
	for _, site := range m.Sites[b.ID] {
		for _, mu := range site.Mus {
			if mu.Version != state[mu.Var] {
				return fmt.Errorf("%s: memory SSA: a μ in %s uses a version that does not reach it", m.Func, b)
			}
		}
		for _, chi := range site.Chis {
			if chi.Old != state[chi.Var] || m.Defs[chi.New].Site != site || m.Defs[chi.New].Var != chi.Var {
				return fmt.Errorf("%s: memory SSA: a χ in %s has a wrong version", m.Func, b)
			}
			state[chi.Var] = chi.New
		}
	}
	return nil
}
