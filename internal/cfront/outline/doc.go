// Package outline spells a checked unit's types as plain C, from which ccgo makes the Go types
// and constants that callers see. The text has no expression but numbers, and no attribute or
// pragma that ccgo would misread. Where ccgo would lay out a record otherwise than levcc has,
// the text has members that force the right size and offsets.
package outline
