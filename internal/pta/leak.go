package pta

import "github.com/levcc/levcc/internal/ir"

// Leak is the constraint through which an object first escaped. What escapes because
// an escaped object holds it has that object's Leak.
type Leak struct {
	Op Op
	// At is nil for what the outside can name.
	At *ir.Value
}
