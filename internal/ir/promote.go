package ir

import "slices"

// Promote turns into SSA values the scalar locals that are only loaded and
// stored whole. Like ccgo, it starts them at zero.
func (f *Func) Promote() {
	f.RemoveUnreachable()
	p := promoter{f: f, slot: f.promotable()}
	if len(p.slot) == 0 {
		return
	}
	p.dom = f.Dominators()
	p.placePhis()
	p.rename(f.Entry())
	f.Locals = slices.DeleteFunc(f.Locals, func(o *Object) bool { return p.slot[o] != nil })
	f.ResolveCopies()
	f.RemoveDead()
	f.removeTrivialPhis()
}

type promotedLocal struct {
	obj    *Object
	stores []*Block
	// exposed lists the blocks in which a load takes its value from another block.
	exposed []*Block
	current *Value
}

type promoter struct {
	f    *Func
	dom  *DomTree
	slot map[*Object]*promotedLocal
	phis map[*Value]*promotedLocal
}

// Promotable reports whether Promote would remove a local.
func (f *Func) Promotable() bool { return len(f.Locals) > 0 && len(f.promotable()) > 0 }

func (f *Func) promotable() map[*Object]*promotedLocal {
	slots := map[*Object]*promotedLocal{}
	for _, o := range f.Locals {
		if o.Type.Kind.IsScalar() && !o.Pinned {
			slots[o] = &promotedLocal{obj: o, current: f.Const(o.Type.Kind, 0)}
		}
	}
	for v := range f.Values() {
		for i, a := range v.Args {
			if a.Op != OpAddr {
				continue
			}
			whole := i == 0 && (v.Op == OpLoad || v.Op == OpStore) && !v.Volatile &&
				a.Obj.Kind == Local && v.AccessKind() == a.Obj.Type.Kind
			if !whole {
				delete(slots, a.Obj)
			}
		}
	}
	for _, b := range f.Blocks {
		if b.Control != nil && b.Control.Op == OpAddr {
			delete(slots, b.Control.Obj)
		}
	}
	return slots
}

func (p *promoter) accessed(v *Value) *promotedLocal {
	if (v.Op == OpLoad || v.Op == OpStore) && v.Args[0].Op == OpAddr {
		return p.slot[v.Args[0].Obj]
	}
	return nil
}

func (p *promoter) placePhis() {
	for v := range p.f.Values() {
		local := p.accessed(v)
		if local == nil || len(local.stores) > 0 && local.stores[len(local.stores)-1] == v.Block {
			continue
		}
		if v.Op == OpStore {
			local.stores = append(local.stores, v.Block)
		} else {
			local.exposed = append(local.exposed, v.Block)
		}
	}
	p.phis = map[*Value]*promotedLocal{}
	for _, o := range p.f.Locals {
		local := p.slot[o]
		if local == nil || len(local.exposed) == 0 {
			continue
		}
		for _, b := range p.dom.joinsBelow(p.scopeOf(local), local.stores) {
			phi := b.NewPhi(o.Type.Kind, o.Pos)
			phi.Name = o.Name
			p.phis[phi] = local
		}
	}
}

// scopeOf returns a block that dominates all accesses of a local, and that stores it before any load, or
// else the entry. Without that bound, each local of a ladder of gotos would get a φ on every rung.
func (p *promoter) scopeOf(local *promotedLocal) *Block {
	top := p.dom.CommonOf(slices.Concat(local.stores, local.exposed))
	if slices.Contains(local.stores, top) && !slices.Contains(local.exposed, top) {
		return top
	}
	return p.f.Entry()
}

func (p *promoter) rename(b *Block) {
	type saved struct {
		local *promotedLocal
		value *Value
	}
	var undo []saved
	assign := func(local *promotedLocal, v *Value) {
		undo = append(undo, saved{local, local.current})
		local.current = v
	}
	for _, phi := range b.Phis {
		if local := p.phis[phi]; local != nil {
			assign(local, phi)
		}
	}
	for _, v := range b.Values {
		switch local := p.accessed(v); {
		case local == nil:
		case v.Op == OpLoad:
			v.Replace(local.current)
		default:
			stored := v.Args[1].Resolved()
			if stored.Name == "" && stored.Block != nil {
				stored.Name = local.obj.Name
			}
			assign(local, stored)
			v.Remove()
		}
	}
	for _, s := range b.Succs {
		if len(s.Phis) == 0 {
			continue
		}
		i := s.PredIndex(b)
		for _, phi := range s.Phis {
			if local := p.phis[phi]; local != nil {
				phi.Args[i] = local.current
			}
		}
	}
	for _, c := range p.dom.Children(b) {
		p.rename(c)
	}
	for _, u := range slices.Backward(undo) {
		u.local.current = u.value
	}
}

// Spill routes through a new local every use of v outside its block, so that
// the block can be copied or bypassed. Promote restores SSA form.
func (f *Func) Spill(v *Value, users []*Value, controlled []*Block) {
	local := f.NewLocal(v.Name, f.ScalarType(v.Kind), v.Pos)
	if v.Kind == Struct {
		local.Type = v.Type
	}
	addr := f.Addr(local)
	load := func(b *Block, at int) *Value {
		l := f.NewValue(OpLoad, v.Kind, v.Pos, addr)
		l.Type = local.Type
		b.Insert(at, l)
		return l
	}
	for _, u := range users {
		for i, a := range u.Args {
			switch {
			case a != v:
			case u.Op == OpPhi:
				if pred := u.Block.Preds[i]; pred != v.Block {
					u.Args[i] = load(pred, len(pred.Values))
				}
			case u.Block != v.Block:
				u.Args[i] = load(u.Block, slices.Index(u.Block.Values, u))
			}
		}
	}
	for _, b := range controlled {
		if b != v.Block {
			b.Control = load(b, len(b.Values))
		}
	}
	store := f.NewValue(OpStore, Void, v.Pos, addr, v)
	store.Type = local.Type
	v.Block.Insert(slices.Index(v.Block.Values, v)+1, store)
}
