// Package inputs finds what a command compiles and links: C files, objects,
// archives, the entries of a compilation database, and the Go beside the output.
package inputs

import (
	"io/fs"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/gocode"
)

// Unit is a C file, or what an object of levcc's carries of one.
type Unit struct {
	File string
	// Flags compile it, and have no inputs.
	Flags *ccgoargs.Command
	FS    fs.FS
	// GCCLayout is set if its object was compiled with -pta-layout=gcc.
	GCCLayout bool
	// Object is the object file that it came from, or has been compiled to.
	Object string
	// Wrapped holds the names of --wrap, which leaves shared libraries alone.
	Wrapped []string
	// LibraryHeight is 0, or for a unit of a shared library more than that of any library which it needs.
	LibraryHeight int
	// functions lists what an object of stock ccgo defines.
	functions []string
	// runsUncalled is set if it may have a constructor or a destructor.
	runsUncalled bool
}

// Input is one thing to link.
type Input struct {
	Option ccgoargs.Option
	// Units is by member for an archive. An entry without a file is an object
	// that stock ccgo made.
	Units []*Unit
	// Archive is set if only the units that are needed count, and Shared if they are those of a shared library.
	Archive, Shared bool
}

// Set is what a command names.
type Set struct {
	List  []*Input
	Units []*Unit
	// Foreign lists the functions of stock ccgo's objects, and HasForeign is
	// set if there is such an object.
	Foreign    []string
	HasForeign bool
	// Packages is set when -l names a Go package other than libc.
	Packages bool
	// Neighbors holds the names of the Go files beside the output.
	Neighbors gocode.Neighbors
}

// Clone returns a set whose units can be compiled, and added to, without changing s.
func (s *Set) Clone() *Set {
	c, twins := *s, map[*Unit]*Unit{}
	twinsOf := func(units []*Unit) (list []*Unit) {
		for _, u := range units {
			if twins[u] == nil {
				twins[u] = new(*u)
			}
			list = append(list, twins[u])
		}
		return list
	}
	c.Units, c.List = twinsOf(s.Units), nil
	for _, in := range s.List {
		twin := *in
		twin.Units, c.List = twinsOf(in.Units), append(c.List, &twin)
	}
	return &c
}
