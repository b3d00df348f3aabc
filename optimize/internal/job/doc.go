// Package job is what a pass works with: one function, the facts about it, and the gate.
//
// A pass asks [Job.Allow] before each rewrite. The gate counts it, explains it, and can refuse it:
// that is how -pta-bisect and -pta-remarks work.
//
// [Facts] is the one owner of what is cached about a function. The job lets go of its Facts whenever
// the gate allows a rewrite, so [Job.Facts] never returns stale ones. A pass that goes on with the
// Facts that it took before must know its own rewrites to leave them true.
package job
