// Package cfront translates C to the IR, and rebuilds each unit's text with stubs
// for the bodies, for ccgo to compile.
//
// Layout is cc/v4's, which Go callers see. Values are gcc's where C leaves them to
// the compiler. As under ccgo, operands with side effects are evaluated before those
// without. A function that it cannot translate becomes unknown code and keeps its source.
package cfront
