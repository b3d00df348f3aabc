// Package levpa is the flow- and context-sensitive analysis of Yu, Xue, Huo,
// Feng and Zhang, "Level by Level" (CGO 2010).
//
// Pointers are solved one points-to level at a time, highest first. A bottom-up
// pass gives each procedure its SSA form and a transfer function in terms of its
// formal-ins; a top-down pass then gives the formal-ins their targets.
//
// Inference is sparse. Each μ, χ and φ is an inclusion between two SSA values, and a
// worklist evaluates a constraint again only when a value that it uses has grown.
//
//	paper                         here
//	ptl(v)                        steens.Levels
//	Loc(v), Dep(v)                value.locs, value.deps
//	formal-in, Ptr, Meet          formal, formal.targets, variable.reads
//	Trans                         variable.out, variable.writes
//	points-to relation in a BDD   atom
//	parameterized space V^p       variable.space (spaces.go, algorithm 7)
//	ComVars                       the cells of a reference outside its space
//	algorithm 4, W1-W3, R1-R2     annotate.go
//	constraint generation         constraints.go
//	table 1, algorithm 5          infer.go, calls.go
//	algorithms 1, 3 and 6         levpa.go, levels.go
//
// # Differences from the paper
//
// Andersen's result bounds the call graph, which is then refined until it is
// stable, and stands in for Ptr where a level points to itself. Conditions filter
// what the bound lets through, so a cyclic level needs no second pass. There they
// speak of parameters and higher levels, not of the level's own memory.
//
// All conditions are monotone. Where the paper kills a value under p⇒a, a value
// survives here under the atom "p may point elsewhere than a". A may-defined
// variable keeps its old value in every context, and a strong update needs one
// concrete location. An atom relates a formal-in to a set of targets, so that
// targets with the same effect share one. Past 16 distinct contents of untracked
// memory under one dereference, the rest share one too.
//
// A dependence carries a byte offset, for fields. After other arithmetic it
// means "in the same object", at the offsets that Andersen's result allows.
//
// Recursion cycles use no parameterized spaces. A caller of setjmp keeps
// Andersen's result, since its control-flow graph is incomplete. So does a load
// whose type, under strict aliasing, keeps it from some of the pointers under it.
//
// Every pointer must end with targets that Andersen's result has too. One that does not is
// an internal error: it is reported, and the whole program keeps Andersen's result.
package levpa
