// Package call makes the calls between Go and translated C: it finds the C thread, lends Go's memory, and keeps callbacks alive.
//
// levcc bind copies it beneath each package that it writes. So it needs nothing but libc, and its state is that of one library.
package call
