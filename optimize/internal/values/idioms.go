package values

// This pass finds rotations by a variable count and byte swaps among shifts and masks, which
// Go would leave as they are. Go sees constant rotations by itself, and bytes from memory that | joins.
// It also compares two narrow numbers as they are, which Go can do in memory.
// It runs late, since other passes take an intrinsic for a call.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// RecognizeIdioms is the pass idioms.
func RecognizeIdioms(j *job.Job) {
	for _, b := range j.Func.Blocks {
		for _, v := range b.Values {
			if joinsBytes(v) && j.Allow(v.Pos, "joined the bytes with |, so that Go can load them at once") {
				v.Op = ir.OpOr
			}
			if comparesWidened(v) && j.Allow(v.Pos, "compared the numbers without widening them") {
				v.Args = []*ir.Value{v.Args[0].Args[0], v.Args[1].Args[0]}
			}
		}
		// From the end, so that the whole of an expression comes before its parts.
		for _, v := range slices.Backward(slices.Clone(b.Values)) {
			if v.Op == ir.OpOr && v.Kind >= ir.I32 {
				v.ResolveArgs()
				replaceIdiom(j, v)
			}
		}
	}
}

func replaceIdiom(j *job.Job, v *ir.Value) {
	b := edit.Before(v)
	unsigned := ir.IntKind(v.Kind.Bits()/8, false)
	if r, ok := rotationIn(v); ok && j.Allow(v.Pos, "made two shifts a rotation") {
		count := r.count
		if !r.left {
			count = b.Op(ir.OpNeg, count.Kind, count)
		}
		v.Replace(b.Convert(b.Intrinsic(ir.RotateLeft, unsigned, r.of, count), v.Kind))
	} else if x := swapped(v); x != nil && j.Allow(v.Pos, "made shifts and masks a byte swap") {
		v.Replace(b.Convert(b.Intrinsic(ir.ReverseBytes, unsigned, b.Convert(x, unsigned)), v.Kind))
	}
}

func comparesWidened(v *ir.Value) bool {
	return v.Op.IsCompare() && v.Args[0].Widens() && v.Args[1].Widens() && v.Args[0].Args[0].Kind == v.Args[1].Args[0].Kind
}

// joinsBytes reports whether v is a sum or an exclusive or, of a shifted number and one that has no byte in common with it.
func joinsBytes(v *ir.Value) bool {
	if v.Op != ir.OpAdd && v.Op != ir.OpXor || !v.Kind.IsInt() || slices.ContainsFunc(v.Args, (*ir.Value).IsConstant) ||
		!slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return a.Op == ir.OpShl || a.Op == ir.OpOr }) {
		return false
	}
	return tracedLanes(&ir.Value{Op: ir.OpOr, Kind: v.Kind, Args: v.Args}, maxLaneDepth) != nil
}

type rotation struct {
	of, count *ir.Value
	left      bool
}

// rotationIn returns the rotation by a variable count that the | of two shifts is, if it is one.
func rotationIn(v *ir.Value) (rotation, bool) {
	left, right := v.Args[0], v.Args[1]
	if left.Op == ir.OpShr {
		left, right = right, left
	}
	if left.Op != ir.OpShl || right.Op != ir.OpShr || v.Kind.IsSigned() || left.Args[0] != right.Args[0] || left.Args[1].Op == ir.OpConst {
		return rotation{}, false
	}
	leftCount, leftPositive := countOf(left.Args[1], v.Kind.Bits())
	rightCount, rightPositive := countOf(right.Args[1], v.Kind.Bits())
	return rotation{left.Args[0], leftCount, leftPositive}, leftCount == rightCount && leftPositive != rightPositive
}

// countOf returns the value that equals a shift count modulo the width, or whose negation does.
func countOf(v *ir.Value, width int64) (count *ir.Value, positive bool) {
	switch {
	case v.Op == ir.OpConvert && v.Args[0].Kind.IsInt(), v.Op == ir.OpAnd && v.Args[1].IsConst(width-1):
		return countOf(v.Args[0], width)
	case v.Op == ir.OpNeg, v.Op == ir.OpSub && v.Args[0].Op == ir.OpConst && v.Args[0].Int%width == 0:
		count, positive = countOf(v.Args[len(v.Args)-1], width)
		return count, !positive
	}
	return v, true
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
	switch {
	case depth == 0:
	case v.Op == ir.OpOr:
		return mergedLanes(lanesOf(v.Args[0], depth-1), lanesOf(v.Args[1], depth-1))
	case v.Op == ir.OpConvert && v.Args[0].Kind.IsInt():
		return movedLanes(v, 0, depth)
	case v.Op == ir.OpAnd && v.Args[1].Op == ir.OpConst:
		return maskedLanes(lanesOf(v.Args[0], depth-1), v.Args[1].Int)
	case v.Op == ir.OpShl && shiftsBytes(v):
		return movedLanes(v, -v.Args[1].Int/8, depth)
	case v.Op == ir.OpShr && shiftsBytes(v):
		return movedLanes(v, v.Args[1].Int/8, depth)
	}
	return nil
}

func shiftsBytes(v *ir.Value) bool {
	count := v.Args[1]
	return count.Op == ir.OpConst && count.Int%8 == 0 && count.Int >= 0 && count.Int < v.Kind.Bits()
}

func mergedLanes(lanes, other []lane) []lane {
	for i := range lanes {
		if lanes[i].source == nil {
			lanes[i] = other[i]
		} else if other[i].source != nil {
			return nil
		}
	}
	return lanes
}

func maskedLanes(lanes []lane, mask int64) []lane {
	for i := range lanes {
		switch byte(mask >> (8 * i)) {
		case 0:
			lanes[i] = lane{}
		case 0xff:
		default:
			return nil
		}
	}
	return lanes
}

// movedLanes returns the lanes of v, which are those of its operand from some byte on.
func movedLanes(v *ir.Value, first int64, depth int) []lane {
	from := lanesOf(v.Args[0], depth-1)
	hasSign := v.Args[0].Kind.IsSigned() && from[len(from)-1].source != nil
	lanes := make([]lane, v.Kind.Bits()/8)
	for i := range int64(len(lanes)) {
		switch at := first + i; {
		case at < 0:
		case at < int64(len(from)):
			lanes[i] = from[at]
		case hasSign:
			// A copy of the sign is no byte of the source.
			lanes[i] = lane{v, i}
		}
	}
	return lanes
}
