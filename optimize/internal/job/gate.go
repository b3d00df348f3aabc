package job

import (
	"fmt"

	"github.com/levcc/levcc/aliasoracle"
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
	// Cause is why the oracle lets the blocker stand in the way, and Depth counts the loops around a miss.
	Cause aliasoracle.Cause
	Depth int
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

// Allow is the gate. If it returns true, the caller must make the rewrite that the text describes.
func (j *Job) Allow(at ir.Pos, text string) bool {
	report := &j.run.Report
	if report.Total == j.run.Limit {
		return false
	}
	j.noteConditional()
	j.changed = true
	j.facts = nil
	report.Total++
	if report.ByPass == nil {
		report.ByPass = map[string]int{}
	}
	report.ByPass[j.pass]++
	if j.run.Remarks || report.Total == j.run.Limit {
		report.Last = Remark{Pos: at, Func: j.Func.Name, Pass: j.pass, Number: report.Total, Text: text}
		report.Remarks = append(report.Remarks, report.Last)
	}
	return true
}

// AllowOnce is Allow for a pass whose small changes to a function count as one.
func (j *Job) AllowOnce(what string) bool {
	return j.changed || j.Allow(j.Func.Pos, what+" in "+j.Func.Name)
}

// AllowRemoval is Allow for a load, a store or a call in the place of one that goes, for the reason given.
func (j *Job) AllowRemoval(v *ir.Value, reason string) bool {
	if !j.Allow(v.Pos, "removed "+Describe(v)+": "+reason) {
		return false
	}
	if _, defines := j.World.Models.Definition(v); !defines {
		j.run.Report.LoadsRemoved++
	} else {
		j.run.Report.StoresRemoved++
	}
	return true
}

// Confirms reports whether loads stay, to be checked while the program runs. Then stores must stay too.
func (j *Job) Confirms() bool { return j.run.Confirm != nil }

// ReplaceLoad puts value in the place of load, or has the program check that they are equal.
func (j *Job) ReplaceLoad(load, value *ir.Value) {
	if j.Confirms() {
		j.run.Confirm(load, value)
	} else {
		load.Replace(value)
	}
}

// Describe names an operation in source terms, such as "load of s->buf[i]".
func Describe(v *ir.Value) string { return ir.DescribeOperation(v) }
