package optimize

import (
	"fmt"

	"github.com/levcc/levcc/internal/ir"
)

// Remark explains a rewrite that was made or missed.
type Remark struct {
	Pos  ir.Pos
	Func string
	Pass string
	// Number counts the rewrites made, from 1. It is 0 for a miss.
	Number int
	Text   string
	// Blocker is the operation that prevented a missed rewrite, if one did.
	Blocker ir.Pos
}

func (r Remark) String() string {
	if r.Number == 0 {
		return fmt.Sprintf("%s: missed: %s [%s]", r.Pos, r.Text, r.Pass)
	}
	return fmt.Sprintf("%s: remark: %s [%s #%d]", r.Pos, r.Text, r.Pass, r.Number)
}

// Report is what a run did.
type Report struct {
	Total, LoadsRemoved, StoresRemoved int
	ByPass                             map[string]int
	Remarks                            []Remark
	// Last is the final rewrite made.
	Last Remark
}

// allow is the gate. If it returns true, the caller must make the rewrite that
// describe puts into words.
func (j *job) allow(at ir.Pos, describe func() string) bool {
	r := j.report
	if j.onlyAsks() {
		j.wish(at)
		return false
	}
	r.Total++
	r.ByPass[j.pass]++
	j.changed = true
	// The rewrite outdates the form. A pass that goes on with its own must know that to be safe.
	j.built = nil
	if j.options.Remarks || r.Total == j.options.Limit {
		r.Last = Remark{Pos: at, Func: j.f.Name, Pass: j.pass, Number: r.Total, Text: describe()}
		r.Remarks = append(r.Remarks, r.Last)
	}
	return true
}

// onlyAsks reports whether the gate is shut for good.
func (j *job) onlyAsks() bool { return j.report.Total == j.options.Limit || j.wishing != nil }

// allowOnce is allow for a pass whose small changes to a function count as one.
func (j *job) allowOnce(what string) bool {
	return j.changed || j.allow(j.f.Pos, func() string { return what + " in " + j.f.Name })
}

// miss records that the access v stays because of blocker, which may be nil.
func (j *job) miss(v, blocker *ir.Value, reason string) {
	if !j.options.Remarks || j.wishing != nil {
		return
	}
	r := Remark{Pos: v.Pos, Func: j.f.Name, Pass: j.pass, Text: describeOperation(v) + " stays: " + reason}
	if blocker != nil {
		r.Blocker = blocker.Pos
		r.Text += fmt.Sprintf(" the %s at %s", describeOperation(blocker), blocker.Pos.FileLine())
	}
	j.report.Remarks = append(j.report.Remarks, r)
}

// replaceLoad puts value in the place of load, or has the program check that they are equal.
func (j *job) replaceLoad(load, value *ir.Value) {
	if j.options.Confirm != nil {
		j.options.Confirm(load, value)
	} else {
		load.Replace(value)
	}
}

func describeOperation(v *ir.Value) string {
	switch v.Op {
	case ir.OpCall:
		if callee := v.Callee(); callee != nil {
			return "call of " + callee.Name
		}
		return "indirect call"
	case ir.OpLoad:
		return "load of " + ir.Describe(v.Args[0])
	case ir.OpStore, ir.OpMemZero, ir.OpAtomicAdd:
		return "store to " + ir.Describe(v.Args[0])
	case ir.OpMemCopy:
		return "copy to " + ir.Describe(v.Args[0])
	}
	return v.Op.String()
}
