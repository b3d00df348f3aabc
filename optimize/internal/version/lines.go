package version

import "github.com/levcc/levcc/internal/ir"

// This file computes, before the loop, the trip count and the strides that package induction has found.

// line is a linear value in iteration 0, and what each iteration adds. For a pointer
// both are words.
type line struct{ first, stride *ir.Value }

// countTrips sets repeats. It requires that the counter gets to its bound without
// wrapping, and neither very soon nor very late.
func (g *guards) countTrips() {
	b, c := g.b, g.counter
	from, to := g.lineOf(c.Tested).first, g.number(g.before(c.Bound))
	precedes := ir.OpLt
	if c.Step < 0 {
		precedes = ir.OpGt
	}
	pace, inclusive := c.Pace(), c.Op == ir.OpLe || c.Op == ir.OpGe
	g.require(b.Binary(precedes, from, to))
	if inclusive || pace > 1 {
		g.require(b.Binary(precedes, to, b.WithConstant(ir.OpAdd, to, c.Step)))
	}
	if c.Step < 0 {
		from, to = to, from
	}
	distance := b.Binary(ir.OpSub, b.Convert(to, g.word), b.Convert(from, g.word))
	least := (minCountedTrips - 1) * pace
	g.require(b.WithConstant(ir.OpLt, b.WithConstant(ir.OpSub, distance, least), maxFactor-least))
	switch {
	case inclusive:
		distance = b.WithConstant(ir.OpAdd, distance, 1)
	case c.Op == ir.OpNe && pace > 1:
		g.require(b.WithConstant(ir.OpEq, b.WithConstant(ir.OpRem, distance, pace), 0))
	}
	g.repeats = b.WithConstant(ir.OpDiv, b.WithConstant(ir.OpAdd, distance, pace-1), pace)
}

// lineOf returns the line of a value whose evolution is linear.
func (g *guards) lineOf(v *ir.Value) line {
	l, known := g.lines[v]
	if !known {
		l = g.newLine(v)
		g.lines[v] = l
	}
	return l
}

func (g *guards) newLine(v *ir.Value) line {
	b := g.b
	switch {
	case g.isInvariant(v) && v.Kind == ir.Ptr:
		return line{g.wordBefore(v), b.Func.Const(g.word, 0)}
	case g.isInvariant(v):
		return line{g.before(v), b.Func.Const(v.Kind, 0)}
	case v.Op == ir.OpPhi:
		return g.lineOfVariable(v)
	}
	x := g.lineOf(v.Args[0])
	switch v.Op {
	case ir.OpNeg:
		return line{b.Op(v.Op, v.Kind, x.first), b.Op(v.Op, v.Kind, x.stride)}
	case ir.OpField, ir.OpArray:
		return line{b.WithConstant(ir.OpAdd, x.first, v.Int), x.stride}
	case ir.OpConvert:
		if v.Kind == ir.Ptr {
			return g.converted(x, g.word)
		}
		return g.converted(x, v.Kind)
	}
	y := g.lineOf(v.Args[1])
	switch v.Op {
	case ir.OpIndex:
		y = g.converted(y, g.word)
		return line{b.Advance(x.first, y.first, v.Int), b.Advance(x.stride, y.stride, v.Int)}
	case ir.OpAdd, ir.OpSub:
		return line{b.Binary(v.Op, x.first, y.first), b.Binary(v.Op, x.stride, y.stride)}
	}
	// It is a product or a shift, with one invariant operand.
	if !g.isInvariant(v.Args[1]) {
		x, y = y, x
	}
	return line{b.Binary(v.Op, x.first, y.first), b.Binary(v.Op, x.stride, y.first)}
}

func (g *guards) lineOfVariable(phi *ir.Value) line {
	variable, _ := g.induction.Variable(phi)
	first := g.number(g.induction.Start(phi))
	if variable.Amount == nil {
		return line{first, g.b.Func.Const(first.Kind, variable.Step)}
	}
	amount := g.b.Convert(g.before(variable.Amount), first.Kind)
	return line{first, g.b.WithConstant(ir.OpMul, amount, variable.Step)}
}

// converted requires of a number which gets wider that it does not wrap in the loop.
func (g *guards) converted(l line, kind ir.Kind) line {
	b, narrow := g.b, l.first.Kind
	if kind.Bits() <= narrow.Bits() || l.stride.IsConst(0) {
		return line{b.Convert(l.first, kind), b.Convert(l.stride, kind)}
	}
	wide := line{b.Convert(l.first, kind), b.Convert(b.Convert(l.stride, ir.I32), kind)}
	last := b.Binary(ir.OpAdd, wide.first, b.Binary(ir.OpMul, wide.stride, b.Convert(g.repeats, kind)))
	g.require(b.Binary(ir.OpEq, last, b.Convert(b.Convert(last, narrow), kind)))
	return wide
}
