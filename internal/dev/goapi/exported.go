package goapi

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"regexp"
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
	// Callers know an internal type by its exported alias.
	publicNames := map[string]string{}
	for _, p := range list {
		if len(p.Errors) > 0 {
			return nil, p.Errors[0]
		}
		for _, name := range p.Types.Scope().Names() {
			o := p.Types.Scope().Lookup(name)
			if !o.Exported() {
				continue
			}
			lines = append(lines, describe(p.Name+"."+name, o)...)
			if target := internalTarget(o); target != nil {
				publicNames[spell(target)] = p.Name + "." + name
			}
		}
	}
	qualified := regexp.MustCompile(`\w+\.\w+`)
	for i, line := range lines {
		lines[i] = qualified.ReplaceAllStringFunc(line, func(name string) string { return cmp.Or(publicNames[name], name) })
	}
	slices.Sort(lines)
	return lines, nil
}

// internalTarget returns the type of an internal package for which o is an alias, or nil.
func internalTarget(o types.Object) *types.Named {
	name, ok := o.(*types.TypeName)
	if !ok || !name.IsAlias() {
		return nil
	}
	target, ok := types.Unalias(name.Type()).(*types.Named)
	if !ok || target.Obj().Pkg() == nil || !strings.Contains(target.Obj().Pkg().Path(), "/internal/") {
		return nil
	}
	return target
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
