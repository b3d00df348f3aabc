package version

import (
	"cmp"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// This file writes the tests. Addresses are compared as unsigned words
// that wrap, so a test is right whatever the pointers are, valid or not.

// maxFactor bounds counts and strides, so that their products cannot overflow.
const maxFactor = 1 << 30

// guards writes the tests of one loop.
type guards struct {
	*versioning
	// b builds the chain of tests before the loop.
	b    *edit.Builder
	word ir.Kind
	// early holds the copies of invariants, and lines those of linear values.
	early edit.Mapping
	lines map[*ir.Value]line
	// repeats bounds how often the loop goes back to its header.
	repeats *ir.Value
}

// extent is a number of bytes from an address, both as words.
type extent struct{ start, length *ir.Value }

// check is a test in the loop. The fast copy goes on to the store while the condition holds.
type check struct {
	store     *ir.Value
	condition func(*edit.Builder) *ir.Value
}

func (v *versioning) addGuards() {
	f, header := v.job.Func, v.Header
	first := f.NewBlock()
	first.Pos = header.Pos
	g := &guards{versioning: v, b: edit.AtEnd(first), word: ir.IntKind(f.Target.PtrSize, false), early: edit.Mapping{}, lines: map[*ir.Value]line{}}
	v.fallback = f.NewBlock()
	if v.counter != nil {
		g.countTrips()
	}
	g.loadFields()
	var checks []check
	for _, h := range v.hazards {
		if h.shape.isTestedInLoop() {
			checks = append(checks, g.prepareChecks(h)...)
		} else {
			g.requireApart(g.rangeOf(h), h.misses)
		}
	}
	start := edit.Entering(header, v.Preheader)
	for _, b := range []*ir.Block{g.b.Block, v.fallback} {
		b.JumpTo(header)
		start.ExtendPhis(header)
	}
	v.Preheader.Redirect(header, first)
	for _, c := range checks {
		v.addCheck(c)
	}
}

func (g *guards) loadFields() {
	g.variables = map[*field]*ir.Value{}
	g.firstLoads = map[*field]*ir.Value{}
	f := g.job.Func
	for _, field := range g.fields {
		content := g.before(field.loads[0])
		variable := f.Addr(f.NewLocal(ir.NameFor(field.loads[0].Args[0]), f.ScalarType(content.Kind), content.Pos))
		g.b.Op(ir.OpStore, ir.Void, variable, content)
		g.variables[field] = variable
		g.firstLoads[field] = content
	}
}

// require sends the run to the plain copy unless the condition holds.
func (g *guards) require(condition *ir.Value) { g.b.Require(condition, g.fallback) }

// number returns a pointer as a word, and any other value as it is.
func (g *guards) number(v *ir.Value) *ir.Value {
	if v.Kind == ir.Ptr {
		return g.b.Convert(v, g.word)
	}
	return v
}

// before returns, for use before the loop, an invariant or what a field starts with.
func (g *guards) before(v *ir.Value) *ir.Value {
	v = cmp.Or(g.representative(v), v)
	if g.Contains(v.Block) && g.early[v] == nil {
		twin := edit.Clone(v, g.before)
		twin.Speculative = twin.Op == ir.OpLoad
		g.early[v] = g.b.Block.Append(twin)
	}
	return g.early.Of(v)
}

// wordBefore is before for a pointer that need not be valid there.
func (g *guards) wordBefore(v *ir.Value) *ir.Value {
	b := g.b
	switch {
	case !g.Contains(v.Block):
	case v.Op == ir.OpField || v.Op == ir.OpArray:
		return b.WithConstant(ir.OpAdd, g.wordBefore(v.Args[0]), v.Int)
	case v.Op == ir.OpIndex:
		return b.Advance(g.wordBefore(v.Args[0]), g.before(v.Args[1]), v.Int)
	}
	return g.number(g.before(v))
}

func (g *guards) extentOf(at ir.Place) extent {
	return extent{g.b.WithConstant(ir.OpAdd, g.wordBefore(at.Base), at.Offset), g.b.Func.Const(g.word, at.Size)}
}

// apart returns the condition that two extents share no byte.
func apart(b *edit.Builder, x, y extent) *ir.Value {
	last := b.Binary(ir.OpAdd, y.start, b.WithConstant(ir.OpSub, y.length, 1))
	return b.Binary(ir.OpGe, b.Binary(ir.OpSub, last, x.start), b.Binary(ir.OpAdd, x.length, b.WithConstant(ir.OpSub, y.length, 1)))
}

func (g *guards) requireApart(written extent, fields []ir.Place) {
	for _, at := range fields {
		g.require(apart(g.b, written, g.extentOf(at)))
	}
}

// rangeOf returns the bytes that the accesses of h may touch in all iterations.
func (g *guards) rangeOf(h *hazard) extent {
	if h.shape == fixed {
		return g.extentOf(h.Place)
	}
	b, l := g.b, g.lineOf(h.Base)
	start := b.WithConstant(ir.OpAdd, l.first, h.Offset)
	if l.stride.Op == ir.OpConst && l.stride.Int < 0 {
		start = b.Binary(ir.OpAdd, start, b.Binary(ir.OpMul, l.stride, g.repeats))
		l.stride = b.Op(ir.OpNeg, g.word, l.stride)
	}
	g.require(b.WithConstant(ir.OpLt, l.stride, maxFactor))
	return extent{start, b.WithConstant(ir.OpAdd, b.Binary(ir.OpMul, l.stride, g.repeats), h.Size)}
}

// prepareChecks computes before the loop what the tests of one store in it need.
func (g *guards) prepareChecks(h *hazard) []check {
	store := h.accesses[0]
	address := func(b *edit.Builder) *ir.Value { return b.Convert(store.Args[0], g.word) }
	if h.shape == wild {
		var checks []check
		for _, at := range h.misses {
			field := g.extentOf(at)
			misses := func(b *edit.Builder) *ir.Value {
				return apart(b, field, extent{address(b), b.Func.Const(g.word, h.Size)})
			}
			checks = append(checks, check{store, misses})
		}
		return checks
	}
	if element := h.Base; element.Op == ir.OpIndex && g.isInvariant(element.Args[0]) && h.Offset >= 0 {
		first := h.Place
		first.Base = element.Args[0]
		last := g.b.WithConstant(ir.OpDiv, g.roomAbove(g.extentOf(first), h.misses), element.Int)
		fits := func(b *edit.Builder) *ir.Value { return b.Binary(ir.OpLe, b.Convert(element.Args[1], g.word), last) }
		return []check{{store, fits}}
	}
	anchor := g.extentOf(ir.Place{Address: ir.Address{Base: g.anchorOf(h.Base)}, Size: h.Size})
	room := g.roomAbove(anchor, h.misses)
	fits := func(b *edit.Builder) *ir.Value {
		return b.Binary(ir.OpLe, b.Binary(ir.OpSub, address(b), anchor.start), room)
	}
	return []check{{store, fits}}
}

// roomAbove returns how many bytes an extent can move up before it meets a field.
func (g *guards) roomAbove(from extent, fields []ir.Place) *ir.Value {
	g.requireApart(from, fields)
	end := g.b.Binary(ir.OpAdd, from.start, from.length)
	var room *ir.Value
	for _, at := range fields {
		distance := g.b.Binary(ir.OpSub, g.extentOf(at).start, end)
		if room == nil {
			room = distance
		} else {
			room = g.least(room, distance)
		}
	}
	return room
}

func (g *guards) least(x, y *ir.Value) *ir.Value {
	b := g.b
	lower, join := b.Func.NewBlock(), b.Func.NewBlock()
	b.Block.Branch(b.Binary(ir.OpLt, y, x), lower, join)
	lower.JumpTo(join)
	least := join.NewPhi(x.Kind, b.Pos)
	least.Args = []*ir.Value{x, y}
	join.Pos = b.Pos
	b.Block = join
	return least
}

// addCheck ends a block before the store with the condition. addPlainCopy makes it a branch.
func (v *versioning) addCheck(c check) {
	b := edit.AtEnd(c.store.Block).At(v.Header.Pos)
	b.Block.JumpTo(edit.SplitBefore(c.store))
	// It must stay an operation of this block, so it is not folded.
	test := b.Func.NewValue(ir.OpNe, ir.I32, c.store.Pos, c.condition(b), b.Func.Const(ir.I32, 0))
	v.checks = append(v.checks, b.Block.Append(test))
}
