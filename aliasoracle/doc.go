// Package aliasoracle answers the optimizer's questions about memory: whether
// two accesses overlap, and whether an operation may read or write an access.
//
// An [Oracle] runs the analysis. A pass never sees it: it gets a [View] of one function, and most of
// its answers along the def-use edges of a [Memory], that function's memory SSA. model.go has the memory model.
//
// Local rules on bases, offsets and captured addresses go first. What they leave
// open goes to the pointer analysis that Config picks, which offsets.go and captures.go
// support under every mode but Basic. What calls do comes from package modref. An answer never
// rests on an empty points-to set.
//
// The analysis runs once, after the first round of inlining. An operation that is copied or moved later is
// judged by the one it came from (ir.Value.Origin), and one without an origin by the local rules alone.
//
// The package serves levcc's own passes: its types refer to the internal IR.
// Programs that want alias facts use package pass.
package aliasoracle
