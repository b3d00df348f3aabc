// Package ir is the whole program in SSA form, between the C that the user
// wrote and the Go that levcc writes.
//
// A scalar local whose address is not taken is a [Value]. Everything else lives
// in an [Object] and is reached through loads and stores. Addresses are byte
// arithmetic: C types are kept only to write readable Go, and never say what
// may alias.
//
// Constants, addresses of objects and parameters belong to no block and are
// available everywhere in their function. Two blocks are joined by at most one
// edge, so a predecessor identifies the operand of a φ.
package ir
