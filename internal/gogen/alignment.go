package gogen

// Go aligns a variable as its type asks, and its linker aligns one to its size, up to a limit.
// A variable that needs more is moved: it becomes a pointer into larger storage. One that Go
// code may name is moved only if the C could tell, since that changes its Go type.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Inspected returns the variables whose addresses the program may see as numbers.
func Inspected(program *ir.Program) map[*ir.Object]bool {
	captured := map[*ir.Object]bool{}
	converts := false
	for _, f := range program.Bodies() {
		f.EachCaptured(func(o *ir.Object) { captured[o] = true })
		for _, o := range f.Mentions {
			captured[o] = true
			converts = true
		}
		for v := range f.Values() {
			converts = converts || v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr
		}
	}
	if !converts {
		return nil
	}
	return captured
}

func (g *generator) isVisible(o *ir.Object) bool {
	return g.Open && o.External() || slices.Contains(g.Entries, o.Name)
}

func (g *generator) isOverAligned(o *ir.Object) bool {
	return o.Kind == ir.Global && o.Defined && o.Type.Size > 0 && o.Alignment() > min(o.Type.Size, g.program.Target.PtrSize)
}

func (g *generator) linkerAligns(o *ir.Object) bool {
	return o.Alignment() <= min(o.Type.Size, g.LinkerAlignment)
}

// hasNoGoType reports whether stock ccgo refuses a variable, as it does a struct that is aligned itself.
func hasNoGoType(o *ir.Object) bool { return o.Type.Kind == ir.Struct && o.Type.Align > 8 }

func (g *generator) isMoved(o *ir.Object) bool { return g.data.moved[o] }

// mustMove also holds for a variable whose Go type, as ccgo spells it, is too small.
func (g *generator) mustMove(o *ir.Object) bool {
	inGo := g.file.Variable(g.file.Name(o.Mark))
	switch {
	case o.Kind == ir.Global && o.Defined && !o.Replaceable && inGo != nil && g.file.Sizes.Sizeof(inGo) < o.Type.Size:
		return true
	case !g.isOverAligned(o) || o.Alignment() <= 8 && g.linkerAligns(o):
		return false
	case !g.isVisible(o) || hasNoGoType(o):
		return true
	}
	return g.Inspected[o] && !g.linkerAligns(o)
}

// alignmentChecks returns a statement that tests the linker's habit, where the program relies on it.
func (g *generator) alignmentChecks(o *ir.Object) []string {
	if !g.isOverAligned(o) || g.isMoved(o) || !g.Inspected[o] || o.Alignment() <= 8 {
		return nil
	}
	const check = "if uintptr(%s.Pointer(&%s))%%%d != 0 {\npanic(\"levcc: Go's linker has not aligned %[2]s\")\n}"
	return []string{fmt.Sprintf(check, g.unsafe, g.nameOf(o), o.Alignment())}
}

// retyped returns a warning for each variable that Go code sees as a pointer, and would not under stock ccgo.
func (g *generator) retyped() (warnings []string) {
	for _, o := range g.program.Globals {
		if g.isMoved(o) && g.isVisible(o) && !hasNoGoType(o) {
			warnings = append(warnings, fmt.Sprintf("%s: warning: Go cannot give %s its size and an alignment of %d bytes, so Go code sees a pointer to it", o.Pos, o.Name, o.Alignment()))
		}
	}
	return warnings
}
