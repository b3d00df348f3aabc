package values

// This pass hands to Go's compiler what the source expects of its tests. Go then lays the expected path out
// straight, and keeps that path's values in registers. It sees by itself that a path which ends in a call
// that never returns is rare. The meaning stays the same, whatever the guess.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// ShowGuesses is the pass layout.
func ShowGuesses(j *job.Job) {
	returning := j.Func.Returning()
	for _, b := range j.Func.Blocks {
		guess := b.Expectation()
		b.Guess = ir.NoGuess
		if guess != ir.NoGuess && returning[b.Succs[0].ID] == returning[b.Succs[1].ID] && j.Allow(b.Pos, "laid out the expected path first") {
			b.Guess = guess
			j.Func.ShowsGuesses = true
		}
	}
}
