package call

// checkptr, which the race detector turns on, stops libc at any address in Go's heap. In such a
// build C works on a copy of what is lent. Slices that overlap share one copy, and so still overlap.

import (
	"cmp"
	"runtime"
	"slices"
	"unsafe"
)

type loan struct {
	bytes     []byte
	isWritten bool
	// copy is where C finds the bytes, once it has asked.
	copy uintptr
}

func (l loan) start() uintptr { return addressOf(l.bytes) }

func (l loan) end() uintptr { return l.start() + uintptr(len(l.bytes)) }

func addressOf[T any](s []T) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(s))) }

// Lend keeps the memory of s in place until Leave. All loans of a call come before any Address.
// Unless Copies is set, c may be nil. The memory is then still on the heap, and the caller keeps it alive.
func Lend[T any](c *Call, s []T, isWritten bool) {
	data := unsafe.SliceData(s)
	switch {
	case c == nil || data == nil:
	case !Copies:
		c.lent = append(c.lent, unsafe.Pointer(data))
	default:
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(data)), uintptr(len(s))*unsafe.Sizeof(*data))
		c.loans = append(c.loans, loan{bytes: bytes, isWritten: isWritten})
	}
}

// Address returns where C finds a slice that is lent. A nil slice is NULL.
func Address[T any](c *Call, s []T) uintptr {
	if Copies && s != nil {
		return c.copyOf(addressOf(s))
	}
	return addressOf(s)
}

// KeepAlive is runtime.KeepAlive.
func KeepAlive[T any](s []T) { runtime.KeepAlive(unsafe.SliceData(s)) }

// One returns the variable behind p as a slice.
func One[T any](p *T) []T {
	if p == nil {
		return nil
	}
	return unsafe.Slice(p, 1)
}

// Bytes returns the memory of a string, which nothing may write. An empty string is not NULL.
func Bytes(s string) []byte {
	if s == "" {
		return []byte{}
	}
	return unsafe.Slice(unsafe.StringData(s), len(s))
}

func (c *Call) copyOf(address uintptr) uintptr {
	if c.loans[0].copy == 0 {
		c.copyLoans()
	}
	return c.loans[slices.IndexFunc(c.loans, func(l loan) bool { return l.start() == address })].copy
}

func (c *Call) copyLoans() {
	slices.SortFunc(c.loans, func(a, b loan) int { return cmp.Compare(a.start(), b.start()) })
	for rest := c.loans; len(rest) > 0; {
		count, end := 1, rest[0].end()
		for ; count < len(rest) && rest[count].start() <= end; count++ {
			end = max(end, rest[count].end())
		}
		// The copy is aligned as the original is.
		start := rest[0].start() &^ (alignment - 1)
		block := c.Scratch(end - start)
		for i := range count {
			l := &rest[i]
			l.copy = block + l.start() - start
			copy(Slice[byte](l.copy, len(l.bytes)), l.bytes)
		}
		rest = rest[count:]
	}
}

// copyBack writes only what has changed, so that the race detector sees no write that C did not make.
func (c *Call) copyBack() {
	for _, l := range c.loans {
		if !l.isWritten || l.copy == 0 {
			continue
		}
		for i, b := range Slice[byte](l.copy, len(l.bytes)) {
			if l.bytes[i] != b {
				l.bytes[i] = b
			}
		}
	}
}
