package optimize

// This pass replaces a load from a global by the number in its initializer,
// when the oracle shows that no code, seen or unseen, writes it.

import "github.com/levcc/levcc/internal/ir"

func foldConstantLoads(j *job) {
	view := j.newView()
	for v := range j.f.Values() {
		if v.Op != ir.OpLoad || !isScalarAccess(v) {
			continue
		}
		if c := view.Constant(v); c != nil && j.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": it is always " + c.String() }) {
			j.report.LoadsRemoved++
			v.Replace(c)
		}
	}
}
