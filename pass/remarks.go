package pass

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// distinctRemarks sorts remarks by position. A pass that runs twice misses the
// same rewrite twice, which is told once.
func distinctRemarks(all []optimize.Remark) []optimize.Remark {
	seen := map[optimize.Remark]bool{}
	remarks := slices.DeleteFunc(slices.Clone(all), func(r optimize.Remark) bool {
		repeated := seen[r]
		seen[r] = true
		return repeated
	})
	slices.SortStableFunc(remarks, func(x, y optimize.Remark) int {
		return cmp.Or(cmp.Compare(x.Pos.File(), y.Pos.File()), cmp.Compare(x.Pos.Line, y.Pos.Line), cmp.Compare(x.Pos.Col, y.Pos.Col))
	})
	return remarks
}

func (b *build) reportRewrites(p *program, report *optimize.Report) {
	if b.options.remarks {
		for _, r := range distinctRemarks(report.Remarks) {
			if b.options.funcs.MatchString(r.Func) {
				b.warn(r.String())
			}
		}
		for _, f := range b.selected(p) {
			if f.Keep != "" && f.Keep != ir.ExpandedInPlace && !f.Expanded {
				b.warn(fmt.Sprintf("%s: missed: %s keeps its source: %s", f.Pos, f.Name, f.Keep))
			}
		}
	}
	switch {
	case b.options.bisect == optimize.Unlimited || b.options.bisect == 0:
	case report.Total == b.options.bisect:
		b.warn("levcc: the last rewrite made: " + report.Last.String())
	default:
		b.warn(fmt.Sprintf("levcc: all %d rewrites were made", report.Total))
	}
}
