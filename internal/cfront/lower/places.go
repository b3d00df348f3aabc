package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// place is an lvalue.
type place struct {
	addr *ir.Value
	// typ has the qualifiers that hold for the access.
	typ      *ctypes.Type
	bitField *ctypes.Field
	// inUnion is set for the parts of a union, whose arrays programs overrun.
	inUnion bool
	// isUnaligned is set for the parts of a packed record.
	isUnaligned bool
	tag         *ir.Tag
}

func (p place) isAtomic() bool { return p.typ.Is(ctypes.Atomic) }

func (p place) isVolatile() bool { return p.typ.Is(ctypes.Volatile | ctypes.Atomic) }

// hasStorage reports whether e is a struct that can be had without a struct value.
func hasStorage(e *tree.Expr) bool {
	switch {
	case !e.Type.IsRecord():
		return false
	case e.Op == tree.Load || e.Op == tree.Assign:
		return !e.X.Type.Is(ctypes.Volatile|ctypes.Atomic) || !isOneAccess(e.X.Type)
	}
	return e.Op == tree.Conditional || e.Op == tree.Comma
}

// place returns where e lives. A value that has no address is put into a temporary.
func (b *body) place(e *tree.Expr) place {
	if e.Designates() {
		p := b.designated(e)
		p.tag = b.tags.of(e)
		return p
	}
	switch {
	case !hasStorage(e):
		v := b.value(e)
		result := b.temporary(e.Type)
		b.store(result, v)
		return result
	case e.Op == tree.Load:
		return b.place(e.X)
	case e.Op == tree.Assign:
		return b.assignRecord(e)
	case e.Op == tree.Conditional:
		return b.chosen(e)
	}
	b.discard(e.X)
	return b.place(e.Y)
}

func (b *body) designated(e *tree.Expr) place {
	switch e.Op {
	case tree.Deref:
		addr := b.scalar(e.X)
		b.at(e.Token)
		return place{addr: addr, typ: e.Type, isUnaligned: e.X.Op == tree.Decay && isPacked(e)}
	case tree.Index:
		return b.element(e)
	case tree.Member:
		return b.member(e)
	case tree.Part:
		re, im := b.halfPlaces(b.place(e.X))
		if e.Imaginary {
			return im
		}
		return re
	}
	if e.Op == tree.Name {
		b.at(e.Token)
	}
	if e.Op == tree.String || e.Symbol.IsStatic || e.Symbol.IsFunction() {
		return place{addr: b.f.Addr(b.staticObject(e)), typ: e.Type}
	}
	if e.Op == tree.Literal {
		b.local(e.Symbol).IsLiteral = true
		b.initializeLiteral(e.Symbol)
	}
	addr := b.f.Addr(b.local(e.Symbol))
	if e.Type.HasVariableSize() {
		addr = b.op(ir.OpLoad, ir.Ptr, addr)
	}
	return place{addr: addr, typ: e.Type}
}

func (b *body) element(e *tree.Expr) place {
	operands := b.operands(e.X, e.Y, e.Z)
	base := operands[0].first
	b.at(e.Token)
	p := place{addr: b.advance(base, operands[1].first, operands[2].first), typ: e.Type}
	if e.X.Op != tree.Decay {
		return p
	}
	p.isUnaligned = isPacked(e)
	// Bounds are those of the outermost array, which the row of a matrix inherits.
	if p.addr != base && p.addr.Op == ir.OpIndex {
		p.addr.InBounds = e.X.X.Op == tree.Member && base.Op == ir.OpArray || e.X.X.Op == tree.Index && base.InBounds
	}
	return p
}

// isPacked reports whether what e designates may lack the alignment that its kind of type has.
func isPacked(e *tree.Expr) bool {
	natural := e.Type.Innermost().Copy()
	natural.Aligned = 0
	for {
		switch {
		case e.Op == tree.Member && e.Field.Align < natural.Align() && !e.Field.IsBitField || e.Type.Align() < natural.Align():
			return true
		case e.Op == tree.Member:
			e = e.X
		case (e.Op == tree.Index || e.Op == tree.Deref) && e.X.Op == tree.Decay:
			e = e.X.X
		default:
			return false
		}
	}
}

// unbounded returns the address of a place as a pointer, which unlike an access may
// lie outside the member arrays that it subscripts.
func unbounded(addr *ir.Value) *ir.Value {
	for v := addr; v.Op == ir.OpField || v.Op == ir.OpArray || v.InBounds; v = v.Args[0] {
		v.InBounds = false
	}
	return addr
}

// advance returns p moved by i elements of that size.
func (b *body) advance(p, i, size *ir.Value) *ir.Value {
	if size.Op != ir.OpConst {
		word := b.target.Word()
		i = b.op(ir.OpMul, word, b.cast(i, word), b.cast(size, word))
		size = b.word(1)
	}
	if size.Int == 0 {
		return p
	}
	v := b.f.NewValue(ir.OpIndex, ir.Ptr, b.pos, p, i)
	v.Int = size.Int
	return b.emit(v)
}

func (b *body) offset(p *ir.Value, bytes int64, container *ir.Type) *ir.Value {
	v := b.f.NewValue(ir.OpField, ir.Ptr, b.pos, p)
	v.Int = bytes
	v.Type = container
	return b.emit(v)
}

// namedContainer returns the record in which the source selects a member, and the member's offset there.
func namedContainer(e *tree.Expr) (container *tree.Expr, offset int64) {
	container = e.X
	offset = e.Field.Offset
	for container.Op == tree.Member && container.Field.Name == "" {
		offset += container.Field.Offset
		container = container.X
	}
	return container, offset
}

func (b *body) member(e *tree.Expr) place {
	record, offset := namedContainer(e)
	outer := b.place(record)
	b.at(e.Token)
	container := b.markedType(record.Type)
	p := place{
		addr: b.offset(outer.addr, offset, container), typ: e.Type, bitField: e.BitField(),
		inUnion: outer.inUnion || container.IsUnion || record != e.X, isUnaligned: isPacked(e),
	}
	// A last member may be overrun on purpose, as a flexible array.
	if e.Type.Kind == ctypes.Array && !p.inUnion && e.Type.Len > 1 && !e.Type.HasVariableSize() && e.Field.Index < len(container.Fields)-1 {
		v := b.f.NewValue(ir.OpArray, ir.Ptr, b.pos, p.addr)
		v.Type = container.Fields[e.Field.Index].Type
		p.addr = b.emit(v)
	}
	return p
}

// within returns a part of p that has that type.
func (b *body) within(p place, offset int64, t *ctypes.Type) place {
	part := place{addr: p.addr, typ: t.Qualified(p.typ.Qualifiers & ctypes.Volatile), isUnaligned: p.isUnaligned}
	if offset != 0 {
		part.addr = b.offset(p.addr, offset, nil)
	}
	return part
}

// halfPlaces returns where the two values of a pair lie.
func (b *body) halfPlaces(p place) (first, second place) {
	half := b.basic(ctypes.UnsignedLongLong)
	if p.typ.Kind == ctypes.Complex {
		half = p.typ.Elem
	}
	first = b.within(p, 0, half)
	second = b.within(p, half.Size(), half)
	if isWide(p.typ) && !b.target.LittleEndian {
		return second, first
	}
	return first, second
}
