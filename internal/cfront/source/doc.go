// Package source preprocesses and parses a unit with cc/v4, and spells it again as C.
//
// cc/v4 runs twice. The first run yields the preprocessor's tokens, with their positions and
// comments. The second parses them without what its grammar lacks or drops: attributes, above
// all, which [File.TakeAttributes] hands out by position. cc/v4 never checks the unit, so
// nothing in the syntax tree has a type or a value.
//
// A token is named by its index in the unit.
package source
