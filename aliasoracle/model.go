package aliasoracle

// This file is the memory model. Passes know nothing of threads, signals or longjmp:
// they ask Reads and Writes, MayLoadEarly and Exclusive, which follow from these rules.
//
//  1. The program has no data race. So between two points of synchronization, no other
//     thread touches what this one writes, or writes what this one reads.
//  2. A volatile or atomic access synchronizes, and so does any call that may run
//     unknown code; the first only if there may be threads, handlers or mappings. There, shared memory is read and written by all that may run
//     meanwhile: unknown code, the functions that it can reach, and for those also
//     main. Memory is shared if a global, an escaped object or an argument from
//     outside leads to it.
//  3. There are threads and signal handlers unless the world is closed and every
//     function that the program leaves undefined is listed as starting none.
//  4. With threads, shared memory gets no access that the program would not have
//     made between the same two points of synchronization: not even a load, which
//     Go's race detector would report.
//  5. A handler that interrupts other code touches only volatile objects.
//  6. Any call that may run unknown code may longjmp, and so reads whatever the code
//     after a setjmp does. A call of setjmp writes all memory.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// Threaded reports whether the program's code may run on several threads.
func (o *Oracle) Threaded() bool { return o.hazards&libc.Threads != 0 }

// Interruptible reports whether the program may have signal handlers.
func (o *Oracle) Interruptible() bool { return o.hazards&libc.Handlers != 0 }

// jumpTouches is rule 6 within a caller of setjmp, where it covers the locals too.
func (v *View) jumpTouches(op *ir.Value, write bool) bool {
	return op.Op == ir.OpCall && (op.Sig.ReturnsTwice || !write && !v.isInert(op))
}

// MayLoadEarly reports whether a may be loaded where the program would not have
// touched it, as far as other threads are concerned.
func (v *View) MayLoadEarly(a Access) bool {
	if o := ir.RootObject(a.Addr); !v.oracle.Threaded() || v.isPrivate(a) || o != nil && o.Kind == ir.String {
		return true
	}
	return v.oracle.targetsOf(a).all(func(x location) bool {
		return !v.result.MayBeShared(x.targets) || !v.result.Effects().Changes(x.targets, x.size)
	})
}

// Exclusive reports whether a is writable memory that no other thread can see,
// so that a store may be added where there was none.
func (v *View) Exclusive(a Access) bool {
	if o := ir.RootObject(a.Addr); o != nil && (v.isPrivate(a) || !v.oracle.Threaded() && o.Kind != ir.String && o.Defined) {
		return true
	}
	targets := v.oracle.Accessed(a)
	if targets == nil || targets.Unknown() || v.oracle.Threaded() && v.result.MayBeShared(targets) {
		return false
	}
	for l := range targets.All() {
		if kind := v.result.Objects[v.result.ObjectOf(l)].Kind; kind != pta.Global && kind != pta.Stack && kind != pta.Heap {
			return false
		}
	}
	return true
}
