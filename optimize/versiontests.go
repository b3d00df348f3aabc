package optimize

// This file writes the tests of version.go. Addresses are compared as unsigned words
// that wrap, so a test is right whatever the pointers are, valid or not.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxFactor bounds counts and strides, so that their products cannot overflow.
const maxFactor = 1 << 30

// tester appends operations to a block, and tests to a chain of blocks.
type tester struct {
	*versioning
	block *ir.Block
	word  ir.Kind
	// early holds the copies of steady values, and lines those of linear ones.
	early map[*ir.Value]*ir.Value
	lines memo[line]
	// repeats bounds how often the loop goes back to its header.
	repeats *ir.Value
}

// line is a linear value in iteration 0, and what each iteration adds. For a pointer
// both are words.
type line struct{ first, stride *ir.Value }

// extent is a number of bytes from an address, both as words.
type extent struct{ start, length *ir.Value }

func (v *versioning) addTests() {
	f, header := v.f, v.Header
	t := &tester{
		versioning: v, block: f.NewBlock(), word: ir.IntKind(f.Target.PtrSize, false),
		early: map[*ir.Value]*ir.Value{}, lines: memo[line]{},
	}
	v.variables, v.firstLoads, v.fallback = map[*field]*ir.Value{}, map[*field]*ir.Value{}, f.NewBlock()
	first, entry := t.block, header.PredIndex(v.preheader)
	if v.count != nil {
		t.countTrips()
	}
	for _, field := range v.fields {
		content := t.before(field.loads[0])
		v.variables[field] = f.Addr(f.NewLocal(ir.NameFor(field.loads[0].Args[0]), f.ScalarType(content.Kind), content.Pos))
		t.op(ir.OpStore, ir.Void, v.variables[field], content)
		v.firstLoads[field] = content
	}
	var inLoop []func()
	for _, h := range v.hazards {
		if h.shape < anchored {
			t.requireApart(t.rangeOf(h), h.misses)
		} else {
			inLoop = append(inLoop, t.prepareCheck(h))
		}
	}
	for _, b := range []*ir.Block{t.block, v.fallback} {
		b.JumpTo(header)
		for _, phi := range header.Phis {
			phi.Args = append(phi.Args, phi.Args[entry])
		}
	}
	v.preheader.Redirect(header, first)
	for _, addCheck := range inLoop {
		addCheck()
	}
}

func (t *tester) op(op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	v := t.f.NewValue(op, kind, t.Header.Pos, args...)
	if folded := t.f.Fold(v); folded != nil {
		return folded
	}
	return t.block.Append(v)
}

func (t *tester) binary(op ir.Op, x, y *ir.Value) *ir.Value {
	if op.IsCompare() {
		return t.op(op, ir.I32, x, y)
	}
	return t.op(op, x.Kind, x, y)
}

// by is binary with a constant.
func (t *tester) by(op ir.Op, x *ir.Value, n int64) *ir.Value {
	return t.binary(op, x, t.f.Const(x.Kind, n))
}

func (t *tester) convert(v *ir.Value, kind ir.Kind) *ir.Value { return t.op(ir.OpConvert, kind, v) }

// number returns a pointer as a word, and any other value as it is.
func (t *tester) number(v *ir.Value) *ir.Value {
	if v.Kind == ir.Ptr {
		return t.convert(v, t.word)
	}
	return v
}

// require sends the run to the plain copy unless the condition holds.
func (t *tester) require(condition *ir.Value) {
	next := t.f.NewBlock()
	t.block.Pos = t.Header.Pos
	t.block.Branch(condition, next, t.fallback)
	t.block = next
}

// before returns, for use before the loop, a steady value or what a field starts with.
func (t *tester) before(v *ir.Value) *ir.Value {
	if first := t.steadyValue(v); first != nil {
		v = first
	}
	if t.Contains(v.Block) && t.early[v] == nil {
		twin := t.f.Clone(v)
		for i, a := range twin.Args {
			twin.Args[i] = t.before(a)
		}
		twin.Speculative = twin.Op == ir.OpLoad
		t.early[v] = t.block.Append(twin)
	}
	if t.Contains(v.Block) {
		return t.early[v]
	}
	return v
}

// wordBefore is before for a pointer that need not be valid there.
func (t *tester) wordBefore(v *ir.Value) *ir.Value {
	switch {
	case !t.Contains(v.Block):
	case v.Op == ir.OpField || v.Op == ir.OpArray:
		return t.by(ir.OpAdd, t.wordBefore(v.Args[0]), v.Int)
	case v.Op == ir.OpIndex:
		return t.binary(ir.OpAdd, t.wordBefore(v.Args[0]), t.by(ir.OpMul, t.convert(t.before(v.Args[1]), t.word), v.Int))
	}
	return t.number(t.before(v))
}

func (t *tester) extentOf(at place) extent {
	return extent{t.by(ir.OpAdd, t.wordBefore(at.Base), at.Offset), t.f.Const(t.word, at.size)}
}

// apart returns the condition that two extents share no byte.
func (t *tester) apart(a, b extent) *ir.Value {
	last := t.binary(ir.OpAdd, b.start, t.by(ir.OpSub, b.length, 1))
	return t.binary(ir.OpGe, t.binary(ir.OpSub, last, a.start), t.binary(ir.OpAdd, a.length, t.by(ir.OpSub, b.length, 1)))
}

func (t *tester) requireApart(written extent, fields []place) {
	for _, at := range fields {
		t.require(t.apart(written, t.extentOf(at)))
	}
}

// countTrips sets repeats. It requires that the counter gets to its bound without
// wrapping, and neither very soon nor very late.
func (t *tester) countTrips() {
	c := t.count
	from, to := t.lineOf(c.counter).first, t.number(t.before(c.bound))
	step, less := max(c.step, -c.step), ir.OpLt
	if c.step < 0 {
		less = ir.OpGt
	}
	inclusive := c.op == ir.OpLe || c.op == ir.OpGe
	if t.require(t.binary(less, from, to)); inclusive || step > 1 {
		t.require(t.binary(less, to, t.by(ir.OpAdd, to, c.step)))
	}
	if c.step < 0 {
		from, to = to, from
	}
	distance := t.binary(ir.OpSub, t.convert(to, t.word), t.convert(from, t.word))
	least := (minCountedTrips - 1) * step
	t.require(t.by(ir.OpLt, t.by(ir.OpSub, distance, least), maxFactor-least))
	switch {
	case inclusive:
		distance = t.by(ir.OpAdd, distance, 1)
	case c.op == ir.OpNe && step > 1:
		t.require(t.by(ir.OpEq, t.by(ir.OpRem, distance, step), 0))
	}
	t.repeats = t.by(ir.OpDiv, t.by(ir.OpAdd, distance, step-1), step)
}

func (t *tester) lineOf(v *ir.Value) line {
	return t.lines.of(v, func() line { return t.newLine(v) })
}

func (t *tester) newLine(v *ir.Value) line {
	switch {
	case t.isSteady(v) && v.Kind == ir.Ptr:
		return line{t.wordBefore(v), t.f.Const(t.word, 0)}
	case t.isSteady(v):
		return line{t.before(v), t.f.Const(v.Kind, 0)}
	case v.Op == ir.OpPhi:
		first := t.number(v.Args[t.Header.PredIndex(t.preheader)])
		next := t.nextOf(v)
		if from, step := stepOf(next); from == v {
			return line{first, t.f.Const(first.Kind, step)}
		}
		stride := t.convert(t.before(next.Args[1]), first.Kind)
		if next.Op == ir.OpIndex {
			stride = t.by(ir.OpMul, stride, next.Int)
		}
		return line{first, stride}
	}
	x := t.lineOf(v.Args[0])
	switch v.Op {
	case ir.OpNeg:
		return line{t.op(v.Op, v.Kind, x.first), t.op(v.Op, v.Kind, x.stride)}
	case ir.OpField, ir.OpArray:
		return line{t.by(ir.OpAdd, x.first, v.Int), x.stride}
	case ir.OpConvert:
		if v.Kind == ir.Ptr {
			return t.converted(x, t.word)
		}
		return t.converted(x, v.Kind)
	}
	y := t.lineOf(v.Args[1])
	switch {
	case v.Op == ir.OpIndex:
		y = t.converted(y, t.word)
		return line{t.binary(ir.OpAdd, x.first, t.by(ir.OpMul, y.first, v.Int)), t.binary(ir.OpAdd, x.stride, t.by(ir.OpMul, y.stride, v.Int))}
	case v.Op == ir.OpAdd || v.Op == ir.OpSub:
		return line{t.binary(v.Op, x.first, y.first), t.binary(v.Op, x.stride, y.stride)}
	case !t.isSteady(v.Args[1]):
		x, y = y, x
	}
	return line{t.binary(v.Op, x.first, y.first), t.binary(v.Op, x.stride, y.first)}
}

// converted requires of a number which gets wider that it does not wrap in the loop.
func (t *tester) converted(l line, kind ir.Kind) line {
	narrow := l.first.Kind
	if kind.Bits() <= narrow.Bits() || l.stride.IsConst(0) {
		return line{t.convert(l.first, kind), t.convert(l.stride, kind)}
	}
	wide := line{t.convert(l.first, kind), t.convert(t.convert(l.stride, ir.I32), kind)}
	last := t.binary(ir.OpAdd, wide.first, t.binary(ir.OpMul, wide.stride, t.convert(t.repeats, kind)))
	t.require(t.binary(ir.OpEq, last, t.convert(t.convert(last, narrow), kind)))
	return wide
}

// rangeOf returns the bytes that the accesses of h may touch in all iterations.
func (t *tester) rangeOf(h *hazard) extent {
	if h.shape == fixed {
		return t.extentOf(h.place)
	}
	l := t.lineOf(h.Base)
	start := t.by(ir.OpAdd, l.first, h.Offset)
	if l.stride.Op == ir.OpConst && l.stride.Int < 0 {
		start, l.stride = t.binary(ir.OpAdd, start, t.binary(ir.OpMul, l.stride, t.repeats)), t.op(ir.OpNeg, t.word, l.stride)
	}
	t.require(t.by(ir.OpLt, l.stride, maxFactor))
	return extent{start, t.by(ir.OpAdd, t.binary(ir.OpMul, l.stride, t.repeats), h.size)}
}

// prepareCheck computes before the loop what the test of one store in it needs, and
// returns the function that adds that test.
func (t *tester) prepareCheck(h *hazard) func() {
	store := h.accesses[0]
	if h.shape == wild {
		var fields []extent
		for _, at := range h.misses {
			fields = append(fields, t.extentOf(at))
		}
		return func() {
			for _, field := range fields {
				t.check(store, func() *ir.Value { return t.apart(field, extent{t.number(store.Args[0]), t.f.Const(t.word, h.size)}) })
			}
		}
	}
	if h.Base.Op == ir.OpIndex && t.isSteady(h.Base.Args[0]) && h.Offset >= 0 {
		room := t.roomAbove(t.extentOf(place{ir.Address{Base: h.Base.Args[0], Offset: h.Offset}, h.size}), h.misses)
		last := t.by(ir.OpDiv, room, h.Base.Int)
		return func() {
			t.check(store, func() *ir.Value { return t.binary(ir.OpLe, t.convert(h.Base.Args[1], t.word), last) })
		}
	}
	anchor := t.extentOf(place{ir.Address{Base: t.anchorOf(h.Base)}, h.size})
	room := t.roomAbove(anchor, h.misses)
	return func() {
		t.check(store, func() *ir.Value {
			return t.binary(ir.OpLe, t.binary(ir.OpSub, t.number(store.Args[0]), anchor.start), room)
		})
	}
}

// roomAbove returns how many bytes an extent can move up before it meets a field.
func (t *tester) roomAbove(from extent, fields []place) *ir.Value {
	t.requireApart(from, fields)
	end := t.binary(ir.OpAdd, from.start, from.length)
	var room *ir.Value
	for _, at := range fields {
		distance := t.binary(ir.OpSub, t.extentOf(at).start, end)
		if room == nil {
			room = distance
			continue
		}
		nearer, join := t.f.NewBlock(), t.f.NewBlock()
		t.block.Branch(t.binary(ir.OpLt, distance, room), nearer, join)
		nearer.JumpTo(join)
		least := join.NewPhi(t.word, t.Header.Pos)
		least.Args[0], least.Args[1] = room, distance
		t.block, room = join, least
	}
	return room
}

// check ends a block before the store with a condition under which the fast copy goes on.
func (t *tester) check(store *ir.Value, condition func() *ir.Value) {
	t.block = store.Block
	t.block.JumpTo(t.block.SplitAt(slices.Index(t.block.Values, store)))
	holds := condition()
	t.checks = append(t.checks, t.block.Append(t.f.NewValue(ir.OpNe, ir.I32, store.Pos, holds, t.f.Const(ir.I32, 0))))
}
