// Package memssa puts memory into SSA form, with the μ and χ operators of Chow
// et al. and the context conditions of Yu et al.'s LevPA.
//
//	μ(v, C)             the statement may read v, in the contexts where C holds
//	v' = χ(v, C, may)   it may write v there
//	v' = χ(v, C, must)  it overwrites v there
//	v' = φ(v, ...)      versions of v meet
//
// The client chooses the variables and says which statements touch them; the
// builder places the φs and links each use to its definition. LevPA's variables
// are memory cells and parameterized spaces, SFS's are access equivalence
// classes, and the optimizer's are regions of what a function accesses
// (aliasoracle.Memory).
//
// The package serves levcc's own passes: its types refer to the internal IR.
package memssa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
)

// Var numbers the variables of a Form from zero.
type Var int32

// Version is one definition of a variable. Version(v) is v's value on entry.
type Version int32

// Mu is a use.
type Mu struct {
	Var     Var
	Cond    cond.Cond
	Version Version
}

// Chi is a definition that may keep the old value.
type Chi struct {
	Var      Var
	Cond     cond.Cond
	Must     bool
	Old, New Version
}

// Phi merges one version from each predecessor of its block.
type Phi struct {
	Var  Var
	New  Version
	Args []Version
	// hidden is the version that was current in the block's dominator.
	hidden Version
}

// Site is a statement that touches memory. It reads before it writes.
type Site struct {
	// At is nil for the uses at a return.
	At   *ir.Value
	Mus  []Mu
	Chis []Chi
	// Block and Index say where it stands among the sites.
	Block *ir.Block
	Index int
}

// Def is where a version comes from: a χ of Site, a Phi, or else the entry.
type Def struct {
	Var   Var
	Block *ir.Block
	Site  *Site
	Must  bool
	Phi   *Phi
}

// Form is the memory SSA of one function.
type Form struct {
	Func *ir.Func
	// Sites and Phis are by block ID, and Defs by version.
	Sites [][]*Site
	Phis  [][]*Phi
	Defs  []Def

	vars int
	// uses is by version, for the variables that are linked.
	uses   [][]Use
	linked []bool
}

// New returns a form without sites.
func New(f *ir.Func, vars int) *Form {
	m := &Form{Func: f, vars: vars, Sites: make([][]*Site, f.NumBlocks()), Phis: make([][]*Phi, f.NumBlocks())}
	for v := range Var(vars) {
		m.Defs = append(m.Defs, Def{Var: v, Block: f.Entry()})
	}
	return m
}

// Add appends a site to a block. Build fills in its versions.
func (m *Form) Add(b *ir.Block, site *Site) {
	site.Block = b
	site.Index = len(m.Sites[b.ID])
	m.Sites[b.ID] = append(m.Sites[b.ID], site)
}

// Build places the φs and numbers the versions.
func (m *Form) Build(dom *ir.DomTree) {
	defining, chis := make([][]*ir.Block, m.vars), 0
	for _, b := range dom.Order {
		for _, site := range m.Sites[b.ID] {
			chis += len(site.Chis)
			for _, chi := range site.Chis {
				if list := defining[chi.Var]; len(list) == 0 || list[len(list)-1] != b {
					defining[chi.Var] = append(list, b)
				}
			}
		}
	}
	// There are about as many φs as χ.
	m.Defs = slices.Grow(m.Defs, 2*chis)
	current := make([]Version, m.vars)
	var joins []*ir.Block
	for v, blocks := range defining {
		current[v] = Version(v)
		if v == 0 || !slices.Equal(blocks, defining[v-1]) {
			joins = dom.Joins(blocks)
		}
		edges := 0
		for _, b := range joins {
			edges += len(b.Preds)
		}
		phis, args := make([]Phi, len(joins)), make([]Version, edges)
		for i, b := range joins {
			phi := &phis[i]
			phi.Var = Var(v)
			phi.Args = args[:len(b.Preds):len(b.Preds)]
			args = args[len(b.Preds):]
			phi.New = m.define(Def{Var: phi.Var, Block: b, Phi: phi})
			m.Phis[b.ID] = append(m.Phis[b.ID], phi)
		}
	}
	m.rename(dom, m.Func.Entry(), current)
}

func (m *Form) define(d Def) Version {
	m.Defs = append(m.Defs, d)
	return Version(len(m.Defs) - 1)
}

func (m *Form) rename(dom *ir.DomTree, b *ir.Block, current []Version) {
	for _, phi := range m.Phis[b.ID] {
		phi.hidden = current[phi.Var]
		current[phi.Var] = phi.New
	}
	for _, site := range m.Sites[b.ID] {
		for i := range site.Mus {
			site.Mus[i].Version = current[site.Mus[i].Var]
		}
		for i := range site.Chis {
			chi := &site.Chis[i]
			chi.Old = current[chi.Var]
			chi.New = m.define(Def{Var: chi.Var, Block: b, Site: site, Must: chi.Must})
			current[chi.Var] = chi.New
		}
	}
	for _, s := range b.Succs {
		if phis := m.Phis[s.ID]; len(phis) > 0 {
			edge := s.PredIndex(b)
			for _, phi := range phis {
				phi.Args[edge] = current[phi.Var]
			}
		}
	}
	for _, child := range dom.Children(b) {
		m.rename(dom, child, current)
	}
	for _, site := range slices.Backward(m.Sites[b.ID]) {
		for _, chi := range slices.Backward(site.Chis) {
			current[chi.Var] = chi.Old
		}
	}
	for _, phi := range m.Phis[b.ID] {
		current[phi.Var] = phi.hidden
	}
}
