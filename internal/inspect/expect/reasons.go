package expect

// This file says why a site has gone or stayed.

import (
	"fmt"
	"slices"
	"sort"

	"github.com/levcc/levcc/optimize"
)

// trimmedText starts the remark of the pass stores about a fill or copy that it has made shorter.
const trimmedText = "trimmed "

// maxBisected is the most rewrites among which one is searched for. Each step compiles the program again.
const maxBisected = 1000

// story says what has become of the site, to one who expects the fate.
func (s *site) story(expected fate) string {
	trimming, trimmed := s.rewrite(trimmedText)
	switch {
	case expected == shrinks && trimmed:
		return credited(trimming)
	case !s.remains:
		return s.whyGone()
	case expected == shrinks:
		return s.what + " keeps its size"
	}
	miss, missed := bestMiss(s.remarks, string(s.classes[0])+"s")
	if missed {
		return miss.Text
	}
	change, changed := s.rewrite(trimmedText, "moved ", "hoisted ", "kept ", "removed ")
	if changed {
		return s.what + " stays, at least in part: " + credited(change)
	}
	if expected == goes {
		return s.what + " stays: no pass found it needless"
	}
	return s.what + " stays"
}

func credited(rewrite optimize.Remark) string {
	return fmt.Sprintf("%s [%s]", rewrite.Text, rewrite.Pass)
}

// removal returns the rewrite that says it has done away with the site.
func (s *site) removal() (optimize.Remark, bool) {
	return s.rewrite("removed ", "inlined ", "replaced ")
}

func (s *site) whyGone() string {
	if removal, ok := s.removal(); ok {
		return credited(removal)
	}
	if s.cause != "" {
		return s.what + " is gone: " + s.cause
	}
	return s.what + " is gone"
}

// bestMiss prefers a miss that names a blocker, then one of the pass, then a late one.
func bestMiss(remarks []optimize.Remark, pass string) (best optimize.Remark, found bool) {
	bestScore := 0
	for _, r := range remarks {
		score := 1
		if r.Blocker.Line > 0 {
			score += 2
		}
		if r.Pass == pass {
			score++
		}
		if r.Number == 0 && score >= bestScore {
			best = r
			bestScore = score
		}
	}
	return best, bestScore > 0
}

// findRemoval sets the cause of a site that went as a side effect, as when its variable moved into registers.
// It searches for the fewest rewrites after which the site has gone.
func (j *judge) findRemoval(l *line, s *site) (err error) {
	report := j.run.report
	if _, known := s.removal(); known {
		return nil
	}
	if report.Total > maxBisected {
		s.cause = "-pta-bisect can find the rewrite"
		return nil
	}
	index := slices.Index(j.run.byLine[l], s)
	number := sort.Search(report.Total, func(limit int) bool {
		if err != nil {
			return true
		}
		var run *Run
		run, err = j.under(fmt.Sprint("-pta-bisect=", limit))
		return err != nil || !run.byLine[l][index].remains
	})
	s.cause = "no path reaches it"
	if i := slices.IndexFunc(report.Remarks, func(r optimize.Remark) bool { return r.Number == number }); number > 0 && i >= 0 {
		s.cause = report.Remarks[i].Pos.FileLine() + ": " + credited(report.Remarks[i])
	}
	return err
}

// whyNoSite explains an expectation about nothing.
func (r *Run) whyNoSite(l *line, c class) string {
	for _, f := range r.program.Funcs {
		isAround := int(f.Pos.Line) <= l.number && l.number <= int(f.End.Line) && r.suite.pathOf(f.Pos.File()) == r.suite.pathOf(l.file)
		if isAround && f.Keep != "" {
			return fmt.Sprintf("%s is not analyzed: %s", f.Name, f.Keep)
		}
	}
	text := fmt.Sprintf("this line has no %s", c)
	switch {
	case !l.hasCode:
		return text + "; the comment belongs on the line of the code"
	case c == loop:
		return text + "; the comment belongs on the line of the loop's test"
	case c == call:
		return text
	}
	return text + " in memory"
}
