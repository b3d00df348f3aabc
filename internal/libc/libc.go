// Package libc says what the C library does to the program's memory.
//
// A function that is not in the table is unknown code: its arguments escape,
// and it may read and write all shared memory and run any escaped function.
// That is the right model for whatever keeps a pointer (strtok,
// putenv), takes a callback for later (atexit, signal, pthread_create) or
// synchronizes (pthread_mutex_lock, raise), so those need no entry. confined.go says what
// some of them spare. It may also
// start threads and install handlers, unless harmless.go says that it does not.
package libc

import (
	"maps"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Use is what a function does with one argument.
type Use byte

// The uses, by the letters that the table has for them.
const (
	Number     Use = '-'
	Ignored    Use = '_' // a pointer that is neither followed nor kept
	Length     Use = 'n' // the most bytes touched through any argument but a format
	Stream     Use = 'F' // a FILE, which is the library's own memory
	Reads      Use = 'r'
	Writes     Use = 'w'
	ReadsText  Use = 's' // a string
	WritesText Use = 't'
	Appends    Use = 'u' // a string that is read, then written
	Updates    Use = 'b' // bytes that are read, then written
	Keeps      Use = 'k' // a pointer that the library goes on to use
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
	NoPointer      Result = iota
	First                 // the first argument, or null
	IntoFirst             // a pointer into the first argument, or null
	IntoSecond            // a pointer into the second argument, or null
	Second                // the second argument, or null
	FirstOrLibrary        // the first argument, or if that is null the library's own memory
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
	// Borrows uses what another call may have been handed, or another thread may
	// share: the buffer of a stream, or the state of a generator.
	Borrows
	// Syncs may run handlers or let other threads' writes become visible.
	Syncs
	// Globals uses memory that the program can name too, such as environ and tzname.
	Globals
	// NoReturn never comes back.
	NoReturn
	// Examines only measures, searches or compares what it reads, so no pointer
	// among those bytes gets out.
	Examines
	// Prefixed exists only under its __builtin_ name. The plain name is the program's.
	Prefixed
	// Wipes writes bytes that must be written even if nothing reads them.
	Wipes
)

const builtinPrefix = "__builtin_"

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

// Table describes the functions of the library by name. The zero Table knows none.
type Table struct {
	models map[string]*Model
	tame   map[string]Hazard
}

// Forget drops the functions that something other than the library may define.
func (t Table) Forget(foreign func(name string) bool) {
	maps.DeleteFunc(t.models, func(name string, m *Model) bool { return !m.Has(Prefixed) && foreign(name) })
	maps.DeleteFunc(t.tame, func(name string, _ Hazard) bool { return foreign(name) })
}

// Lookup returns the model of fn, or nil if other code defines it or the
// table lacks it.
func (t Table) Lookup(fn *ir.Object) *Model {
	if fn == nil {
		return nil
	}
	if fn.Intrinsic {
		return t.models[fn.Name]
	}
	if target := fn.Canonical(); fn.Replaceable || target.Replaceable || (target.Defined || target != fn) && !target.Builtin {
		return nil
	}
	name, prefixed := strings.CutPrefix(fn.Name, builtinPrefix)
	if m := t.models[name]; m != nil && (prefixed || !m.Has(Prefixed)) {
		return m
	}
	return nil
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
		number := Use(use) == Number || Use(use) == Length
		if args[i].Kind == ir.Struct || number == (args[i].Kind == ir.Ptr) && !args[i].IsConst(0) {
			return nil
		}
	}
	return m
}
