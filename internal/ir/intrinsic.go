package ir

// Intrinsics are operations that the front end calls as functions, and that the back
// end writes itself. Unless noted, their operands and results are U64.
const (
	// MulHigh is the upper half of a product.
	MulHigh = "__levcc_mul_high"
	// DivideWide takes the low and high halves of two unsigned numbers, and a fifth
	// operand from 0 to 3. That picks a half of the quotient, or of the remainder.
	DivideWide = "__levcc_divide_wide"
	// WideToDouble rounds the unsigned number with the given halves to an F64, and
	// WideToFloat to an F32.
	WideToDouble = "__levcc_wide_to_double"
	WideToFloat  = "__levcc_wide_to_float"
	// ComplexDivide takes the F64 parts of two complex numbers, and a fifth operand of 0 or 1. That
	// picks the F64 part of the quotient. ComplexInfinity does so for a product that came out as two NaNs.
	ComplexDivide   = "__levcc_complex_divide"
	ComplexInfinity = "__levcc_complex_infinity"

	// Carry is that of the sum of two numbers, and AddWithCarry the sum of two and a Carry or zero.
	// Borrow and SubtractWithBorrow are the same for a difference.
	Carry              = "__levcc_carry"
	AddWithCarry       = "__levcc_add"
	Borrow             = "__levcc_borrow"
	SubtractWithBorrow = "__levcc_subtract"

	// BitLength yields an I32. It and TrailingZeros take a U32 or a U64.
	BitLength     = "__levcc_bit_length"
	TrailingZeros = "__levcc_trailing_zeros"
	CountOnes     = "__levcc_count_ones"
	// ReverseBytes takes and yields any one unsigned kind. So does RotateLeft, with a count of any kind.
	ReverseBytes = "__levcc_reverse_bytes"
	RotateLeft   = "__levcc_rotate_left"

	// Move and Fill take the operands of memmove and memset, and yield nothing.
	Move = "__levcc_move"
	Fill = "__levcc_fill"

	// CompareAndSwap takes a pointer and two unsigned numbers of any one kind. It yields
	// an I32 that says whether the memory held the first, and now holds the second.
	CompareAndSwap = "__levcc_compare_and_swap"
	// Fence orders the memory accesses around it.
	Fence = "__levcc_fence"
	// Observe is unknown code that gets a pointer, as an empty asm statement does.
	Observe = "__levcc_observe"

	// OwnsJump yields an I32 that says whether this activation's setjmp has filled a buffer.
	OwnsJump = "__levcc_owns_jump"
	// HandlerNumber is the index in Program.Handlers of what a pointer leads to, or any greater number.
	HandlerNumber = "__levcc_handler_number"

	// StackAddress is a word that falls as calls nest. Nothing is stored there.
	StackAddress = "__levcc_stack_address"
	// Environment is a pointer to the environment, for main.
	Environment = "__levcc_environment"
)

// NewIntrinsic returns a call of an intrinsic that is in no block yet.
func (f *Func) NewIntrinsic(name string, result Kind, pos Pos, args ...*Value) *Value {
	callee := &Object{Kind: Function, Name: name, Pos: pos, Intrinsic: true}
	call := f.NewValue(OpCall, result, pos, append([]*Value{f.Addr(callee)}, args...)...)
	call.Sig = &Signature{Result: f.ScalarType(result)}
	for _, a := range args {
		call.Sig.Params = append(call.Sig.Params, f.ScalarType(a.Kind))
	}
	return call
}

// Calls reports whether v is a call of the intrinsic.
func (v *Value) Calls(intrinsic string) bool {
	return v.Op == OpCall && v.Callee() != nil && v.Callee().Intrinsic && v.Callee().Name == intrinsic
}
