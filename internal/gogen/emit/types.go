package emit

import (
	"go/types"
	"strings"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

func scalarType(kind ir.Kind) gotree.Name { return gotree.Name(gotypes.Basic(kind).Name()) }

// exported returns the name of a scalar kind's Go type as the libraries have it in their functions' names.
func exported(kind ir.Kind) string {
	name := gotypes.Basic(kind).Name()
	return strings.ToUpper(name[:1]) + name[1:]
}

// fullType returns a type as it is written outside functions.
func (f *File) fullType(t types.Type) gotree.Expr {
	switch x := t.(type) {
	case *types.Array:
		return gotree.ArrayOf(x.Len(), f.fullType(x.Elem()))
	case *types.Pointer:
		return gotree.Star(f.fullType(x.Elem()))
	case *types.Struct:
		var fields []gotree.Field
		for field := range x.Fields() {
			fields = append(fields, gotree.Field{Name: gotree.Name(field.Name()), Type: f.fullType(field.Type())})
		}
		return gotree.StructType{Fields: fields}
	}
	if t == gotypes.Pointer() {
		return f.host.InPackage("unsafe", "Pointer")
	}
	return gotree.Name(spelling(t))
}

func spelling(t types.Type) string {
	return types.TypeString(t, func(*types.Package) string { return "" })
}

// funcType returns the type of a C function, without names.
func (f *File) funcType(sig *stub.Signature, typeFor func(types.Type) gotree.Expr) gotree.FuncType {
	t := gotree.FuncType{Params: []gotree.Field{{Type: gotree.Star(f.host.InLibc("TLS"))}}}
	for _, param := range sig.Params {
		t.Params = append(t.Params, gotree.Field{Type: typeFor(param)})
	}
	if sig.Result != nil {
		t.Result.Type = typeFor(sig.Result)
	}
	return t
}

// localType names within the function the structs that ccgo has no name for. At the level of
// the file, they would add to the package's types.
func (f *function) localType(t types.Type) gotree.Expr {
	switch x := t.(type) {
	case *types.Array:
		return gotree.ArrayOf(x.Len(), f.localType(x.Elem()))
	case *types.Struct:
		key := spelling(t)
		if f.aliases[key] == "" {
			f.aliases[key] = gotree.Name(f.scope.Numbered("T"))
			f.aliasDeclarations = append(f.aliasDeclarations, gotree.Alias(f.aliases[key], f.fullType(t)))
		}
		return f.aliases[key]
	}
	return f.fullType(t)
}

// typeOf returns the Go type of the expression for v.
func (f *function) typeOf(v *ir.Value) types.Type {
	switch {
	case v.Kind != ir.Struct:
		return gotypes.Basic(v.Kind)
	case v.Op == ir.OpParam:
		return f.GoSig.Params[v.Int]
	case v.Op == ir.OpCall:
		return f.Targets[v].Signature().Result
	case f.stored[v]:
		return f.types.Dense(f.types.OfValue(v))
	}
	return f.types.ByValue(v.Type, f.types.OfValue(v))
}

// storedStructs returns the struct values that a store takes, directly or through φs.
func storedStructs(fn *ir.Func) map[*ir.Value]bool {
	var stored []*ir.Value
	for v := range fn.Values() {
		if v.Op == ir.OpStore && v.Args[1].Kind == ir.Struct {
			stored = append(stored, v.Args[1])
		}
	}
	return graph.Reachable(stored, func(v *ir.Value) []*ir.Value {
		if v.Op == ir.OpPhi {
			return v.Args
		}
		return nil
	})
}
