// Package pta holds what the pointer analyses share: abstract memory, sets of
// locations, the program as constraints, and the form of a result.
//
// # Memory
//
// An [Object] is a variable, a function, a string or the blocks of one
// allocation site. A [Loc] is a set of byte offsets in one object, and a [Slot]
// is a Loc with the size of an access. Types play no part, with one exception: a
// subscript written on a member array that is neither last nor in a union stays in
// that array. Any other arithmetic may lead anywhere in the object, and the distance
// between two objects from one to the other (distances.go).
//
// # Unknown code
//
// An object has escaped when code that we cannot see may hold its address. A set
// marked Unknown may point into any escaped object, without listing it. Two nodes
// stand for the outside: what flows into [Sink] escapes, and what flows from
// [Source] is Unknown. Locks and the buffers of streams escape by themselves, without the
// objects that they are members of (concurrency.go). Under -pta-api, handles go to pools instead (handles.go).
//
// Converting a pointer to a number, or reading its bytes as one, makes its targets escape if
// that number may come to serve as an address (carried.go). A pointer that is read from bytes
// written as a number is Unknown. So is one made from a number, unless that is a rounded address (addresses.go).
package pta
