// Package sema says what a parsed unit means, after C11 and gcc's manual. It resolves each
// name, gives each expression its type, decides what is constant, evaluates static
// initializers, and reports the first thing for which gcc would refuse the unit. What gcc only
// warns of is accepted. Package tree describes the result.
package sema
