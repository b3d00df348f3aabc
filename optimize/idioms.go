package optimize

// This pass finds rotations by a variable count and byte swaps among shifts and masks, which
// Go would leave as they are. Go sees constant rotations by itself, and bytes from memory that | joins.
// It runs late, since other passes take an intrinsic for a call.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func recognizeIdioms(j *job) {
	for _, b := range j.f.Blocks {
		for _, v := range b.Values {
			if joinsBytes(v) && j.allow(v.Pos, func() string { return "joined the bytes with |, so that Go can load them at once" }) {
				v.Op = ir.OpOr
			}
		}
		// From the end, so that the whole of an expression comes before its parts.
		for _, v := range slices.Backward(slices.Clone(b.Values)) {
			if v.Op != ir.OpOr || v.Kind < ir.I32 {
				continue
			}
			v.ResolveArgs()
			unsigned, at := ir.IntKind(v.Kind.Bits()/8, false), ahead(v)
			if x, count := rotation(v); x != nil && j.allow(v.Pos, func() string { return "made two shifts a rotation" }) {
				v.Replace(at.convert(at.intrinsic(ir.RotateLeft, unsigned, x, count(at)), v.Kind))
			} else if x := swapped(v); x != nil && j.allow(v.Pos, func() string { return "made shifts and masks a byte swap" }) {
				v.Replace(at.convert(at.intrinsic(ir.ReverseBytes, unsigned, at.convert(x, unsigned)), v.Kind))
			}
		}
	}
}

// joinsBytes reports whether v is a sum or an exclusive or, of a shifted number and one that has no byte in common with it.
func joinsBytes(v *ir.Value) bool {
	if v.Op != ir.OpAdd && v.Op != ir.OpXor || !v.Kind.IsInt() || slices.ContainsFunc(v.Args, isFree) ||
		!slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return a.Op == ir.OpShl || a.Op == ir.OpOr }) {
		return false
	}
	return tracedLanes(&ir.Value{Op: ir.OpOr, Kind: v.Kind, Args: v.Args}, maxLaneDepth) != nil
}

// rotation returns the number that v rotates, or nil, and what makes the count to the left.
func rotation(v *ir.Value) (*ir.Value, func(builder) *ir.Value) {
	left, right := v.Args[0], v.Args[1]
	if left.Op == ir.OpShr {
		left, right = right, left
	}
	if left.Op != ir.OpShl || right.Op != ir.OpShr || v.Kind.IsSigned() || left.Args[0] != right.Args[0] || left.Args[1].Op == ir.OpConst {
		return nil, nil
	}
	x, up := countOf(left.Args[1], v.Kind.Bits())
	if y, down := countOf(right.Args[1], v.Kind.Bits()); x != y || up == down {
		return nil, nil
	}
	return left.Args[0], func(b builder) *ir.Value {
		if up {
			return x
		}
		return b.put(b.block.Func.NewValue(ir.OpNeg, x.Kind, b.pos, x))
	}
}

// countOf returns the value that equals a shift count modulo the width, or whose negation does.
func countOf(v *ir.Value, width int64) (count *ir.Value, positive bool) {
	for positive = true; ; {
		switch {
		case v.Op == ir.OpConvert && v.Args[0].Kind.IsInt(), v.Op == ir.OpAnd && v.Args[1].IsConst(width-1):
			v = v.Args[0]
		case v.Op == ir.OpNeg:
			v, positive = v.Args[0], !positive
		case v.Op == ir.OpSub && v.Args[0].Op == ir.OpConst && v.Args[0].Int%width == 0:
			v, positive = v.Args[1], !positive
		default:
			return v, positive
		}
	}
}

// lane is where a byte of a number comes from. The zero lane is a zero byte.
type lane struct {
	source *ir.Value
	index  int64
}

// maxLaneDepth bounds the operators between a swap and its source.
const maxLaneDepth = 12

// swapped returns the value whose bytes v has in reverse order, or nil.
func swapped(v *ir.Value) *ir.Value {
	if op := v.Args[1].Op; op != ir.OpShl && op != ir.OpShr && op != ir.OpAnd && op != ir.OpOr && op != ir.OpConvert {
		return nil
	}
	lanes := lanesOf(v, maxLaneDepth)
	for i, l := range lanes {
		if l.source == nil || l != (lane{lanes[0].source, int64(len(lanes) - 1 - i)}) {
			return nil
		}
	}
	return lanes[0].source
}

// lanesOf traces the bytes of the integer v, lowest first.
func lanesOf(v *ir.Value, depth int) []lane {
	if lanes := tracedLanes(v, depth); lanes != nil {
		return lanes
	}
	lanes := make([]lane, v.Kind.Bits()/8)
	for i := range lanes {
		lanes[i] = lane{v, int64(i)}
	}
	return lanes
}

// tracedLanes returns nil unless v only moves and clears whole bytes.
func tracedLanes(v *ir.Value, depth int) []lane {
	masks := (v.Op == ir.OpAnd || v.Op == ir.OpShl || v.Op == ir.OpShr) && v.Args[1].Op == ir.OpConst
	if depth == 0 || !masks && v.Op != ir.OpOr && (v.Op != ir.OpConvert || !v.Args[0].Kind.IsInt()) {
		return nil
	}
	from, lanes := lanesOf(v.Args[0], depth-1), make([]lane, v.Kind.Bits()/8)
	var other []lane
	if v.Op == ir.OpOr {
		other = lanesOf(v.Args[1], depth-1)
	}
	for i := range int64(len(lanes)) {
		at, n := i, v.Args[len(v.Args)-1].Int
		switch {
		case v.Op == ir.OpOr && from[i] == lane{}:
			lanes[i] = other[i]
			continue
		case v.Op == ir.OpAnd && byte(n>>(8*i)) == 0:
			continue
		case v.Op == ir.OpOr && other[i] != lane{}, v.Op == ir.OpAnd && byte(n>>(8*i)) != 0xff:
			return nil
		case v.Op == ir.OpShl || v.Op == ir.OpShr:
			if n%8 != 0 || n < 0 || n >= v.Kind.Bits() {
				return nil
			}
			at += map[ir.Op]int64{ir.OpShl: -n / 8, ir.OpShr: n / 8}[v.Op]
		}
		switch {
		case at >= 0 && at < int64(len(from)):
			lanes[i] = from[at]
		case at > 0 && v.Args[0].Kind.IsSigned() && from[len(from)-1] != lane{}:
			// A copy of the sign is no byte of the source.
			lanes[i] = lane{v, i}
		}
	}
	return lanes
}
