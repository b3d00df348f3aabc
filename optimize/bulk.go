package optimize

// This pass lets a counted loop that only copies, fills or compares skip most of its iterations.
// They are done at once, each φ moves on as far, and the loop itself does the rest. So all that
// it leaves behind is as it was.
//
// A test before the loop rules out a subscript that wraps, and an overlap in which the loop
// would read what it has written. A comparison reads a word where the loop might have stopped
// at its first byte: only within one page, and only if the oracle rules out a race.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// minBulkTrips is the iterations from which a call costs less than they do.
	minBulkTrips = 16
	// smallestPage is the unit in which any target maps memory.
	smallestPage = 4096
)

func skipIterations(j *job) {
	if j.f.Target.PtrSize < 8 {
		return
	}
	var view *aliasoracle.View
	for _, b := range slices.Clone(j.f.Blocks) {
		l := findSteadyLoop(b)
		switch {
		case l == nil:
		case l.copiesOrFills():
			if j.allow(b.Pos, func() string { return "most iterations of the loop are one copy or fill" }) {
				l.writeAtOnce()
			}
		case l.compares():
			if view == nil {
				view = j.newView()
			}
			if i := slices.IndexFunc(l.effects, func(v *ir.Value) bool { return !view.MayLoadEarly(view.Of(v)) }); i >= 0 {
				j.miss(l.effects[i], nil, "reading ahead of it might race")
			} else if j.allow(b.Pos, func() string { return "the loop compares whole words first" }) {
				l.compareByWords()
			}
		}
	}
}

func (l *steadyLoop) copiesOrFills() bool {
	if l.header != l.latch || len(l.effects) == 0 || len(l.effects) > 2 || l.effects[len(l.effects)-1].Op != ir.OpStore {
		return false
	}
	store := l.effects[len(l.effects)-1]
	if len(l.effects) == 1 {
		return l.fillByte(store) != nil
	}
	from, _ := l.strideOf(l.effects[0])
	to, _ := l.strideOf(store)
	return from == to && sameBits(store.Args[1]) == l.effects[0]
}

// sameBits looks through a change of sign.
func sameBits(v *ir.Value) *ir.Value {
	if v.Op == ir.OpConvert && v.Kind.IsInt() && v.Args[0].Kind.IsInt() && v.Kind.Bits() == v.Args[0].Kind.Bits() {
		return v.Args[0]
	}
	return v
}

// fillByte returns the number whose lowest byte is every byte that the store writes, or nil.
func (l *steadyLoop) fillByte(store *ir.Value) *ir.Value {
	switch v := store.Args[1]; {
	case l.contains(v):
	case v.Op == ir.OpConst && v.Int == 0:
		return l.header.Func.Const(ir.U8, 0)
	case v.Kind.IsInt() && (v.Kind.Bits() == 8 || v.IsConst(v.Kind.Wrap(v.Int&0xff*everyByte))):
		return v
	}
	return nil
}

func (l *steadyLoop) compares() bool {
	test := l.header.Control
	if l.header == l.latch || l.header.Exit != ir.If || !l.header.Func.Target.Unaligned || len(l.effects) != 2 ||
		test.Op != map[bool]ir.Op{true: ir.OpEq, false: ir.OpNe}[l.header.Succs[0] == l.latch] {
		return false
	}
	var loads []*ir.Value
	for _, a := range test.Args {
		if widens(a) {
			a = a.Args[0]
		}
		loads = append(loads, a)
	}
	return loads[0] != loads[1] && loads[0].Kind == loads[1].Kind && !slices.ContainsFunc(loads, func(v *ir.Value) bool {
		if v.Op != ir.OpLoad || v.Block != l.header {
			return true
		}
		stride, _ := l.strideOf(v)
		return stride != 1
	})
}

func (l *steadyLoop) writeAtOnce() {
	b, first, plain := l.detour()
	left, step := l.left(b, first[l.phi]), max(l.step, -l.step)
	b = b.require(b.withConstant(ir.OpGt, left, minBulkTrips*step), plain)
	trips := b.convert(b.withConstant(ir.OpDiv, b.withConstant(ir.OpSub, left, 1), step), ir.U64)
	store, later := l.effects[len(l.effects)-1], l.after(b, first, trips)
	stride, _ := l.strideOf(store)
	bytes := b.withConstant(ir.OpMul, trips, max(stride, -stride))
	b, to := l.span(b, store, first, later, bytes, plain)
	if len(l.effects) == 1 {
		b.intrinsic(ir.Fill, ir.Void, to, b.convert(l.fillByte(store), ir.U8), bytes)
	} else {
		var from *ir.Value
		b, from = l.span(b, l.effects[0], first, later, bytes, plain)
		if x, y := ir.RootObject(from), ir.RootObject(to); x == nil || y == nil || x == y || !x.Defined || x.Replaceable {
			behind, leading := from, to
			if stride < 0 {
				behind, leading = to, from
			}
			b = b.require(b.binary(ir.OpGe, b.distance(behind, leading), bytes), plain)
		}
		b.intrinsic(ir.Move, ir.Void, to, from, bytes)
	}
	l.enter(b.block, later)
}

func (l *steadyLoop) compareByWords() {
	f := l.header.Func
	before, first, _ := l.detour()
	wide, rest, now := f.NewBlock(), f.NewBlock(), iteration{}
	wide.Pos, rest.Pos = before.pos, before.pos
	before.block.JumpTo(wide)
	for _, phi := range l.header.Phis {
		now[phi] = wide.NewPhi(phi.Kind, phi.Pos)
		now[phi].Name, now[phi].Args[0] = phi.Name, first[phi]
	}
	b, bytes := atEnd(wide), f.Const(ir.U64, wordSize)
	b = b.require(l.farFromBound(wide, now[l.phi], wordSize), rest)
	later := l.after(b, now, bytes)
	var words []*ir.Value
	for _, load := range l.effects {
		var at *ir.Value
		b, at = l.span(b, load, now, later, bytes, rest)
		inPage := b.withConstant(ir.OpAnd, b.convert(at, ir.U64), smallestPage-1)
		b = b.require(b.withConstant(ir.OpLe, inPage, smallestPage-wordSize), rest)
		words = append(words, b.put(f.NewValue(ir.OpLoad, ir.U64, load.Pos, at)))
	}
	b.block.Branch(b.binary(ir.OpEq, words[0], words[1]), wide, rest)
	for _, phi := range l.header.Phis {
		now[phi].Args = append(now[phi].Args, later[phi])
	}
	l.enter(rest, now)
}
