// Package gogen is the back end: it writes IR functions and static data as Go, in the
// place of their stubs in ccgo's output.
//
// It only drives the packages below it, each of which reads what the earlier ones have decided:
//
//	plan       signatures, wrappers, call targets, Go variables, frames, polls for signals
//	trees      which operations share a statement; && and ||
//	registers  live ranges, variables, copies for φs; what stays out of registers
//	structure  ifs, loops, switches and gotos
//	emit       names, and the syntax tree
//
// All of them may use gotypes, which chooses Go types, and helpers, which holds the functions
// that generated code calls. Package gotree prints the tree last, and nothing reads that text
// but gofmt.
package gogen
