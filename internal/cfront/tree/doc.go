// Package tree is a checked translation unit. Package sema makes it, and lower and outline read it.
//
// Nothing in it is implicit: each conversion, each read of an lvalue and each size of a variable
// array is a node.
package tree
