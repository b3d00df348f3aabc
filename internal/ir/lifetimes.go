package ir

import "slices"

// MaxExpiries bounds the OpExpire in one place, since a block may have many locals and many ways out.
const MaxExpiries = 8

// NewExpiry returns an OpExpire that is in no block yet.
func (f *Func) NewExpiry(local *Object, pos Pos) *Value {
	v := f.NewValue(OpExpire, Void, pos)
	v.Obj = local
	return v
}

// DropExpiries removes every OpExpire, and reports whether there was one.
func (f *Func) DropExpiries() bool {
	dropped := false
	for _, b := range f.Blocks {
		count := len(b.Values)
		b.Values = slices.DeleteFunc(b.Values, func(v *Value) bool { return v.Op == OpExpire })
		dropped = dropped || len(b.Values) < count
	}
	return dropped
}
