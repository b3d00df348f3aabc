package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// body lowers one function.
type body struct {
	*Unit
	f        *ir.Func
	function *tree.Function
	block    *ir.Block
	pos      ir.Pos

	locals map[*tree.Symbol]*ir.Object
	// bound holds the values that tree.Bound and tree.Once stand for.
	bound map[*tree.Expr]value
	// loopHeadings counts the tests and steps of loops that the current expression is in.
	loopHeadings int
	jumps
}

// value is the result of an expression. A 128-bit number has its low half in first, and a
// complex one its real part. Any other value has only first, and void has neither.
type value struct{ first, second *ir.Value }

func single(v *ir.Value) value { return value{first: v} }

// Body gives a function its blocks.
func (u *Unit) Body(f *ir.Func, function *tree.Function) {
	b := &body{
		Unit: u, f: f, function: function, block: f.NewBlock(), pos: f.Pos,
		locals: map[*tree.Symbol]*ir.Object{}, bound: map[*tree.Expr]value{}, jumps: newJumps(),
	}
	for i, symbol := range function.Params {
		param := f.NewParam(f.Sig.Params[i])
		param.Name = symbol.Name
		param.Pos = u.source.Pos(symbol.Token)
		b.store(place{addr: f.Addr(b.local(symbol)), typ: symbol.Type}, b.received(param, symbol.Type))
	}
	b.statement(function.Body)
	b.at(function.Braces.End - 1)
	b.leave(nil)
	b.finishDispatches()
	b.releaseOnGotos()
	for _, symbol := range function.Params {
		b.noteRestrict(symbol)
	}
	if f.ReturnsTwice {
		f.DropExpiries()
		pinLocals(f)
	}
	f.Promote()
	f.Tidy()
	f.CheckRestricts()
}

func (b *body) at(token int) { b.pos = b.source.Pos(token) }

// local returns the storage of an automatic variable. That of a variable array holds its address.
func (b *body) local(symbol *tree.Symbol) *ir.Object {
	if b.locals[symbol] != nil {
		return b.locals[symbol]
	}
	pos := b.source.Pos(symbol.Token)
	if symbol.Type.HasVariableSize() {
		b.locals[symbol] = b.f.NewLocal(symbol.Name, b.f.ScalarType(ir.Ptr), pos)
	} else {
		b.locals[symbol] = b.f.NewLocal(symbol.Name, b.markedType(symbol.Type), pos)
		b.locals[symbol].Align = b.ExtraAlignment(symbol)
	}
	return b.locals[symbol]
}

func (b *body) noteRestrict(symbol *tree.Symbol) {
	if b.locals[symbol] != nil && symbol.Type.Qualifiers&ctypes.Restrict != 0 {
		b.f.AddRestrict(b.locals[symbol])
	}
}

func (b *body) temporary(t *ctypes.Type) place {
	return place{addr: b.f.Addr(b.f.NewLocal("", b.TypeOf(t), b.pos)), typ: t.Unqualified()}
}

// emit appends an operation, unless it folds.
func (b *body) emit(v *ir.Value) *ir.Value {
	folded := b.f.Fold(v)
	if folded != nil {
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

func (b *body) word(n int64) *ir.Value { return b.f.Const(b.target.Word(), n) }

func (b *body) int(n int64) *ir.Value { return b.f.Const(ir.I32, n) }

// either returns what the first function yields if the test is not zero, else what the second does.
func (b *body) either(test *ir.Value, kind ir.Kind, then, otherwise func() *ir.Value) *ir.Value {
	result := b.f.Addr(b.f.NewLocal("", b.f.ScalarType(kind), b.pos))
	arms := []*ir.Block{b.f.NewBlock(), b.f.NewBlock()}
	done := b.f.NewBlock()
	b.branch(test, arms[0], arms[1])
	for i, arm := range []func() *ir.Value{then, otherwise} {
		b.block = arms[i]
		b.op(ir.OpStore, ir.Void, result, arm())
		b.jump(done)
	}
	b.block = done
	return b.op(ir.OpLoad, kind, result)
}

// pick is either for values that exist already.
func (b *body) pick(test, then, otherwise *ir.Value) *ir.Value {
	return b.either(test, then.Kind, func() *ir.Value { return then }, func() *ir.Value { return otherwise })
}

// jump ends the current block, and starts one that nothing reaches yet.
func (b *body) jump(to *ir.Block) {
	b.enter(to)
	b.block = b.f.NewBlock()
}

// enter falls through into next.
func (b *body) enter(next *ir.Block) {
	b.block.Pos = b.pos
	b.block.JumpTo(next)
	b.block = next
}

func (b *body) branch(v *ir.Value, then, otherwise *ir.Block) {
	test := b.isNonzero(v)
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
