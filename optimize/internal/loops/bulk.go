package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass lets a counted loop that only copies, fills or compares skip most of its iterations.
// They are done at once, each φ moves on as far, and the loop itself does the rest. So all that
// it leaves behind is as it was.
//
// A test before the loop rules out a subscript that wraps, and an overlap in which the loop
// would read what it has written. A comparison reads a word where the loop might have stopped
// at its first byte: only within one page, and only if the oracle rules out a race.

const (
	// minBulkTrips is the iterations from which a call costs less than they do.
	minBulkTrips = 16
	// smallestPage is the unit in which any target maps memory.
	smallestPage = 4096
)

// SkipIterations is the pass bulk.
func SkipIterations(j *job.Job) {
	if j.Func.Target.PtrSize < 8 {
		return
	}
	facts := j.Facts()
	for _, counted := range countedLoops(j, 2) {
		l, ok := asDense(counted)
		switch {
		case !ok:
		case l.copiesOrFills():
			if j.Allow(l.Header.Pos, "most iterations of the loop are one copy or fill") {
				l.writeAtOnce()
			}
		case l.compares():
			view := facts.View()
			racing := slices.IndexFunc(l.accesses, func(v *ir.Value) bool { return !view.MayLoadEarly(view.Of(v)) })
			if racing >= 0 {
				j.Miss(l.accesses[racing], nil, "reading ahead of it might race")
			} else if j.Allow(l.Header.Pos, "the loop compares whole words first") {
				l.compareByWords()
			}
		}
	}
}

func (l *denseLoop) copiesOrFills() bool {
	if l.Header != l.latch || len(l.accesses) == 0 || len(l.accesses) > 2 {
		return false
	}
	first, store := l.accesses[0], l.accesses[len(l.accesses)-1]
	switch {
	case store.Op != ir.OpStore:
		return false
	case first == store:
		return l.fillByte(store) != nil
	}
	return l.strideOf(first) == l.strideOf(store) && sameBits(store.Args[1]) == first
}

// sameBits looks through a change of sign.
func sameBits(v *ir.Value) *ir.Value {
	if v.Op == ir.OpConvert && v.Kind.IsInt() && v.Args[0].Kind.IsInt() && v.Kind.Bits() == v.Args[0].Kind.Bits() {
		return v.Args[0]
	}
	return v
}

// fillByte returns the number whose lowest byte is every byte that the store writes, or nil.
func (l *denseLoop) fillByte(store *ir.Value) *ir.Value {
	switch v := store.Args[1]; {
	case l.Contains(v.Block):
	case v.Op == ir.OpConst && v.Int == 0:
		return l.Header.Func.Const(ir.U8, 0)
	case v.Kind.IsInt() && (v.Kind.Bits() == 8 || v.IsConst(v.Kind.Wrap((v.Int&0xff)*edit.EveryByte))):
		return v
	}
	return nil
}

// compares reports whether the loop goes on only while two bytes that it loads are equal.
func (l *denseLoop) compares() bool {
	header := l.Header
	if header == l.latch || header.Exit != ir.If || !header.Func.Target.Unaligned || len(l.accesses) != 2 {
		return false
	}
	goesOnIfEqual := ir.OpEq
	if header.Succs[0] != l.latch {
		goesOnIfEqual = ir.OpNe
	}
	if header.Control.Op != goesOnIfEqual {
		return false
	}
	x, y := l.loadedByte(header.Control.Args[0]), l.loadedByte(header.Control.Args[1])
	return x != nil && y != nil && x != y && x.Kind == y.Kind
}

// loadedByte returns the load in the header, of the next byte each time, that v is. It returns nil for any other value.
func (l *denseLoop) loadedByte(v *ir.Value) *ir.Value {
	if v.Widens() {
		v = v.Args[0]
	}
	if v.Op != ir.OpLoad || v.Block != l.Header || l.strideOf(v) != 1 {
		return nil
	}
	return v
}

func (l *denseLoop) writeAtOnce() {
	b, first, plain := l.detour()
	pace := l.counter.Pace()
	left := l.distanceLeft(b, first[l.counter.Phi])
	b.Require(b.WithConstant(ir.OpGt, left, minBulkTrips*pace), plain)
	trips := b.Convert(b.WithConstant(ir.OpDiv, b.WithConstant(ir.OpSub, left, 1), pace), ir.U64)

	store := l.accesses[len(l.accesses)-1]
	stride := l.strideOf(store)
	s := skip{first: first, later: l.after(b, first, trips), otherwise: plain}
	s.bytes = b.WithConstant(ir.OpMul, trips, max(stride, -stride))
	to := l.lowest(b, store, s)
	if len(l.accesses) == 1 {
		b.Intrinsic(ir.Fill, ir.Void, to, b.Convert(l.fillByte(store), ir.U8), s.bytes)
	} else {
		from := l.lowest(b, l.accesses[0], s)
		if !inDistinctObjects(from, to) {
			behind, leading := from, to
			if stride < 0 {
				behind = to
				leading = from
			}
			b.Require(b.Binary(ir.OpGe, b.Distance(behind, leading), s.bytes), plain)
		}
		b.Intrinsic(ir.Move, ir.Void, to, from, s.bytes)
	}
	l.enter(b.Block, s.later)
}

func inDistinctObjects(p, q *ir.Value) bool {
	x, y := ir.RootObject(p), ir.RootObject(q)
	return x != nil && y != nil && x != y && x.Defined && !x.Replaceable
}

func (l *denseLoop) compareByWords() {
	f := l.Header.Func
	entry, first, _ := l.detour()
	wide, rest := f.NewBlock(), f.NewBlock()
	wide.Pos = entry.Pos
	rest.Pos = entry.Pos
	entry.Block.JumpTo(wide)
	now := first.NewPhisLike(wide, l.Header)

	b := edit.AtEnd(wide)
	b.Require(l.farFromBound(b, now[l.counter.Phi], edit.WordSize), rest)
	s := skip{first: now, bytes: f.Const(ir.U64, edit.WordSize), otherwise: rest}
	s.later = l.after(b, now, s.bytes)
	var words []*ir.Value
	for _, load := range l.accesses {
		at := l.lowest(b, load, s)
		inPage := b.WithConstant(ir.OpAnd, b.Convert(at, ir.U64), smallestPage-1)
		b.Require(b.WithConstant(ir.OpLe, inPage, smallestPage-edit.WordSize), rest)
		words = append(words, b.Put(f.NewValue(ir.OpLoad, ir.U64, load.Pos, at)))
	}
	b.Block.Branch(b.Binary(ir.OpEq, words[0], words[1]), wide, rest)
	for _, phi := range l.Header.Phis {
		now[phi].Args = append(now[phi].Args, s.later[phi])
	}
	l.enter(rest, now)
}

// farFromBound returns the test that the counter, now at i and not past the
// bound, passes the loop's test for more than n further steps.
func (l countedLoop) farFromBound(b *edit.Builder, i *ir.Value, n int64) *ir.Value {
	return b.WithConstant(ir.OpGt, l.distanceLeft(b, i), n*l.counter.Pace())
}
