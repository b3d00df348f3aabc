// Package lower turns the checked bodies and the static data of a unit into IR.
//
// Where C leaves an order open, operands with side effects are evaluated before those
// without, as under ccgo. Every local starts out in memory; Func.Promote then turns the plain
// ones into SSA values.
package lower
