package calls

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// This file says whether a callee can be inlined, and how large it would be.
//
// Its body must mean the same in the caller: it may have no variable arguments, variable
// arrays, alloca or setjmp. A call whose arguments do not match the parameters stays.

// maxInlinedLocals bounds the bytes of a callee's locals, which take room in each activation of a caller that may be recursive.
const maxInlinedLocals = 256

// summary is what inlining needs to know of a callee, whatever the call.
type summary struct {
	size int
	// refusal says why the callee is never inlined, if so.
	refusal        string
	capturesLocals bool
	loopsAndCalls  bool
	isLeaf         bool
}

// summaries holds those of the callees of one function. No callee changes while a pass works on that.
type summaries map[*ir.Func]*summary

func (known summaries) of(f *ir.Func) *summary {
	if known[f] == nil {
		known[f] = &summary{
			size: f.Size(), refusal: refusalOf(f), capturesLocals: len(f.CapturedLocals()) > 0,
			loopsAndCalls: loopsAndCalls(f), isLeaf: len(f.Calls()) == 0,
		}
	}
	return known[f]
}

// refusal says why callee cannot take the place of the call, or returns "".
func (known summaries) refusal(call *ir.Value, callee *ir.Func) string {
	switch {
	case call.Sig.Allocator != nil:
		return "-pta-allocator holds only for a call"
	case known.of(callee).refusal != "":
		return known.of(callee).refusal
	case callee == call.Block.Func.Source():
		return "the callee is recursive"
	case !call.Matches(callee.Sig):
		return "the call does not match the definition"
	}
	return ""
}

func refusalOf(f *ir.Func) string {
	switch {
	case f.Obj != nil && f.Obj.Allocates:
		return "the attribute malloc holds only for a call"
	case f.Inlining == ir.InlineNever:
		return "the callee is marked noinline"
	case f.Keep != "":
		return "the callee keeps its source"
	case f.Unoptimized != "":
		return "the callee is not optimized"
	}
	refusal := needsOwnActivation(f)
	if refusal == "" && localBytes(f) > maxInlinedLocals && f.Inlining != ir.InlineAlways {
		return "the callee's locals are large"
	}
	return refusal
}

// needsOwnActivation says why the body of f would mean something else within another function, or returns "".
func needsOwnActivation(f *ir.Func) string {
	switch {
	case f.Sig.Variadic || f.ReturnsTwice:
		return "the callee has variable arguments or calls setjmp"
	case allocatesOnStack(f):
		return "the callee allocates on its stack"
	case slices.ContainsFunc(f.Calls(), func(call *ir.Value) bool { return call.Body() == f }):
		return "the callee is recursive"
	}
	return ""
}

func allocatesOnStack(f *ir.Func) bool {
	for v := range f.Values() {
		if v.Op == ir.OpVLA || v.Op == ir.OpCall && v.Callee() != nil && libc.IsAlloca(v.Callee().Name) {
			return true
		}
	}
	return false
}

func localBytes(f *ir.Func) int64 {
	size := int64(0)
	for _, o := range f.Locals {
		size += o.Type.Size
	}
	return size
}

func loopsAndCalls(f *ir.Func) bool {
	returning := f.Returning()
	return slices.ContainsFunc(f.Calls(), func(call *ir.Value) bool { return returning[call.Block.ID] }) && slices.Contains(f.Cyclic(), true)
}

// sizeAt returns the size of what is left of callee once the call's constants are folded into it.
func (known summaries) sizeAt(call *ir.Value, callee *ir.Func) int {
	constants := edit.Mapping{}
	for i, a := range call.Args[1:] {
		if a.Op == ir.OpConst && a.Kind.IsInt() && i < len(callee.Params) && callee.Params[i].Kind == a.Kind {
			constants[callee.Params[i]] = a
		}
	}
	if size := known.of(callee).size; len(constants) == 0 || size > soleInlineSize {
		return size
	}
	size := 0
	// A block comes after its dominators in this order, and so after the values that it uses.
	reached := map[*ir.Block]bool{callee.Entry(): true}
	for work := []*ir.Block{callee.Entry()}; len(work) > 0; work = work[1:] {
		b := work[0]
		size += b.Size()
		for _, v := range b.Values {
			if folded := foldKnown(call.Block.Func, v, constants); folded != nil {
				constants[v] = folded
				size--
			}
		}
		next := b.Succs
		if b.Exit != ir.Return && constants[b.Control] != nil {
			next = []*ir.Block{b.Taken(constants[b.Control])}
			size--
		}
		for _, s := range next {
			if !reached[s] {
				reached[s] = true
				work = append(work, s)
			}
		}
	}
	return size
}

// foldKnown returns the constant of f that v is when some of its operands are known, or nil.
func foldKnown(f *ir.Func, v *ir.Value, known edit.Mapping) *ir.Value {
	if !v.Op.IsPure() || !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return known[a] != nil }) {
		return nil
	}
	if folded := f.FoldWith(v, known.Of); folded != nil && folded.Op == ir.OpConst {
		return folded
	}
	return nil
}
