package emit

import (
	"go/token"
	"go/types"
	"math"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxZeros is the most elements that are spelled out rather than skipped by an index.
	maxZeros = 8
	// numbersPerLine is how many elements of an array of numbers share a line.
	numbersPerLine = 16
)

// literalWriter makes a value of a Go type from the bytes and addresses of a static object.
type literalWriter struct {
	*File
	owner *ir.Object
	data  *ir.Data
	// patches store what the value lacks.
	patches []gotree.Stmt
}

// outermost returns the whole value, in lines if it is long.
func (w *literalWriter) outermost(t types.Type, spelled gotree.Expr) gotree.Expr {
	switch x := t.Underlying().(type) {
	case *types.Array:
		perLine := 1
		if gotypes.IsNumber(x.Elem()) && len(w.data.Addresses) == 0 {
			perLine = numbersPerLine
		}
		return gotree.Composite{Type: spelled, Elements: w.elements(x, 0), PerLine: perLine}
	case *types.Struct:
		return gotree.Composite{Type: spelled, Elements: w.namedFields(x, 0), PerLine: 1}
	}
	return w.value(t, nil, 0)
}

// nextUsed returns the offset of the first byte from there on that is not zero, or that has part of an address.
func (w *literalWriter) nextUsed(offset int64) int64 {
	next := w.data.Numbers.NextNonzero(offset)
	addresses := w.data.AddressesIn(offset, ir.Unbounded, w.program.IR.Target)
	if len(addresses) > 0 {
		return min(next, max(offset, addresses[0].Offset))
	}
	return next
}

func (w *literalWriter) isUsed(start, end int64) bool { return start < end && w.nextUsed(start) < end }

// value returns the part at an offset. spelled is the type for a composite literal, or nil where Go needs none.
func (w *literalWriter) value(t types.Type, spelled gotree.Expr, offset int64) gotree.Expr {
	switch x := t.Underlying().(type) {
	case *types.Array:
		return gotree.Composite{Type: spelled, Elements: w.elements(x, offset)}
	case *types.Struct:
		return gotree.Composite{Type: spelled, Elements: w.fields(x, offset)}
	}
	if number := w.number(t.Underlying().(*types.Basic), offset); number != nil {
		return number
	}
	w.patch(offset, w.types.Size(t))
	return zero
}

func (w *literalWriter) elements(t *types.Array, offset int64) (items []gotree.Expr) {
	size := w.types.Size(t.Elem())
	for index := int64(0); size > 0 && index < t.Len(); index++ {
		used := (w.nextUsed(offset+index*size) - offset) / size
		switch {
		case used >= t.Len():
			return items
		case used > index+maxZeros:
			index = used
			items = append(items, gotree.Keyed(strconv.FormatInt(index, 10), w.value(t.Elem(), nil, offset+index*size)))
		default:
			items = append(items, w.value(t.Elem(), nil, offset+index*size))
		}
	}
	return items
}

// fields leaves out the names in a struct of numbers.
func (w *literalWriter) fields(t *types.Struct, offset int64) (items []gotree.Expr) {
	for field := range t.Fields() {
		if field.Name() == "_" || !gotypes.IsNumber(field.Type()) {
			return w.namedFields(t, offset)
		}
	}
	w.eachField(t, offset, func(field *types.Var, start int64) { items = append(items, w.value(field.Type(), nil, start)) })
	return items
}

// namedFields leaves out those that are zero.
func (w *literalWriter) namedFields(t *types.Struct, offset int64) (items []gotree.Expr) {
	w.eachField(t, offset, func(field *types.Var, start int64) {
		if w.isUsed(start, start+w.types.Size(field.Type())) {
			items = append(items, gotree.Keyed(field.Name(), w.value(field.Type(), w.fullType(field.Type()), start)))
		}
	})
	return items
}

// eachField visits those with a name, and patches the bytes between them.
func (w *literalWriter) eachField(t *types.Struct, offset int64, visit func(field *types.Var, start int64)) {
	end := offset
	patchUpTo := func(start int64) {
		if w.isUsed(end, start) {
			w.patch(end, start-end)
		}
	}
	for i, relative := range w.types.Offsets(t) {
		if field := t.Field(i); field.Name() != "_" {
			patchUpTo(offset + relative)
			visit(field, offset+relative)
			end = offset + relative + w.types.Size(field.Type())
		}
	}
	patchUpTo(offset + w.types.Size(t))
}

// number returns nil if no literal can have the value.
func (w *literalWriter) number(t *types.Basic, offset int64) gotree.Expr {
	target := w.program.IR.Target
	size := w.types.Size(t)
	addresses := w.data.AddressesIn(offset, size, target)
	switch {
	case len(addresses) > 0:
		return w.addressAs(t, offset, addresses[0])
	case t.Info()&types.IsComplex != 0:
		return w.complex(offset, size/2)
	case t.Info()&types.IsFloat != 0:
		x, isConstant := w.float(offset, size)
		if !isConstant {
			return nil
		}
		return finiteFloat(x, size)
	}
	n := w.data.Number(offset, size, target)
	switch {
	case w.owner.Kind == ir.String && n >= ' ' && n <= '~':
		return gotree.Literal(strconv.QuoteRune(rune(n)))
	case t.Info()&types.IsUnsigned != 0:
		return gotree.Uint(n)
	}
	return gotree.Int(ir.IntKind(size, true).Wrap(int64(n)))
}

// addressAs is number for bytes that have some of an address.
func (w *literalWriter) addressAs(t *types.Basic, offset int64, address ir.Relocation) gotree.Expr {
	fits := address.Offset == offset && w.types.Size(t) == w.program.IR.Target.PtrSize && t.Info()&types.IsInteger != 0
	switch {
	case !fits || !w.program.CanStartWith(w.owner, address):
		return nil
	case t.Kind() == types.Uintptr:
		return w.addressInData(address)
	}
	return gotree.Convert(gotree.Name(t.Name()), w.addressInData(address))
}

func (w *literalWriter) complex(offset, partSize int64) gotree.Expr {
	re, isRealConstant := w.float(offset, partSize)
	im, isImaginaryConstant := w.float(offset+partSize, partSize)
	if !isRealConstant || !isImaginaryConstant {
		return nil
	}
	sign := token.ADD
	if im < 0 {
		sign = token.SUB
	}
	return gotree.Infix(finiteFloat(re, partSize), sign, gotree.Literal(floatDigits(math.Abs(im), partSize)+"i"))
}

// float returns a number, and whether a Go constant can have it.
func (w *literalWriter) float(offset, size int64) (x float64, isConstant bool) {
	x = ir.FloatOf(w.data.Number(offset, size, w.program.IR.Target), size)
	return x, !math.IsNaN(x) && !math.IsInf(x, 0) && (x != 0 || !math.Signbit(x))
}

// patch has an init function store some bytes of the object.
func (w *literalWriter) patch(offset, size int64) {
	at := func(offset int64, t gotree.Expr) gotree.Expr {
		return gotree.Convert(gotree.Star(t), w.unsafeAdd(w.pointerTo(w.object(w.owner)), gotree.Int(offset)))
	}
	if start := w.data.Numbers.NextNonzero(offset); start < offset+size {
		bytes := strings.TrimRight(string(w.data.Numbers.Read(start, offset+size-start)), "\x00")
		room := gotree.Slice(at(start, bytesType(int64(len(bytes)))))
		w.patches = append(w.patches, gotree.Do(gotree.Call(gotree.Name("copy"), room, gotree.String(bytes))))
	}
	for _, address := range w.data.AddressesIn(offset, size, w.program.IR.Target) {
		if address.Offset >= offset {
			w.patches = append(w.patches, gotree.Assign(gotree.Star(at(address.Offset, scalarType(ir.Ptr))), w.addressInData(address)))
		}
	}
}
