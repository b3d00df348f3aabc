// Package trees groups the operations of one function into the statements that Go will see.
//
// A value is folded if it is written inside the expression that uses it. Any other is the
// root of a tree, and a statement. The leaves of a tree are the values that it reads from variables.
package trees
