package optimize

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// initializerDependencies returns the functions that Go's initializers refer to,
// directly or not. A new reference from one of them could close a cycle, which Go
// rejects. ccgo defers a function's address to init, except in a union or as a number.
func initializerDependencies(program *ir.Program) map[*ir.Func]bool {
	var work []*ir.Object
	name := func(v *ir.Value) {
		if v != nil && v.Op == ir.OpAddr {
			work = append(work, v.Obj)
		}
	}
	for _, u := range program.Units {
		work = append(work, u.Init.Mentions...)
		for v := range u.Init.Values() {
			if v.Op != ir.OpStore {
				name(v.Args[0])
			} else if o := ir.RootObject(v.Args[0]); o == nil || holdsUnion(o.Type) {
				name(v.Args[1])
			}
		}
	}
	reached := map[*ir.Func]bool{}
	for ; len(work) > 0; work = work[1:] {
		f := work[0].Canonical().Func
		if f == nil || reached[f] {
			continue
		}
		reached[f], work = true, append(work, f.Mentions...)
		for v := range f.Values() {
			for _, a := range v.Args {
				name(a)
			}
		}
		for _, b := range f.Blocks {
			name(b.Control)
		}
	}
	return reached
}

// holdsUnion is hasUnion that also looks into arrays.
func holdsUnion(t *ir.Type) bool {
	return t.IsUnion || t.Kind == ir.Array && holdsUnion(t.Elem) || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return holdsUnion(f.Type) })
}
