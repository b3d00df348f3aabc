package optimize

import "github.com/levcc/levcc/internal/ir"

// memo remembers what a walk has found for each value. Values share operands, so
// without it the work could double at each step.
type memo[T bool | motion | line] map[*ir.Value]T

// of returns the answer for v, and calls find only the first time.
func (known memo[T]) of(v *ir.Value, find func() T) T {
	answer, ok := known[v]
	if !ok {
		answer = find()
		known[v] = answer
	}
	return answer
}
