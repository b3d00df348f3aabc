// Package calls has the passes that look at several functions at once. Each keeps what it has
// learned of the program in a value whose zero is ready for one stage.
package calls
