package edit

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// bodyCopy copies the body of one function into another.
type bodyCopy struct {
	from, to *ir.Func
	// values and blocks are by the IDs in from.
	values []*ir.Value
	blocks []*ir.Block
	locals map[*ir.Object]*ir.Object
}

// copyBody adds the blocks and locals of from to another function, with the arguments in the place of its parameters.
func copyBody(from, to *ir.Func, arguments []*ir.Value) *bodyCopy {
	c := &bodyCopy{
		from: from, to: to, values: make([]*ir.Value, from.NumValues()), blocks: make([]*ir.Block, from.NumBlocks()),
		locals: map[*ir.Object]*ir.Object{},
	}
	for i, param := range from.Params {
		c.values[param.ID] = arguments[i]
		// A remark has no other way to name the result of a conditional expression.
		if arguments[i].Op == ir.OpPhi && arguments[i].Name == "" {
			arguments[i].Name = param.Name
		}
	}
	for _, o := range from.Locals {
		local := to.NewLocal(o.Name, o.Type, o.Pos)
		local.Align = o.Align
		local.Pinned = o.Pinned
		c.locals[o] = local
	}
	for _, b := range from.Blocks {
		twin := to.NewBlock()
		twin.Phis = c.cloneAll(b.Phis, twin)
		twin.Values = c.cloneAll(b.Values, twin)
		c.blocks[b.ID] = twin
	}
	for _, b := range from.Blocks {
		c.link(b)
	}
	return c
}

func (c *bodyCopy) cloneAll(values []*ir.Value, b *ir.Block) []*ir.Value {
	twins := make([]*ir.Value, len(values))
	for i, v := range values {
		twins[i] = c.to.Clone(v)
		twins[i].Block = b
		if v.Op == ir.OpExpire {
			twins[i].Obj = c.locals[v.Obj]
		}
		c.values[v.ID] = twins[i]
	}
	return twins
}

// link gives the copy of b its operands and edges.
func (c *bodyCopy) link(b *ir.Block) {
	twin := c.blocks[b.ID]
	twin.Exit = b.Exit
	twin.Guess = b.Guess
	twin.Control = c.value(b.Control)
	twin.Pos = b.Pos
	for _, v := range slices.Concat(twin.Phis, twin.Values) {
		for i, a := range v.Args {
			v.Args[i] = c.value(a)
		}
	}
	for _, p := range b.Preds {
		twin.Preds = append(twin.Preds, c.blocks[p.ID])
	}
	for _, s := range b.Succs {
		twin.Succs = append(twin.Succs, c.blocks[s.ID])
	}
	for _, one := range b.Cases {
		twin.Cases = append(twin.Cases, ir.Case{Value: one.Value, Target: c.blocks[one.Target.ID]})
	}
}

func (c *bodyCopy) value(v *ir.Value) *ir.Value {
	switch {
	case v == nil:
		return nil
	case v.Op == ir.OpConst:
		return c.to.Const(v.Kind, v.Int)
	case v.Op == ir.OpAddr && v.Obj.Kind == ir.Local:
		return c.to.Addr(c.locals[v.Obj])
	case v.Op == ir.OpAddr:
		return c.to.Addr(v.Obj)
	}
	return c.values[v.ID]
}

// CopyOf returns a copy of f that is not part of the program. The oracle judges it by f.
func CopyOf(f *ir.Func, name string) *ir.Func {
	twin := &ir.Func{
		Name: name, Unit: f.Unit, Pos: f.Pos, End: f.End, Target: f.Target, Sig: f.Sig, ReturnsTwice: f.ReturnsTwice,
		Inlining: f.Inlining, HadFrame: f.HadFrame, LoopHadFrame: f.LoopHadFrame, Synthetic: true,
	}
	twin.Obj = &ir.Object{Kind: ir.Function, Name: name, Pos: f.Pos, Unit: f.Unit, Func: twin, Defined: true, Origin: f.Source().Obj}
	for _, param := range f.Params {
		twin.Params = append(twin.Params, twin.Clone(param))
	}
	for source, local := range copyBody(f, twin, twin.Params).locals {
		local.Origin = cmp.Or(source.Origin, source)
	}
	twin.AdoptActivations(f)
	return twin
}

// Inline replaces the call by a copy of callee. The result passes through a
// local, which Func.Promote removes. It returns what finds the copy of an operation.
func Inline(call *ir.Value, callee *ir.Func) (copyOf func(*ir.Value) *ir.Value) {
	head := call.Block
	c := copyBody(callee, head.Func, call.Args[1:])
	c.addActivations(call)
	tail := SplitBefore(call)
	head.JumpTo(c.blocks[callee.Entry().ID])
	for _, local := range callee.Locals[:min(len(callee.Locals), ir.MaxExpiries)] {
		Before(call).Put(head.Func.NewExpiry(c.locals[local], call.Pos))
	}

	var result *ir.Value
	if call.Kind == ir.Void {
		call.Remove()
	} else {
		b := Before(call)
		result = b.Local(call.Name, callee.Sig.Result)
		call.Replace(b.Load(result, callee.Sig.Result))
	}
	for _, b := range callee.Blocks {
		if b.Exit != ir.Return {
			continue
		}
		twin := c.blocks[b.ID]
		if result != nil {
			store := AtEnd(twin).Store(result, twin.Control)
			store.Type = callee.Sig.Result
		}
		twin.JumpTo(tail)
	}
	return c.value
}

// addActivations tells the copied operations apart from those of any other call, and records the way to them.
func (c *bodyCopy) addActivations(call *ir.Value) {
	activations := map[int32]int32{}
	for v := range c.from.Values() {
		if activations[v.Activation] == 0 {
			path := slices.Concat(c.to.Path(call.Activation), []*ir.Value{call.Original()}, c.from.Path(v.Activation))
			activations[v.Activation] = c.to.NewActivation(path)
		}
		twin := c.values[v.ID]
		twin.Activation = activations[v.Activation]
		twin.InlinedFrom = cmp.Or(v.InlinedFrom, c.from.Source())
	}
}
