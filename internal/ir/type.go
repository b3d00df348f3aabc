package ir

// Kind is the machine type of a value.
type Kind uint8

// The kinds. Struct covers unions too; Array is never the kind of a value.
const (
	Void Kind = iota
	I8
	U8
	I16
	U16
	I32
	U32
	I64
	U64
	F32
	F64
	Ptr
	Struct
	Array
	// Exotic is a type with no operations here, such as a vector or one that is not known.
	Exotic
)

func (k Kind) String() string {
	return [...]string{"void", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64", "ptr", "struct", "array", "exotic"}[k]
}

// IsInt reports whether k is an integer kind.
func (k Kind) IsInt() bool { return k >= I8 && k <= U64 }

// IsSigned reports whether k is a signed integer kind.
func (k Kind) IsSigned() bool { return k.IsInt() && (k-I8)%2 == 0 }

// IsFloat reports whether k is a floating-point kind.
func (k Kind) IsFloat() bool { return k == F32 || k == F64 }

// IsScalar reports whether k is a number or a pointer.
func (k Kind) IsScalar() bool { return k >= I8 && k <= Ptr }

// Bits is the width of an integer kind.
func (k Kind) Bits() int64 { return 8 << ((k - I8) / 2) }

// IntKind returns the integer kind of the given size in bytes.
func IntKind(size int64, signed bool) Kind {
	k := I8
	for k < I64 && k.Bits() < 8*size {
		k += 2
	}
	if !signed {
		k++
	}
	return k
}

// Wrap reduces n to the range of the integer kind k.
func (k Kind) Wrap(n int64) int64 {
	if !k.IsInt() {
		return n
	}
	spare := 64 - k.Bits()
	if k.IsSigned() {
		return n << spare >> spare
	}
	return int64(uint64(n) << spare >> spare)
}

// Target holds what the IR needs to know about the machine.
type Target struct {
	PtrSize  int64
	LongSize int64
	// Unaligned is set when a scalar may be accessed at any address.
	Unaligned    bool
	LittleEndian bool
	// Musl is set where modernc.org/libc is a translation of that library.
	Musl bool
}

// Size returns the size in bytes of a scalar kind.
func (t Target) Size(k Kind) int64 {
	switch {
	case k.IsInt():
		return k.Bits() / 8
	case k == F32:
		return 4
	case k == F64:
		return 8
	case k == Ptr:
		return t.PtrSize
	}
	return 0
}

// Word is the signed integer kind as wide as a pointer.
func (t Target) Word() Kind { return IntKind(t.PtrSize, true) }

// Type is a C type with the layout that ccgo gives it.
type Type struct {
	Kind   Kind
	Size   int64 // Unbounded when incomplete
	Elem   *Type // of an array; of a pointer only where a builtin needs it
	Len    int64 // of an array
	Fields []Field

	// Align is set for types that come from the source.
	Align int64

	// Name spells a struct or union at the file scope of its unit. It is empty
	// for local and anonymous types.
	Name string
	// Tag is that of a struct or union.
	Tag string
	// Pointee is set for a pointer type that comes from the source.
	Pointee Pointee
	// Mark numbers a type that the stubs mention.
	Mark int

	IsUnion bool
	IsBool  bool
	// IsComplex marks the struct of two floating parts that a complex number is.
	IsComplex bool
}

// Pointee is what the analysis and its promises need to know of a pointer's type.
type Pointee struct {
	// Tag is that of the struct or union to which Depth pointers lead.
	Tag   string
	Depth uint8
	// IsVoid marks void *, and IsChar a pointer to characters.
	IsVoid, IsChar bool
}

// Unbounded is the size of something whose end is not known.
const Unbounded = int64(1) << 40

// Field is a member of a struct or union.
type Field struct {
	Name       string // empty for an anonymous member
	Type       *Type
	Offset     int64
	Bits       int64
	IsBitField bool
}

// Signature is the type through which a function is defined or called.
type Signature struct {
	Params   []*Type
	Result   *Type
	Variadic bool
	// Unprototyped is set for f() and implicit declarations.
	Unprototyped bool
	// ReturnsTwice marks a call of setjmp or the like.
	ReturnsTwice bool
	// Unwrapped marks the signature of a body that has a Func.Wrapper.
	Unwrapped bool
	// Allocator is set at a call that -pta-allocator vouches for.
	Allocator *Allocator
}

// Allocator describes a call that takes back some blocks, and returns a new one if it returns a pointer.
type Allocator struct {
	Name string
	// Blocks holds the indexes, from 0, of the arguments that may be blocks.
	Blocks []int
	// IsImplied is set if only -pta-api vouches for it.
	IsImplied bool
}
