// Package gotree is a syntax tree for the Go that levcc writes, and its printer.
//
// It stands in for go/ast, whose nodes get their line breaks and comments from positions in a
// file that does not exist yet, and whose printer is too slow for large tables. Here a comment
// is a statement, a list knows how many elements share a line, and parentheses follow from
// precedence. Nodes are values that never change, so trees may share them.
//
// [Print] turns a tree into text, and says all that its caller needs to know of that text.
// [Quote] takes in Go that someone else has written.
package gotree
