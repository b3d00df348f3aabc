package call

import (
	"math/bits"
	"unsafe"

	"modernc.org/libc"
)

// Integer is any of C's integer types.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// At returns the variable at an address. It goes by way of memory, since Go's checks take no pointer that is made of a number.
func At[T any](address uintptr) *T { return *(**T)(unsafe.Pointer(&address)) }

// Slice returns the n elements at an address. It is nil for NULL, and for a negative n.
func Slice[T any, N Integer](address uintptr, n N) []T {
	if address == 0 || n < 0 {
		return nil
	}
	return unsafe.Slice(At[T](address), n)
}

// Global returns the address of a variable of the translation.
func Global[T any](variable *T) uintptr { return uintptr(unsafe.Pointer(variable)) }

// As returns the bytes of a struct as another Go type for it.
func As[To, From any](x From) To {
	var result To
	copy(unsafe.Slice((*byte)(unsafe.Pointer(&result)), unsafe.Sizeof(result)), unsafe.Slice((*byte)(unsafe.Pointer(&x)), unsafe.Sizeof(x)))
	return result
}

// Box returns a copy of x in new C memory.
func Box[T any](x T) uintptr {
	address := Allocate(1, unsafe.Sizeof(x))
	*At[T](address) = x
	return address
}

// Allocate returns zeroed C memory for count elements.
func Allocate(count int, size uintptr) uintptr {
	overflow, total := bits.Mul(uint(count), uint(size))
	if count < 0 || overflow != 0 {
		panic("the number of elements is negative or too large")
	}
	address := callocOf(libc.Xcalloc, max(total, 1))
	if address == 0 {
		panic("out of C memory")
	}
	return address
}

// callocOf takes calloc, whose type for sizes depends on the target.
func callocOf[Size Integer](calloc func(*libc.TLS, Size, Size) uintptr, size uint) uintptr {
	return calloc(nil, 1, Size(size))
}

// Free gives back C memory.
func Free(address uintptr) { libc.Xfree(nil, address) }

// GoString returns a copy of a C string, or "" for NULL.
func GoString(address uintptr) string {
	if address == 0 {
		return ""
	}
	length := uintptr(0)
	for *At[byte](address + length) != 0 {
		length++
	}
	return string(Slice[byte](address, length))
}

// Length returns that of a slice as C takes it.
func Length[N Integer](length int) N {
	if N(length) < 0 || int(N(length)) != length {
		panic("the slice is too long for the C type of its length")
	}
	return N(length)
}

// SameLength checks two slices for which C has one length.
func SameLength(a, b int) {
	if a != b {
		panic("the slices differ in length")
	}
}

// Number returns a bool as C has it.
func Number(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

// Bits returns a bit-field, which starts that many bits after an address.
func Bits(address, start, width uintptr, isSigned bool) uint64 {
	var value uint64
	for i := range width {
		bit := start + i
		value |= uint64(*At[byte](address + bit/8)>>(bit%8)&1) << i
	}
	if isSigned {
		return uint64(int64(value<<(64-width)) >> (64 - width))
	}
	return value
}

// SetBits writes a bit-field.
func SetBits(address, start, width uintptr, value uint64) {
	for i := range width {
		bit := start + i
		b := At[byte](address + bit/8)
		*b = *b&^(1<<(bit%8)) | byte(value>>i&1)<<(bit%8)
	}
}
