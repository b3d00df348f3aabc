package ir

import (
	"iter"
	"slices"
)

// Address is a pointer split into a base and a constant number of bytes.
type Address struct {
	Base   *Value
	Offset int64
}

// ConstantStep returns the bytes that v adds to its first operand, if v is
// pointer arithmetic by a constant.
func (v *Value) ConstantStep() (int64, bool) {
	switch {
	case v.Op == OpField || v.Op == OpArray:
		return v.Int, true
	case v.Op == OpIndex && v.Args[1].Op == OpConst:
		return v.Args[1].Int * v.Int, true
	}
	return 0, false
}

// Split strips the constant steps off the pointer v.
func Split(v *Value) Address {
	a := Address{Base: v.Resolved()}
	for {
		step, ok := a.Base.ConstantStep()
		if !ok {
			return a
		}
		a = Address{a.Base.Args[0].Resolved(), a.Offset + step}
	}
}

// Root strips off v all pointer arithmetic that stays in one object.
func Root(v *Value) *Value {
	for v = v.Resolved(); v.Op == OpField || v.Op == OpArray || v.Op == OpIndex && !v.Strays; {
		v = v.Args[0].Resolved()
	}
	return v
}

// RootObject returns the object whose address v is computed from, or nil.
func RootObject(v *Value) *Object {
	if r := Root(v); r.Op == OpAddr {
		return r.Obj.Canonical()
	}
	return nil
}

// AddressesOnly reports whether operand i of v is used only as the address of
// an access, or to compute or compare addresses.
func (v *Value) AddressesOnly(i int) bool {
	switch v.Op {
	case OpLoad, OpMemCopy, OpMemZero, OpAtomicAdd, OpVaArg, OpField, OpArray:
		return true
	case OpIndex:
		return !v.Strays
	case OpPtrDiff:
		// The distance between two objects leads from one to the other.
		return Root(v.Args[0]) == Root(v.Args[1])
	case OpStore:
		return i == 0
	}
	return v.Op.IsCompare()
}

// CapturedLocals returns the locals whose address is stored, passed, merged,
// converted or returned. Any other local is reached only by name.
func (f *Func) CapturedLocals() map[*Object]bool {
	captured := map[*Object]bool{}
	if len(f.Locals) > 0 {
		f.EachCaptured(func(o *Object) {
			if o.Kind == Local {
				captured[o] = true
			}
		})
	}
	return captured
}

// MayNeedFrame errs towards yes: ccgo and the back end keep some captured locals off the frame.
func (f *Func) MayNeedFrame() bool {
	return len(f.CapturedLocals()) > 0 || slices.ContainsFunc(f.Calls(), (*Value).PassesVarargs)
}

// EachCaptured calls visit for each use of an object's address other than to
// access it.
func (f *Func) EachCaptured(visit func(*Object)) {
	capture := func(p *Value) {
		if o := RootObject(p); o != nil {
			visit(o)
		}
	}
	for v := range f.Values() {
		for i, a := range v.Args {
			if a.Kind == Ptr && !v.AddressesOnly(i) {
				capture(a)
			}
		}
	}
	for _, b := range f.Blocks {
		if b.Exit == Return && b.Control != nil {
			capture(b.Control)
		}
	}
}

// Addresses yields each use of the address of an object.
func (f *Func) Addresses() iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		for v := range f.Values() {
			for _, a := range v.Args {
				if a.Op == OpAddr && !yield(a.Obj) {
					return
				}
			}
		}
		for _, b := range f.Blocks {
			if b.Control != nil && b.Control.Op == OpAddr && !yield(b.Control.Obj) {
				return
			}
		}
	}
}

// TakenFunctions yields the functions that f names other than to call them.
func (f *Func) TakenFunctions() iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		calls := map[*Object]int{}
		for v := range f.Values() {
			if v.Op == OpCall {
				calls[v.Callee()]++
			}
		}
		for o := range f.Addresses() {
			calls[o]--
			if o.Kind == Function && calls[o] < 0 && !yield(o) {
				return
			}
		}
	}
}
