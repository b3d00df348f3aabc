package plan

// __builtin_frame_address gives a number that falls as calls nest, and locals lie elsewhere. Some
// programs measure the depth of the stack from one to the other. Where such a difference or
// comparison names the local itself, it gets the frame's number in its place. Where the local's
// address comes from afar, it may also be in use as an address, and the program is refused.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

// carrier is what an address can travel in: a value, a global variable, a member of
// a struct, or the result of a function. One field is set, or the last two are.
type carrier struct {
	value  *ir.Value
	global *ir.Object
	result *ir.Func
	shape  gotypes.Shape
	offset int64
}

// carrierAt returns the memory at addr, if it has a name.
func carrierAt(addr *ir.Value) (carrier, bool) {
	if addr.Op == ir.OpField && addr.Type != nil {
		return carrier{shape: gotypes.ShapeOf(addr.Type), offset: addr.Int}, true
	}
	o := ir.RootObject(addr)
	return carrier{global: o}, o != nil
}

func isDistance(v *ir.Value) bool {
	return v.Op == ir.OpPtrDiff || v.Op == ir.OpSub || v.Op >= ir.OpLt && v.Op <= ir.OpGe
}

// passesOn reports whether v is an address if its first operand is.
func passesOn(v *ir.Value) bool {
	return IsStep(v) || v.Op == ir.OpConvert || v.Op == ir.OpAdd || v.Op == ir.OpSub && v.Args[1].Op != ir.OpConvert
}

// addTravels notes where the addresses in f can go next.
func addTravels(f *ir.Func, next graph.Edges[carrier]) {
	for v := range f.Values() {
		switch {
		case v.Op == ir.OpPhi:
			for _, a := range v.Args {
				next.Add(carrier{value: a}, carrier{value: v})
			}
		case passesOn(v):
			next.Add(carrier{value: v.Args[0]}, carrier{value: v})
		case v.Op == ir.OpLoad:
			if memory, ok := carrierAt(v.Args[0]); ok {
				next.Add(memory, carrier{value: v})
			}
		case v.Op == ir.OpStore:
			if memory, ok := carrierAt(v.Args[0]); ok {
				next.Add(carrier{value: v.Args[1]}, memory)
			}
		case v.Op == ir.OpCall && v.Callee().Body() != nil:
			callee := v.Callee().Body()
			next.Add(carrier{result: callee}, carrier{value: v})
			for i := range min(len(callee.Params), len(v.Args)-1) {
				next.Add(carrier{value: v.Args[i+1]}, carrier{value: callee.Params[i]})
			}
		}
	}
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			next.Add(carrier{value: b.Control}, carrier{result: f})
		}
	}
}

// measureLocals mends or reports each distance between a frame's number and a local.
func (p *Program) measureLocals() error {
	if !slices.ContainsFunc(p.Functions, (*Function).asksForFrameNumber) {
		return nil
	}
	next := graph.Edges[carrier]{}
	var frames, locals []carrier
	for _, fn := range p.Functions {
		addTravels(fn.Func, next)
		for _, o := range fn.Locals {
			locals = append(locals, carrier{value: fn.Addr(o)})
		}
		for v := range fn.Values() {
			if v.Calls(ir.StackAddress) {
				frames = append(frames, carrier{value: v})
			}
		}
	}
	isFrame := next.Reachable(frames)
	isOfLocal := next.Reachable(locals)
	for _, fn := range p.Functions {
		for _, v := range slices.Collect(fn.Values()) {
			for i := 0; isDistance(v) && i < 2; i++ {
				operand := carrier{value: v.Args[i]}
				other := carrier{value: v.Args[1-i]}
				if !isFrame[other] || !isOfLocal[operand] || isFrame[operand] {
					continue
				}
				if !namesLocal(v.Args[i]) {
					return fmt.Errorf("%s: cannot measure from __builtin_frame_address to the address of a local that was stored or passed; use the builtin for both", v.Pos)
				}
				fn.useFrameNumber(v, i)
			}
		}
	}
	return nil
}

func (fn *Function) asksForFrameNumber() bool {
	for v := range fn.Values() {
		if v.Calls(ir.StackAddress) {
			return true
		}
	}
	return false
}

func namesLocal(v *ir.Value) bool {
	for passesOn(v) {
		v = v.Args[0]
	}
	return IsLocal(v)
}

// useFrameNumber replaces operand i of v.
func (fn *Function) useFrameNumber(v *ir.Value, i int) {
	number := fn.NewIntrinsic(ir.StackAddress, fn.Target.Word(), v.Pos)
	converted := fn.NewValue(ir.OpConvert, v.Args[i].Kind, v.Pos, number)
	v.Block.Insert(slices.Index(v.Block.Values, v), number, converted)
	v.Args[i] = converted
}
