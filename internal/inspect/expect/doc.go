// Package expect tests the optimizer against the expectations in the comments of C files.
//
// An expectation is an outcome, such as "levcc: store goes", or a mark, such as "+stores".
// [Read] gathers those of a program into a [Suite]. The caller then optimizes the program
// between [Suite.Watch] and [Run.Finish], and [Suite.Judge] gives the verdicts.
//
// A site is one load, store, call or loop of the source. It has gone once no code that can
// run has a copy or a part of it.
package expect
