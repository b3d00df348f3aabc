package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// countedLoop is a loop of one or two blocks with one entry, whose latch tests a counter.
type countedLoop struct {
	*induction.Loop
	counter induction.Counter
	latch   *ir.Block
}

// countedLoops returns them in the order of their headers.
func countedLoops(j *job.Job) []countedLoop {
	var list []countedLoop
	facts := j.Facts()
	for _, header := range j.Func.Blocks {
		loop := facts.Loops().Of(header)
		if loop == nil || loop.Header != header || len(loop.Blocks) > 2 || !loop.Innermost || len(header.Preds) != 2 {
			continue
		}
		l := countedLoop{Loop: induction.In(loop, facts.Dominators()), latch: loop.Latches()[0]}
		counter, ok := l.CounterAt(l.latch)
		if ok && counter.TestsOwnValue() {
			l.counter = counter
			list = append(list, l)
		}
	}
	return list
}

// isTight reports whether the loop is one block, with no operation so slow that the loop's own cost does not matter.
func (l countedLoop) isTight() bool {
	isSlow := func(v *ir.Value) bool { return v.Op == ir.OpCall || v.Op == ir.OpDiv && v.Args[1].Op != ir.OpConst }
	return l.latch == l.Header && edit.IsCopyable(l.Header) && !slices.ContainsFunc(l.Header.Values, isSlow)
}

// endsWithin reports whether the loop visibly runs no more than so many iterations.
func (l countedLoop) endsWithin(limit int) bool {
	_, known := l.Trips(l.counter, limit)
	return known
}

// splitEntry puts a new block on the edge into the loop.
func (l countedLoop) splitEntry() *ir.Block { return l.Entries()[0].SplitEdge(l.Header) }

// copyIteration appends to b the operations of a loop of one block. It takes and returns what the φs hold.
func (l countedLoop) copyIteration(b *ir.Block, phis edit.Mapping) edit.Mapping {
	phis.CopyValues(l.Header, b)
	return phis.Along(l.latch, l.Header)
}

// distanceLeft returns how far the counter, now at i and not past the bound, is from that.
func (l countedLoop) distanceLeft(b *edit.Builder, i *ir.Value) *ir.Value {
	from, to := i, l.counter.Bound
	if l.counter.Step < 0 {
		from, to = to, from
	}
	if i.Kind == ir.Ptr {
		return b.Distance(from, to)
	}
	return b.Convert(b.Binary(ir.OpSub, to, from), ir.IntKind(i.Kind.Bits()/8, false))
}

// farFromBound returns the test that the counter, now at i and not past the
// bound, passes the loop's test for more than n further steps.
func (l countedLoop) farFromBound(b *edit.Builder, i *ir.Value, n int64) *ir.Value {
	return b.WithConstant(ir.OpGt, l.distanceLeft(b, i), n*l.counter.Pace())
}

// stepFromElement turns the subscript v, whose index is a constant distance from another, into a step from that element.
func stepFromElement(v, index *ir.Value, distance int64) {
	element := v.Block.Func.Clone(v)
	element.Args[1] = index
	element.InBounds = v.InBounds && distance == 0
	element.Name = ""
	v.Args = []*ir.Value{edit.Before(v).Put(element)}
	v.Op = ir.OpField
	v.Int *= distance
	v.Type = nil
	v.InBounds = false
}
