package ir

import "slices"

// ResolveCopies completes the calls of Replace and Remove made so far.
func (f *Func) ResolveCopies() {
	gone := func(v *Value) bool { return v.Op == OpCopy || v.Op == OpInvalid }
	for _, b := range f.Blocks {
		b.Phis = slices.DeleteFunc(b.Phis, gone)
		b.Values = slices.DeleteFunc(b.Values, gone)
		if b.Control != nil {
			b.Control = b.Control.Resolved()
		}
	}
	for v := range f.Values() {
		v.ResolveArgs()
	}
}

// ResolveArgs makes v's operands skip replaced values.
func (v *Value) ResolveArgs() {
	for i, a := range v.Args {
		if a.Op == OpCopy {
			v.Args[i] = a.Resolved()
		}
	}
}

// RemoveUnreachable drops the blocks that the entry does not reach, and puts
// the rest in reverse postorder.
func (f *Func) RemoveUnreachable() {
	order := f.ReversePostorder()
	if len(order) < len(f.Blocks) {
		reached := make([]bool, f.blocks)
		for _, b := range order {
			reached[b.ID] = true
		}
		for _, b := range f.Blocks {
			if !reached[b.ID] {
				b.KeepOnly(nil)
			}
		}
	}
	f.Blocks = order
}

// RemoveDead drops values on which no effect depends, and unused locals.
func (f *Func) RemoveDead() {
	live := make([]bool, f.values)
	var work []*Value
	mark := func(v *Value) {
		if !live[v.ID] {
			live[v.ID] = true
			work = append(work, v)
		}
	}
	for _, b := range f.Blocks {
		for _, v := range b.Values {
			if v.HasEffect() {
				mark(v)
			}
		}
		if b.Control != nil {
			mark(b.Control)
		}
	}
	for len(work) > 0 {
		v := work[len(work)-1]
		work = work[:len(work)-1]
		for _, a := range v.Args {
			mark(a)
		}
	}
	isUnused := func(o *Object) bool { return f.addresses[o] == nil || !live[f.addresses[o].ID] }
	dead := func(v *Value) bool { return !live[v.ID] && (v.Op != OpExpire || isUnused(v.Obj)) }
	for _, b := range f.Blocks {
		b.Phis = slices.DeleteFunc(b.Phis, dead)
		b.Values = slices.DeleteFunc(b.Values, dead)
	}
	f.Locals = slices.DeleteFunc(f.Locals, isUnused)
}

func (f *Func) removeTrivialPhis() {
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			for _, phi := range b.Phis {
				if phi.Op != OpPhi {
					continue
				}
				if only := phi.soleOperand(); only != nil {
					phi.Replace(only)
					changed = true
				}
			}
		}
	}
	f.ResolveCopies()
}

// soleOperand returns the one value other than itself that a φ merges, or nil.
func (v *Value) soleOperand() *Value {
	var only *Value
	for _, a := range v.Args {
		a = a.Resolved()
		if a == v || a == only {
			continue
		}
		if only != nil {
			return nil
		}
		only = a
	}
	return only
}

// Tidy folds constant branches and drops needless φs, blocks and values.
func (f *Func) Tidy() {
	f.ResolveCopies()
	for changed := true; changed; {
		for _, b := range f.Blocks {
			b.foldExit()
		}
		f.RemoveUnreachable()
		f.removeTrivialPhis()
		for _, b := range f.Blocks {
			for b.canAbsorbSuccessor() {
				b.absorbSuccessor()
			}
		}
		changed = slices.ContainsFunc(f.Blocks, (*Block).testsConstant)
		// From the end, so that an edge into a chain of empty blocks moves only once.
		for _, b := range slices.Backward(f.Blocks) {
			changed = b.bypass() || changed
		}
	}
	f.RemoveUnreachable()
	f.RemoveDead()
}

func (b *Block) testsConstant() bool {
	return (b.Exit == If || b.Exit == Switch) && b.Control.Op == OpConst
}

func (b *Block) foldExit() {
	if b.testsConstant() {
		b.KeepOnly(b.Taken(b.Control))
	} else if b.Exit == Switch && len(b.Succs) == 1 {
		b.KeepOnly(b.Succs[0])
	}
}

func (b *Block) canAbsorbSuccessor() bool {
	return b.Exit == Jump && b.Succs[0] != b && len(b.Succs[0].Preds) == 1 && len(b.Succs[0].Phis) == 0
}

func (b *Block) absorbSuccessor() {
	s := b.Succs[0]
	b.Insert(len(b.Values), s.Values...)
	s.Values = nil
	s.Preds = nil
	b.takeExit(s)
}

// bypass sends the predecessors of an empty block straight to its successor.
func (b *Block) bypass() bool {
	if b.Exit != Jump || len(b.Values)+len(b.Phis) != 0 || b.Succs[0] == b {
		return false
	}
	s := b.Succs[0]
	changed := false
	for _, p := range slices.Clone(b.Preds) {
		if slices.Contains(p.Succs, s) {
			if p.Exit == If && len(s.Phis) == 0 {
				p.KeepOnly(s)
				changed = true
			}
			continue
		}
		p.Redirect(b, s)
		for _, phi := range s.Phis {
			phi.Args = append(phi.Args, phi.Args[s.PredIndex(b)])
		}
		changed = true
	}
	if s.Label == "" {
		s.Label = b.Label
		b.Label = ""
	}
	return changed
}
