// Package induction is the one account of how numbers move in loops, and of the
// ranges that they stay in.
//
//	induction variable  a φ of a loop's header that gains the same amount in each iteration
//	counter             one that an exit compares with an invariant bound
//	trip count          how often that test runs
//	evolution           how any value changes from one iteration to the next
//	range               the least and the greatest value of an integer
//
// Arithmetic in the IR wraps, signed or not. So nothing here assumes that a number does not
// overflow: [Loop.Bounds] proves it, and [Evolution] counts the places where it would matter.
package induction
