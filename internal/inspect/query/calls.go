// Package query answers levcc check and levcc query. Both ask through calls of
// inert functions, which the analysis takes to have no effect.
package query

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Calls returns the calls of the inert functions, in source order.
func Calls(p *ir.Program, inert func(string) bool, warn func(string)) []*ir.Value {
	var calls []*ir.Value
	for _, f := range p.Funcs {
		if slices.ContainsFunc(f.Mentions, func(o *ir.Object) bool { return inert(o.Name) }) {
			warn(fmt.Sprintf("%s: warning: %s is not analyzed: %s", f.Pos, f.Name, f.Keep))
		}
		first := len(calls)
		for v := range f.Values() {
			if v.Op == ir.OpCall && v.Callee() != nil && inert(v.Callee().Name) {
				calls = append(calls, v)
			}
		}
		slices.SortStableFunc(calls[first:], func(x, y *ir.Value) int { return cmp.Or(int(x.Pos.Line-y.Pos.Line), int(x.Pos.Col-y.Pos.Col)) })
	}
	return calls
}
