package pta

// Under -pta-assume=strict-aliasing, accesses have tags (ir.Tag). Andersen's solver
// moves pointers only between accesses whose tags admit each other. This file gives
// the same rule for calls.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Tag returns that of the access which a Load or Store comes from.
func (s *Stmt) Tag() *ir.Tag {
	if s.At == nil || s.Op != Load && s.Op != Store {
		return nil
	}
	return s.At.Tag
}

// typeTable numbers the parts of tags, for the footprints that list them.
type typeTable struct {
	numbers    map[ir.Part]uint32
	footprints map[*ir.Tag]*touch
}

// anyMember stands for all the parts of a kind.
const anyMember = "*"

func (t *typeTable) number(part ir.Part) uint32 {
	n, ok := t.numbers[part]
	if !ok {
		n = uint32(len(t.numbers))
		t.numbers[part] = n
	}
	return n
}

func (t *typeTable) footprint(tag *ir.Tag) *touch {
	f := t.footprints[tag]
	if f == nil {
		f = &touch{}
		for _, part := range tag.Parts {
			f.parts.add(t.number(part))
			f.parts.add(t.number(ir.Part{Kind: part.Kind, Member: anyMember}))
		}
		t.footprints[tag] = f
	}
	return f
}

// admits is ir.Tag.Admits for all the tags in f.
func (t *typeTable) admits(f *Footprint, tag *ir.Tag) bool {
	has := func(part ir.Part) bool {
		n, ok := t.numbers[part]
		return ok && f.parts.has(n)
	}
	return slices.ContainsFunc(tag.Parts, func(part ir.Part) bool {
		if part.Member == "" {
			return has(ir.Part{Kind: part.Kind, Member: anyMember})
		}
		return has(part) || has(ir.Part{Kind: part.Kind})
	})
}

func (r *Result) effectsByType() *EffectTable {
	if r.typedEffects == nil {
		r.typedEffects = r.newEffects(&typeTable{map[ir.Part]uint32{}, map[*ir.Tag]*touch{}})
	}
	return r.typedEffects
}

// SparesAll is TypesSpare for an access that may be anywhere, and perhaps has no tag. The
// answer rests on no set of targets.
func (r *Result) SparesAll(c *Call, tag *ir.Tag, write bool) bool {
	if c.Direct == nil {
		return false
	}
	t := r.Effects()
	if tag != nil {
		t = r.effectsByType()
	}
	e := t.OfCallee(c)
	f := e.Footprint(write)
	return !e.SyncsAny && !f.some && (tag == nil || !t.types.admits(f, tag))
}

// TypesSpare reports whether nothing that c lets run writes what a read with the tag
// gets, or reads what a write with the tag stored. It judges the accesses that have
// tags by those alone, and the others by their targets.
func (r *Result) TypesSpare(c *Call, targets *Set, size int64, tag *ir.Tag, write bool) bool {
	t := r.effectsByType()
	direct, outside := t.calleesTouch(c, targets, write, func(f *Footprint) bool { return t.types.admits(f, tag) || t.Touches(f, targets, size) })
	return !direct && !outside
}
