// Package edit is the one way in which passes build and copy IR.
//
// A [Builder] puts new operations at one place. A [Mapping] copies operations and blocks within
// a function, and [Inline] and [CopyOf] copy whole functions. None of them asks the gate: a pass
// does that first.
//
// A pass that breaks SSA form routes values through new locals, and ends with ir.Func.Promote.
package edit
