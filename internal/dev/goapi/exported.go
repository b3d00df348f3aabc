package goapi

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// Exported lists the exported API of the packages in dir that match the
// patterns: a line for each name, field and method, with its type.
func Exported(dir string, patterns ...string) ([]string, error) {
	list, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: dir}, patterns...)
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, p := range list {
		if len(p.Errors) > 0 {
			return nil, p.Errors[0]
		}
		for _, name := range p.Types.Scope().Names() {
			if o := p.Types.Scope().Lookup(name); o.Exported() {
				lines = append(lines, describe(p.Name+"."+name, o)...)
			}
		}
	}
	slices.Sort(lines)
	return lines, nil
}

func describe(name string, o types.Object) []string {
	switch o := o.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s: const %s = %s", name, spell(o.Type()), o.Val())}
	case *types.TypeName:
		return describeType(name, o.Type())
	}
	return []string{name + ": " + spell(o.Type())}
}

func describeType(name string, t types.Type) []string {
	lines := []string{name + ": type " + spell(t.Underlying())}
	if record, ok := t.Underlying().(*types.Struct); ok {
		lines[0] = name + ": type struct"
		for i := range record.NumFields() {
			if field := record.Field(i); field.Exported() {
				lines = append(lines, strings.TrimSpace(name+"."+field.Name()+": "+spell(field.Type())+" "+record.Tag(i)))
			}
		}
	}
	if types.Comparable(t) {
		lines = append(lines, name+": comparable")
	}
	for receiver, set := range map[string]*types.MethodSet{name: types.NewMethodSet(t), "(*" + name + ")": types.NewMethodSet(types.NewPointer(t))} {
		for method := range set.Methods() {
			if method.Obj().Exported() {
				lines = append(lines, receiver+"."+method.Obj().Name()+": "+spell(method.Type()))
			}
		}
	}
	return lines
}

// spell writes a type without the names of parameters, which callers do not see.
func spell(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var list []*types.Var
			for v := range tuple.Variables() {
				list = append(list, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(list...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}
