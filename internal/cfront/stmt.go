package cfront

import (
	"maps"
	"strconv"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// maxCaseRange is the widest case range that becomes single cases; wider ones
// are tested before the switch.
const maxCaseRange = 256

func (b *body) items(list *cc.BlockItemList) {
	defer b.noteRestricts(list)
	for ; list != nil; list = list.BlockItemList {
		b.item(list.BlockItem)
	}
}

func (b *body) item(n *cc.BlockItem) {
	switch n.Case {
	case cc.BlockItemDecl:
		b.declaration(n.Declaration)
	case cc.BlockItemStmt:
		b.statement(n.Statement)
	case cc.BlockItemLabel:
		b.localLabels = maps.Collect(maps.All(b.localLabels))
		for l := n.LabelDeclaration.IdentifierList; l != nil; l = l.IdentifierList {
			b.localLabels[l.Token2.SrcStr()] = " " + strconv.Itoa(l.Token2.Seq())
		}
	default:
		unsupported("nested functions")
	}
}

func (b *body) statement(n *cc.Statement) {
	switch n = b.skipLabels(n); {
	case n == nil:
	case n.Case == cc.StatementCompound:
		b.scope(func() { b.items(n.CompoundStatement.BlockItemList) })
	case n.Case == cc.StatementExpr:
		b.discard(n.ExpressionStatement.ExpressionList)
	case n.Case == cc.StatementSelection && n.SelectionStatement.Case == cc.SelectionStatementSwitch:
		b.switchStatement(n.SelectionStatement)
	case n.Case == cc.StatementSelection:
		b.ifStatement(n.SelectionStatement)
	case n.Case == cc.StatementIteration:
		b.scope(func() { b.loop(n.IterationStatement) })
	case n.Case == cc.StatementJump:
		b.jumpStatement(n.JumpStatement)
	default:
		b.assembly(n.AsmStatement.Asm)
	}
}

// skipLabels starts the blocks of n's labels and returns what they label.
func (b *body) skipLabels(n *cc.Statement) *cc.Statement {
	for ; n != nil && n.Case == cc.StatementLabeled; n = n.LabeledStatement.Statement {
		if l := n.LabeledStatement; l.Case == cc.LabeledStatementLabel {
			b.enterLabel(b.label(l.Token.SrcStr()))
		} else {
			b.enter(b.cases[l])
		}
	}
	return n
}

func (b *body) ifStatement(n *cc.SelectionStatement) {
	then, otherwise, done := b.f.NewBlock(), b.f.NewBlock(), b.f.NewBlock()
	b.at(&n.Token)
	b.condition(n.ExpressionList, then, otherwise)
	b.block = then
	b.statement(n.Statement)
	b.jump(done)
	b.block = otherwise
	b.statement(n.Statement2)
	b.enter(done)
}

func (b *body) switchStatement(n *cc.SelectionStatement) {
	b.at(&n.Token)
	tag := b.promote(b.value(n.ExpressionList))
	if !tag.Kind.IsInt() {
		unsupported("a switch on " + n.ExpressionList.Type().String())
	}
	done := b.f.NewBlock()
	fallback := done
	var cases []ir.Case
	for _, l := range n.LabeledStatements() {
		if l.Case == cc.LabeledStatementLabel {
			continue
		}
		arm := b.f.NewBlock()
		b.cases[l] = arm
		if l.Case == cc.LabeledStatementDefault {
			fallback = arm
			continue
		}
		low := tag.Kind.Wrap(integerValue(l.ConstantExpression.Value()))
		span := uint64(0)
		if l.Case == cc.LabeledStatementRange {
			high := b.f.Const(tag.Kind, integerValue(l.ConstantExpression2.Value()))
			if b.op(ir.OpLt, ir.I32, high, b.f.Const(tag.Kind, low)).IsConst(1) {
				continue
			}
			span = uint64(high.Int - low)
		}
		if span >= maxCaseRange {
			unsigned := ir.IntKind(b.target.Size(tag.Kind), false)
			distance := b.op(ir.OpSub, unsigned, b.cast(tag, unsigned), b.f.Const(unsigned, low))
			next := b.f.NewBlock()
			b.block.Branch(b.op(ir.OpLe, ir.I32, distance, b.f.Const(unsigned, int64(span))), arm, next)
			b.block = next
			continue
		}
		for i := range int64(span) + 1 {
			cases = append(cases, ir.Case{Value: low + i, Target: arm})
		}
	}
	head := b.block
	head.Exit, head.Control, head.Cases, head.Pos = ir.Switch, tag, cases, b.pos
	head.AddEdge(fallback)
	for _, c := range cases {
		head.AddEdge(c.Target)
	}

	outer := b.breakTo
	b.breakTo, b.block = target{done, b.owed}, b.f.NewBlock()
	b.statement(n.Statement)
	b.breakTo = outer
	b.enter(done)
}

func (b *body) loop(n *cc.IterationStatement) {
	b.at(&n.Token)
	test, step := n.ExpressionList, cc.ExpressionNode(nil)
	switch n.Case {
	case cc.IterationStatementFor:
		b.discard(n.ExpressionList)
		test, step = n.ExpressionList2, n.ExpressionList3
	case cc.IterationStatementForDecl:
		b.declaration(n.Declaration)
		step = n.ExpressionList2
	}
	head, top, next, done := b.f.NewBlock(), b.f.NewBlock(), b.f.NewBlock(), b.f.NewBlock()
	if n.Case == cc.IterationStatementDo {
		b.jump(top)
	}
	b.enter(head)
	if absent(test) {
		b.jump(top)
	} else {
		b.condition(test, top, done)
	}

	outerBreak, outerContinue := b.breakTo, b.continueTo
	b.breakTo, b.continueTo, b.block = target{done, b.owed}, target{next, b.owed}, top
	b.statement(n.Statement)
	b.breakTo, b.continueTo = outerBreak, outerContinue
	b.enter(next)
	b.discard(step)
	b.jump(head)
	b.block = done
}

func (b *body) jumpStatement(n *cc.JumpStatement) {
	b.at(&n.Token)
	switch n.Case {
	case cc.JumpStatementGoto:
		b.jumpToLabel(b.label(n.Token2.SrcStr()))
	case cc.JumpStatementGotoExpr:
		b.computedGoto(b.value(n.ExpressionList))
	case cc.JumpStatementContinue:
		b.jumpOut(b.continueTo)
	case cc.JumpStatementBreak:
		b.jumpOut(b.breakTo)
	default:
		if absent(n.ExpressionList) || b.f.Sig.Result.Kind == ir.Void {
			b.discard(n.ExpressionList)
			b.leave(nil)
			return
		}
		b.leave(b.convert(b.value(n.ExpressionList), b.result))
	}
}

// condition ends the current block with branches that evaluate e.
func (b *body) condition(e cc.ExpressionNode, then, otherwise *ir.Block) {
	switch x := unwrap(e).(type) {
	case *cc.LogicalAndExpression:
		second := b.f.NewBlock()
		b.condition(x.LogicalAndExpression, second, otherwise)
		b.block = second
		b.condition(x.InclusiveOrExpression, then, otherwise)
		return
	case *cc.LogicalOrExpression:
		second := b.f.NewBlock()
		b.condition(x.LogicalOrExpression, then, second)
		b.block = second
		b.condition(x.LogicalAndExpression, then, otherwise)
		return
	case *cc.UnaryExpression:
		if x.Case == cc.UnaryExpressionNot {
			b.condition(x.CastExpression, otherwise, then)
			return
		}
	case *cc.CastExpression:
		from, to := kindOf(x.CastExpression.Type()), kindOf(x.Type())
		if from.IsInt() && to.IsInt() && to.Bits() >= from.Bits() {
			b.condition(x.CastExpression, then, otherwise)
			return
		}
	case *cc.EqualityExpression:
		if zero, ok := unwrap(x.RelationalExpression).(*cc.PrimaryExpression); ok && zero.Case == cc.PrimaryExpressionInt && integerValue(zero.Value()) == 0 {
			if x.Case == cc.EqualityExpressionEq {
				then, otherwise = otherwise, then
			}
			b.condition(x.EqualityExpression, then, otherwise)
			return
		}
	case *cc.ExpressionList:
		b.discard(x.AssignmentExpression)
		b.condition(x.ExpressionList, then, otherwise)
		return
	}
	b.branch(b.value(e), then, otherwise)
}

func (b *body) branch(v *ir.Value, then, otherwise *ir.Block) {
	test := b.truth(v)
	b.block.Pos = b.pos
	switch {
	case test.IsConst(0):
		b.block.JumpTo(otherwise)
	case test.Op == ir.OpConst:
		b.block.JumpTo(then)
	default:
		b.block.Branch(test, then, otherwise)
	}
}

// truth returns 1 where v is not zero, else 0.
func (b *body) truth(v *ir.Value) *ir.Value {
	if b.isWide(v) {
		h := b.halvesOf(v)
		v = b.op(ir.OpOr, ir.U64, h.low, h.high)
	}
	return b.op(ir.OpNe, ir.I32, v, b.f.Const(v.Kind, 0))
}
