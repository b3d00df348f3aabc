// Package registers takes one function out of SSA form, and helps Go's register allocator.
//
// Values whose live ranges do not interfere are coalesced into one Go variable, and the φs
// that remain become copies on edges.
//
// Go's register allocator lets values of the outer code keep their registers, and then spills
// within inner loops. It has no callee-saved registers either, and stores a value that any call
// needs where it is defined: in an interpreter, at each dispatch. So two choices are made here.
// A variable that costs more in a register than it saves has its address taken, which keeps it
// in memory. One that a dispatch defines is copied to such a variable around each call.
// Neither changes what the Go means.
//
// Exact live ranges can take the square of a function's size. Past a budget, long ones lose
// their holes, and those two choices are left to Go.
package registers
