// Package promise holds what -pta-api and -pta-allocator say about a program, in terms of its IR.
//
// An [API] is the part of a library that Go uses. A handle is a pointer to a struct or union that
// its headers leave incomplete, and a handle type is named by that tag.
//
// An allocator is a function that hands out blocks or takes them back. A hook is a variable or a
// member through which such a function is called. [MarkAllocators] notes them on their calls.
package promise
