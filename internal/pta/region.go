package pta

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
)

// Region is the offsets that a pointer may have in an object:
// Lo, Lo+Stride, ... Hi, each plus any multiple of Period.
type Region struct {
	Obj ObjID
	// Loose is set in an array of bytes that starts its struct, since a
	// pointer to it also serves to walk over the whole struct.
	Loose bool
	// First is set if the pointer is at the start of its member array. Accesses still count as to any element.
	First bool
	// Stride is zero outside member arrays, and then Hi is Lo.
	Lo, Hi, Stride int64
	// Period is zero unless the pointer has moved by an unknown amount.
	Period int64
}

// Exact reports whether r is a single offset.
func (r Region) Exact() bool { return r.Stride == 0 && r.Period == 0 }

// StepKind is a kind of pointer arithmetic.
type StepKind uint8

// The kinds of step.
const (
	// Member adds N bytes to select a member.
	Member StepKind = iota
	// Jump adds N bytes, and may leave a member array.
	Jump
	// Enter starts a member array of Len elements of N bytes.
	Enter
	// EnterLoose is Enter for a Loose array.
	EnterLoose
	// Inside goes to any element of the member array that the pointer is in.
	Inside
	// Bounded is Anywhere by 0 up to Len-1 elements. From the start of a member array that has so many, it stays inside.
	Bounded
	// Forward adds a multiple of N bytes, within a member array if in one. Only
	// World.MemberBounds makes such steps.
	Forward
	// Anywhere adds a multiple of N bytes, and may leave a member array.
	Anywhere
	// Header is Anywhere by Len bytes. It keeps the offset exact where it may be an
	// allocator's step over the header of a block, or back to it.
	Header
	// Unpromised stays where it is, and drops the Promised objects.
	Unpromised
)

// maxHeader is the longest header that Header steps over.
const maxHeader = 64

// Step is one operation of pointer arithmetic.
type Step struct {
	Kind   StepKind
	N, Len int64
	// ToFirst makes Enter note that it leads to the start.
	ToFirst bool
	// Only, if set, drops the objects that are made as other variants.
	Only *promise.Variant
}

func (s Step) drops(o *Object) bool {
	return s.Kind == Unpromised && o.Promised || s.Only != nil && s.Only.Excludes(o.Variant)
}

// Whole is the step to an unknown offset in the same object.
func Whole() Step { return Step{Kind: Anywhere, N: 1} }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func mod(a, b int64) int64 { return (a%b + b) % b }

// Repeated returns r moved by any multiple of n, out of its member array.
func (r Region) Repeated(n int64) Region {
	return Region{Obj: r.Obj, Lo: r.Lo, Hi: r.Lo, Period: gcd(gcd(r.Period, r.Stride), n)}
}

// after returns where step takes r, in an object of the given size.
func (r Region) after(step Step, size int64) Region {
	wasFirst := r.First
	r.First = false
	switch step.Kind {
	case Bounded:
		if !wasFirst || r.Period != 0 || step.N%r.Stride != 0 || step.N*step.Len > r.Hi-r.Lo+r.Stride {
			r = r.Repeated(step.N)
		}
	case Member, Jump:
		// An offset beyond the element means the pointer was cast to the container.
		if r.Stride > 0 && (step.Kind == Jump || step.N >= r.Stride) {
			r = r.Repeated(0)
		}
		r.Lo = r.Lo + step.N
		r.Hi = r.Hi + step.N
	case Enter, EnterLoose:
		r.First = step.ToFirst && r.Exact()
		r.Stride = gcd(r.Stride, step.N)
		r.Hi = r.Hi + (step.Len-1)*step.N
		r.Loose = step.Kind == EnterLoose
	case Forward:
		if r.Stride == 0 || r.Loose || step.N%r.Stride != 0 || step.N > r.Hi-r.Lo {
			r = r.Repeated(step.N)
		}
	case Anywhere:
		r = r.Repeated(step.N)
	case Header:
		if to := r.Lo + step.Len; r.Exact() && (r.Lo == 0 || step.Len < 0) && to >= 0 && max(r.Lo, to) <= maxHeader {
			r.Lo = to
			r.Hi = to
		} else {
			r = r.Repeated(step.N)
		}
	}
	switch {
	case r.Period == 0 && (r.Lo < 0 || r.Hi > size):
		r = r.Repeated(1)
	case r.Period > 0 && r.Stride > 0 && r.Hi-r.Lo+r.Stride >= r.Period:
		r = r.Repeated(0)
	}
	if r.Period > 0 {
		shift := mod(r.Lo, r.Period) - r.Lo
		r.Lo = r.Lo + shift
		r.Hi = r.Hi + shift
	}
	return r
}

// ToArrayEnd is the size of an access, such as a string, that ends within the
// member array it starts in, or else within the object. Only World.MemberBounds
// makes such accesses.
const ToArrayEnd = -1

// Span is the bytes that an access of Size bytes touches from a Region.
type Span struct {
	Region
	Size int64
}

// Overlaps reports whether s and t may share a byte.
func (s Span) Overlaps(t Span) bool {
	if s.Obj != t.Obj {
		return false
	}
	// Modulo the periods, the two extents must meet.
	period := gcd(s.Period, t.Period)
	if !meet(t.Lo-s.Lo, s.Hi-s.Lo+s.Size, t.Hi-t.Lo+t.Size, period) {
		return false
	}
	// Modulo the strides too, so must two single accesses.
	return meet(t.Lo-s.Lo, s.Size, t.Size, gcd(period, gcd(s.Stride, t.Stride)))
}

// meet reports whether [0,a) and [distance,distance+b) overlap modulo period.
func meet(distance, a, b, period int64) bool {
	if period == 0 {
		return distance < a && -distance < b
	}
	distance = mod(distance, period)
	return distance < a || period-distance < b
}

// Contains reports whether offset is one of r's.
func (r Region) Contains(offset int64) bool {
	return Span{r, 1}.Overlaps(Span{Region{Obj: r.Obj, Lo: offset, Hi: offset}, 1})
}

func spanOf(r Region, size int64) Span {
	switch {
	case size != ToArrayEnd:
	case r.Stride > 0:
		size = r.Stride
	default:
		size = ir.Unbounded
	}
	return Span{r, size}
}
