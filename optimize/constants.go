package optimize

// The pass constants replaces a load from a global by the number in its initializer,
// when the oracle shows that no code, seen or unseen, writes it. The pass fields replaces
// a load from the heap or a local by the one number that is ever stored there.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func foldConstantLoads(j *job) { j.foldLoads(j.newView().Constant) }

func foldConstantFields(j *job) {
	if j.fields == nil {
		j.fields = j.oracle.FieldValues()
	}
	view := j.newView()
	j.foldLoads(func(load *ir.Value) *ir.Value { return j.fields.Of(view, load) })
}

func (j *job) foldLoads(constantOf func(load *ir.Value) *ir.Value) {
	for _, v := range slices.Collect(j.f.Values()) {
		if v.Op != ir.OpLoad || !isScalarAccess(v) {
			continue
		}
		if c := constantOf(v); c != nil && j.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": it is always " + c.String() }) {
			j.report.LoadsRemoved++
			j.replaceLoad(v, j.f.Const(c.Kind, c.Int))
		}
	}
}
