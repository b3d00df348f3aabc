package call

import (
	"sync"
	"unsafe"
)

// A C pointer to a function is the word of a Go func value, which for a closure points into the heap.
func wordOf[F any](f F) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&f)) }

// LendFunc returns a C pointer to f that lasts until Leave.
func LendFunc[F any](c *Call, f F) uintptr {
	word := wordOf(f)
	c.lent = append(c.lent, word)
	return uintptr(word)
}

// Kept is a function that C may call until it is released.
type Kept struct{ word unsafe.Pointer }

// kept has each *Kept that is not released as a key.
var kept sync.Map

// KeepFunc returns a C pointer to f.
func KeepFunc[F any](f F) (uintptr, *Kept) {
	k := &Kept{wordOf(f)}
	kept.Store(k, nil)
	return uintptr(k.word), k
}

// Release lets Go collect the function. k may be nil.
func (k *Kept) Release() { kept.Delete(k) }
