// Package modref says what calls modify, read and keep.
//
//	[Callees]    what the functions that a call may reach may modify and read, by the pointer analysis
//	[MustMod]    what a call has overwritten, or freed, once it returns
//	[Captures]   which pointer arguments a callee may keep, and which it may return
//	[Readers]    which calls only read, and what
//
// The last three follow direct calls and need no pointer analysis. Package aliasoracle turns all
// four into answers about one access.
package modref
