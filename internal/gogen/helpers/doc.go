// Package helpers holds the Go functions that generated code calls. A file gets those that it refers to.
//
// The folder source has them as templates, in which words in capitals stand for what depends on the program.
package helpers
