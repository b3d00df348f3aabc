// Package sema says what a parsed unit means, after C11 and gcc's manual. It resolves each
// name, gives each expression its type, decides what is constant, evaluates static
// initializers, and reports the first thing for which gcc would refuse the unit. What gcc only
// warns of is accepted.
//
// The result is a tree in which nothing is implicit: each conversion, each read of an lvalue
// and each size of a variable array is a node.
package sema
