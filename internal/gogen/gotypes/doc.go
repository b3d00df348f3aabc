// Package gotypes chooses the Go types for the types of the IR.
//
// A struct has ccgo's type where ccgo names one of the right size. Otherwise it has a struct
// of ours if Go can lay that out alike, or else a block: an array of unsigned numbers.
//
// Go may skip the padding of a struct when it assigns or passes one. In C, a cast can give those
// bytes a meaning, and ccgo writes a union as its first member, whose padding the others use.
// So a type with padding is copied and cleared as a dense one, of the same size. A value is also
// passed and returned so if the padding lies in a union.
package gotypes
