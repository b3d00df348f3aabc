package cfront

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// body lowers one function. Every local starts out in memory; Func.Promote
// then turns the plain ones into SSA values.
type body struct {
	*unit
	f     *ir.Func
	block *ir.Block
	pos   ir.Pos
	// static is set while lowering static initializers.
	static bool
	result cc.Type

	locals map[*cc.Declarator]*ir.Object
	// lengths holds the variables that keep the lengths of variable arrays.
	lengths map[cc.ExpressionNode]*ir.Object
	effects map[cc.ExpressionNode]bool
	// pairs holds the halves of the 128-bit values that are in no block.
	pairs map[*ir.Value]halves
	// volatileArrays holds the addresses of arrays that are, or are part of, something volatile.
	volatileArrays map[*ir.Value]bool
	scopes
	stub stubParts

	labels              map[string]*ir.Block
	cases               map[*cc.LabeledStatement]*ir.Block
	breakTo, continueTo target
	// localLabels gives the labels that __label__ declares a name of their own.
	localLabels map[string]string
	// addressed lists the labels whose address is taken. The address of
	// addressed[i] is i+1, and every computed goto goes through dispatch.
	addressed      []string
	dispatch       *ir.Block
	dispatchTarget *ir.Object
}

func newBody(u *unit, f *ir.Func) *body {
	return &body{
		unit: u, f: f, block: f.NewBlock(), pos: f.Pos,
		locals: map[*cc.Declarator]*ir.Object{}, lengths: map[cc.ExpressionNode]*ir.Object{},
		effects: map[cc.ExpressionNode]bool{}, pairs: map[*ir.Value]halves{}, volatileArrays: map[*ir.Value]bool{},
		labels: map[string]*ir.Block{}, cases: map[*cc.LabeledStatement]*ir.Block{},
	}
}

func (b *body) function(fd *cc.FunctionDefinition) {
	if fd.UsesVectors() {
		unsupported("vector types")
	}
	t := fd.Declarator.Type().(*cc.FunctionType)
	b.result = t.Result()
	if b.f.Sig.Result.Kind == ir.Exotic {
		unsupported(b.result.String())
	}
	for i, p := range parameters(t) {
		declared := p.Type().Decay()
		param := b.f.NewParam(b.f.Sig.Params[i])
		param.Name, param.Kind = p.Name(), b.valueKind(declared)
		if d := p.Declarator; d != nil {
			param.Pos = position(d)
			b.locals[d] = b.f.NewLocal(d.Name(), param.Type, param.Pos)
			b.store(place{addr: b.f.Addr(b.locals[d]), typ: declared}, param)
		}
	}
	for _, p := range parameters(t) {
		b.evaluateLengths(p.Type().Undecay())
	}
	b.items(statementsOf(fd))
	b.at(&fd.CompoundStatement.Token2)
	b.leave(nil)
	b.finishDispatch()
	b.releaseOnGotos()
	for _, p := range parameters(t) {
		b.noteRestrict(p.Declarator)
	}
	if b.f.ReturnsTwice {
		pinLocals(b.f)
	}
	b.f.Promote()
	b.f.Tidy()
	b.f.CheckRestricts()
}

// statementsOf skips the declaration of __func__ that cc puts first.
func statementsOf(fd *cc.FunctionDefinition) *cc.BlockItemList {
	return fd.CompoundStatement.BlockItemList.BlockItemList
}

func (b *body) at(n cc.Node) { b.pos = position(n) }

// valueKind returns the kind of a value of type t.
func (b *body) valueKind(t cc.Type) ir.Kind {
	kind := kindOf(t.Decay())
	if kind == ir.Struct {
		b.markType(b.typeOf(t))
	}
	if isWide(t) {
		return ir.Struct
	}
	if kind == ir.Exotic {
		unsupported(t.String())
	}
	return kind
}

// emit appends an operation, unless it folds.
func (b *body) emit(v *ir.Value) *ir.Value {
	if folded := b.f.Fold(v); folded != nil {
		return folded
	}
	return b.block.Append(v)
}

func (b *body) op(op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	return b.emit(b.f.NewValue(op, kind, b.pos, args...))
}

func (b *body) intrinsic(name string, result ir.Kind, args ...*ir.Value) *ir.Value {
	return b.block.Append(b.f.NewIntrinsic(name, result, b.pos, args...))
}

// either returns what the first function yields if the test is not zero, else what the second does.
func (b *body) either(test *ir.Value, kind ir.Kind, then, otherwise func() *ir.Value) *ir.Value {
	result := b.f.Addr(b.f.NewLocal("", b.f.ScalarType(kind), b.pos))
	arms, done := []*ir.Block{b.f.NewBlock(), b.f.NewBlock()}, b.f.NewBlock()
	b.branch(test, arms[0], arms[1])
	for i, arm := range []func() *ir.Value{then, otherwise} {
		b.block = arms[i]
		b.op(ir.OpStore, ir.Void, result, arm())
		b.jump(done)
	}
	b.block = done
	return b.op(ir.OpLoad, kind, result)
}

func (b *body) word(n int64) *ir.Value { return b.f.Const(b.target.Word(), n) }

// jump ends the current block, and starts one that nothing reaches yet.
func (b *body) jump(to *ir.Block) {
	b.block.Pos = b.pos
	b.block.JumpTo(to)
	b.block = b.f.NewBlock()
}

// enter falls through into next.
func (b *body) enter(next *ir.Block) {
	b.block.Pos = b.pos
	b.block.JumpTo(next)
	b.block = next
}

// leave returns v. Like ccgo, a missing result is zero.
func (b *body) leave(v *ir.Value) {
	if result := b.f.Sig.Result; v == nil && result.Kind == ir.Struct {
		zeroed := b.temporary(b.result)
		b.zero(zeroed.addr, result)
		v = b.load(zeroed)
	} else if v == nil && result.Kind != ir.Void {
		v = b.f.Const(result.Kind, 0)
	}
	v = b.whole(v)
	for a := b.owed; a != nil; a = a.outer {
		if a.cleanup != nil {
			a.cleanup()
		}
	}
	b.block.Exit, b.block.Control, b.block.Pos = ir.Return, v, b.pos
	b.block = b.f.NewBlock()
}

func (b *body) temporary(t cc.Type) place {
	return place{addr: b.f.Addr(b.f.NewLocal("", b.typeOf(t), b.pos)), typ: t}
}

func (b *body) label(name string) *ir.Block {
	key := name + b.localLabels[name]
	if b.labels[key] == nil {
		b.labels[key] = b.f.NewBlock()
		b.labels[key].Label = name
	}
	return b.labels[key]
}

func (b *body) labelAddress(name string) int64 {
	b.label(name)
	name += b.localLabels[name]
	for i, known := range b.addressed {
		if known == name {
			return int64(i + 1)
		}
	}
	b.addressed = append(b.addressed, name)
	return int64(len(b.addressed))
}

func (b *body) computedGoto(target *ir.Value) {
	if b.dispatch == nil {
		b.dispatch = b.f.NewBlock()
		b.dispatchTarget = b.f.NewLocal("", b.f.ScalarType(b.target.Word()), b.pos)
	}
	b.op(ir.OpStore, ir.Void, b.f.Addr(b.dispatchTarget), b.cast(target, b.target.Word()))
	b.jump(b.dispatch)
}

func (b *body) finishDispatch() {
	if b.dispatch == nil || len(b.addressed) == 0 {
		return
	}
	b.block = b.dispatch
	b.block.Exit, b.block.Control = ir.Switch, b.op(ir.OpLoad, b.target.Word(), b.f.Addr(b.dispatchTarget))
	for i, name := range b.addressed {
		b.block.AddEdge(b.labels[name])
		b.block.Cases = append(b.block.Cases, ir.Case{Value: int64(i + 1), Target: b.labels[name]})
	}
}
