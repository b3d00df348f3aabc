package ir

// This file has the properties of single operations that several passes test.

import "slices"

// IsConstant reports whether v is a number or an address that needs no register to be kept.
func (v *Value) IsConstant() bool { return v.Op == OpConst || v.Op == OpAddr }

// IsScalarAccess reports whether v is a plain load or store of a number or pointer.
func (v *Value) IsScalarAccess() bool {
	return (v.Op == OpLoad || v.Op == OpStore) && !v.Volatile && v.AccessKind().IsScalar()
}

// IsPlainWrite reports whether v writes a known number of bytes at its address, and does nothing else.
func (v *Value) IsPlainWrite() bool {
	return !v.Volatile && (v.Op == OpStore || (v.Op == OpMemCopy || v.Op == OpMemZero) && v.Int > 0)
}

// IsStep reports whether v adds a constant to a pointer.
func (v *Value) IsStep() bool {
	_, ok := v.ConstantStep()
	return ok
}

// CannotTrap reports whether v is arithmetic that may run where the source would not run it.
func (v *Value) CannotTrap() bool {
	switch v.Op {
	case OpDiv, OpRem:
		return v.Kind.IsFloat() || v.Args[1].Op == OpConst && v.Args[1].Int != 0
	case OpShl, OpShr:
		return v.Args[1].Op != OpConst || v.Args[1].Int >= 0
	case OpIndex:
		return !v.Guarded
	}
	return v.Op.IsPure()
}

// Widens reports whether v is a conversion that keeps every value of its integer operand.
func (v *Value) Widens() bool {
	if v.Op != OpConvert {
		return false
	}
	from, to := v.Args[0].Kind, v.Kind
	return from.IsInt() && to.IsInt() && to.Bits() > from.Bits() && (to.IsSigned() || !from.IsSigned())
}

// TestsZero reports whether v asks only whether its first operand is zero.
func (v *Value) TestsZero() bool { return (v.Op == OpEq || v.Op == OpNe) && v.Args[1].IsConst(0) }

// Body returns the function that v is sure to call, or nil.
func (v *Value) Body() *Func {
	if v.Op != OpCall {
		return nil
	}
	return v.Callee().Body()
}

// Matches reports whether the call v passes and takes what the signature says.
func (v *Value) Matches(sig *Signature) bool {
	return v.hasShape(sig.Result) && slices.EqualFunc(v.Args[1:], sig.Params, (*Value).hasShape)
}

func (v *Value) hasShape(t *Type) bool {
	return v.Kind == t.Kind && (v.Kind != Struct || v.Type != nil && v.Type.Size == t.Size)
}

// IsCall reports whether v is a call.
func (v *Value) IsCall() bool { return v.Op == OpCall }

// PassesVarargs reports whether v is a call with arguments beyond the declared ones.
func (v *Value) PassesVarargs() bool {
	return v.Op == OpCall && v.Sig.Variadic && len(v.Args)-1 > len(v.Sig.Params)
}

// IsLongjmp reports whether o is libc's longjmp, under any of its names.
func (o *Object) IsLongjmp() bool {
	return o.External() && !o.Defined && !o.Replaceable && slices.Contains([]string{"longjmp", "_longjmp", "siglongjmp", "__builtin_longjmp"}, o.Name)
}

// IsLongjmp reports whether v calls it, with a buffer and a value.
func (v *Value) IsLongjmp() bool {
	return v.Op == OpCall && len(v.Args) == 3 && v.Callee() != nil && v.Callee().IsLongjmp()
}

// HasShortcuts reports whether the helpers that stand in for functions of libc fit the target.
func (t Target) HasShortcuts() bool { return t.Musl && t.Unaligned && t.LittleEndian && t.PtrSize == 8 }

// FinalLongjmp returns the longjmp that ends b, or nil.
func (b *Block) FinalLongjmp() *Value {
	if b.Exit != Unreachable || len(b.Values) == 0 || !b.Values[len(b.Values)-1].IsLongjmp() {
		return nil
	}
	return b.Values[len(b.Values)-1]
}

// LeadsIntoLocal reports whether v is an address that is derived from a local's.
func (v *Value) LeadsIntoLocal() bool {
	o := RootObject(v)
	return o != nil && o.Kind == Local
}
