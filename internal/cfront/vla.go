package cfront

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// sizeOf returns the size of t as a word.
func (b *body) sizeOf(t cc.Type) *ir.Value {
	array := variableArray(t)
	switch {
	case t.Kind() == cc.Void || t.Kind() == cc.Function:
		return b.word(1)
	case array == nil && t.Size() < 0:
		unsupported("the size of an incomplete type")
	case array == nil:
		return b.word(t.Size())
	}
	length := b.word(array.Len())
	if kept := b.lengths[array.SizeExpression()]; kept != nil {
		length = b.op(ir.OpLoad, length.Kind, b.f.Addr(kept))
	} else if array.IsVLA() {
		length = b.cast(b.value(array.SizeExpression()), length.Kind)
	}
	return b.op(ir.OpMul, length.Kind, length, b.sizeOf(array.Elem()))
}

// evaluateLengths fixes the lengths of the variable arrays in a declared type.
func (b *body) evaluateLengths(t cc.Type) {
	switch x := t.(type) {
	case *cc.PointerType:
		b.evaluateLengths(x.Elem())
	case *cc.ArrayType:
		b.evaluateLengths(x.Elem())
		if e := x.SizeExpression(); x.IsVLA() && !absent(e) && b.lengths[e] == nil {
			length := b.cast(b.value(e), b.target.Word())
			b.lengths[e] = b.f.NewLocal("", b.f.ScalarType(length.Kind), b.pos)
			b.op(ir.OpStore, ir.Void, b.f.Addr(b.lengths[e]), length)
		}
	}
}

// obligation is a variable array in scope, or a variable with a cleanup, with the one before it.
type obligation struct {
	storage, size *ir.Object
	cleanup       func()
	outer         *obligation
}

// scopes follows which variable arrays exist. C forbids a jump into the scope of one,
// so that is known at each statement.
type scopes struct {
	owed *obligation
	// atLabel holds the arrays at each label, and gotos the jumps that may leave some.
	atLabel map[*ir.Block]*obligation
	gotos   []pendingGoto
}

// target is where break or continue leads.
type target struct {
	block *ir.Block
	owed  *obligation
}

type pendingGoto struct {
	from  target
	label *ir.Block
}

func (b *body) allocateArray(d *cc.Declarator) {
	keep := func(name string, v *ir.Value) *ir.Object {
		o := b.f.NewLocal(name, b.f.ScalarType(v.Kind), b.pos)
		b.op(ir.OpStore, ir.Void, b.f.Addr(o), v)
		return o
	}
	size, align := b.sizeOf(d.Type()), max(declaredAlignment(d), b.typeOf(d.Type()).Align)
	if align > maxGoAlignment {
		size = b.op(ir.OpAdd, size.Kind, size, b.word(align))
	}
	start := b.op(ir.OpVLA, ir.Ptr, size)
	b.owed = &obligation{storage: keep("", start), size: keep("", size), outer: b.owed}
	if align > maxGoAlignment {
		padding := b.op(ir.OpAnd, size.Kind, b.op(ir.OpNeg, size.Kind, b.cast(start, size.Kind)), b.word(align-1))
		start = b.advance(start, padding, b.ast.Char)
	}
	b.locals[d] = keep(d.Name(), start)
}

// release ends the arrays from innermost out to those that stay.
func (b *body) release(innermost, staying *obligation) {
	for a := innermost; a != nil && a != staying; a = a.outer {
		if a.cleanup != nil {
			a.cleanup()
			continue
		}
		b.op(ir.OpRelease, ir.Void, b.op(ir.OpLoad, ir.Ptr, b.f.Addr(a.storage)), b.op(ir.OpLoad, b.target.Word(), b.f.Addr(a.size)))
	}
}

// scope lowers the statements of a block.
func (b *body) scope(lower func()) {
	arrays, labels := b.owed, b.localLabels
	lower()
	b.release(b.owed, arrays)
	b.owed, b.localLabels = arrays, labels
}

func (b *body) jumpOut(to target) {
	b.release(b.owed, to.owed)
	b.jump(to.block)
}

func (b *body) jumpToLabel(label *ir.Block) {
	if b.owed != nil {
		b.gotos = append(b.gotos, pendingGoto{target{b.block, b.owed}, label})
	}
	b.jump(label)
}

func (b *body) enterLabel(label *ir.Block) {
	if b.atLabel == nil {
		b.atLabel = map[*ir.Block]*obligation{}
	}
	b.atLabel[label] = b.owed
	b.enter(label)
}

// releaseOnGotos runs once all labels are known.
func (b *body) releaseOnGotos() {
	for _, g := range b.gotos {
		b.block = g.from.block
		b.release(g.from.owed, b.atLabel[g.label])
	}
}

// hasNoElements reports whether t is an array with a length of 0 at some rank. cc/v4 gives it no size.
func hasNoElements(t cc.Type) bool {
	a, ok := t.(*cc.ArrayType)
	return ok && !a.IsVLA() && (a.Len() == 0 || hasNoElements(a.Elem()))
}

// hasVariableMember reports whether t holds a variable array in a member, which cc/v4 cannot lay out.
func hasVariableMember(t cc.Type) bool {
	switch x := t.(type) {
	case *cc.ArrayType:
		return hasVariableMember(x.Elem())
	case interface {
		NumFields() int
		FieldByIndex(i int) *cc.Field
	}:
		for i := range x.NumFields() {
			if member := x.FieldByIndex(i).Type(); variableArray(member) != nil || hasVariableMember(member) {
				return true
			}
		}
	}
	return false
}
