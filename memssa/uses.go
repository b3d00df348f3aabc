package memssa

import "github.com/levcc/levcc/internal/ir"

// Use is a place that a version flows to: a Site, or else an operand of a Phi.
type Use struct {
	Site *Site
	Phi  *Phi
	// Block is that of the site, or the predecessor from which the φ gets the version.
	Block *ir.Block
	// Next is the version that follows, by the φ or the site's χ. It is the used one
	// itself where the site only reads.
	Next Version
}

// Uses returns the def-use edges from a version.
func (m *Form) Uses(version Version) []Use {
	v := m.Defs[version].Var
	if m.uses == nil {
		m.uses = make([][]Use, len(m.Defs))
		m.linked = make([]bool, m.vars)
	}
	if !m.linked[v] {
		m.linked[v] = true
		m.link(v)
	}
	return m.uses[version]
}

func (m *Form) link(v Var) {
	for _, b := range m.Func.Blocks {
		if phi := m.PhiOf(b, v); phi != nil {
			for i, arg := range phi.Args {
				m.uses[arg] = append(m.uses[arg], Use{Phi: phi, Block: b.Preds[i], Next: phi.New})
			}
		}
		for _, site := range m.Sites[b.ID] {
			if chi := site.ChiOf(v); chi != nil {
				m.uses[chi.Old] = append(m.uses[chi.Old], Use{Site: site, Block: b, Next: chi.New})
			} else if mu := site.MuOf(v); mu != nil {
				m.uses[mu.Version] = append(m.uses[mu.Version], Use{Site: site, Block: b, Next: mu.Version})
			}
		}
	}
}

// find returns the element for v of a list that is sorted by variable, or nil.
func find[E Mu | Chi | *Phi](list []E, v Var, variable func(*E) Var) *E {
	for low, high := 0, len(list); low < high; {
		switch middle := (low + high) / 2; {
		case variable(&list[middle]) < v:
			low = middle + 1
		case variable(&list[middle]) > v:
			high = middle
		default:
			return &list[middle]
		}
	}
	return nil
}

// MuOf returns the site's μ of v, or nil. The site must list its variables in order.
func (s *Site) MuOf(v Var) *Mu { return find(s.Mus, v, func(mu *Mu) Var { return mu.Var }) }

// ChiOf is MuOf for the χ.
func (s *Site) ChiOf(v Var) *Chi { return find(s.Chis, v, func(chi *Chi) Var { return chi.Var }) }

// PhiOf returns the φ of v in b, or nil.
func (m *Form) PhiOf(b *ir.Block, v Var) *Phi {
	if phi := find(m.Phis[b.ID], v, func(phi **Phi) Var { return (*phi).Var }); phi != nil {
		return *phi
	}
	return nil
}
