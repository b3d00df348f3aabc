package ir

import "math"

// Op is the operation that a value performs.
type Op uint8

// The operations. Arithmetic wraps, and both operands have the result's kind,
// except for a shift count. A comparison yields an I32 that is 0 or 1.
const (
	OpInvalid Op = iota
	OpConst      // Int; the IEEE double bits for a float
	OpAddr       // the address of Obj
	OpParam      // parameter number Int
	OpPhi
	OpCopy // Args[0]; left by Replace until ResolveCopies

	OpAdd
	OpSub
	OpMul
	OpDiv
	OpRem
	OpAnd
	OpOr
	OpXor
	OpShl
	OpShr
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
	OpNeg
	OpNot
	OpConvert
	OpBitcast // the bits of a float as an unsigned number of its size, or the reverse

	OpField   // Args[0] + Int bytes; Type, if set, is the struct selected from
	OpArray   // Args[0], known to point into a member array of the given Type
	OpIndex   // Args[0] + Args[1]*Int bytes
	OpPtrDiff // Args[0] - Args[1] in bytes

	OpLoad    // *Args[0]
	OpStore   // *Args[0] = Args[1]
	OpMemCopy // Int bytes from Args[1] to Args[0], which may overlap
	OpMemZero // Int bytes at Args[0]
	// OpAtomicAdd adds Int to *Args[0] and yields the old value.
	OpAtomicAdd
	OpCall    // Args[0](Args[1:]...) through Sig
	OpVaStart // a va_list at the first variadic argument
	OpVaArg   // the next argument of the va_list at address Args[0]
	OpVLA     // Args[0] fresh bytes, valid until their OpRelease or the function's return
	OpRelease // ends the OpVLA Args[0], of Args[1] bytes, which is the last one still valid
	// OpExpire marks where the lifetime of the local Obj ends. It does nothing, and any pass may drop it.
	OpExpire
)

func (op Op) String() string {
	return [...]string{
		"invalid", "const", "addr", "param", "φ", "copy",
		"+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "==", "!=", "<", "<=", ">", ">=", "-", "~", "convert", "bitcast",
		"field", "array", "index", "ptrdiff",
		"load", "store", "memcopy", "memzero", "atomic_add", "call", "va_start", "va_arg", "vla", "release", "expire",
	}[op]
}

// IsBinary reports whether op is an infix operator on two numbers.
func (op Op) IsBinary() bool { return op >= OpAdd && op <= OpGe }

// IsCompare reports whether op is a comparison.
func (op Op) IsCompare() bool { return op >= OpEq && op <= OpGe }

// IsPure reports whether op computes its result from its operands alone.
func (op Op) IsPure() bool { return op >= OpAdd && op <= OpPtrDiff }

// Negated returns the opposite of a comparison of integers or pointers.
func (op Op) Negated() Op { return [...]Op{OpNe, OpEq, OpGe, OpGt, OpLe, OpLt}[op-OpEq] }

// Swapped returns the comparison that holds with the operands exchanged.
func (op Op) Swapped() Op { return [...]Op{OpEq, OpNe, OpGt, OpGe, OpLt, OpLe}[op-OpEq] }

// Value is one operation and its result.
type Value struct {
	Op   Op
	Kind Kind
	// Volatile marks a volatile or atomic access.
	Volatile bool
	// Atomic marks a Volatile access that may race with a read-modify-write.
	Atomic bool
	// Aligned marks a load or a store whose address C requires to be a multiple of its size.
	Aligned bool
	// Disjoint marks an OpMemCopy whose ranges are the same or do not overlap.
	Disjoint bool
	// InBounds marks an OpIndex that subscripts a member array directly.
	InBounds bool
	// Strays marks an OpIndex that may lead into another object.
	Strays bool
	// Guarded marks an OpIndex whose targets hold only behind the tests that lead to it. It may not run without them.
	Guarded bool
	// Speculative marks an access that may run where the source would not have made it.
	Speculative bool
	// Flipped marks a load whose Origin writes the address instead of reading it.
	Flipped bool
	// PartOfCopy marks a load that was split from a copy, and so may read bytes that were never set.
	PartOfCopy bool
	// HasShortcut marks a call of libc for whose common cases the Go may have a helper.
	HasShortcut bool
	// Spelling is how the source wrote an OpIndex, once KeepSpellings has noted that.
	Spelling Spelling
	ID       int32
	// Activation tells apart the copies of a body that were inlined after the analysis. It is 0 outside them.
	Activation int32

	Block *Block
	Args  []*Value
	Int   int64
	// Type is the C type of an access or of a Struct value, where known.
	Type *Type
	// Tag is what C's type rule lets an access assume, if anything.
	Tag *Tag
	Obj *Object
	Sig *Signature

	// Name is the source variable that holds the value, if any.
	Name string
	Pos  Pos
	// Origin is the value that this one was copied from. Analysis results
	// for the original hold for the copy.
	Origin *Value
	// InlinedFrom is the function whose source has the value, if inlining brought it here.
	InlinedFrom *Func
}

// Original returns the value that the analyses saw in v's place.
func (v *Value) Original() *Value {
	if v.Origin != nil {
		return v.Origin
	}
	return v
}

// IsConst reports whether v is the integer or pointer constant n.
func (v *Value) IsConst(n int64) bool { return v.Op == OpConst && v.Int == n && !v.Kind.IsFloat() }

// Float returns the value of a floating-point constant.
func (v *Value) Float() float64 { return math.Float64frombits(uint64(v.Int)) }

// HasEffect reports whether v must run even when its result is unused.
func (v *Value) HasEffect() bool {
	return v.Volatile || v.Op > OpLoad && v.Op != OpVaStart && v.Op != OpVLA && v.Op != OpExpire
}

// Callee returns the function that a call names, or nil for an indirect call.
func (v *Value) Callee() *Object {
	if fn := v.Args[0]; fn.Op == OpAddr && fn.Obj.Kind == Function {
		return fn.Obj
	}
	return nil
}

// Replace makes every use of v a use of w, once ResolveCopies has run.
func (v *Value) Replace(w *Value) {
	w = w.Resolved()
	if w == v {
		return
	}
	if w.Name == "" && w.Block != nil {
		w.Name = v.Name
	}
	v.Op = OpCopy
	v.Args = []*Value{w}
	v.Volatile = false
}

// Remove deletes v, which must have no uses, once ResolveCopies has run.
func (v *Value) Remove() {
	v.Op = OpInvalid
	v.Args = nil
	v.Volatile = false
}

// Resolved looks through the copies that Replace leaves.
func (v *Value) Resolved() *Value {
	end := v
	for end.Op == OpCopy {
		end = end.Args[0]
	}
	for v.Op == OpCopy {
		next := v.Args[0]
		v.Args[0] = end
		v = next
	}
	return end
}
