package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// initialPlace returns that of an automatic object, which is not atomic while it is initialized.
func (b *body) initialPlace(symbol *tree.Symbol) place {
	return place{addr: b.f.Addr(b.local(symbol)), typ: symbol.Type.Unqualified().Qualified(symbol.Type.Innermost().Qualifiers & ctypes.Volatile)}
}

// initializeLiteral builds a compound literal aside if it can be met again within its
// lifetime, when its operands may read what it held.
func (b *body) initializeLiteral(symbol *tree.Symbol) {
	p := b.initialPlace(symbol)
	if b.loopHeadings == 0 && !b.function.HasGotos || symbol.Init.Value != nil {
		b.initialize(p, symbol.Init)
		return
	}
	aside := b.temporary(symbol.Type)
	b.initialize(aside, symbol.Init)
	b.copyMemory(p, aside)
}

// maxUncleared is the size above which clearing first saves code, since it takes care of the zeros.
const maxUncleared = 128

// initialize runs an initializer, unless that is nil.
func (b *body) initialize(p place, init *tree.Initializer) {
	switch {
	case init == nil:
	case init.Value == nil || init.Value.Op == tree.String:
		isCleared := p.typ.Size() > maxUncleared || !setsEveryByte(init)
		if isCleared {
			b.clear(p)
		}
		b.initializePart(p, init, location{isCleared: isCleared})
	case hasStorage(init.Value):
		b.evaluateInto(p, init.Value)
	default:
		at := b.pos
		v := b.value(init.Value)
		b.pos = at
		b.store(p, v)
	}
}

// setsEveryByte reports whether initializePart leaves nothing of a part to the clearing.
func setsEveryByte(part *tree.Initializer) bool {
	switch e := part.Value; {
	case part.Field != nil && part.Field.IsBitField:
		return false
	case e != nil && e.Op == tree.String:
		return e.Type.Size() >= part.Type.Size()
	case e != nil:
		return !part.Type.IsRecord()
	}
	var size int64
	for _, inner := range part.Parts {
		if !setsEveryByte(inner) {
			return false
		}
		size += inner.Type.Size()
	}
	return size == part.Type.Size()
}

// location is where a part lies in its object.
type location struct {
	offset      int64
	isUnaligned bool
	isCleared   bool
}

// initializePart writes a part of an object.
func (b *body) initializePart(whole place, part *tree.Initializer, at location) {
	for _, inner := range part.Parts {
		isUnaligned := at.isUnaligned || part.Type.Align() < inner.Type.Align() || inner.Offset()%inner.Type.Align() != 0
		b.initializePart(whole, inner, location{at.offset + inner.Offset(), isUnaligned, at.isCleared})
	}
	e := part.Value
	switch {
	case e == nil:
	case e.Op == tree.String:
		size := min(part.Type.Size(), e.Type.Size())
		if size > 0 {
			b.op(ir.OpMemCopy, ir.Void, b.placeOfPart(whole, part, at).addr, b.place(e).addr).Int = size
		}
	case hasStorage(e):
		b.evaluateInto(b.placeOfPart(whole, part, at), e)
	default:
		v := b.value(e)
		if !at.isCleared || !v.first.IsConst(0) || v.second != nil {
			b.store(b.placeOfPart(whole, part, at), v)
		}
	}
}

func (b *body) placeOfPart(whole place, part *tree.Initializer, at location) place {
	var container *ir.Type
	if whole.typ.IsRecord() {
		container = b.TypeOf(whole.typ)
	}
	p := place{addr: b.offset(whole.addr, at.offset, container), typ: part.Type.Unqualified(), isUnaligned: at.isUnaligned}
	if whole.isVolatile() {
		p.typ = p.typ.Qualified(ctypes.Volatile)
	}
	if part.Field != nil && part.Field.IsBitField {
		p.bitField = part.Field
	}
	return p
}
