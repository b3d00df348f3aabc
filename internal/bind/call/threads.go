package call

// C that calls back expects the calls of the callback on its own thread, where it holds its recursive locks and has its
// jump buffers. Go has no variables for each goroutine. So, as under cgo, such a goroutine is locked to a thread of the
// system, and the C thread is noted under that.

import (
	"cmp"
	"runtime"
	"sync/atomic"
	"syscall"
	"unsafe"

	"modernc.org/libc"
)

// systemThread returns the address of Go's record of the current one. The runtime promises to keep this function.
//
//go:linkname systemThread runtime.getm
func systemThread() uintptr

// seat belongs to a system thread.
type seat struct {
	// thread is a pointer, so that no later thread gets the address of one that has ended.
	thread *byte
	// held is the C thread of the goroutine that is locked there, or nil.
	held atomic.Pointer[libc.TLS]
	// idle is a call for any goroutine that comes by, or nil.
	idle atomic.Pointer[Call]
	next *seat
	// This keeps the seats of two processors out of one cache line.
	_ [96]byte
}

// seats is a hash table that only grows. Every call reads it, and a sync.Map would take half as long as all the rest.
var seats [251]atomic.Pointer[seat]

func bucketOf(thread uintptr) *atomic.Pointer[seat] { return &seats[thread%uintptr(len(seats))] }

func seatOf(thread uintptr) *seat {
	s := bucketOf(thread).Load()
	for s != nil && uintptr(unsafe.Pointer(s.thread)) != thread {
		s = s.next
	}
	return s
}

// currentSeat makes the seat if need be.
func currentSeat() *seat {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	thread := systemThread()
	for seatOf(thread) == nil {
		first := bucketOf(thread).Load()
		bucketOf(thread).CompareAndSwap(first, &seat{thread: At[byte](thread), next: first})
	}
	return seatOf(thread)
}

// heldOr returns the C thread that the goroutine holds at this seat, or else the other.
func (s *seat) heldOr(other *libc.TLS) *libc.TLS {
	// A goroutine that is not locked may have moved, and left the seat to another.
	runtime.LockOSThread()
	if uintptr(unsafe.Pointer(s.thread)) == systemThread() {
		other = cmp.Or(s.held.Load(), other)
	}
	runtime.UnlockOSThread()
	return other
}

// Hold ties the calls of a goroutine to one C thread.
type Hold struct {
	seat     *seat
	previous *libc.TLS
}

// Take starts a hold.
func Take(tls *libc.TLS) Hold {
	runtime.LockOSThread()
	s := currentSeat()
	return Hold{s, s.held.Swap(tls)}
}

// Release ends it.
func (h Hold) Release() {
	h.seat.held.Store(h.previous)
	runtime.UnlockOSThread()
}

// OnThread runs work on a new C thread, and ends that. A goroutine that has a thread stays on it.
func OnThread(work func(), end func(*libc.TLS)) {
	if currentSeat().heldOr(nil) != nil {
		work()
		return
	}
	tls := libc.NewTLS()
	defer Take(tls).Release()
	defer end(tls)
	work()
}

// WithErrno returns what work leaves in errno.
func WithErrno(work func()) error {
	c := Enter()
	defer c.Leave()
	defer Take(c.TLS).Release()
	errno := At[int32](libc.X__errno_location(c.TLS))
	*errno = 0
	work()
	if *errno == 0 {
		return nil
	}
	return syscall.Errno(*errno)
}
