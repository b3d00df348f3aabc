package memory

// This file drops, for loads.go, a store or a fill of what memory is known to hold.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// maxTests bounds the dominators that are searched for a test of equality.
const maxTests = 8

func (w *forwarder) addFill(op *ir.Value, d libc.Definition) {
	a := &access{site: w.memory.Site(op), place: d.Place()}
	if !d.IsSized() {
		a.length = d.Length
	}
	w.accesses[op] = a
}

func (w *forwarder) visitWrite(a *access) {
	if w.job.Confirms() {
		return
	}
	op, s := a.site.At, w.newSearch(a)
	found := s.run()
	if found == nil {
		return
	}
	d, _ := w.job.World.Models.Definition(op)
	size := min(d.Size, ir.U64.Bits()/8)
	var written source
	if d.Byte != nil {
		written = filledWith(d.Byte, size)
	} else {
		written = partOf(w.job.Func.Target, d.Value, a.place, a.place)
	}
	if (s.same(found, written, size) || s.isTestedEqual(found, written, size)) && w.job.AllowRemoval(op, "the value is already there") {
		removeDefinition(op, d)
	}
}

// isTestedEqual reports whether the store is reached only once a test has found its value equal to the one in memory.
func (s *search) isTestedEqual(found, written source, size int64) bool {
	b := s.own.site.Block
	for range maxTests {
		x, y := equalOnEntry(b)
		if x != nil && s.job.Func.Target.Size(x.Kind) >= size {
			left, right := part{of: x}, part{of: y}
			if s.same(found, left, size) && s.same(written, right, size) || s.same(found, right, size) && s.same(written, left, size) {
				return true
			}
		}
		b = s.dom.Idom(b)
		if b == nil {
			break
		}
	}
	return false
}

// equalOnEntry returns two values with the same bits whenever b runs, or nil.
func equalOnEntry(b *ir.Block) (x, y *ir.Value) {
	if len(b.Preds) != 1 {
		return nil, nil
	}
	pred := b.Preds[0]
	if pred.Exit == ir.Switch {
		return soleCase(pred, b)
	}
	if pred.Exit != ir.If {
		return nil, nil
	}
	test := pred.Control.Resolved()
	isEqual := test.Op == ir.OpEq && pred.Succs[0] == b || test.Op == ir.OpNe && pred.Succs[1] == b
	// Zeros of two signs are equal too.
	if !isEqual || test.Args[0].Kind.IsFloat() {
		return nil, nil
	}
	return test.Args[0], test.Args[1]
}

// maxCases bounds the cases of a switch that are looked at for each store.
const maxCases = 64

func soleCase(head, arm *ir.Block) (tag, value *ir.Value) {
	if arm == head.Succs[0] || len(head.Cases) > maxCases {
		return nil, nil
	}
	for _, c := range head.Cases {
		if c.Target != arm {
			continue
		}
		if value != nil {
			return nil, nil
		}
		tag = head.Control
		value = head.Func.Const(tag.Kind, c.Value)
	}
	return tag, value
}

// removeDefinition drops a store, a fill or a copy.
func removeDefinition(op *ir.Value, d libc.Definition) {
	if op.Kind == ir.Void {
		op.Remove()
	} else {
		op.Replace(d.To)
	}
}
