package expect

// This file finds what the optimizer has left of the sites.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// Finish looks at the optimized program. It gives the remarks their true positions back.
func (r *Run) Finish(report *optimize.Report) {
	r.report = report
	promoted := map[ir.Pos][]*ir.Value{}
	for _, remark := range report.Remarks {
		if remark.Pass == "promote" && remark.Number > 0 {
			promoted[remark.Pos] = nil
		}
	}
	running := runningFuncs(r.program, r.world)
	for _, f := range running {
		r.findOperations(f, promoted)
		r.findLoops(f)
	}
	r.fileRemarks(running)
	for _, s := range r.byKey {
		// A store that is merged with another goes on at that one's position.
		_, isMerged := s.rewrite("merged store")
		s.remains = s.remains || isMerged || s.isPromoted(promoted)
	}
}

// findOperations also lists the operations at the positions that promoted has.
func (r *Run) findOperations(f *ir.Func, promoted map[ir.Pos][]*ir.Value) {
	for v := range f.Values() {
		// A memset remains as long as its store does, so the first class decides.
		if s := r.tags[v.Pos].site; s != nil && carriesOn(v, s.classes[0]) {
			s.remains = true
		}
		if list, ok := promoted[v.Pos]; ok {
			promoted[v.Pos] = append(list, v)
		}
	}
}

// isPromoted reports whether the site has only moved out of a loop. The pass promote leaves
// a load before the loop and a store after it, both at the position of one of the stores.
func (s *site) isPromoted(promoted map[ir.Pos][]*ir.Value) bool {
	standsIn := func(v *ir.Value) bool { return carriesOn(v, s.classes[0]) }
	_, removed := s.rewrite("removed ")
	return !removed && slices.ContainsFunc(s.stores, func(pos ir.Pos) bool { return slices.ContainsFunc(promoted[pos], standsIn) })
}

// findLoops looks for tags that still end a loop. To lie on a cycle is not enough: the test
// before a loop that has gone may be inside another.
func (r *Run) findLoops(f *ir.Func) {
	nest := f.Dominators().FindLoops()
	var ends []*ir.Block
	for _, l := range nest.Loops {
		ends = append(ends, endsOf(l)...)
	}
	cyclic := f.Cyclic()
	for _, b := range f.Blocks {
		// A cycle with several entries is in no nest.
		if cyclic[b.ID] && nest.Of(b) == nil {
			ends = append(ends, b)
		}
	}
	for _, b := range ends {
		if s := r.tags[b.Pos].site; s != nil && s.classes[0] == loop {
			s.remains = true
		}
	}
}

// fileRemarks hands each remark to its line and its site. A miss in code that cannot run explains nothing.
func (r *Run) fileRemarks(running []*ir.Func) {
	runs := map[string]bool{}
	for _, f := range running {
		runs[f.Name] = true
	}
	for i, remark := range r.report.Remarks {
		s := r.tags[remark.Pos].site
		remark = r.untagged(remark)
		r.report.Remarks[i] = remark
		if remark.Number == 0 && !runs[remark.Func] {
			continue
		}
		if s != nil {
			s.remarks = append(s.remarks, remark)
		}
		switch l := r.suite.lineAt(remark.Pos); {
		case l == nil:
		case remark.Number > 0:
			r.rewrites[l] = append(r.rewrites[l], remark)
		default:
			r.misses[l] = append(r.misses[l], remark)
		}
	}
	r.report.Last = r.untagged(r.report.Last)
}

func (r *Run) untagged(remark optimize.Remark) optimize.Remark {
	for _, pos := range []*ir.Pos{&remark.Pos, &remark.Blocker} {
		if tag, ok := r.tags[*pos]; ok {
			*pos = tag.pos
		}
	}
	return remark
}

// rewrite returns the last rewrite of the site whose text starts in one of these ways.
func (s *site) rewrite(starts ...string) (optimize.Remark, bool) {
	for _, remark := range slices.Backward(s.remarks) {
		if remark.Number > 0 && slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(remark.Text, start) }) {
			return remark, true
		}
	}
	return optimize.Remark{}, false
}
