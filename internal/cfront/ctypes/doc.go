// Package ctypes is C's types, after C11 6.2.5, 6.2.7 and 6.3.1 and gcc's manual: their sizes
// and layouts, which of them are compatible, and how arithmetic converts them.
//
// A [Type] does not change once it is made. All types that name one struct, union or enum
// share its [Record] or [Enum], which a later definition completes.
package ctypes
