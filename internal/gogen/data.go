package gogen

// Static data is written as Go literals, which Go's compiler lays out in the executable. What
// no literal can say is stored by an init function: the address of a function, an address that
// would make a variable depend on itself, a NaN, and bytes that the Go type has no field for.

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// dataTable holds what the writing of static data shares.
type dataTable struct {
	// own holds the names of the variables that ccgo does not declare.
	own map[*ir.Object]string
	// moved holds the variables that are pointers in Go; see alignment.go.
	moved map[*ir.Object]bool
	// texts holds the names of the arrays that stand for strings, by their bytes.
	texts map[string]string
	// component numbers the sets of variables that have each other's addresses.
	component map[*ir.Object]int
}

// nameData names the compound literals, and the strings that data points to.
func (g *generator) nameData() {
	g.data = dataTable{own: map[*ir.Object]string{}, moved: map[*ir.Object]bool{}, texts: map[string]string{}, component: map[*ir.Object]int{}}
	index := map[*ir.Object]int32{}
	for i, o := range g.program.Globals {
		index[o] = int32(i)
		g.data.moved[o] = g.mustMove(o)
		if o.Kind == ir.Global && o.Defined && o.Mark == 0 && o.Owner == nil {
			g.data.own[o] = g.file.Names.Fresh(helperPrefix + "literal")
		}
	}
	pointedTo := func(i int32) (targets []int32) {
		for _, address := range addressesIn(g.program.Globals[i]) {
			if address.Target.Kind == ir.Global {
				targets = append(targets, index[address.Target.Canonical()])
			}
		}
		return targets
	}
	for number, members := range graph.Components(len(g.program.Globals), pointedTo) {
		for _, i := range members {
			g.data.component[g.program.Globals[i]] = number
		}
	}
	for _, f := range g.program.Bodies() {
		for o := range f.Addresses() {
			// A Go string has no alignment.
			if o.Kind == ir.String && (f.Obj == nil || o.Type.Align > 1) {
				g.addText(o)
			}
		}
	}
}

func addressesIn(o *ir.Object) []ir.Relocation {
	if o.Data == nil {
		return nil
	}
	return o.Data.Addresses
}

// textKey tells apart wide and narrow strings that have the same bytes.
func textKey(o *ir.Object) string { return itoa(o.Type.Align) + o.Bytes }

// addText declares an array for a string. Go can lay out its address, and not that of a Go string.
func (g *generator) addText(o *ir.Object) string {
	if g.data.texts[textKey(o)] != "" {
		return g.data.texts[textKey(o)]
	}
	name := g.file.Names.Fresh(helperPrefix + "text")
	g.data.texts[textKey(o)] = name
	data := &ir.Data{}
	copy(data.Numbers.Reserve(0, o.Type.Size), o.Bytes)
	t := g.block(o.Type.Size, o.Type.Align)
	w := &literalWriter{generator: g, data: data, isText: true}
	g.added = append(g.added, stub.Declaration{Name: name, Text: "var " + name + " = " + g.spell(t) + w.outermost(t), Optional: true, Formatted: true})
	return name
}

// variables returns the values of the variables that ccgo declares, and adds the other variables.
func (g *generator) variables() map[string]stub.Variable {
	values := map[string]stub.Variable{}
	for _, o := range g.program.Globals {
		name := g.file.Name(o.Mark)
		switch {
		case o.Kind != ir.Global || !o.Defined:
		case g.data.own[o] != "":
			t := g.goType(o.Type)
			g.added = append(g.added, g.file.Declare(g.data.own[o], g.spell(t), g.variable(o, t)))
		case name != "" && (o.Data != nil || g.isOverAligned(o) || g.isMoved(o)):
			values[name] = g.variable(o, g.file.Variable(name))
		}
	}
	return values
}

// variable returns what a variable of the Go type t starts with. t is nil if it is not known.
func (g *generator) variable(o *ir.Object, t types.Type) stub.Variable {
	variable := stub.Variable{Patches: g.alignmentChecks(o)}
	if g.isMoved(o) {
		variable.Size = o.Type.Size
		variable.Align = o.Alignment()
	}
	if o.Data == nil {
		return variable
	}
	w := &literalWriter{generator: g, object: o, data: o.Data}
	if t == nil || g.file.Sizes.Sizeof(t) < o.Type.Size {
		w.patch(0, o.Type.Size)
	} else {
		variable.Value = w.outermost(t)
		_, isArray := t.Underlying().(*types.Array)
		variable.Formatted = isArray && !w.needsFormat
	}
	variable.Patches = append(variable.Patches, w.patches...)
	return variable
}

// isInLiteral reports whether the literal for an object can have an address.
func (g *generator) isInLiteral(o *ir.Object, address ir.Relocation) bool {
	target := address.Target.Canonical()
	return target.Kind == ir.String ||
		target.Kind == ir.Global && target.Defined && !target.Replaceable && g.data.component[target] != g.data.component[o]
}

// addressInData renders an address, if possible as that of a part of a variable, which Go lays out.
func (g *generator) addressInData(address ir.Relocation) string {
	target := address.Target
	var name string
	var t types.Type
	switch target.Kind {
	case ir.Function:
		return offsetBy(primary(g.callHelper("address", g.nameOf(target))), address.Addend).text
	case ir.String:
		name = g.addText(target)
		t = g.block(target.Type.Size, target.Type.Align)
	default:
		name = g.nameOf(target)
		t = g.file.Variable(g.file.Name(target.Mark))
	}
	path, rest := g.pathTo(t, address.Addend)
	return offsetBy(primary("uintptr("+g.unsafe+".Pointer(&"+name+path+"))"), rest).text
}

// pathTo returns the way into t to the innermost part that starts at or before an offset, and the bytes left.
func (g *generator) pathTo(t types.Type, offset int64) (path string, rest int64) {
	if t == nil || offset <= 0 || offset >= g.file.Sizes.Sizeof(t) {
		return "", offset
	}
	switch x := t.Underlying().(type) {
	case *types.Array:
		size := g.file.Sizes.Sizeof(x.Elem())
		path, rest = g.pathTo(x.Elem(), offset%size)
		return "[" + itoa(offset/size) + "]" + path, rest
	case *types.Struct:
		offsets := g.offsetsOf(x)
		after, _ := slices.BinarySearch(offsets, offset+1)
		field := x.Field(after - 1)
		if field.Name() != "_" {
			path, rest = g.pathTo(field.Type(), offset-offsets[after-1])
			return "." + field.Name() + path, rest
		}
	}
	return "", offset
}

// patch has the init function store some bytes of the object.
func (w *literalWriter) patch(offset, size int64) {
	at := func(offset int64) string {
		return fmt.Sprintf("%s.Add(%[1]s.Pointer(&%s), %d)", w.unsafe, w.nameOf(w.object), offset)
	}
	start := w.data.Numbers.NextNonzero(offset)
	if start < offset+size {
		bytes := strings.TrimRight(string(w.data.Numbers.Read(start, offset+size-start)), "\x00")
		w.patches = append(w.patches, fmt.Sprintf("copy((*[%d]byte)(%s)[:], %s)", len(bytes), at(start), strconv.Quote(bytes)))
	}
	for _, address := range w.data.AddressesIn(offset, size, w.program.Target) {
		if address.Offset >= offset {
			w.patches = append(w.patches, "*(*uintptr)("+at(address.Offset)+") = "+w.addressInData(address))
		}
	}
}
