package stub

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/graph"
)

// Alignment is the size of a variable, and the power of two that divides its address.
type Alignment struct {
	Size, Align int64
	// Type spells the variable's type, should its declaration not show it.
	Type string
}

// deferInitializers moves to an init function the initializers that Go cannot run:
// those that depend on their own variable, which a table of functions easily does, and
// those of aligned variables. C's initializers read no variable, so their order is free.
// The function comes first, since ccgo's own go on to patch the variables.
func (f *File) deferInitializers(list []*declaration, aligned map[string]Alignment) []*declaration {
	cyclic := onCycles(list)
	var assignments string
	var storage []*declaration
	for i, d := range list {
		variable := variableOf(d.syntax)
		alignment, isAligned := aligned[d.Name]
		if variable == nil || !isAligned && (!cyclic[i] || len(variable.Values) == 0) {
			if slices.ContainsFunc(d.uses, func(name string) bool { return aligned[name].Align > 0 }) && d.syntax != nil {
				d.Text, d.formatted = dereference(d.Text, aligned), false
			}
			continue
		}
		typeName := "uintptr"
		if t := typeOf(variable); t != nil {
			typeName = f.text(t)
		} else if isAligned {
			typeName = alignment.Type
		}
		for _, value := range variable.Values {
			assignments += dereference(d.Name+" = "+f.text(value), aligned) + "\n"
		}
		if d.Text = "var " + d.Name + " " + typeName; isAligned {
			storage = append(storage, f.align(d, typeName, alignment))
		}
		d.uses, d.formatted = identifiers(d.Text), false
	}
	if assignments != "" {
		list = slices.Insert(list, 0, newDeclaration("init", "func init() {\n"+assignments+"}"))
	}
	return append(list, storage...)
}

func (f *File) text(n ast.Node) string { return string(f.source[f.offset(n.Pos()):f.offset(n.End())]) }

func newDeclaration(name, text string) *declaration {
	return &declaration{Declaration: Declaration{Name: name, Text: text}, uses: identifiers(text)}
}

// align makes a variable a pointer into larger storage, which it returns.
func (f *File) align(d *declaration, typeName string, a Alignment) *declaration {
	storage := f.Names.Fresh("__levcc_storage_" + d.Name)
	d.Text = fmt.Sprintf("var %s = (*%s)(%s.Add(%[3]s.Pointer(&%s), -uintptr(%[3]s.Pointer(&%[4]s))&%d))", d.Name, typeName, f.imports["unsafe"], storage, a.Align-1)
	return newDeclaration(storage, fmt.Sprintf("var %s [%d]byte", storage, a.Size+a.Align))
}

// dereference follows the pointers that aligned variables have become.
func dereference(text string, aligned map[string]Alignment) string {
	return rename(text, func(name, rest string) string {
		// A field may have the variable's name: before a colon, or before its type.
		next := strings.TrimLeft(rest, " \t")
		if aligned[name].Align == 0 || strings.HasPrefix(next, ":") || next != rest && !strings.ContainsAny(next[:1], "=+-*/%&|^<>!{") {
			return name
		}
		return "(*" + name + ")"
	})
}

// onCycles reports which declarations refer to themselves, directly or not.
func onCycles(list []*declaration) []bool {
	index := map[string]int32{}
	for i, d := range list {
		index[d.Name] = int32(i)
	}
	delete(index, "_")
	successors := func(i int32) (used []int32) {
		for _, name := range list[i].uses {
			if j, ok := index[name]; ok {
				used = append(used, j)
			}
		}
		return used
	}
	cyclic := make([]bool, len(list))
	for _, component := range graph.Components(len(list), successors) {
		for _, i := range component {
			cyclic[i] = len(component) > 1 || slices.Contains(successors(i), i)
		}
	}
	return cyclic
}
