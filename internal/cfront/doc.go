// Package cfront translates C to the IR, and rebuilds each unit's text around
// new function bodies.
//
// It follows ccgo wherever C leaves a choice: types and layout are cc/v4's, and
// operands with side effects are evaluated before those without. A function
// that it cannot translate becomes unknown code and keeps its source body.
package cfront
