package memory

import (
	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// The pass constants replaces a load from a global by the number in its initializer,
// when the oracle shows that no code, seen or unseen, writes it. The pass fields replaces
// a load from the heap or a local by the one number that is ever stored there.

// FoldConstants is the pass constants.
func FoldConstants(j *job.Job) { foldLoads(j, j.Facts().View().Constant) }

// FieldFolder is the pass fields. It must come before any store is rewritten, or any function copied.
type FieldFolder struct{ fields *aliasoracle.FieldValues }

// Run is the pass on one function.
func (p *FieldFolder) Run(j *job.Job) {
	view := j.Facts().View()
	if p.fields == nil {
		p.fields = view.FieldValues()
	}
	foldLoads(j, func(load *ir.Value) *ir.Value { return p.fields.Of(view, load) })
}

func foldLoads(j *job.Job, constantOf func(load *ir.Value) *ir.Value) {
	for _, v := range j.Values() {
		if v.Op != ir.OpLoad || !v.IsScalarAccess() {
			continue
		}
		if c := constantOf(v); c != nil && j.AllowRemoval(v, "it is always "+c.String()) {
			j.ReplaceLoad(v, j.Func.Const(c.Kind, c.Int))
		}
	}
}
