package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// countedLoop is a loop of a few blocks with one entry, whose latch tests a counter.
type countedLoop struct {
	*induction.Loop
	counter induction.Counter
	latch   *ir.Block
}

// countedLoops returns those of up to so many blocks, in the order of their headers.
func countedLoops(j *job.Job, maxBlocks int) []countedLoop {
	var list []countedLoop
	facts := j.Facts()
	for _, header := range j.Func.Blocks {
		loop := facts.Loops().Of(header)
		if loop == nil || loop.Header != header || len(loop.Blocks) > maxBlocks || !loop.Innermost || len(header.Preds) != 2 {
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

// isTight reports whether each iteration goes straight on to the latch, with no operation so slow that the loop's own cost does not matter.
func (l countedLoop) isTight() bool {
	isSlow := func(v *ir.Value) bool { return v.Op == ir.OpCall || v.Op == ir.OpDiv && v.Args[1].Op != ir.OpConst }
	for i, b := range l.Blocks {
		turnsAside := func(next *ir.Block) bool { return !slices.Contains(l.Blocks[i+1:], next) }
		if b != l.latch && (b.Exit == ir.Switch || slices.ContainsFunc(b.Succs, turnsAside)) {
			return false
		}
		if !edit.IsCopyable(b) || slices.ContainsFunc(b.Values, isSlow) {
			return false
		}
	}
	return true
}

// endsWithin reports whether the loop visibly runs no more than so many iterations.
func (l countedLoop) endsWithin(limit int) bool {
	_, known := l.Trips(l.counter, limit)
	return known
}

// splitEntry puts a new block on the edge into the loop.
func (l countedLoop) splitEntry() *ir.Block { return l.Entries()[0].SplitEdge(l.Header) }

// copyIteration appends to a block one iteration of a loop that isTight has found in order, but for its test. The mapping
// has what the header's φs hold, and gains all other values. The result is the block that stands for the latch.
func (l countedLoop) copyIteration(first *ir.Block, values edit.Mapping) *ir.Block {
	twins := map[*ir.Block]*ir.Block{l.Header: first}
	for _, b := range l.Blocks[1:] {
		twins[b] = first.Func.NewBlock()
		twins[b].Pos = b.Pos
	}
	for _, b := range l.Blocks {
		twin := twins[b]
		if b != l.Header {
			for _, pred := range b.Preds {
				twin.Preds = append(twin.Preds, twins[pred])
			}
			values.CopyPhis(b, twin)
		}
		if b == l.latch {
			values.CopyValues(b, twin)
			continue
		}
		values.CopyBlock(b, twin)
		for _, next := range b.Succs {
			twin.Succs = append(twin.Succs, twins[next])
		}
	}
	return twins[l.latch]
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
