package call

import (
	"sync"
	"unsafe"

	"modernc.org/libc"
)

// Call is one call of C, from Enter to Leave. It is used again, and never freed, since C may still point to its thread's variables.
type Call struct {
	// TLS is the C thread that runs it: own, unless the goroutine holds one.
	TLS, own *libc.TLS
	seat     *seat
	// lent holds what C has the address of. Being stored here puts it on the heap, where it neither moves nor is collected.
	lent []unsafe.Pointer
	// loans takes the place of lent where Go's memory is copied.
	loans []loan
	// scratch is a block of C memory of which the call has used some bytes, and extra holds the blocks for what did not fit.
	scratch, used uintptr
	extra         []uintptr
}

const (
	scratchSize = 1024
	// alignment is that of malloc.
	alignment = 16
)

// spare holds the idle calls for which no seat has room.
var spare struct {
	sync.Mutex
	list []*Call
}

// Enter starts a call: on the C thread that the goroutine holds or is called back from, or else on any that is idle.
func Enter() *Call {
	s := seatOf(systemThread())
	if s == nil {
		s = currentSeat()
	}
	c := s.idle.Swap(nil)
	if c == nil {
		c = takeSpare()
	}
	c.seat = s
	c.TLS = c.own
	if s.held.Load() != nil {
		c.TLS = s.heldOr(c.own)
	}
	return c
}

func takeSpare() *Call {
	spare.Lock()
	defer spare.Unlock()
	if len(spare.list) == 0 {
		return &Call{own: libc.NewTLS(), scratch: Allocate(1, scratchSize)}
	}
	last := spare.list[len(spare.list)-1]
	spare.list = spare.list[:len(spare.list)-1]
	return last
}

func putSpare(c *Call) {
	spare.Lock()
	defer spare.Unlock()
	spare.list = append(spare.list, c)
}

// Leave ends the call, also in a panic.
func (c *Call) Leave() {
	if Copies {
		c.copyBack()
		c.loans = nil
	}
	// For so few, this is faster than clear.
	for i := len(c.lent) - 1; i >= 0; i-- {
		c.lent[i] = nil
	}
	c.lent = c.lent[:0]
	for _, block := range c.extra {
		Free(block)
	}
	c.extra = c.extra[:0]
	c.used = 0
	if !c.seat.idle.CompareAndSwap(nil, c) {
		putSpare(c)
	}
}

// Scratch returns zeroed C memory that lasts until Leave.
func (c *Call) Scratch(size uintptr) uintptr {
	if size >= scratchSize-c.used {
		block := Allocate(1, size)
		c.extra = append(c.extra, block)
		return block
	}
	address := c.scratch + c.used
	c.used += (size + alignment - 1) &^ (alignment - 1)
	clear(Slice[byte](address, size))
	return address
}

// String returns a copy of s with a NUL, which lasts until Leave.
func (c *Call) String(s string) uintptr {
	address := c.Scratch(uintptr(len(s)) + 1)
	copy(Slice[byte](address, len(s)), s)
	return address
}
