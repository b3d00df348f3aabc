package lower

import (
	"cmp"
	"math/big"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func (b *body) statement(s *tree.Stmt) {
	switch s.Kind {
	case tree.Evaluate:
		b.discard(s.X)
	case tree.Sequence:
		for _, inner := range s.List {
			b.statement(inner)
		}
	case tree.Scope:
		b.innerBlock(s)
	case tree.Labeled:
		label := b.label(s.Label)
		label.owed = b.owed
		b.enter(label.block)
		b.statement(s.Body)
	default:
		b.at(s.Token)
		b.keywordStatement(s)
	}
}

func (b *body) keywordStatement(s *tree.Stmt) {
	switch s.Kind {
	case tree.Declare:
		b.declare(s)
	case tree.If:
		b.fork(s.X, func() { b.statement(s.Body) }, func() { b.statement(s.Else) })
	case tree.Switch:
		b.switchStatement(s)
	case tree.While, tree.Do:
		b.loop(s)
	case tree.Goto:
		b.jumpToLabel(s.Label)
	case tree.ComputedGoto:
		b.computedGoto(s)
	case tree.Break:
		b.jumpOut(b.breakTo)
	case tree.Continue:
		b.jumpOut(b.continueTo)
	case tree.Return:
		var result *ir.Value
		if s.X != nil {
			result = b.passed(b.value(s.X), s.X.Type)
		}
		b.leave(result)
	}
}

func (b *body) declare(s *tree.Stmt) {
	symbol := s.Symbol
	switch {
	case symbol.IsStatic:
		b.defineStatic(symbol, b.f)
	case s.X != nil:
		b.allocateArray(symbol, b.cast(b.scalar(s.X), b.target.Word()))
	default:
		b.initialize(b.initialPlace(symbol), symbol.Init)
	}
	if symbol.Cleanup != nil {
		b.owed = &obligation{cleanup: symbol.Cleanup, outer: b.owed}
	}
}

// fork runs one of two pieces of code.
func (b *body) fork(test *tree.Expr, then, otherwise func()) {
	thenBlock := b.f.NewBlock()
	otherwiseBlock := b.f.NewBlock()
	done := b.f.NewBlock()
	b.condition(test, thenBlock, otherwiseBlock)
	b.block = thenBlock
	then()
	b.jump(done)
	b.block = otherwiseBlock
	otherwise()
	b.enter(done)
}

// maxCaseRange is the widest case range that becomes single cases; wider ones
// are tested before the switch.
const maxCaseRange = 256

func (b *body) switchStatement(s *tree.Stmt) {
	tag := b.value(s.X)
	done := b.f.NewBlock()
	fallback := done
	var cases []ir.Case
	for _, label := range s.Cases {
		arm := b.label(label).block
		if label.Low == nil {
			fallback = arm
			continue
		}
		span := new(big.Int).Sub(label.High, label.Low)
		if isWide(s.X.Type) || span.Cmp(big.NewInt(maxCaseRange)) >= 0 {
			next := b.f.NewBlock()
			b.branch(b.isInRange(tag, s.X.Type, label.Low, span), arm, next)
			b.block = next
			continue
		}
		low := b.constant(&tree.Value{Int: label.Low}, s.X.Type).first.Int
		for i := range span.Int64() + 1 {
			cases = append(cases, ir.Case{Value: low + i, Target: arm})
		}
	}
	head := b.block
	head.Exit = ir.Switch
	head.Control = tag.first
	head.Cases = cases
	head.Pos = b.pos
	head.AddEdge(fallback)
	for _, c := range cases {
		head.AddEdge(c.Target)
	}

	outer := b.breakTo
	b.breakTo = point{done, b.owed}
	b.block = b.f.NewBlock()
	b.statement(s.Body)
	b.breakTo = outer
	b.enter(done)
}

func (b *body) isInRange(v value, t *ctypes.Type, low, span *big.Int) *ir.Value {
	unsigned := b.source.Target.Integer(t.Size(), false)
	distance := b.arithmetic(ir.OpSub, b.convert(v, t, unsigned), b.constant(&tree.Value{Int: low}, unsigned), unsigned)
	return b.arithmetic(ir.OpLe, distance, b.constant(&tree.Value{Int: span}, unsigned), unsigned).first
}

func (b *body) loop(s *tree.Stmt) {
	head := b.f.NewBlock()
	top := b.f.NewBlock()
	next := b.f.NewBlock()
	done := b.f.NewBlock()
	if s.Kind == tree.Do {
		b.jump(top)
	}
	b.enter(head)
	if s.X == nil {
		b.jump(top)
	} else {
		b.inLoopHeading(func() { b.condition(s.X, top, done) })
	}

	outerBreak, outerContinue := b.breakTo, b.continueTo
	b.breakTo = point{done, b.owed}
	b.continueTo = point{next, b.owed}
	b.block = top
	b.statement(s.Body)
	b.breakTo = outerBreak
	b.continueTo = outerContinue
	b.enter(next)
	if s.Step != nil {
		b.inLoopHeading(func() { b.discard(s.Step) })
	}
	b.jump(head)
	b.block = done
}

func (b *body) inLoopHeading(lower func()) {
	b.loopHeadings++
	lower()
	b.loopHeadings--
}

// condition ends the current block with branches that evaluate e.
func (b *body) condition(e *tree.Expr, then, otherwise *ir.Block) {
	b.guessedCondition(e, ir.NoGuess, then, otherwise)
}

// guessedCondition passes the guess on to each test that it says something of.
func (b *body) guessedCondition(e *tree.Expr, guess ir.Guess, then, otherwise *ir.Block) {
	guess = cmp.Or(e.Guess, guess)
	switch {
	case e.Op == tree.And:
		second := b.f.NewBlock()
		b.guessedCondition(e.X, max(guess, ir.NoGuess), second, otherwise)
		b.block = second
		b.guessedCondition(e.Y, guess, then, otherwise)
	case e.Op == tree.Or:
		second := b.f.NewBlock()
		b.guessedCondition(e.X, min(guess, ir.NoGuess), then, second)
		b.block = second
		b.guessedCondition(e.Y, guess, then, otherwise)
	case e.Op == tree.Not || e.Op == tree.Binary && e.Operator == ir.OpEq && isZero(e.Y):
		b.guessedCondition(e.X, -guess, otherwise, then)
	case e.Op == tree.Convert && keepsTruth(e) || e.Op == tree.Binary && e.Operator == ir.OpNe && isZero(e.Y):
		b.guessedCondition(e.X, guess, then, otherwise)
	case e.Op == tree.Comma:
		b.discard(e.X)
		b.guessedCondition(e.Y, guess, then, otherwise)
	default:
		b.branch(b.truthOperand(b.value(e), e.Type), then, otherwise)
		if b.block.Exit == ir.If {
			b.block.Guess = guess
		}
	}
}

func keepsTruth(conversion *tree.Expr) bool {
	from, to := conversion.X.Type, conversion.Type
	return to.Kind == ctypes.Bool || from.IsInteger() && to.IsInteger() && to.Width() >= from.Width()
}

func isZero(e *tree.Expr) bool {
	for e.Op == tree.Convert {
		e = e.X
	}
	return e.Op == tree.Const && e.Type.IsInteger() && e.Value.Int.Sign() == 0
}
