// Package loops has the passes that change the shape of a loop. What they know of its
// counter comes from package induction.
package loops
