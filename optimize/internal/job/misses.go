package job

// A pass may run several times, and another may succeed where it has failed. So misses are
// only gathered at first, and those that still hold at the end become remarks.

import (
	"fmt"

	"github.com/levcc/levcc/internal/ir"
)

// miss is a remark on an operation that stays.
type miss struct {
	Remark
	subject subject
	in      *ir.Func
	// wasCandidate is false for one that is made only because its place is watched.
	wasCandidate bool
	// after is the number of rewrites made before it.
	after int
}

// subject is an operation of the source, in all its copies.
type subject struct {
	pos ir.Pos
	op  ir.Op
	// isCallee is set where the miss is about the body that a call runs, and not about the call.
	isCallee bool
}

// Explains reports whether anyone will read the reasons for a miss.
func (j *Job) Explains() bool { return j.run.Remarks }

// Miss records that v, a candidate for a rewrite, stays. If there is a blocker, the reason leads up to it.
func (j *Job) Miss(v, blocker *ir.Value, reason string) {
	if j.Explains() {
		j.record(v, blocker, reason, true)
	}
}

// Explain is Miss for an operation that was no candidate. It counts only in a place that the user watches.
func (j *Job) Explain(v, blocker *ir.Value, reason string) {
	if j.Explains() && j.run.Watched != nil && j.run.Watched(v.Pos) {
		j.record(v, blocker, reason, false)
	}
}

// MissCallee is Miss for a call whose callee is not inlined or copied.
func (j *Job) MissCallee(call *ir.Value, reason string) {
	if j.Explains() {
		j.add(subject{call.Pos, call.Op, true}, Describe(call)+" stays: "+reason, nil, true)
	}
}

// MissLoop is Miss for a loop, by its header.
func (j *Job) MissLoop(header *ir.Block, blocker *ir.Value, reason string, wasCandidate bool) {
	if j.Explains() && (wasCandidate || j.run.Watched != nil && j.run.Watched(header.Pos)) {
		j.add(subject{pos: header.Pos}, "the loop stays: "+reason, blocker, wasCandidate)
	}
}

func (j *Job) record(v, blocker *ir.Value, reason string, wasCandidate bool) {
	j.add(subject{pos: v.Pos, op: v.Op}, Describe(v)+" stays: "+reason, blocker, wasCandidate)
	if blocker != nil && wasCandidate && j.run.Oracle != nil {
		j.run.misses[len(j.run.misses)-1].Cause = j.run.Oracle.Blocking(v, blocker)
	}
}

func (j *Job) add(s subject, text string, blocker *ir.Value, wasCandidate bool) {
	r := Remark{Pos: s.pos, Func: j.Func.Name, Pass: j.pass, Text: text}
	if blocker != nil {
		r.Blocker = blocker.Pos
		r.Text += fmt.Sprintf(" the %s at %s", Describe(blocker), blocker.Pos.FileLine())
	}
	j.run.misses = append(j.run.misses, miss{r, s, j.Func, wasCandidate, j.run.Report.Total})
}

// ReportMisses adds a remark for each operation that has been missed and is still there: the last one, and if possible of a candidate.
func (r *Run) ReportMisses() {
	if len(r.misses) == 0 {
		return
	}
	type site struct {
		pos      ir.Pos
		function string
	}
	lastRewrite := map[site]int{}
	for _, made := range r.Report.Remarks {
		lastRewrite[site{made.Pos, made.Func}] = made.Number
	}
	callers, left := FindCallers(r.Program, r.World), map[*ir.Func]map[subject]int{}
	chosen := map[subject]miss{}
	for _, m := range r.misses {
		if left[m.in] == nil {
			left[m.in] = subjectsIn(m.in)
		}
		_, stays := left[m.in][m.subject]
		holds := stays && !callers.NeverRuns(m.in) && (!m.wasCandidate || m.subject.op == 0 || lastRewrite[site{m.Pos, m.Func}] <= m.after)
		if holds && (m.wasCandidate || !chosen[m.subject].wasCandidate) {
			chosen[m.subject] = m
		}
	}
	for _, m := range r.misses {
		if chosen[m.subject] == m {
			m.Depth = left[m.in][m.subject]
			r.Report.Remarks = append(r.Report.Remarks, m.Remark)
			delete(chosen, m.subject)
		}
	}
	r.misses = nil
}

// subjectsIn returns the greatest loop depth of each.
func subjectsIn(f *ir.Func) map[subject]int {
	found := map[subject]int{}
	if f.Blocks == nil {
		return found
	}
	loops, cyclic := f.Dominators().FindLoops(), f.Cyclic()
	note := func(s subject, b *ir.Block) { found[s] = max(found[s], loops.Depth(b)) }
	for v := range f.Values() {
		note(subject{pos: v.Pos, op: v.Op}, v.Block)
		note(subject{v.Pos, v.Op, true}, v.Block)
	}
	for _, b := range f.Blocks {
		if cyclic[b.ID] {
			note(subject{pos: b.Pos}, b)
		}
	}
	return found
}
