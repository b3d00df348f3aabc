// Package libc says what the C library does to the program's memory.
//
// A function that is not in the table is unknown code: its arguments escape,
// and it may read and write all shared memory and run any escaped function.
// That is the right model for whatever keeps a pointer (strtok, setvbuf,
// putenv), takes a callback for later (atexit, signal, pthread_create) or
// synchronizes (pthread_mutex_lock, raise), so those need no entry.
package libc

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Use is what a function does with one argument.
type Use byte

// The uses, by the letters that the table has for them.
const (
	Number     Use = '-' // not a pointer, or not dereferenced or kept
	Length     Use = 'n' // the most bytes touched through any argument but a format
	Stream     Use = 'F' // a FILE, which is the library's own memory
	Reads      Use = 'r'
	Writes     Use = 'w'
	ReadsText  Use = 's' // a string, which ends within its array unless Length is a constant
	WritesText Use = 't'
	Appends    Use = 'u' // a string that is read, then written
	WritesInt  Use = '4'
	WritesWord Use = '8' // at most eight bytes
	Fills      Use = 'z' // with the byte in the next argument, if there is one
	CopiesTo   Use = 'D'
	CopiesFrom Use = 'C'
	Frees      Use = 'd'
	Sorts      Use = 'x' // an array whose elements are permuted
	Compares   Use = 'c' // a function called with pointers into the arguments before it
	EndPointer Use = 'p' // receives a pointer into the first argument
	Prints     Use = 'P' // a printf format
	Scans      Use = 'S' // a scanf format
	VaList     Use = 'v' // the arguments of the format
)

// Result is what a function returns.
type Result uint8

// The results.
const (
	NoPointer  Result = iota
	First             // the first argument, or null
	IntoFirst         // a pointer into the first argument, or null
	IntoSecond        // a pointer into the second argument, or null
	NewBlock
	NewText  // a new block with bytes in it
	Resized  // a new block that continues the first argument, or that argument
	Library  // the library's own memory
	Anything // any escaped memory
)

// Trait is an effect that does not go through an argument.
type Trait uint8

// The traits.
const (
	// Errno writes the library's own memory, errno included.
	Errno Trait = 1 << iota
	// Streams uses buffers that setvbuf or another thread may share.
	Streams
	// Syncs may run handlers or let other threads' writes become visible.
	Syncs
	// NoReturn never comes back.
	NoReturn
)

// Model is one entry of the table.
type Model struct {
	Uses   string
	Result Result
	Traits Trait
}

// Has reports whether m has the trait.
func (m *Model) Has(t Trait) bool { return m.Traits&t != 0 }

// Index returns the position of the first argument with the use, or -1.
func (m *Model) Index(u Use) int { return strings.IndexByte(m.Uses, byte(u)) }

// Variadic reports whether m takes the arguments of a format directly.
func (m *Model) Variadic() bool {
	return (m.Index(Prints) >= 0 || m.Index(Scans) >= 0) && m.Index(VaList) < 0
}

// Table maps function names to models.
type Table map[string]*Model

// Lookup returns the model of fn, or nil if other code defines it or the
// table lacks it.
func (t Table) Lookup(fn *ir.Object) *Model {
	if fn == nil {
		return nil
	}
	if target := fn.Canonical(); fn.Replaceable || (target.Defined || target != fn) && !target.Builtin {
		return nil
	}
	return t[strings.TrimPrefix(fn.Name, "__builtin_")]
}

// Of returns the model for a call, or nil if there is none or the call does not
// fit it.
func (t Table) Of(call *ir.Value) *Model {
	m := t.Lookup(call.Callee())
	args := call.Args[1:]
	if m == nil || len(args) < len(m.Uses) || len(args) > len(m.Uses) && !m.Variadic() ||
		m.Result != NoPointer && call.Kind != ir.Ptr && call.Kind != ir.Void {
		return nil
	}
	for i, use := range []byte(m.Uses) {
		if Use(use) != Number && Use(use) != Length && args[i].Kind != ir.Ptr && !args[i].IsConst(0) {
			return nil
		}
	}
	return m
}
