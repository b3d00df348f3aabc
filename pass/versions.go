package pass

// This file shows a client memory SSA.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// Version is one state of a region: of memory that a function's own accesses touch alike.
type Version struct {
	// Name is the region's with a number, as in -pta-dump=memssa.
	Name string
	// Chi or Phi defines it. If both are nil, it is the state on entry.
	Chi *Chi
	Phi *Phi
	// Mus, Chis and Phis use it.
	Mus  []*Mu
	Chis []*Chi
	Phis []*Phi
}

// Mu is a μ: an operation may read a version.
type Mu struct {
	// Op is nil at a return, after which the caller may read it.
	Op      *Op
	Version *Version
	// Condition says in which calling contexts, such as "p→a". It is "true" for all.
	Condition string
}

// Chi is a χ: an operation may write a region, after it has read.
type Chi struct {
	Op       *Op
	Old, New *Version
	// IsMust is set if it overwrites all that the function's own accesses to the region touch. Otherwise Old may live on in New.
	IsMust    bool
	Condition string
}

// Phi is a φ: versions meet at the start of a block.
type Phi struct {
	Block *Block
	// Args is in the order of Block.Preds.
	Args []*Version
	New  *Version
}

// form is the memory SSA of a function, by operation.
type form struct {
	mus  map[*Op][]*Mu
	chis map[*Op][]*Chi
}

// MemorySSA returns the μ and the χ of an operation. All of the function's can be reached from those of its operations.
func (op *Op) MemorySSA() (mus []*Mu, chis []*Chi, err error) {
	s := op.owner()
	err = s.ask(func() error {
		b := s.body(op.Function.code)
		if b.form == nil {
			b.form = b.link(s.memory(op.Function.code).Published())
		}
		mus, chis = b.form.mus[op], b.form.chis[op]
		return nil
	})
	return mus, chis, err
}

func (b *body) link(source memssa.Labelled) *form {
	f := &form{map[*Op][]*Mu{}, map[*Op][]*Chi{}}
	versions := make([]Version, len(source.Defs))
	for i, name := range source.VersionNames() {
		versions[i].Name = name
	}
	for _, block := range source.Func.Blocks {
		b.linkPhis(block, source, versions)
		for _, site := range source.Sites[block.ID] {
			op := b.ops[site.At]
			for _, from := range site.Mus {
				mu := &Mu{op, &versions[from.Version], source.ConditionText(from.Cond)}
				mu.Version.Mus = append(mu.Version.Mus, mu)
				f.mus[op] = append(f.mus[op], mu)
			}
			for _, from := range site.Chis {
				chi := &Chi{op, &versions[from.Old], &versions[from.New], source.IsMust(from), source.ConditionText(from.Cond)}
				chi.Old.Chis = append(chi.Old.Chis, chi)
				chi.New.Chi = chi
				f.chis[op] = append(f.chis[op], chi)
			}
		}
	}
	return f
}

func (b *body) linkPhis(block *ir.Block, source memssa.Labelled, versions []Version) {
	for _, from := range source.Phis[block.ID] {
		phi := &Phi{Block: b.byID[block.ID], New: &versions[from.New]}
		phi.New.Phi = phi
		for _, arg := range from.Args {
			phi.Args = append(phi.Args, &versions[arg])
			versions[arg].Phis = append(versions[arg].Phis, phi)
		}
	}
}
