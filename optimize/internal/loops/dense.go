package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// This file finds, for bulk.go, the loops whose state in any iteration can be computed, and leads into them there.

// denseLoop is a counted loop whose φs all move by constants, and that only walks through adjacent memory.
type denseLoop struct {
	countedLoop
	// accesses lists all that is not harmless arithmetic.
	accesses []*ir.Value
}

func asDense(counted countedLoop) (*denseLoop, bool) {
	l := &denseLoop{countedLoop: counted}
	if l.endsWithin(minBulkTrips) || slices.ContainsFunc(l.Header.Phis, func(phi *ir.Value) bool { return !l.Evolution(phi).Constant }) {
		return nil, false
	}
	for _, b := range l.Blocks {
		for _, v := range b.Values {
			if v.CannotTrap() {
				continue
			}
			if !v.IsScalarAccess() || !l.isDense(v) {
				return nil, false
			}
			l.accesses = append(l.accesses, v)
		}
	}
	return l, true
}

// strideOf returns the bytes by which an access moves in each iteration, or 0 if that is not known.
func (l *denseLoop) strideOf(access *ir.Value) int64 {
	e := l.Evolution(access.Args[0])
	// One test shows whether one number has wrapped. Two wraps could hide each other.
	if !e.Constant || e.Extensions > 1 {
		return 0
	}
	return e.Stride
}

// isDense reports whether successive iterations access adjacent memory, of which there may be enough.
func (l *denseLoop) isDense(access *ir.Value) bool {
	start := ir.Root(access.Args[0])
	if start.Op == ir.OpPhi && start.Block == l.Header {
		start = l.Start(start)
	}
	stride, size := l.strideOf(access), l.Header.Func.AccessSize(access)
	o := ir.RootObject(start)
	return max(stride, -stride) == size && (o == nil || o.Type == nil || o.Type.Size > 2*minBulkTrips*size)
}

// valueIn computes v, which has a stride, for an iteration. That says what the φs hold, and gains what is computed from them.
func (l *denseLoop) valueIn(b *edit.Builder, v *ir.Value, iteration edit.Mapping) *ir.Value {
	if l.Contains(v.Block) && iteration[v] == nil {
		twin := edit.Clone(v, func(a *ir.Value) *ir.Value { return l.valueIn(b, a, iteration) })
		twin.Name = ""
		iteration[v] = b.Put(twin)
	}
	return iteration.Of(v)
}

// after returns the iteration that comes some trips after another.
func (l *denseLoop) after(b *edit.Builder, first edit.Mapping, trips *ir.Value) edit.Mapping {
	later := edit.Mapping{}
	for _, phi := range l.Header.Phis {
		later[phi] = b.Advance(first[phi], trips, l.Evolution(phi).Stride)
	}
	return later
}

// detour opens a way around the edge into the loop, for a counter that is not past its bound.
// It returns the first iteration too, and the block that still leads to that.
func (l *denseLoop) detour() (b *edit.Builder, first edit.Mapping, plain *ir.Block) {
	head := l.splitEntry()
	first = edit.Entering(l.Header, head)
	plain = head.SplitAt(0)
	b = edit.AtEnd(head)
	b.Require(b.Binary(l.counter.Op, first[l.counter.Phi], l.counter.Bound), plain)
	return b, first, plain
}

// enter leads from a block into the loop, at the iteration.
func (l *denseLoop) enter(from *ir.Block, iteration edit.Mapping) {
	from.JumpTo(l.Header)
	iteration.ExtendPhis(l.Header)
}

// skip is the iterations from first up to later, in which each access covers so many bytes.
type skip struct {
	first, later edit.Mapping
	bytes        *ir.Value
	// otherwise is where a run goes that cannot skip them.
	otherwise *ir.Block
}

// lowest returns the lowest address of the bytes that an access covers in the skipped iterations.
func (l *denseLoop) lowest(b *edit.Builder, access *ir.Value, s skip) *ir.Value {
	low := l.valueIn(b, access.Args[0], s.first)
	high := l.valueIn(b, access.Args[0], s.later)
	if stride := l.strideOf(access); stride < 0 {
		low, high = b.Offset(high, -stride), b.Offset(low, -stride)
	}
	if l.Evolution(access.Args[0]).Extensions > 0 {
		b.Require(b.Binary(ir.OpEq, b.Distance(low, high), s.bytes), s.otherwise)
	}
	return low
}
