package expect

// This file says which operations are the loads, stores and calls of the source, and which are what is left of them.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// classesOf returns those of an operation that was just lowered. A call such as memset is a store too.
func classesOf(v *ir.Value, models libc.Table) []class {
	switch {
	case v.Op == ir.OpCall && isLibraryStore(v, models):
		return []class{store, call}
	case isCall(v):
		return []class{call}
	case v.Op == ir.OpLoad && v.Kind != ir.Struct && !isTemporary(v.Args[0]):
		// A struct that is loaded whole is half of a copy.
		return []class{load}
	case writes(v) && !isTemporary(addressOf(v)) && !savesParameter(v):
		return []class{store}
	}
	return nil
}

// carriesOn reports whether v, which has the position of a site, still does the work of that class.
func carriesOn(v *ir.Value, c class) bool {
	switch c {
	case load:
		return v.Op == ir.OpLoad
	case store:
		return writes(v) || isCall(v)
	}
	return c == call && isCall(v)
}

func isCall(v *ir.Value) bool {
	return v.Op == ir.OpCall && (v.Callee() == nil || !v.Callee().Intrinsic)
}

func isLibraryStore(v *ir.Value, models libc.Table) bool {
	_, defines := models.Definition(v)
	model := models.Library(v)
	return defines || model != nil && model.Has(libc.Wipes)
}

func writes(v *ir.Value) bool {
	return slices.Contains([]ir.Op{ir.OpStore, ir.OpMemCopy, ir.OpMemZero, ir.OpAtomicAdd}, v.Op) ||
		slices.ContainsFunc([]string{ir.Move, ir.Fill, ir.CompareAndSwap}, v.Calls)
}

// addressOf returns where a load reads or a store writes.
func addressOf(v *ir.Value) *ir.Value {
	if v.Op == ir.OpCall {
		return v.Args[1]
	}
	return v.Args[0]
}

// isTemporary reports whether the address is in a local that the source does not name.
func isTemporary(address *ir.Value) bool {
	o := ir.RootObject(address)
	return o != nil && o.Kind == ir.Local && o.Name == "" && !o.IsLiteral
}

// savesParameter reports whether v gives a parameter that lives in memory its first value.
func savesParameter(v *ir.Value) bool {
	if v.Op != ir.OpStore || v.Pos != v.Block.Func.Pos {
		return false
	}
	o := ir.RootObject(v.Args[0])
	return o != nil && o.Kind == ir.Local && slices.ContainsFunc(v.Block.Func.Params, func(p *ir.Value) bool { return p.Name == o.Name })
}

// describe names an operation in source terms, as remarks do.
func describe(v *ir.Value) string {
	switch {
	case isCall(v) && v.Callee() == nil:
		return "indirect call"
	case isCall(v):
		return "call of " + v.Callee().Name
	case v.Op == ir.OpLoad:
		return "load of " + ir.Describe(addressOf(v))
	case v.Op == ir.OpMemCopy:
		return "copy to " + ir.Describe(addressOf(v))
	}
	return "store to " + ir.Describe(addressOf(v))
}
