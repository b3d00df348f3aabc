package plan

// Go aligns a variable as its type asks, and its linker aligns one to its size, up to a limit.
// A variable that needs more is moved: it becomes a pointer into larger storage. One that Go
// code may name is moved only if the C could tell, since that changes its Go type.

import (
	"fmt"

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

// IsOverAligned reports whether a variable needs more alignment than any Go type of its size has.
func (p *Program) IsOverAligned(o *ir.Object) bool {
	return o.Kind == ir.Global && o.Defined && o.Type.Size > 0 && o.Alignment() > min(o.Type.Size, p.IR.Target.PtrSize)
}

func (p *Program) linkerAligns(o *ir.Object) bool {
	return o.Alignment() <= min(o.Type.Size, p.LinkerAlignment)
}

// hasNoGoType reports whether stock ccgo refuses a variable, as it does a struct that is aligned itself.
func hasNoGoType(o *ir.Object) bool { return o.Type.Kind == ir.Struct && o.Type.Align > 8 }

// IsMoved reports whether the Go variable for o is a pointer to it.
func (p *Program) IsMoved(o *ir.Object) bool { return p.data.moved[o] }

// mustMove also holds for a variable whose Go type, as ccgo spells it, is too small.
func (p *Program) mustMove(o *ir.Object) bool {
	inGo := p.DeclaredType(o)
	switch {
	case o.Kind == ir.Global && o.Defined && !o.Replaceable && inGo != nil && p.Types.Size(inGo) < o.Type.Size:
		return true
	case !p.IsOverAligned(o) || o.Alignment() <= 8 && p.linkerAligns(o):
		return false
	case !p.isVisible(o) || hasNoGoType(o):
		return true
	}
	return p.Inspected[o] && !p.linkerAligns(o)
}

// ReliesOnLinker reports whether the program could tell if Go's linker lost its habit of aligning o.
func (p *Program) ReliesOnLinker(o *ir.Object) bool {
	return p.IsOverAligned(o) && !p.IsMoved(o) && p.Inspected[o] && o.Alignment() > 8
}

// alignmentWarnings returns one for each variable that Go code sees as a pointer, and would not under stock ccgo.
func (p *Program) alignmentWarnings() (warnings []string) {
	const text = "%s: warning: Go cannot give %s its size and an alignment of %d bytes, so Go code sees a pointer to it"
	for _, o := range p.IR.Globals {
		if p.IsMoved(o) && p.isVisible(o) && !hasNoGoType(o) {
			warnings = append(warnings, fmt.Sprintf(text, o.Pos, o.Name, o.Alignment()))
		}
	}
	return warnings
}
