package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta/steens"
	"github.com/levcc/levcc/memssa"
)

// Levels returns the points-to levels.
func (o *Oracle) Levels() *steens.Levels {
	if o.LevPA != nil {
		return o.LevPA.Levels
	}
	return steens.Solve(o.Result.Program).Levels()
}

// Forms returns the one memory SSA that a pass gets for f as it now is.
func (o *Oracle) Forms(f *ir.Func) []memssa.Labelled {
	return []memssa.Labelled{o.For(f, "").Memory(f.Dominators()).labelled()}
}

// MemorySSA renders the Forms of f.
func (o *Oracle) MemorySSA(f *ir.Func) string { return memssa.Print(f, o.Forms(f)...) }
