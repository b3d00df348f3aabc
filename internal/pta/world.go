package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// CanName reports whether code outside the program may use o by its name.
func (w World) CanName(o *ir.Object) bool {
	return w.Open && o.External() && (w.API == nil || w.API.Symbols[o.Name]) || slices.Contains(w.Entries, o.Name)
}
