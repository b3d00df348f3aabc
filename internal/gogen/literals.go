package gogen

import (
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// literalWriter spells the bytes and addresses of a static object as a value of its Go type.
type literalWriter struct {
	*generator
	object *ir.Object
	data   *ir.Data
	// isText spells printable bytes as characters.
	isText  bool
	patches []string
	// needsFormat is set by what gofmt would change.
	needsFormat bool
}

const (
	// maxZeros is the most elements that are spelled out rather than skipped by an index.
	maxZeros = 8
	// numbersPerLine is how many elements of an array of numbers share a line.
	numbersPerLine = 16
)

// outermost returns a number, or a list in braces that goes after the type.
func (w *literalWriter) outermost(t types.Type) string {
	switch x := t.Underlying().(type) {
	case *types.Array:
		perLine := 1
		if isNumber(x.Elem()) && len(w.data.Addresses) == 0 {
			perLine = numbersPerLine
		}
		return inLines(w.elements(x, 0), perLine)
	case *types.Struct:
		return inLines(w.fields(x, 0, true), 1)
	}
	return w.value(t, 0)
}

func isNumber(t types.Type) bool {
	_, isBasic := t.Underlying().(*types.Basic)
	return isBasic
}

func inLines(items []string, perLine int) string {
	if len(items) <= perLine {
		return "{" + strings.Join(items, ", ") + "}"
	}
	var text strings.Builder
	text.WriteString("{\n")
	for line := range slices.Chunk(items, perLine) {
		text.WriteString("\t" + strings.Join(line, ", ") + ",\n")
	}
	return text.String() + "}"
}

// nextUsed returns the offset of the first byte from there on that is not zero, or that has part of an address.
func (w *literalWriter) nextUsed(offset int64) int64 {
	next := w.data.Numbers.NextNonzero(offset)
	addresses := w.data.AddressesIn(offset, ir.Unbounded, w.program.Target)
	if len(addresses) > 0 {
		return min(next, max(offset, addresses[0].Offset))
	}
	return next
}

func (w *literalWriter) value(t types.Type, offset int64) string {
	switch x := t.Underlying().(type) {
	case *types.Array:
		return "{" + strings.Join(w.elements(x, offset), ", ") + "}"
	case *types.Struct:
		return "{" + strings.Join(w.fields(x, offset, false), ", ") + "}"
	}
	number, ok := w.number(t.Underlying().(*types.Basic), offset)
	if !ok {
		w.patch(offset, w.file.Sizes.Sizeof(t))
		return "0"
	}
	return number
}

func (w *literalWriter) elements(t *types.Array, offset int64) []string {
	size := w.file.Sizes.Sizeof(t.Elem())
	var items []string
	for index := int64(0); size > 0 && index < t.Len(); index++ {
		used := (w.nextUsed(offset+index*size) - offset) / size
		if used >= t.Len() {
			break
		}
		key := ""
		if used > index+maxZeros {
			index = used
			key = itoa(index) + ": "
			w.needsFormat = true
		}
		items = append(items, key+w.value(t.Elem(), offset+index*size))
	}
	return items
}

// fields spells a struct of numbers without their names, unless it is asked for them.
func (w *literalWriter) fields(t *types.Struct, offset int64, named bool) []string {
	for field := range t.Fields() {
		named = named || field.Name() == "_" || !isNumber(field.Type())
	}
	var items []string
	end := offset
	for i, relative := range w.offsetsOf(t) {
		field := t.Field(i)
		if field.Name() == "_" {
			continue
		}
		start := offset + relative
		w.patchUsed(end, start)
		end = start + w.file.Sizes.Sizeof(field.Type())
		switch {
		case !named:
			items = append(items, w.value(field.Type(), start))
		case w.nextUsed(start) < end && start < end:
			items = append(items, field.Name()+": "+w.typeBefore(field.Type())+w.value(field.Type(), start))
		}
	}
	w.patchUsed(end, offset+w.file.Sizes.Sizeof(t))
	return items
}

func (w *literalWriter) patchUsed(start, end int64) {
	if start < end && w.nextUsed(start) < end {
		w.patch(start, end-start)
	}
}

// typeBefore returns what Go demands before the braces of a field's value.
func (w *literalWriter) typeBefore(t types.Type) string {
	if isNumber(t) {
		return ""
	}
	inner := t
	for array, ok := inner.(*types.Array); ok; array, ok = inner.(*types.Array) {
		inner = array.Elem()
	}
	_, isUnnamed := inner.(*types.Struct)
	w.needsFormat = w.needsFormat || isUnnamed
	return w.spell(t)
}

// number returns false if no literal can have the value.
func (w *literalWriter) number(t *types.Basic, offset int64) (string, bool) {
	target := w.program.Target
	size := w.file.Sizes.Sizeof(t)
	addresses := w.data.AddressesIn(offset, size, target)
	switch {
	case len(addresses) > 0:
		address := addresses[0]
		if address.Offset != offset || size != target.PtrSize || t.Info()&types.IsInteger == 0 || !w.isInLiteral(w.object, address) {
			return "", false
		}
		w.needsFormat = w.needsFormat || address.Addend != 0
		if t.Kind() == types.Uintptr {
			return w.addressInData(address), true
		}
		return t.Name() + "(" + w.addressInData(address) + ")", true
	case t.Info()&types.IsComplex != 0:
		re, hasReal := w.float(offset, size/2)
		im, hasImaginary := w.float(offset+size/2, size/2)
		w.needsFormat = true
		return re + "+(" + im + "i)", hasReal && hasImaginary
	case t.Info()&types.IsFloat != 0:
		return w.float(offset, size)
	}
	bits := w.data.Number(offset, size, target)
	switch {
	case w.isText && bits >= ' ' && bits <= '~':
		return strconv.QuoteRune(rune(bits)), true
	case t.Info()&types.IsUnsigned != 0:
		return strconv.FormatUint(bits, 10), true
	}
	return itoa(ir.IntKind(size, true).Wrap(int64(bits))), true
}

func (w *literalWriter) float(offset, size int64) (string, bool) {
	x := ir.FloatOf(w.data.Number(offset, size, w.program.Target), size)
	isConstant := !math.IsNaN(x) && !math.IsInf(x, 0) && (x != 0 || !math.Signbit(x))
	return strconv.FormatFloat(x, 'g', -1, 8*int(size)), isConstant
}
