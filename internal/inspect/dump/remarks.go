package dump

import (
	"cmp"
	"fmt"
	"regexp"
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

// Remarks returns the lines of -pta-remarks for the functions that match pattern.
func Remarks(p *ir.Program, made *optimize.Report, pattern *regexp.Regexp) []string {
	var lines []string
	for _, r := range distinctRemarks(made.Remarks) {
		if pattern.MatchString(r.Func) {
			lines = append(lines, r.String())
		}
	}
	for _, f := range Select(p, pattern) {
		if f.Keep != "" {
			lines = append(lines, fmt.Sprintf("%s: missed: %s keeps its source: %s", f.Pos, f.Name, f.Keep))
		}
	}
	return lines
}
