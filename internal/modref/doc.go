// Package modref says what calls modify, read and keep.
//
//	[Callees]    what the functions that a call may reach may modify and read, by the pointer analysis
//	[MustMod]    what a call has overwritten once it returns
//	[Captures]   which pointer arguments a callee may keep, and which it may return
//
// The last two follow direct calls and need no pointer analysis. Package aliasoracle turns all
// three into answers about one access.
package modref
