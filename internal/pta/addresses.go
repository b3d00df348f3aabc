package pta

// This file knows two things that programs do with addresses as numbers, and that let nothing escape.
// One is reduced to a subscript, as a hash. Another is rounded or tagged, and made a pointer again.
// The look of an expression only picks what is worth a try: distances.go checks that neither leads to another object.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxAddressDepth bounds the operators that are followed back from a number. Operands may be shared, so the work can double with each.
const maxAddressDepth = 6

// reduces reports whether v may bring a hash into the range of a table.
func reduces(v *ir.Value) bool {
	return v.Op == ir.OpAnd || v.Op == ir.OpRem || v.Op == ir.OpShr || isShort(v)
}

// hasSmallMask reports whether v is a number under a mask, or a remainder, that leaves too little for an address.
func hasSmallMask(v *ir.Value) bool {
	return (v.Op == ir.OpAnd || v.Op == ir.OpRem) && isSmall(v.Args[1]) && v.Args[1].Int >= 0
}

// holdsAddress reports whether the number v is visibly computed from a pointer. That
// only adds a target; distances.go follows the numbers that do not show it.
func holdsAddress(v *ir.Value, depth int) bool {
	if v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr {
		return true
	}
	return depth > 0 && v.Op.IsPure() && !reduces(v) && slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return holdsAddress(a, depth-1) })
}

// rounding is how a number is made of one pointer.
type rounding struct {
	pointer *ir.Value
	// others holds the operands besides, which count as its subscripts.
	others []*ir.Value
}

// roundingOf returns that of the number which v converts to a pointer. For anything else it has no pointer.
func roundingOf(f *ir.Func, v *ir.Value) rounding {
	if v.Op != ir.OpConvert || v.Kind != ir.Ptr {
		return rounding{}
	}
	var r rounding
	// alignment is the variable, if any, that a mask on the way is made of.
	var alignment *ir.Value
	for range maxAddressDepth + 1 {
		v = v.Args[0]
		switch {
		case v.Kind == ir.Ptr:
			r.pointer = v
			return r
		case !v.Kind.IsInt() || f.Target.Size(v.Kind) != f.Target.PtrSize:
			return rounding{}
		case v.Op == ir.OpConvert:
			continue
		case !slices.Contains([]ir.Op{ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpAdd, ir.OpSub}, v.Op):
			return rounding{}
		}
		other := v.Args[1]
		switch {
		case v.Op == ir.OpAnd && other.Op == ir.OpConst && other.Int < 0:
		case v.Op == ir.OpAnd && isNegated(other):
			alignment = variableOf(other)
		case v.Op != ir.OpAnd && (isSmall(other) || other.Op != ir.OpConst && variableOf(other) == alignment):
		default:
			return rounding{}
		}
		r.others = append(r.others, other)
	}
	return rounding{}
}

// isNegated reports whether a mask is written as ~x or -x, where x is no address.
func isNegated(mask *ir.Value) bool {
	mask = unconverted(mask)
	return (mask.Op == ir.OpNot || mask.Op == ir.OpNeg) && variableOf(mask).Kind != ir.Ptr
}

func unconverted(v *ir.Value) *ir.Value {
	for v.Op == ir.OpConvert {
		v = v.Args[0]
	}
	return v
}

// variableOf strips conversions, negations and small addends off a number.
func variableOf(v *ir.Value) *ir.Value {
	for v.Kind != ir.Ptr && (v.Op == ir.OpConvert || v.Op == ir.OpNot || v.Op == ir.OpNeg || (v.Op == ir.OpAdd || v.Op == ir.OpSub) && isSmall(v.Args[1])) {
		v = v.Args[0]
	}
	return v
}

// convert emits the constraints of a conversion to or from a pointer.
func (b *builder) convert(v *ir.Value) {
	from, rounded := v.Args[0], b.roundings[v].pointer
	switch {
	case rounded != nil:
		b.emit(Stmt{Op: Shift, Dst: b.node(v), Src: b.node(rounded), Step: Whole()})
		if rounded.Op == ir.OpConst {
			b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: Source})
		}
	case v.Kind == ir.Ptr:
		b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: Source})
	case from.Kind != ir.Ptr || b.onlyTested(v, 3):
	case b.fateOf(v) == stored:
		b.emit(Stmt{Op: Copy, Dst: b.carriers[v], Src: b.node(from)})
	case b.fateOf(v) == exposed:
		b.emit(Stmt{Op: Copy, Dst: Sink, Src: b.node(from)})
	}
}

// onlyTested reports whether the number v serves only to compare or to test
// alignment, so that no address can be rebuilt from it.
func (b *builder) onlyTested(v *ir.Value, depth int) bool {
	return !slices.ContainsFunc(b.usersOf(v), func(u *ir.Value) bool {
		switch {
		case u == nil:
			return true
		case hasSmallMask(u):
			// Other remainders depend on the high bits too.
			return u.Op == ir.OpRem && u.Args[1].Int&(u.Args[1].Int-1) != 0
		case u.Op == ir.OpConvert && u.Kind.IsInt():
			return depth == 0 || !b.onlyTested(u, depth-1)
		}
		return !u.Op.IsCompare()
	})
}
