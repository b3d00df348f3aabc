package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass runs several iterations of a small counted loop per test. Go does
// not unroll.
//
// The copies run only while the distance to the bound shows that the loop would
// go on past all of them, so they need no exits.
// The original loop runs the rest. Operations keep their order.

const (
	// maxUnrolledSize bounds the copies of one loop together.
	maxUnrolledSize = 56
	maxCopies       = 4
)

// Unroll is the pass unroll.
func Unroll(j *job.Job) {
	for _, l := range countedLoops(j) {
		copies := maxCopies
		for copies*l.Size() > maxUnrolledSize {
			copies /= 2
		}
		if copies > 1 && l.isTight() && !l.drainsBits() && !l.endsWithin(2*copies) && j.Allow(l.Header.Pos, "unrolled the loop") {
			l.unroll(int64(copies))
		}
	}
}

// drainsBits reports whether the counter falls by a byte's worth or more towards a constant. Such a loop seldom repeats.
func (l countedLoop) drainsBits() bool {
	return l.counter.Phi.Kind.IsInt() && l.counter.Step <= -8 && l.counter.Bound.Op == ir.OpConst
}

func (l countedLoop) unroll(copies int64) {
	header, c := l.Header, l.counter
	head := l.splitEntry()
	start := edit.Entering(header, head)
	check, unrolled := header.Func.NewBlock(), header.Func.NewBlock()
	check.Pos = header.Pos
	unrolled.Pos = header.Pos

	// The first iteration is untested, so the counter may start past the bound.
	head.Exit = ir.If
	head.Control = edit.AtEnd(head).At(header.Pos).Binary(c.Op.Negated(), start[c.Phi], c.Bound)
	head.AddEdge(check)
	check.Branch(l.farFromBound(edit.AtEnd(check), start[c.Phi], copies), unrolled, header)
	start.ExtendPhis(header)

	current := start.NewPhisLike(unrolled, header)
	first := current[c.Phi]
	for n := range copies {
		i, copied := current[c.Phi], len(unrolled.Values)
		current = l.copyIteration(unrolled, current)
		// A counter that runs until it is equal may wrap on the way.
		if n > 0 && c.Op != ir.OpNe {
			foldSubscripts(unrolled.Values[copied:], i, first, n*c.Step)
		}
	}
	unrolled.Branch(l.farFromBound(edit.AtEnd(unrolled), current[c.Phi], copies), unrolled, header)
	current.ExtendPhis(header)
	for i, phi := range header.Phis {
		unrolled.Phis[i].Args = append(unrolled.Phis[i].Args, current[phi])
	}
}

// foldSubscripts turns each a[i] into a constant step from a[first], where i is first+distance without wrapping.
func foldSubscripts(values []*ir.Value, i, first *ir.Value, distance int64) {
	for _, v := range slices.Clone(values) {
		if v.Op == ir.OpIndex && v.Args[1] == i {
			stepFromElement(v, first, distance)
		}
	}
}
