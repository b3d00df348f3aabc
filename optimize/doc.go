// Package optimize rewrites the IR so that the Go written from it runs faster.
//
// This package has the pass table and its driver. The passes are in families below it, which do not
// import each other: values, memory, loops, version and calls. They share package job, with the gate
// and the cached facts, and package edit, which builds and copies IR. Each pass's file opens with why
// the pass is legal and what it declines. Passes learn about memory only from aliasoracle and memssa.
//
// An [Optimizer] takes a program through four steps:
//
//	Prepare       ends blocks at calls that never return
//	InlineEarly   inlines and simplifies, so that the analysis sees the code that will be optimized
//	Rehearse      asks the oracle what Finish will ask, for as long as heap cloning wants to know
//	Finish        makes the rewrites that rest on the analysis
//
// Other modules can use [Passes] and the constants. The rest refers to the internal IR.
package optimize
