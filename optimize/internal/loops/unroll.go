package loops

import (
	"maps"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass runs several iterations of a small counted loop per test. Go does
// not unroll.
//
// The copies run only while the distance to the bound shows that the loop would
// reach the last of them, so only that needs the exit.
// The original loop runs the rest. Operations keep their order.

const (
	// maxUnrolledSize bounds the copies of one loop together.
	maxUnrolledSize = 56
	maxCopies       = 4
	// maxUnrolledBlocks allows for two branches in the body.
	maxUnrolledBlocks = 7
)

// unrolling is a loop with the block that is to hold its copies.
type unrolling struct {
	countedLoop
	copies int64
	block  *ir.Block
	// distance is that of the counter from its bound, on the way into the block.
	distance *ir.Value
}

// Unroll is the pass unroll.
func Unroll(j *job.Job) {
	var chosen []*unrolling
	var loops []*ir.Loop
	for _, l := range countedLoops(j, maxUnrolledBlocks) {
		copies := maxCopies
		for copies*l.Size() > maxUnrolledSize {
			copies /= 2
		}
		if copies > 1 && l.isTight() && !l.drainsBits() && !l.endsWithin(2*copies) && j.Allow(l.Header.Pos, "unrolled the loop") {
			u := &unrolling{countedLoop: l, copies: int64(copies)}
			u.addEntry()
			chosen = append(chosen, u)
			loops = append(loops, l.Loop.Loop)
		}
	}
	if len(chosen) == 0 {
		return
	}
	edit.IsolateLoops(j.Func, loops)
	for _, u := range chosen {
		u.addCopies()
	}
	j.Promote()
}

// drainsBits reports whether the counter falls by a byte's worth or more towards a constant. Such a loop seldom repeats.
func (l countedLoop) drainsBits() bool {
	return l.counter.Phi.Kind.IsInt() && l.counter.Step <= -8 && l.counter.Bound.Op == ir.OpConst
}

// addEntry leads into the empty block where the loop has enough iterations.
func (u *unrolling) addEntry() {
	header, c := u.Header, u.counter
	head := u.splitEntry()
	start := edit.Entering(header, head)
	check := edit.AtEnd(header.Func.NewBlock()).At(header.Pos)
	u.block = header.Func.NewBlock()
	check.Block.Pos = header.Pos
	u.block.Pos = header.Pos

	// The first iteration is untested, so the counter may start past the bound.
	head.Exit = ir.If
	head.Control = edit.AtEnd(head).At(header.Pos).Binary(c.Op.Negated(), start[c.Phi], c.Bound)
	head.AddEdge(check.Block)
	distance := u.distanceLeft(check, start[c.Phi])
	check.Block.Branch(check.WithConstant(ir.OpGt, distance, (u.copies-1)*c.Pace()), u.block, header)
	start.ExtendPhis(header)
	u.distance = u.block.NewPhi(distance.Kind, header.Pos)
	u.distance.Args[0] = distance
}

// addCopies fills the block, once the loop is isolated.
func (u *unrolling) addCopies() {
	header, c := u.Header, u.counter
	phis := edit.Entering(header, u.block.Preds[0]).NewPhisLike(u.block, header)
	end, current := u.block, maps.Clone(phis)
	var last edit.Mapping
	for n := range u.copies {
		last = current
		end = u.copyIteration(end, last)
		current = last.Along(u.latch, header)
		// A counter that runs until it is equal may wrap on the way.
		if n > 0 && c.Op != ir.OpNe {
			u.foldSubscripts(last, phis[c.Phi], n*c.Step)
		}
	}
	b := edit.AtEnd(end)
	rest := header.Func.NewBlock()
	rest.Pos = header.Pos
	u.distance.Args = append(u.distance.Args, b.WithConstant(ir.OpSub, u.distance, u.copies*c.Pace()))
	end.Branch(b.WithConstant(ir.OpGt, u.distance, (2*u.copies-1)*c.Pace()), u.block, rest)
	for _, phi := range header.Phis {
		phis[phi].Args = append(phis[phi].Args, current[phi])
	}
	rest.Branch(last.Of(u.latch.Control), u.latch.Succs[0], u.latch.Succs[1])
	for _, next := range rest.Succs {
		last.Along(u.latch, next).ExtendPhis(next)
	}
}

// foldSubscripts turns each a[i] of a copy into a constant step from a[first], where i is first+distance without wrapping.
func (u *unrolling) foldSubscripts(copied edit.Mapping, first *ir.Value, distance int64) {
	for _, b := range u.Blocks {
		for _, v := range b.Values {
			if v.Op == ir.OpIndex && v.Args[1] == u.counter.Phi {
				stepFromElement(copied[v], first, distance)
			}
		}
	}
}
