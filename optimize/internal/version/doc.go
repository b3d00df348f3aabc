// Package version is the pass version. It gives a hot loop a second copy for the case that its
// stores miss the fields and bounds which it keeps loading, where the oracle cannot say so.
//
// The fast copy loads each such field once, before the loop, and keeps it in a variable.
// Every other store that may hit the field is tested: before the loop if its range is
// known there, and else where it stands. The field's own stores still go to memory, so that
// readers need no test, unless one is sure to be made and all readers can be tested before
// the loop; then it is stored where the fast copy ends.
// When a test fails, the run goes on in a plain copy from that very point.
//
// A field stays in memory if a call or a volatile access may write it, or if loading it
// early could fault or race. That includes a field found through a pointer which the
// first iteration may change before it loads it.
//
// Here a value is invariant if the fast copy would compute it alike in all iterations.
package version
