package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// access appends a load or a store.
func (b *body) access(op ir.Op, kind ir.Kind, p place, args ...*ir.Value) *ir.Value {
	v := b.f.NewValue(op, kind, b.pos, append([]*ir.Value{p.addr}, args...)...)
	v.Volatile = p.isVolatile()
	v.Atomic = p.isAtomic()
	v.Aligned = !p.isUnaligned && p.typ.Align() >= p.typ.Size()
	v.Type = b.markedType(p.typ)
	v.Tag = p.tag
	return b.emit(v)
}

// isOneAccess reports whether a volatile or atomic object of the type is accessed as one number.
func isOneAccess(t *ctypes.Type) bool {
	size := t.Size()
	return size > 0 && size <= 8 && size&(size-1) == 0 && (t.IsRecord() || t.Is(ctypes.Atomic))
}

// goesAsNumber reports whether p is no scalar of the IR, and yet is accessed as one.
func goesAsNumber(p place) bool {
	return kindOf(p.typ) == ir.Struct && p.isVolatile() && isOneAccess(p.typ)
}

// needsCopy reports whether the machine cannot access p where it is.
func (b *body) needsCopy(p place) bool {
	return p.isUnaligned && !b.target.Unaligned && p.typ.Size() > 1
}

func (b *body) load(p place) value {
	switch {
	case p.bitField != nil && p.bitField.Width <= 64:
		return single(b.loadBitField(p))
	case b.needsCopy(p):
		copied := b.temporary(p.typ)
		b.copyMemory(copied, p)
		return b.load(copied)
	case goesAsNumber(p):
		v, _ := b.loadBits(p)
		return v
	case isPair(p.typ):
		first, second := b.halfPlaces(p)
		return value{b.load(first).first, b.load(second).first}
	}
	return b.received(b.access(ir.OpLoad, storedKind(p.typ), p), p.typ)
}

// store writes a value of the type of p, and returns what p then holds.
func (b *body) store(p place, v value) value {
	switch {
	case p.bitField != nil && p.bitField.Width <= 64:
		return single(b.storeBitField(p, v.first))
	case b.needsCopy(p):
		copied := b.temporary(p.typ)
		b.store(copied, v)
		b.copyMemory(p, copied)
	case goesAsNumber(p):
		b.store(b.asNumber(p), single(b.bitsOf(v, p.typ)))
	case isPair(p.typ):
		first, second := b.halfPlaces(p)
		b.store(first, single(v.first))
		b.store(second, single(v.second))
	default:
		b.access(ir.OpStore, ir.Void, p, b.passed(v, p.typ))
	}
	return v
}

// passed returns a value as the one value of the IR that memory and calls take.
func (b *body) passed(v value, t *ctypes.Type) *ir.Value {
	switch {
	case isPair(t):
		whole := b.temporary(t)
		b.store(whole, v)
		return b.access(ir.OpLoad, ir.Struct, whole)
	case t.IsInteger():
		return b.cast(v.first, storedKind(t))
	}
	return v.first
}

// received is the inverse of passed.
func (b *body) received(v *ir.Value, t *ctypes.Type) value {
	switch {
	case t.Kind == ctypes.Void:
		return value{}
	case isPair(t):
		whole := b.temporary(t)
		b.access(ir.OpStore, ir.Void, whole, v)
		return b.load(whole)
	case t.IsInteger():
		return single(b.cast(v, kindOf(t)))
	}
	return single(v)
}

func (b *body) clear(p place) {
	t := b.TypeOf(p.typ)
	switch {
	case isPair(p.typ) || t.Kind.IsScalar():
		b.store(p, b.convert(single(b.int(0)), b.basic(ctypes.Int), p.typ))
	case t.Size > 0:
		v := b.op(ir.OpMemZero, ir.Void, p.addr)
		v.Int = t.Size
		v.Type = t
	}
}

func (b *body) copyMemory(to, from place) {
	t := b.markedType(to.typ)
	if t.Size == 0 {
		return
	}
	v := b.op(ir.OpMemCopy, ir.Void, to.addr, from.addr)
	v.Int = t.Size
	v.Volatile = to.isVolatile() || from.isVolatile()
	v.Disjoint = true
	if !b.needsCopy(to) && !b.needsCopy(from) {
		v.Type = t
		v.Tag = b.tags.either(to.tag, from.tag)
	}
}
