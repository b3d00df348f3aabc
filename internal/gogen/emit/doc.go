// Package emit builds the Go trees for planned functions and for static data. It chooses
// names and forms of expression; what stands where was decided by the packages beside it.
//
// Each expression has the Go type of its value, except that a constant has none, and gets
// it from its context. Where there is no such context, it is a typed constant of the function;
// see constants.go.
package emit
