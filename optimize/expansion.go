package optimize

// This file puts a copy of a callee in the place of a call.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// expansion copies one callee into a caller.
type expansion struct {
	f, callee *ir.Func
	values    []*ir.Value // by the callee's IDs
	blocks    []*ir.Block
	locals    map[*ir.Object]*ir.Object
	frames    map[int32]int32
}

func newExpansion(f, callee *ir.Func) *expansion {
	return &expansion{
		f: f, callee: callee, values: make([]*ir.Value, callee.NumValues()), blocks: make([]*ir.Block, callee.NumBlocks()),
		locals: map[*ir.Object]*ir.Object{}, frames: map[int32]int32{},
	}
}

func (e *expansion) value(v *ir.Value) *ir.Value {
	switch {
	case v == nil:
		return nil
	case v.Op == ir.OpConst:
		return e.f.Const(v.Kind, v.Int)
	case v.Op == ir.OpAddr && v.Obj.Kind == ir.Local:
		return e.f.Addr(e.locals[v.Obj])
	case v.Op == ir.OpAddr:
		return e.f.Addr(v.Obj)
	}
	return e.values[v.ID]
}

func (e *expansion) clone(v *ir.Value, b *ir.Block) *ir.Value {
	twin := e.f.Clone(v)
	if e.frames[v.Frame] == 0 {
		e.frames[v.Frame] = e.f.NewFrame()
	}
	twin.Block, twin.Frame = b, e.frames[v.Frame]
	e.values[v.ID] = twin
	return twin
}

func (e *expansion) copyBody() {
	for _, o := range e.callee.Locals {
		e.locals[o] = e.f.NewLocal(o.Name, o.Type, o.Pos)
		e.locals[o].Align, e.locals[o].Pinned = o.Align, o.Pinned
	}
	for _, b := range e.callee.Blocks {
		twin := e.f.NewBlock()
		e.blocks[b.ID] = twin
		for _, phi := range b.Phis {
			twin.Phis = append(twin.Phis, e.clone(phi, twin))
		}
		for _, v := range b.Values {
			twin.Values = append(twin.Values, e.clone(v, twin))
		}
	}
	for _, b := range e.callee.Blocks {
		twin := e.blocks[b.ID]
		twin.Exit, twin.Control, twin.Pos = b.Exit, e.value(b.Control), b.Pos
		for _, v := range slices.Concat(twin.Phis, twin.Values) {
			for i, a := range v.Args {
				v.Args[i] = e.value(a)
			}
		}
		for _, p := range b.Preds {
			twin.Preds = append(twin.Preds, e.blocks[p.ID])
		}
		for _, s := range b.Succs {
			twin.Succs = append(twin.Succs, e.blocks[s.ID])
		}
		for _, c := range b.Cases {
			twin.Cases = append(twin.Cases, ir.Case{Value: c.Value, Target: e.blocks[c.Target.ID]})
		}
	}
}

// inline replaces the call by a copy of callee. The result passes through a
// local, which Func.Promote removes.
func inline(call *ir.Value, callee *ir.Func) {
	head := call.Block
	f := head.Func
	e := newExpansion(f, callee)
	for i, param := range callee.Params {
		e.values[param.ID] = call.Args[i+1]
	}
	e.copyBody()
	for inner, frame := range e.frames {
		f.SetPath(frame, slices.Concat(f.Path(call.Frame), []*ir.Value{call.Original()}, callee.Path(inner)))
	}

	tail := head.SplitAt(slices.Index(head.Values, call))
	head.JumpTo(e.blocks[callee.Entry().ID])
	var result *ir.Value
	if call.Kind == ir.Void {
		call.Remove()
	} else {
		result = f.Addr(f.NewLocal(call.Name, callee.Sig.Result, call.Pos))
		load := f.NewValue(ir.OpLoad, call.Kind, call.Pos, result)
		load.Type = callee.Sig.Result
		tail.Insert(0, load)
		call.Replace(load)
	}
	for _, b := range callee.Blocks {
		if twin := e.blocks[b.ID]; b.Exit == ir.Return {
			if result != nil {
				twin.Append(f.NewValue(ir.OpStore, ir.Void, b.Pos, result, twin.Control)).Type = callee.Sig.Result
			}
			twin.JumpTo(tail)
		}
	}
}

// twinOf adds a copy of f to the program.
func (o *optimizer) twinOf(f *ir.Func, name string) *ir.Func {
	twin := &ir.Func{
		Name: name, Unit: f.Unit, Pos: f.Pos, End: f.End, Target: f.Target, Sig: f.Sig,
		NoInline: f.NoInline, HadFrame: f.HadFrame, LoopHadFrame: f.LoopHadFrame, Synthetic: true,
	}
	twin.Obj = &ir.Object{Kind: ir.Function, Name: name, Pos: f.Pos, Unit: f.Unit, Func: twin, Defined: true, Origin: f.Obj}
	e := newExpansion(twin, f)
	for _, param := range f.Params {
		e.values[param.ID] = twin.Clone(param)
		twin.Params = append(twin.Params, e.values[param.ID])
	}
	e.copyBody()
	for v := range f.Values() {
		e.values[v.ID].Frame = v.Frame
	}
	for source, local := range e.locals {
		local.Origin = source
	}
	twin.AdoptFrames(f)
	f.CopiedInto = append(f.CopiedInto, name)
	o.program.Funcs = append(o.program.Funcs, twin)
	o.order = slices.Insert(o.order, slices.Index(o.order, f), twin)
	return twin
}
