package stub

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"
)

// Variable is what a variable starts with, and where it must lie.
type Variable struct {
	// Value is a number, a list in braces that goes after the type, or "" for zeros.
	Value string
	// Formatted is set if gofmt would leave Value as it is.
	Formatted bool
	// Patches are statements that finish the value when the program starts.
	Patches []string
	// Align, unless it is 0, is more than Go gives. The variable then becomes a pointer into
	// storage with room for Size bytes.
	Size, Align int64
}

// maxPatches is the most in one function: Go compiles a long one in more than linear time.
const maxPatches = 200

// Declare returns the declaration of a variable, with the functions that initialize it.
func (f *File) Declare(name, typeName string, v Variable) Declaration {
	value := v.Value
	isList := strings.HasPrefix(value, "{")
	if isList {
		value = typeName + value
	}
	patches := v.Patches
	text := "var " + name + " " + typeName
	switch {
	case v.Align > 0:
		text = f.alignedStorage(name, typeName, v)
		if value != "" {
			patches = slices.Insert(patches, 0, "*"+name+" = "+value)
		}
	case isList:
		text = "var " + name + " = " + value
	case value != "":
		text += " = " + value
	}
	for chunk := range slices.Chunk(patches, maxPatches) {
		text += "\n\nfunc init() {\n\t" + strings.Join(chunk, "\n\t") + "\n}"
	}
	return Declaration{Name: name, Text: text, Formatted: v.Formatted && len(patches) == 0 && !strings.Contains(typeName, "struct")}
}

func (f *File) alignedStorage(name, typeName string, v Variable) string {
	storage := f.Names.Fresh("__levcc_storage_" + name)
	return fmt.Sprintf("var %s = (*%s)(%s.Add(%[3]s.Pointer(&%s), -uintptr(%[3]s.Pointer(&%[4]s))&%d))\n\nvar %[4]s [%[6]d]byte",
		name, typeName, f.imports["unsafe"], storage, v.Align-1, v.Size+v.Align)
}

// setVariables gives ccgo's variables their values.
func (f *File) setVariables(list []*declaration, variables map[string]Variable) {
	for _, d := range list {
		spec := variableOf(d.syntax)
		variable, isOurs := variables[d.Name]
		switch {
		case isOurs && spec != nil:
			d.Declaration = f.Declare(d.Name, f.text(typeOf(spec)), variable)
			d.isOriginal = false
		case d.syntax != nil && slices.ContainsFunc(identifiers(d.Text), func(name string) bool { return variables[name].Align > 0 }):
			d.Text = dereference(d.Text, variables, localNames(d.syntax))
			d.Formatted = false
			d.isOriginal = false
		}
	}
}

func (f *File) text(n ast.Node) string { return string(f.source[f.offset(n.Pos()):f.offset(n.End())]) }

// localNames returns the parameters and variables of a function of ccgo's, which hide globals.
func localNames(decl ast.Decl) map[string]bool {
	names := map[string]bool{}
	function, ok := decl.(*ast.FuncDecl)
	if !ok {
		return names
	}
	var declared []*ast.Ident
	for _, param := range function.Type.Params.List {
		declared = append(declared, param.Names...)
	}
	for n := range ast.Preorder(function) {
		spec, ok := n.(*ast.ValueSpec)
		if ok {
			declared = append(declared, spec.Names...)
		}
	}
	for _, name := range declared {
		names[name.Name] = true
	}
	return names
}

// dereference has ccgo's code follow the pointers that aligned variables have become.
func dereference(text string, variables map[string]Variable, locals map[string]bool) string {
	return rename(text, func(name, rest string) string {
		// A field may have the variable's name: before a colon, or before its type.
		next := strings.TrimLeft(rest, " \t")
		if variables[name].Align == 0 || locals[name] || strings.HasPrefix(next, ":") || next != rest && !strings.ContainsAny(next[:1], "=+-*/%&|^<>!{") {
			return name
		}
		return "(*" + name + ")"
	})
}
