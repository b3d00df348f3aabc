package cfront

import (
	"fmt"
	"slices"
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

func (u *unit) typeOf(t cc.Type) *ir.Type {
	kind := kindOf(t)
	size := t.Size()
	if size < 0 || t.IsIncomplete() {
		size = ir.Unbounded
	}
	aligned := t.Attributes() != nil && t.Attributes().Aligned() > 0
	switch x := t.(type) {
	case record:
		return u.recordType(x, size, aligned)
	case *cc.ArrayType:
		elem := u.typeOf(x.Elem())
		return &ir.Type{Kind: ir.Array, Size: size, Elem: elem, Len: x.Len(), IsAligned: aligned || elem.IsAligned}
	}
	shape := scalarShape{kind: kind, size: size, isBool: t.Kind() == cc.Bool, isVolatile: isVolatile(t), isAligned: aligned}
	if kind == ir.Ptr {
		shape.size, shape.isFuncPtr = u.target.PtrSize, pointee(t).Kind() == cc.Function
	}
	if u.scalars[shape] == nil {
		u.scalars[shape] = &ir.Type{
			Kind: kind, Size: shape.size, IsBool: shape.isBool, IsFuncPtr: shape.isFuncPtr,
			IsVolatile: shape.isVolatile, IsAligned: aligned,
		}
	}
	return u.scalars[shape]
}

// structUses returns a function that names each struct the source's bodies use.
// ccgo declares a struct that is defined inside another only once a body names it.
func (u *unit) structUses() []byte {
	var names []string
	for _, t := range u.records {
		if strings.HasPrefix(t.Name, "struct ") && !t.IsAligned && t.Size < ir.Unbounded {
			names = append(names, t.Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	slices.Sort(names)
	text := []byte("\nstatic void __levcc_types(char *p) {\n")
	for _, name := range slices.Compact(names) {
		text = fmt.Appendf(text, "*(%s *)p = *(%[1]s *)(p + 1);\n", name)
	}
	return append(text, "}\n"...)
}

type scalarShape struct {
	kind                                     ir.Kind
	size                                     int64
	isBool, isFuncPtr, isVolatile, isAligned bool
}

func (u *unit) recordType(r record, size int64, aligned bool) *ir.Type {
	key := recordKey(r)
	if t := u.records[key]; t != nil {
		return t
	}
	t := &ir.Type{Kind: ir.Struct, Size: size, IsUnion: r.Kind() == cc.Union, Unit: u.Unit, IsAligned: aligned || isOverAligned(r)}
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
		t.IsAligned = t.IsAligned || field.Type.IsAligned || f.Declarator() != nil && f.Declarator().Alignas() > 0
		t.Fields = append(t.Fields, field)
	}
	if key != nil {
		u.records[key] = t
	}
	return t
}

// isOverAligned finds from the layout the attributes that cc does not show: r has
// a gap, or an alignment, that the types of its members do not call for.
func isOverAligned(r record) bool {
	end, align := int64(0), 1
	for i := range r.NumFields() {
		f := r.FieldByIndex(i)
		if align = max(align, f.Type().Align()); f.IsBitfield() {
			end = max(end, f.OuterGroupOffset()+int64(f.GroupSize()))
		} else if f.Offset()-end >= int64(f.Type().Align()) {
			return true
		} else {
			end = max(end, f.Offset()+f.Type().Size())
		}
	}
	return r.NumFields() > 0 && r.Align() > align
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
