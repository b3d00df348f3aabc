package cfront

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// record is a struct or union type.
type record interface {
	cc.Type
	NumFields() int
	FieldByIndex(int) *cc.Field
	Tag() cc.Token
	LexicalScope() *cc.Scope
}

// recordKey identifies a struct across the copies that cc makes of its type
// for typedefs and qualifiers.
func recordKey(r record) *cc.Field {
	if r.NumFields() == 0 {
		return nil
	}
	return r.FieldByIndex(0)
}

func isVolatile(t cc.Type) bool { return t.Attributes().IsVolatile() }

func kindOf(t cc.Type) ir.Kind {
	switch k := t.Kind(); {
	case t.VectorSize() > 0:
		return ir.Exotic
	case k == cc.Void:
		return ir.Void
	case k == cc.Ptr || k == cc.Function:
		return ir.Ptr
	case k == cc.Struct || k == cc.Union:
		return ir.Struct
	case k == cc.Array:
		return ir.Array
	case k == cc.Enum:
		return kindOf(t.(*cc.EnumType).UnderlyingType())
	case cc.IsIntegerType(t) && t.Size() <= 8:
		return ir.IntKind(t.Size(), cc.IsSignedInteger(t))
	case k == cc.Float:
		return ir.F32
	case (k == cc.Double || k == cc.LongDouble) && t.Size() == 8:
		return ir.F64
	}
	return ir.Exotic
}

// pointee returns what a pointer or decayed array points to.
func pointee(t cc.Type) cc.Type {
	p, ok := t.Decay().(*cc.PointerType)
	if !ok {
		unsupported("a dereference of " + t.String())
	}
	return p.Elem().Undecay()
}

func isPointer(t cc.Type) bool { return t.Decay().Kind() == cc.Ptr }

// variableArray returns t if its size is known only at run time.
func variableArray(t cc.Type) *cc.ArrayType {
	if a, ok := t.(*cc.ArrayType); ok && (a.IsVLA() || variableArray(a.Elem()) != nil) {
		return a
	}
	return nil
}

// isVariablyModified reports whether a variable array is among the types that t derives from.
func isVariablyModified(t cc.Type) bool {
	switch x := t.Undecay().(type) {
	case *cc.ArrayType:
		return x.IsVLA() || isVariablyModified(x.Elem())
	case *cc.PointerType:
		return isVariablyModified(x.Elem())
	}
	return false
}

// isUnsignedEnum reports whether gcc takes t for unsigned int, where cc/v4 has int.
func isUnsignedEnum(t cc.Type) bool {
	enum, ok := t.(*cc.EnumType)
	return ok && enum.Min() >= 0 && kindOf(t) == ir.I32 && t.BitField() == nil
}

func declaredAlignment(d *cc.Declarator) int64 {
	if attributes := d.Type().Attributes(); attributes != nil {
		return max(int64(d.Alignas()), attributes.Aligned())
	}
	return int64(d.Alignas())
}

func (u *unit) typeOf(t cc.Type) *ir.Type {
	if isWide(t) {
		return u.wideType(cc.IsSignedInteger(t))
	}
	size := t.Size()
	if size < 0 || t.IsIncomplete() {
		size = ir.Unbounded
	}
	switch x := t.(type) {
	case record:
		return u.recordType(x, size)
	case *cc.ArrayType:
		elem := u.typeOf(x.Elem())
		return &ir.Type{Kind: ir.Array, Size: size, Elem: elem, Len: x.Len(), Align: max(elem.Align, int64(x.Elem().Align()))}
	}
	shape := scalarShape{kind: kindOf(t), size: size, align: int64(t.Align()), isBool: t.Kind() == cc.Bool}
	if shape.kind == ir.Ptr {
		shape.size = u.target.PtrSize
	}
	if u.scalars[shape] == nil {
		u.scalars[shape] = &ir.Type{Kind: shape.kind, Size: shape.size, Align: shape.align, IsBool: shape.isBool}
	}
	return u.scalars[shape]
}

type scalarShape struct {
	kind        ir.Kind
	size, align int64
	isBool      bool
}

func (u *unit) recordType(r record, size int64) *ir.Type {
	key := recordKey(r)
	if t := u.records[key]; t != nil {
		return t
	}
	t := &ir.Type{Kind: ir.Struct, Size: size, IsUnion: r.Kind() == cc.Union, Align: int64(r.Align())}
	// The typedef goes first: ccgo may not declare a union's tag that has one.
	if name := u.typedefs[key]; name != "" {
		t.Name = name
	} else if tag := r.Tag(); tag.SrcStr() != "" && r.LexicalScope().Parent == nil {
		t.Name = strings.ToLower(r.Kind().String()) + " " + tag.SrcStr()
	} else if d := r.Typedef(); key == nil && d != nil && d.LexicalScope().Parent == nil {
		t.Name = d.Name()
	}
	for i := range r.NumFields() {
		f := r.FieldByIndex(i)
		field := ir.Field{Name: f.Name(), Type: u.typeOf(f.Type()), Offset: f.Offset(), IsBitField: f.IsBitfield()}
		if field.IsBitField {
			field.Bits = f.ValueBits()
		}
		t.Fields = append(t.Fields, field)
	}
	if key != nil {
		u.records[key] = t
	}
	return t
}

// parameters returns the parameters of t, without the lone void.
func parameters(t *cc.FunctionType) []*cc.Parameter {
	list := t.Parameters()
	if len(list) == 1 && list[0].Type().Kind() == cc.Void {
		return nil
	}
	return list
}

func (u *unit) signatureOf(t *cc.FunctionType) *ir.Signature {
	sig := &ir.Signature{Result: u.typeOf(t.Result()), Variadic: t.IsVariadic()}
	for _, p := range parameters(t) {
		sig.Params = append(sig.Params, u.typeOf(p.Type().Decay()))
	}
	sig.Unprototyped = len(t.Parameters()) == 0 && !sig.Variadic
	return sig
}
