package pta

// A number that is converted from a pointer, or read from memory that holds pointers, carries their targets. They escape only
// if the number may be used as an address or an index, or reach unknown code. Where it is
// stored, the memory gets the targets, also by way of direct calls and their results.
// This file finds from the IR alone which of these may happen to each number.
//
// What is read from a table counts as computed from the subscript, as the digits of an address are. So a
// pointer has a fate too: it is exposed if the numbers behind it may be stored or exposed, and so are its subscripts.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// fate is what may become of a number, besides being tested.
type fate uint8

const (
	stored fate = 1 << iota
	// updated is stored where it was read, as a counter is. That does not spell out its subscript.
	updated
	// hashed is a subscript with a mask or the like on the way. The targets are carried up to that, for distances.go.
	hashed
	// subscripts is any other, and as bad as exposed.
	subscripts
	exposed
)

// worst returns exposed, stored if the targets must be carried, or 0.
func (f fate) worst() fate {
	if f >= subscripts {
		return exposed
	}
	return min(f, stored)
}

// isHash reports whether v, which has this fate, is where a hash is reduced to serve as a subscript and nothing else.
func (f fate) isHash(v *ir.Value) bool { return f&^hashed == subscripts && computes(v) && reduces(v) }

// fates holds the fate of each value, by function and ID, and then of the function's result.
type fates map[*ir.Func][]fate

func (all fates) ofResult(f *ir.Func) fate {
	if list := all[f]; list != nil {
		return list[len(list)-1].worst()
	}
	return exposed
}

// fateFinder works back from the uses of numbers.
type fateFinder struct {
	*Program
	fates fates
	calls map[*ir.Func][]*ir.Value
	work  []numberIn
}

type numberIn struct {
	f *ir.Func
	v *ir.Value
}

func isNumber(v *ir.Value) bool { return v.Kind.IsScalar() && v.Kind != ir.Ptr && v.Op != ir.OpConst }

// computes reports whether v is a number that is made of its operands.
func computes(v *ir.Value) bool {
	return isNumber(v) && !v.Op.IsCompare() && (v.Op.IsPure() || v.Op == ir.OpPhi)
}

func (p *Program) findFates() fates {
	t := &fateFinder{Program: p, fates: fates{}, calls: map[*ir.Func][]*ir.Value{}}
	var funcs []*ir.Func
	for _, proc := range p.Procs {
		funcs = append(funcs, proc.Func)
	}
	for _, u := range p.IR.Units {
		funcs = append(funcs, u.Init)
	}
	for _, f := range funcs {
		t.fates[f] = make([]fate, f.NumValues()+1)
	}
	for _, o := range p.Start.Func.Mentions {
		t.markResult(o.Canonical().Func, exposed)
	}
	for _, f := range funcs {
		for v := range f.Values() {
			t.noteUses(f, v)
		}
		for _, b := range f.Blocks {
			if b.Control != nil && b.Exit == ir.Return {
				t.noteTaken(b.Control)
			}
		}
	}
	for len(t.work) > 0 {
		n := t.work[len(t.work)-1]
		t.work = t.work[:len(t.work)-1]
		t.passBack(n.f, n.v)
	}
	return t.fates
}

func (t *fateFinder) mark(f *ir.Func, v *ir.Value, worst fate) {
	switch {
	case v.Kind == ir.Ptr && !v.IsConstant() && worst&(stored|exposed) != 0:
		worst = exposed
	case !isNumber(v):
		return
	}
	if worst&^t.fates[f][v.ID] != 0 {
		t.fates[f][v.ID] |= worst
		t.work = append(t.work, numberIn{f, v})
	}
}

func (t *fateFinder) markResult(f *ir.Func, worst fate) {
	list := t.fates[f]
	if list == nil || worst&^list[len(list)-1] == 0 {
		return
	}
	list[len(list)-1] |= worst
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			t.mark(f, b.Control, worst)
		}
	}
}

// noteTaken gives up on the result of a function that may be called through a pointer.
func (t *fateFinder) noteTaken(v *ir.Value) {
	if v.Op == ir.OpAddr && v.Obj.Kind == ir.Function {
		t.markResult(v.Obj.Canonical().Func, exposed)
	}
}

// onlyCallee returns the function that alone serves the call v, if it returns what v expects.
func (all fates) onlyCallee(v *ir.Value) *ir.Func {
	if v.Op != ir.OpCall || v.Callee() == nil {
		return nil
	}
	f := v.Callee().Canonical().Func
	if fn := v.Callee(); all[f] == nil || f.Blocks == nil || fn.Replaceable || fn.Canonical().Replaceable || fn.Canonical().Builtin ||
		v.Kind != ir.Void && v.Kind != f.Sig.Result.Kind {
		return nil
	}
	return f
}

func (t *fateFinder) noteUses(f *ir.Func, v *ir.Value) {
	callee := t.fates.onlyCallee(v)
	if callee != nil {
		t.calls[callee] = append(t.calls[callee], v)
	}
	if r := roundingOf(f, v); r.pointer != nil {
		t.roundings[v] = r
		t.mark(f, r.pointer, exposed)
		for _, other := range r.others {
			t.mark(f, other, exposed)
		}
		return
	}
	for i, a := range v.Args {
		if a.Kind == ir.Ptr && !v.Op.IsCompare() && (callee == nil || i > 0) {
			t.noteTaken(a)
		}
		switch {
		case callee != nil && (i == 0 || i <= len(callee.Params) && callee.Params[i-1].Kind == a.Kind):
		case v.Op.IsCompare() || computes(v) || a.Kind == ir.Ptr && passesOn(v):
		case v.Op == ir.OpLoad && !isText(v) && v.Kind != ir.Struct:
		case i == 0 && (v.Op == ir.OpStore || v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero):
		case v.Op == ir.OpStore && isNumber(a):
			t.markStored(f, v)
		case v.Op == ir.OpIndex && v.Args[0].Op != ir.OpConst:
			if !isShort(a) {
				t.mark(f, a, subscripts)
			}
		case v.Op == ir.OpCall && i > 0 && isNumber(a) && t.isSize(v, i-1):
		default:
			t.mark(f, a, exposed)
		}
	}
}

func (t *fateFinder) markStored(f *ir.Func, store *ir.Value) {
	value := store.Args[1]
	if change := unconverted(value); change.Op.IsBinary() {
		if old := unconverted(change.Args[0]); old.Op == ir.OpLoad && old.Args[0] == store.Args[0] {
			t.mark(f, value, updated)
			value = change.Args[1]
		}
	}
	t.mark(f, value, stored)
}

// passesOn reports whether v is a pointer that is made of its operands.
func passesOn(v *ir.Value) bool {
	return v.Kind == ir.Ptr && (v.Op == ir.OpField || v.Op == ir.OpArray || v.Op == ir.OpIndex || v.Op == ir.OpPhi)
}

// isText reports whether v loads a string, which may spell the digit that picked it.
func isText(v *ir.Value) bool { return v.Kind == ir.Ptr && (v.Type == nil || v.Type.Pointee.IsChar) }

// isSize reports whether the library takes argument i of a call for a number of bytes, and nothing else.
func (t *fateFinder) isSize(call *ir.Value, i int) bool {
	m := t.World.Models.Library(call)
	if m == nil || i >= len(m.Uses) {
		return false
	}
	return m.Result == libc.NewBlock || m.Result == libc.Resized || libc.Use(m.Uses[i]) == libc.Length && m.Result == libc.First
}

func (t *fateFinder) passBack(f *ir.Func, v *ir.Value) {
	switch own := t.fates[f][v.ID]; {
	case own.isHash(v):
		for _, a := range v.Args {
			t.mark(f, a, hashed)
		}
	case computes(v) || passesOn(v) || v.Op == ir.OpLoad && isNumber(v):
		for _, a := range v.Args {
			t.mark(f, a, own)
		}
	case v.Op == ir.OpParam:
		for _, call := range t.calls[f] {
			if int(v.Int)+1 < len(call.Args) {
				t.mark(call.Block.Func, call.Args[v.Int+1], own)
			}
		}
	case v.Op == ir.OpCall:
		t.markResult(t.fates.onlyCallee(v), own)
	}
}

func (b *builder) fateOf(v *ir.Value) fate {
	if list := b.fates[b.f]; int(v.ID) < len(list)-1 {
		return list[v.ID].worst()
	}
	return exposed
}

func (b *builder) isHash(v *ir.Value) bool {
	list := b.fates[b.f]
	return int(v.ID) < len(list)-1 && list[v.ID].isHash(v)
}

// findCarriers gives a node to each number that is on its way from a load to a store, or to the end of a hash.
func (b *builder) findCarriers() {
	isSource := func(v *ir.Value) bool {
		return isNumber(v) && b.fateOf(v) == stored && (v.Op == ir.OpLoad || v.Op == ir.OpParam ||
			v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr || b.fates.ofResult(b.fates.onlyCallee(v)) == stored)
	}
	var work []*ir.Value
	for _, v := range slices.AppendSeq(slices.Clone(b.f.Params), b.f.Values()) {
		if isSource(v) {
			work = append(work, v)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		switch v := work[0]; {
		case v == nil || b.carriers[v] != Null:
		case b.isHash(v):
			b.carriers[v] = b.newNode()
			b.proc.hashes = append(b.proc.hashes, operandOf{v, b.proc, b.carriers[v]})
		case b.fateOf(v) == stored && (isSource(v) || computes(v)):
			b.carriers[v] = b.newNode()
			work = append(work, b.usersOf(v)...)
		}
	}
}

// receiveCarriers gives nodes to the numbers that the procedure takes or returns on their way to a store.
func (b *builder) receiveCarriers() {
	for i, param := range b.f.Params {
		if b.carriers[param] != Null {
			b.proc.Params[i] = b.carrierOf(param)
		}
	}
	if b.returnsCarrier() {
		b.proc.Result = b.newOperand(ir.Ptr, nil)
	}
}

func (b *builder) returnsCarrier() bool { return b.fates.ofResult(b.f) == stored }

// carrierOf is operand for a number that goes to, or comes from, such a node.
func (b *builder) carrierOf(v *ir.Value) Operand {
	if node := b.carriers[v]; node != Null {
		return Operand{First: node, Words: 1}
	}
	return Operand{Small: true}
}

// passCarriers connects a direct call to those nodes of its callee.
func (b *builder) passCarriers(c *Call, v *ir.Value) {
	callee := b.fates.onlyCallee(v)
	if callee == nil {
		return
	}
	for i, param := range callee.Params[:min(len(callee.Params), len(c.Args))] {
		if a := v.Args[i+1]; isNumber(a) && b.fates[callee][param.ID].worst() == stored {
			c.Args[i] = b.carrierOf(a)
		}
	}
	if b.fates.ofResult(callee) == stored {
		c.Result = b.carrierOf(v)
	}
}

// carry emits the flow of targets into a number that is computed from others.
func (b *builder) carry(v *ir.Value) {
	if to := b.carriers[v]; to != Null && computes(v) {
		for _, a := range v.Args {
			b.emit(Stmt{Op: Copy, Dst: to, Src: b.carriers[a]})
		}
	}
}

func (b *builder) loadNumber(v *ir.Value, addr Node, size int64) {
	switch b.fateOf(v) {
	case stored:
		b.emit(Stmt{Op: Load, Dst: b.carriers[v], Src: addr, Size: size})
	case exposed:
		b.load(Operand{}, addr, size)
	}
}
