package lower

import (
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/outline"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// obligation is a variable array in scope, a variable with a cleanup, or the locals of a block, with the one before it.
type obligation struct {
	expiring      []*ir.Object
	storage, size *ir.Object
	cleanup       *tree.Expr
	outer         *obligation
}

// point is a block, with the obligations there.
type point struct {
	block *ir.Block
	owed  *obligation
}

type pendingGoto struct {
	from point
	to   *point
}

// dispatch is the block to which the computed gotos with the same destinations go, with their operand in target.
type dispatch struct {
	destinations *tree.Destinations
	block        *ir.Block
	target       *ir.Object
}

// jumps follows where control can go, and what must end on the way.
type jumps struct {
	owed                *obligation
	labels              map[*tree.Label]*point
	gotos               []pendingGoto
	breakTo, continueTo point
	dispatches          []*dispatch
}

func newJumps() jumps { return jumps{labels: map[*tree.Label]*point{}} }

func (b *body) label(label *tree.Label) *point {
	if b.labels[label] == nil {
		b.labels[label] = &point{block: b.f.NewBlock()}
		b.labels[label].block.Label = label.Name
	}
	return b.labels[label]
}

func (b *body) allocateArray(symbol *tree.Symbol, size *ir.Value) {
	keep := func(v *ir.Value) *ir.Object {
		o := b.f.NewLocal("", b.f.ScalarType(v.Kind), b.pos)
		b.op(ir.OpStore, ir.Void, b.f.Addr(o), v)
		return o
	}
	align := max(symbol.Align, symbol.Type.Align())
	if align > outline.MaxGoAlignment {
		size = b.op(ir.OpAdd, size.Kind, size, b.word(align))
	}
	start := b.op(ir.OpVLA, ir.Ptr, size)
	b.owed = &obligation{storage: keep(start), size: keep(size), outer: b.owed}
	if align > outline.MaxGoAlignment {
		padding := b.op(ir.OpAnd, size.Kind, b.op(ir.OpNeg, size.Kind, b.cast(start, size.Kind)), b.word(align-1))
		start = b.advance(start, padding, b.word(1))
	}
	b.op(ir.OpStore, ir.Void, b.f.Addr(b.local(symbol)), start)
}

// release meets the obligations from innermost out that are not among those that stay.
func (b *body) release(innermost, staying *obligation) {
	if innermost == staying {
		return
	}
	stays := map[*obligation]bool{}
	for ; staying != nil; staying = staying.outer {
		stays[staying] = true
	}
	var expired []*ir.Object
	for owed := innermost; owed != nil && !stays[owed]; owed = owed.outer {
		switch {
		case owed.cleanup != nil:
			b.discard(owed.cleanup)
		case owed.storage != nil:
			b.op(ir.OpRelease, ir.Void, b.op(ir.OpLoad, ir.Ptr, b.f.Addr(owed.storage)), b.op(ir.OpLoad, b.target.Word(), b.f.Addr(owed.size)))
		default:
			expired = append(expired, owed.expiring[:min(len(owed.expiring), ir.MaxExpiries-len(expired))]...)
		}
	}
	for _, local := range expired {
		b.block.Append(b.f.NewExpiry(local, b.pos))
	}
}

// innerBlock lowers a scope whose locals end with it. They live from its start, wherever they are declared.
func (b *body) innerBlock(s *tree.Stmt) {
	var inMemory []*ir.Object
	for _, inner := range s.List {
		if inner.Kind == tree.Declare && mayLiveInMemory(inner.Symbol) {
			inMemory = append(inMemory, b.local(inner.Symbol))
		}
	}
	outer := b.owed
	if inMemory != nil {
		b.owed = &obligation{expiring: inMemory, outer: outer}
	}
	b.scope(s, nil)
	b.release(b.owed, outer)
	b.owed = outer
}

func mayLiveInMemory(symbol *tree.Symbol) bool {
	return !symbol.IsStatic && !symbol.Type.HasVariableSize() && (symbol.IsAddressed || symbol.Type.IsRecord() || symbol.Type.Kind == ctypes.Array)
}

// scope lowers the statements of a block, and then last, unless that is nil.
func (b *body) scope(s *tree.Stmt, last *tree.Expr) value {
	outer := b.owed
	for _, inner := range s.List {
		b.statement(inner)
	}
	var result value
	if last != nil {
		result = b.value(last)
	}
	for _, inner := range s.List {
		if inner.Kind == tree.Declare {
			b.noteRestrict(inner.Symbol)
		}
	}
	b.release(b.owed, outer)
	b.owed = outer
	return result
}

func (b *body) jumpOut(to point) {
	b.release(b.owed, to.owed)
	b.jump(to.block)
}

func (b *body) jumpToLabel(label *tree.Label) {
	if b.owed == nil {
		b.jump(b.label(label).block)
		return
	}
	b.gotos = append(b.gotos, pendingGoto{point{b.block, b.owed}, b.label(label)})
	b.block.Pos = b.pos
	b.block = b.f.NewBlock()
}

// releaseOnGotos runs once all labels are known.
func (b *body) releaseOnGotos() {
	for _, jump := range b.gotos {
		b.block = jump.from.block
		b.pos = b.block.Pos
		b.release(jump.from.owed, jump.to.owed)
		b.enter(jump.to.block)
	}
}

// leave returns from the function. As under ccgo, a missing result is zero.
func (b *body) leave(result *ir.Value) {
	t := b.function.Type.Elem
	if result == nil && t.Kind != ctypes.Void {
		zero := b.temporary(t)
		b.clear(zero)
		result = b.passed(b.load(zero), t)
	}
	at := b.pos
	for owed := b.owed; owed != nil; owed = owed.outer {
		if owed.cleanup != nil {
			b.discard(owed.cleanup)
		}
	}
	b.block.Exit = ir.Return
	b.block.Control = result
	b.block.Pos = at
	b.block = b.f.NewBlock()
}

func (b *body) computedGoto(s *tree.Stmt) {
	target := b.cast(b.scalar(s.X), b.target.Word())
	i := slices.IndexFunc(b.dispatches, func(d *dispatch) bool { return d.destinations == s.Destinations })
	if i < 0 {
		i = len(b.dispatches)
		b.dispatches = append(b.dispatches, &dispatch{s.Destinations, b.f.NewBlock(), b.f.NewLocal("", b.f.ScalarType(target.Kind), b.pos)})
	}
	b.op(ir.OpStore, ir.Void, b.f.Addr(b.dispatches[i].target), target)
	b.jump(b.dispatches[i].block)
}

func (b *body) finishDispatches() {
	for _, d := range b.dispatches {
		if d.destinations == nil {
			continue
		}
		b.block = d.block
		b.block.Control = b.op(ir.OpLoad, b.target.Word(), b.f.Addr(d.target))
		b.block.Exit = ir.Switch
		for _, label := range d.destinations.Labels {
			target := b.label(label).block
			b.block.AddEdge(target)
			b.block.Cases = append(b.block.Cases, ir.Case{Value: label.Address, Target: target})
		}
	}
}
