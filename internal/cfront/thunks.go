package cfront

// A function in the old style may have a char or a float where its callers pass an int or a
// double. Go callers see the narrow type, and a direct call converts. A pointer leads to a thunk.
// A pointer to an inline function leads to its external definition, if the program has one.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func (l *linker) redirectPointers() {
	if len(l.promoted) == 0 && len(l.copies) == 0 {
		return
	}
	thunks := map[*ir.Object]*ir.Object{}
	entryOf := func(o *ir.Object) *ir.Object {
		external := l.externals[o.Name]
		if l.copies[o] && external != nil && external.Defined {
			o = external
		}
		function := o.Canonical()
		if l.promoted[function] == nil || function.Body() == nil {
			return o
		}
		if thunks[function] == nil {
			thunks[function] = l.addThunk(function.Func, l.promoted[function])
		}
		return thunks[function]
	}
	for _, f := range l.program.Bodies() {
		redirect(f, entryOf)
	}
	for _, o := range slices.Clone(l.program.Globals) {
		if o.Data == nil {
			continue
		}
		for i, address := range o.Data.Addresses {
			o.Data.Addresses[i].Target = entryOf(address.Target)
		}
	}
}

// redirect changes the addresses that f uses other than in a direct call.
func redirect(f *ir.Func, entryOf func(*ir.Object) *ir.Object) {
	redirected := func(v *ir.Value) *ir.Value {
		if v == nil || v.Op != ir.OpAddr || v.Obj.Kind != ir.Function {
			return v
		}
		return f.Addr(entryOf(v.Obj))
	}
	for _, block := range f.Blocks {
		block.Control = redirected(block.Control)
		for _, v := range block.Values {
			for i, arg := range v.Args {
				if v.Op != ir.OpCall || i > 0 {
					v.Args[i] = redirected(arg)
				}
			}
		}
	}
}

func (l *linker) addThunk(f *ir.Func, sig *ir.Signature) *ir.Object {
	thunk := f.Forwarder(sig)
	thunk.Obj = &ir.Object{Kind: ir.Function, Name: f.Name, Pos: f.Pos, Unit: f.Unit, Func: thunk, Defined: true}
	entry := thunk.Entry()
	call := entry.Values[0]
	call.Sig = f.Sig
	for i, t := range f.Sig.Params {
		if t.Kind != sig.Params[i].Kind {
			call.Args[i+1] = thunk.NewValue(ir.OpConvert, t.Kind, f.Pos, call.Args[i+1])
			entry.Insert(0, call.Args[i+1])
		}
	}
	l.program.Funcs = append(l.program.Funcs, thunk)
	l.program.Globals = append(l.program.Globals, thunk.Obj)
	return thunk.Obj
}
