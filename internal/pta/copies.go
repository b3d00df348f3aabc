package pta

// A copy moves each range of its source to the same range of its target, so one that holds
// no pointers carries none. Types only choose where a long copy is cut: any cuts are sound.

import (
	"math"
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
)

// copyBytes copies word by word, or all at once if that would take too many.
func (b *builder) copyBytes(to, from Node, size int64, weak bool) {
	moving := b.newOperand(ir.Struct, &ir.Type{Size: size})
	b.load(moving, from, size)
	b.store(to, moving, size, weak)
}

// copyRanges is copyBytes for the operation v, with a long copy cut between members.
func (b *builder) copyRanges(v *ir.Value, to, from Node, size int64, weak bool) {
	var layout *ir.Type
	if size > maxCopyWords*b.word {
		layout = b.layoutOf(v, size)
	}
	if layout == nil {
		b.copyBytes(to, from, size, weak)
		return
	}
	whole := Step{Only: b.onlyVariant(layout, size-1)}
	to = b.moved(to, whole)
	from = b.moved(from, whole)
	cuts := slices.Compact(append(b.cutsIn(layout, 0, []int64{0}), size))
	for i, start := range cuts[:len(cuts)-1] {
		step := Step{Kind: Jump, N: start}
		b.copyMixed(b.moved(to, step), b.moved(from, step), cuts[i+1]-start)
	}
}

// copyMixed gives each word of the target the pointers of all words of the source.
func (b *builder) copyMixed(to, from Node, size int64) {
	moving := Operand{First: b.newNode(), Words: 1}
	b.load(moving, from, size)
	b.store(to, moving, size, true)
}

// layoutOf returns a struct of the size that an operand of the copy v seems to point to, or nil.
func (b *builder) layoutOf(v *ir.Value, size int64) *ir.Type {
	candidates := []*ir.Type{v.Type}
	for _, operand := range v.Args {
		if operand.Op == ir.OpAddr {
			candidates = append(candidates, operand.Obj.Type)
		}
		for _, user := range b.usersOf(operand) {
			if user != nil && user.Op == ir.OpField {
				candidates = append(candidates, user.Type)
			}
		}
	}
	if i := slices.IndexFunc(candidates, func(t *ir.Type) bool { return t != nil && t.Kind == ir.Struct && t.Size == size }); i >= 0 {
		return candidates[i]
	}
	return nil
}

// cutsIn adds the offsets around each member of t that is declared to hold pointers.
func (b *builder) cutsIn(t *ir.Type, start int64, cuts []int64) []int64 {
	for i := 0; t != nil && i < len(t.Fields); i++ {
		switch field, at := t.Fields[i], start+t.Fields[i].Offset; {
		case field.IsBitField || !declaresPointers(field.Type):
		case field.Type.Kind == ir.Struct && !field.Type.IsUnion:
			cuts = b.cutsIn(field.Type, at, cuts)
		default:
			for _, cut := range []int64{at, at + field.Type.Size} {
				if cut > cuts[len(cuts)-1] && cut <= start+t.Size && cut%b.word == 0 && len(cuts) < maxCopyWords {
					cuts = append(cuts, cut)
				}
			}
		}
	}
	return cuts
}

func declaresPointers(t *ir.Type) bool {
	return t.Kind == ir.Ptr || t.Kind == ir.Array && declaresPointers(t.Elem) ||
		slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return !f.IsBitField && declaresPointers(f.Type) })
}

// copyElements is the copy that the library call v makes of at most length bytes. If count
// is a multiple of an element's size, the members of an element stay apart.
func (b *builder) copyElements(v *ir.Value, to, from Node, length int64, count *ir.Value) {
	switch limit, element := maxCopyWords*b.word, elementSize(count, maxLengthDepth); {
	case length == 0:
	case length > limit && element >= b.word && element <= limit:
		step := Step{Kind: Anywhere, N: element}
		b.copyBytes(b.moved(to, step), b.moved(from, step), element, true)
	case count.Op == ir.OpConst:
		b.copyRanges(v, to, from, length, true)
	default:
		b.copyMixed(to, from, length)
	}
}

// maxLengthDepth bounds the operators that are followed back from the length of a copy.
// Operands may be shared, so the work can double with each.
const maxLengthDepth = 8

// elementSize returns a constant that divides the number v, or 0.
func elementSize(v *ir.Value, depth int) int64 {
	switch {
	case v.Op == ir.OpConst:
		return max(v.Int, 0)
	case depth == 0:
		return 0
	case v.Op == ir.OpConvert && v.Args[0].Kind.IsInt():
		return elementSize(v.Args[0], depth-1)
	case v.Op == ir.OpMul:
		return max(elementSize(v.Args[0], depth-1), elementSize(v.Args[1], depth-1))
	}
	return 0
}

// lengthBound returns the most bytes that a length may be. The width of an int is no bound worth having.
func lengthBound(length *ir.Value) int64 {
	highest, ok := induction.Highest(length)
	if !ok || highest >= math.MaxInt32 {
		return ir.Unbounded
	}
	return highest
}
