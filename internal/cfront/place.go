package cfront

import (
	"cmp"
	"encoding/binary"
	"strconv"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// place is an lvalue.
type place struct {
	addr     *ir.Value
	typ      cc.Type
	bitField *cc.Field
	volatile bool
	// atomic is set for the operand of an atomic builtin.
	atomic bool
	// inUnion is set for the parts of a union, whose arrays programs overrun.
	inUnion bool
	tag     *ir.Tag
}

// place returns where e lives. A struct that has no address is put into a
// temporary.
func (b *body) place(e cc.ExpressionNode) place {
	p := b.locate(e)
	p.tag = b.tags.of(e)
	return p
}

func (b *body) locate(e cc.ExpressionNode) place {
	switch x := unwrap(e).(type) {
	case *cc.PrimaryExpression:
		if d := declaratorOf(x); d != nil {
			b.at(&x.Token)
			return b.variable(d)
		}
		if x.Case == cc.PrimaryExpressionString || x.Case == cc.PrimaryExpressionLString {
			return place{addr: b.stringLiteral(x.Token.SrcStr(), x.Value(), x.Type().Undecay()), typ: x.Type().Undecay()}
		}
	case *cc.UnaryExpression:
		if x.Case == cc.UnaryExpressionDeref && vaListOperand(x) == nil {
			addr := b.value(x.CastExpression)
			b.at(&x.Token)
			return pointedTo(addr, x.CastExpression)
		}
	case *cc.PostfixExpression:
		switch x.Case {
		case cc.PostfixExpressionIndex:
			return b.element(x)
		case cc.PostfixExpressionSelect:
			return b.member(b.place(x.PostfixExpression), x)
		case cc.PostfixExpressionPSelect:
			return b.member(pointedTo(b.value(x.PostfixExpression), x.PostfixExpression), x)
		case cc.PostfixExpressionComplit:
			return b.compoundLiteral(x)
		}
	case *cc.ExpressionList:
		b.discard(x.AssignmentExpression)
		return b.place(x.ExpressionList)
	case *cc.AssignmentExpression:
		if kindOf(x.Type()) == ir.Struct {
			return b.assignStruct(x)
		}
	case *cc.ConditionalExpression:
		if kindOf(x.Type()) == ir.Struct {
			result := b.temporary(x.Type())
			b.choose(x, func(arm cc.ExpressionNode) { b.copyStruct(result, arm) })
			return result
		}
	}
	// The rest of a comma expression has no type of its own.
	if e = unwrap(e); kindOf(e.Type()) != ir.Struct {
		unsupported("an unusual lvalue")
	}
	v := b.value(e)
	result := b.temporary(e.Type())
	b.store(result, v)
	return result
}

// hasPlace reports whether the struct e can be had without a struct value.
func hasPlace(e cc.ExpressionNode) bool {
	switch x := unwrap(e).(type) {
	case *cc.PostfixExpression:
		return x.Case != cc.PostfixExpressionCall
	case *cc.UnaryExpression:
		return vaListOperand(x) == nil
	case *cc.PrimaryExpression:
		return x.Case == cc.PrimaryExpressionIdent
	case *cc.CastExpression:
		return false
	}
	return true
}

// pointedTo returns the place at addr, the value of the expression pointer.
func pointedTo(addr *ir.Value, pointer cc.ExpressionNode) place {
	t := pointee(pointer.Type())
	return place{addr: addr, typ: t, volatile: isVolatile(t) || volatileDepth(pointer) > 0}
}

func (b *body) variable(d *cc.Declarator) place {
	t := d.Type()
	if d.IsParam() {
		t = t.Decay()
	}
	o := b.locals[d]
	switch {
	case o != nil && variableArray(t) != nil:
		return place{addr: b.op(ir.OpLoad, ir.Ptr, b.f.Addr(o)), typ: t}
	case o != nil:
	case d.Name() == "__func__":
		name := cmp.Or(b.stub.function, b.f.Name)
		return place{addr: b.stringLiteral(strconv.Quote(name), cc.StringValue(name+"\x00"), t), typ: t}
	case d.Linkage() == cc.None:
		unsupported("a variable of another scope")
	default:
		o = b.global(d)
		b.use(o)
	}
	return place{addr: b.f.Addr(o), typ: t, volatile: isVolatile(t) || declaresVolatile(d)}
}

func (b *body) stringLiteral(text string, value cc.Value, t cc.Type) *ir.Value {
	o := b.strings[text]
	if o == nil {
		o = &ir.Object{Kind: ir.String, Name: text, Bytes: b.bytesOf(value), Type: b.typeOf(t), Pos: b.pos, Defined: true}
		b.strings[text] = o
	}
	return b.f.Addr(o)
}

func (u *unit) bytesOf(literal cc.Value) string {
	if narrow, ok := literal.(cc.StringValue); ok {
		return string(narrow)
	}
	wide, err := binary.Append(nil, u.ast.ABI.ByteOrder, literal)
	if err != nil {
		unsupported("a string that cc/v4 cannot evaluate")
	}
	return string(wide)
}

func (b *body) element(x *cc.PostfixExpression) place {
	array, index := x.PostfixExpression, x.ExpressionList
	operands := b.operands(array, index)
	base, i := operands[0], operands[1]
	if !isPointer(array.Type()) {
		array, base, i = index, i, base
	}
	b.at(&x.Token)
	p := pointedTo(nil, array)
	p.addr = b.advance(base, i, p.typ)
	if array.Type().Undecay().Kind() == cc.Array {
		p.volatile = p.volatile || isVolatile(array.Type().Undecay()) || isVolatile(x.Type()) || b.volatileArrays[base]
		// Bounds are those of the outermost array, which the row of a matrix
		// inherits. What a pointer variable leads to has none.
		if member, ok := unwrap(array).(*cc.PostfixExpression); ok && p.addr != base && p.addr.Op == ir.OpIndex {
			p.addr.InBounds = base.Op == ir.OpArray || member.Case == cc.PostfixExpressionIndex && base.InBounds
		}
	}
	return p
}

// unbounded returns the address of a place as a pointer, which unlike an access may
// lie outside the member arrays that it subscripts.
func unbounded(addr *ir.Value) *ir.Value {
	for v := addr; v.Op == ir.OpField || v.Op == ir.OpArray || v.InBounds; v = v.Args[0] {
		v.InBounds = false
	}
	return addr
}

// advance returns p moved by i elements of type elem.
func (b *body) advance(p, i *ir.Value, elem cc.Type) *ir.Value {
	size := b.sizeOf(elem)
	if b.isWide(i) {
		i = b.cast(i, size.Kind)
	}
	if size.Op != ir.OpConst {
		i, size = b.op(ir.OpMul, size.Kind, b.cast(i, size.Kind), size), b.word(1)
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
	v.Int, v.Type = bytes, container
	return b.emit(v)
}

func (b *body) member(outer place, x *cc.PostfixExpression) place {
	b.at(&x.Token2)
	field := x.Field()
	if variableArray(field.Type()) != nil {
		panic(refusal{b.pos, "a member of variable length is not supported"})
	}
	container := b.typeOf(outer.typ)
	b.markType(container)
	p := place{
		addr: b.offset(outer.addr, field.Offset(), container), typ: field.Type(),
		volatile: outer.volatile || isVolatile(field.Type()) || declaresVolatile(field.Declarator()),
		inUnion:  outer.inUnion || container.IsUnion || field.Parent() != nil,
	}
	if field.IsBitfield() {
		p.bitField = field
	}
	// A last member may be overrun on purpose, as a flexible array.
	if array, ok := p.typ.(*cc.ArrayType); ok && !p.inUnion && array.Len() > 1 && field.Index() < len(container.Fields)-1 {
		v := b.f.NewValue(ir.OpArray, ir.Ptr, b.pos, p.addr)
		v.Type = container.Fields[field.Index()].Type
		p.addr = b.emit(v)
	}
	return p
}

// access appends a load or a store.
func (b *body) access(op ir.Op, kind ir.Kind, p place, args ...*ir.Value) *ir.Value {
	v := b.f.NewValue(op, kind, b.pos, append([]*ir.Value{p.addr}, args...)...)
	v.Volatile, v.Atomic = p.volatile, b.isAtomic(p)
	if p.bitField == nil {
		v.Type, v.Tag = b.typeOf(p.typ), p.tag
	}
	return b.emit(v)
}

func (b *body) load(p place) *ir.Value {
	switch kind := p.typ.Kind(); {
	case kind == cc.Array || kind == cc.Function:
		if kind == cc.Array && p.volatile {
			b.volatileArrays[p.addr] = true
		}
		return p.addr
	case kind == cc.Void:
		return nil
	case b.isAtomicStruct(p):
		copied := b.temporary(p.typ)
		b.copyMemory(copied, p)
		return b.load(copied)
	case isWide(p.typ):
		return b.loadWide(p)
	case p.bitField != nil:
		unit := b.access(ir.OpLoad, ir.IntKind(p.bitField.AccessBytes(), false), p)
		return b.extract(unit, p.bitField, int64(p.bitField.OffsetBits()))
	}
	return b.access(ir.OpLoad, b.valueKind(p.typ), p)
}

// extract returns the value of the bit-field that starts at bit low of v.
func (b *body) extract(v *ir.Value, field *cc.Field, low int64) *ir.Value {
	bits := field.ValueBits()
	signed := kindOf(field.Type()).IsSigned()
	if enum, ok := field.Type().(*cc.EnumType); ok && enum.Min() >= 0 {
		signed = false
	}
	wide := ir.IntKind(max(field.AccessBytes(), 4), signed)
	v = b.cast(v, wide)
	if signed {
		v = b.op(ir.OpShl, wide, v, b.f.Const(ir.I32, wide.Bits()-low-bits))
		v = b.op(ir.OpShr, wide, v, b.f.Const(ir.I32, wide.Bits()-bits))
	} else {
		v = b.op(ir.OpShr, wide, v, b.f.Const(ir.I32, low))
		v = b.op(ir.OpAnd, wide, v, b.f.Const(wide, 1<<bits-1))
	}
	if bits <= 32 {
		return b.cast(v, ir.IntKind(4, signed || bits < 32))
	}
	return b.cast(v, kindOf(field.Type()))
}

// store converts v to the type of p, writes it, and returns what p then holds.
func (b *body) store(p place, v *ir.Value) *ir.Value {
	v = b.convert(v, p.typ)
	field := p.bitField
	if b.isAtomicStruct(p) {
		copied := b.temporary(p.typ)
		b.store(copied, v)
		b.copyMemory(p, copied)
		return v
	}
	if isWide(p.typ) {
		b.storeWide(p, b.halvesOf(v))
		return v
	}
	if field == nil {
		b.access(ir.OpStore, ir.Void, p, v)
		return v
	}
	unit := ir.IntKind(field.AccessBytes(), false)
	wide := max(unit, ir.U32)
	mask := b.f.Const(wide, int64(field.Mask()))
	shifted := b.op(ir.OpShl, wide, b.cast(v, wide), b.f.Const(ir.I32, int64(field.OffsetBits())))
	kept := b.op(ir.OpAnd, wide, b.cast(b.access(ir.OpLoad, unit, p), wide), b.op(ir.OpNot, wide, mask))
	b.access(ir.OpStore, ir.Void, p, b.cast(b.op(ir.OpOr, wide, kept, b.op(ir.OpAnd, wide, shifted, mask)), unit))
	return b.extract(v, field, 0)
}

func (b *body) zero(addr *ir.Value, t *ir.Type) {
	if t.Size > 0 {
		v := b.op(ir.OpMemZero, ir.Void, addr)
		v.Int, v.Type = t.Size, t
	}
}

func (b *body) copyMemory(to, from place) {
	if b.isAtomicStruct(to) || b.isAtomicStruct(from) {
		to.typ = b.unsignedOf(to.typ.Size())
		from.typ = to.typ
		b.store(to, b.load(from))
	} else if t := b.typeOf(to.typ); t.Size > 0 {
		v := b.op(ir.OpMemCopy, ir.Void, to.addr, from.addr)
		v.Tag = b.tags.either(to.tag, from.tag)
		b.markType(t)
		v.Int, v.Type, v.Volatile, v.Disjoint = t.Size, t, to.volatile || from.volatile, true
	}
}

// copyStruct evaluates the struct e into to.
func (b *body) copyStruct(to place, e cc.ExpressionNode) {
	if kindOf(e.Type()) == ir.Struct && hasPlace(e) {
		b.copyMemory(to, b.place(e))
		return
	}
	b.store(to, b.value(e))
}

func (b *body) assignStruct(x *cc.AssignmentExpression) place {
	source := x.AssignmentExpression
	if kindOf(source.Type()) != ir.Struct || !hasPlace(source) {
		to, v := b.assignmentOperands(x)
		b.store(to, v)
		return to
	}
	var to, from place
	if b.hasEffects(x.UnaryExpression) {
		to, from = b.place(x.UnaryExpression), b.place(source)
	} else {
		from, to = b.place(source), b.place(x.UnaryExpression)
	}
	b.at(&x.Token)
	b.copyMemory(to, from)
	return to
}
