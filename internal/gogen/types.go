package gogen

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

func basicKinds() [ir.Ptr + 1]types.BasicKind {
	return [...]types.BasicKind{
		ir.I8: types.Int8, ir.U8: types.Uint8, ir.I16: types.Int16, ir.U16: types.Uint16, ir.I32: types.Int32, ir.U32: types.Uint32,
		ir.I64: types.Int64, ir.U64: types.Uint64, ir.F32: types.Float32, ir.F64: types.Float64, ir.Ptr: types.Uintptr,
	}
}

func basic(kind ir.Kind) *types.Basic { return types.Typ[basicKinds()[kind]] }

// kindOf returns the kind of the values of a Go type, which is nil for void.
func kindOf(t types.Type) ir.Kind {
	if t == nil {
		return ir.Void
	}
	kinds := basicKinds()
	switch b, ok := t.Underlying().(*types.Basic); {
	case ok && b.Kind() == types.UnsafePointer:
		return ir.Ptr
	case ok && slices.Contains(kinds[ir.I8:], b.Kind()):
		return ir.Kind(slices.Index(kinds[:], b.Kind()))
	}
	return ir.Struct
}

// structTable holds the Go types of structs.
type structTable struct {
	of      map[*ir.Type]types.Type
	offsets map[*types.Struct][]int64
	// passed holds the types that ccgo's signatures have for structs.
	passed map[structShape]types.Type
	// dense remembers the answers of the method of that name.
	dense map[types.Type]types.Type
}

type structShape struct {
	name        string
	size, align int64
}

func shapeOf(t *ir.Type) structShape { return structShape{t.Name, t.Size, t.Align} }

func newStructTable() structTable {
	return structTable{map[*ir.Type]types.Type{}, map[*types.Struct][]int64{}, map[structShape]types.Type{}, map[types.Type]types.Type{}}
}

// goType returns a Go type with the size of t, and its members where Go can lay them out alike.
func (g *generator) goType(t *ir.Type) types.Type {
	switch {
	case t.Kind == ir.Void:
		return nil
	case t.Kind.IsScalar():
		return basic(t.Kind)
	case t.IsComplex && t.Size == 8:
		return types.Typ[types.Complex64]
	case t.IsComplex:
		return types.Typ[types.Complex128]
	case t.Kind == ir.Array && t.Elem.Size > 0:
		return types.NewArray(g.goType(t.Elem), t.Size%ir.Unbounded/t.Elem.Size)
	case t.Kind != ir.Struct:
		return g.block(t.Size%ir.Unbounded, t.Align)
	}
	if g.structs.of[t] == nil {
		if g.structs.of[t] = g.file.Type(t.Mark); g.structs.of[t] == nil || g.file.Sizes.Sizeof(g.structs.of[t]) != t.Size {
			g.structs.of[t] = g.newStruct(t)
		}
	}
	return g.structs.of[t]
}

// block returns an array of the given size, aligned as far as that allows.
func (g *generator) block(size, align int64) types.Type {
	unit := min(max(align, 1), 8)
	for size%unit != 0 {
		unit /= 2
	}
	return types.NewArray(basic(ir.IntKind(unit, false)), size/unit)
}

func (g *generator) newStruct(t *ir.Type) types.Type {
	var fields []*types.Var
	var offsets []int64
	for i, field := range t.Fields {
		name := stub.Identifier("F" + field.Name)
		if field.Name == "" {
			name += strconv.Itoa(i)
		}
		fields, offsets = append(fields, types.NewField(token.NoPos, nil, name, g.goType(field.Type), false)), append(offsets, field.Offset)
	}
	unique := slices.CompactFunc(slices.SortedFunc(slices.Values(fields), byName), func(a, b *types.Var) bool { return byName(a, b) == 0 })
	if len(unique) < len(fields) || !slices.Equal(g.file.Sizes.Offsetsof(fields), offsets) || g.file.Sizes.Sizeof(types.NewStruct(fields, nil)) != t.Size ||
		slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return f.IsBitField }) {
		return g.block(t.Size%ir.Unbounded, t.Align)
	}
	return types.NewStruct(fields, nil)
}

func byName(a, b *types.Var) int { return strings.Compare(a.Name(), b.Name()) }

func (g *generator) spell(t types.Type) string {
	if t == types.Typ[types.UnsafePointer] {
		return g.unsafe + ".Pointer"
	}
	return types.TypeString(t, func(*types.Package) string { return "" })
}

// spell names within the function the structs that ccgo has no name for. At the level of
// the file, they would add to the package's types.
func (p *printer) spell(t types.Type) string {
	switch x := t.(type) {
	case *types.Array:
		return "[" + itoa(x.Len()) + "]" + p.spell(x.Elem())
	case *types.Struct:
		literal := p.generator.spell(t)
		if p.aliases[literal] == "" {
			p.aliases[literal] = p.scope.Numbered("T")
			p.types = append(p.types, "type "+p.aliases[literal]+" = "+literal)
		}
		return p.aliases[literal]
	}
	return p.generator.spell(t)
}

// notePassed learns from the signature that ccgo has for a function.
func (g *generator) notePassed(sig *ir.Signature, declared *stub.Signature) {
	for i, t := range append([]*ir.Type{sig.Result}, sig.Params...) {
		if theirs := append([]types.Type{declared.Result}, declared.Params...); t.Kind == ir.Struct && i < len(theirs) && kindOf(theirs[i]) == ir.Struct {
			g.structs.passed[shapeOf(t)] = theirs[i]
		}
	}
}

// passedType is goType for a call through a pointer. Go passes some types in registers and
// others of the same size in memory, so this must be the callee's own.
func (g *generator) passedType(t *ir.Type) types.Type {
	if theirs := g.structs.passed[shapeOf(t)]; t.Kind == ir.Struct && t.Mark == 0 && theirs != nil {
		return theirs
	}
	return g.goType(t)
}

func (g *generator) signatureOf(sig *ir.Signature) *stub.Signature {
	result := &stub.Signature{Result: g.goType(sig.Result)}
	for _, t := range sig.Params {
		result.Params = append(result.Params, g.goType(t))
	}
	if sig.Variadic {
		result.Params = append(result.Params, basic(ir.Ptr))
	}
	return result
}

func (g *generator) funcType(sig *stub.Signature, spell func(types.Type) string) string {
	text := "func(*" + g.file.Libc + "TLS"
	for _, t := range sig.Params {
		text += ", " + spell(t)
	}
	if text += ")"; sig.Result != nil {
		text += " " + spell(sig.Result)
	}
	return text
}

// typeOfOperation returns the Go type for v by what the IR says of it.
func (g *generator) typeOfOperation(v *ir.Value) types.Type {
	switch {
	case v.Kind != ir.Struct:
		return basic(v.Kind)
	case v.Type == nil:
		return g.block(0, 1)
	}
	return g.goType(v.Type)
}

// typeOf returns the Go type of what p.value renders.
func (p *printer) typeOf(v *ir.Value) types.Type {
	switch {
	case v.Kind == ir.Struct && v.Op == ir.OpParam:
		return p.sig.Params[v.Int]
	case v.Kind == ir.Struct && v.Op == ir.OpCall:
		return p.targets[v].signature().Result
	case v.Kind == ir.Struct && p.copied[v]:
		return p.dense(p.typeOfOperation(v))
	case v.Kind == ir.Struct:
		return p.byValue(v.Type, p.typeOfOperation(v))
	}
	return p.typeOfOperation(v)
}

// selector returns the way into t to a part of type want at the offset, such as ".Fitems[2]".
func (g *generator) selector(t types.Type, offset int64, want types.Type) (string, bool) {
	if offset == 0 && types.Identical(t, want) {
		return "", true
	}
	switch x := t.Underlying().(type) {
	case *types.Array:
		if size := g.file.Sizes.Sizeof(x.Elem()); offset >= 0 && offset < size*x.Len() {
			rest, ok := g.selector(x.Elem(), offset%size, want)
			return "[" + itoa(offset/size) + "]" + rest, ok
		}
	case *types.Struct:
		offsets := g.offsetsOf(x)
		// The last field that starts there, since those of no size come first.
		if i, _ := slices.BinarySearch(offsets, offset+1); i > 0 && x.Field(i-1).Name() != "_" {
			rest, ok := g.selector(x.Field(i-1).Type(), offset-offsets[i-1], want)
			return "." + x.Field(i-1).Name() + rest, ok
		}
	}
	return "", false
}

func (g *generator) offsetsOf(t *types.Struct) []int64 {
	if g.structs.offsets[t] == nil {
		g.structs.offsets[t] = g.file.Sizes.Offsetsof(slices.Collect(t.Fields()))
	}
	return g.structs.offsets[t]
}
