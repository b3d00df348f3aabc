package main

import (
	"fmt"
	"slices"
	"strings"
)

// row is the outcomes of one library.
type row struct {
	library
	version    string
	gcc, levcc outcome
}

func (o outcome) passes() int {
	count := 0
	for _, v := range o.Verdicts {
		if v.Passed {
			count++
		}
	}
	return count
}

// lost describes each test that passes with gcc and not with levcc.
func (r row) lost() []string {
	var lines []string
	for _, want := range r.gcc.Verdicts {
		i := indexOf(r.levcc.Verdicts, want.Name)
		switch {
		case !want.Passed:
		case i < 0:
			lines = append(lines, want.Name+" is missing: "+r.levcc.firstLog())
		case !r.levcc.Verdicts[i].Passed:
			lines = append(lines, want.Name+" fails: "+r.levcc.Verdicts[i].Log)
		case r.levcc.Verdicts[i].Output != want.Output:
			lines = append(lines, want.Name+" prints "+r.levcc.Verdicts[i].Log+", not "+want.Log)
		}
	}
	return lines
}

// firstLog is the log of the suite, if there is one.
func (o outcome) firstLog() string {
	if len(o.Verdicts) == 0 {
		return "nothing ran"
	}
	return o.Verdicts[0].Log
}

// levccFailures describes all that goes wrong with levcc alone.
func (r row) levccFailures() []string {
	if len(r.levcc.Verdicts) == 0 && len(r.levcc.Problems) > 0 {
		return r.levcc.Problems
	}
	lines := slices.Concat(r.levcc.Problems, r.lost())
	if i := indexOf(r.levcc.Verdicts, wholeSuite); i >= 0 && indexOf(r.gcc.Verdicts, wholeSuite) < 0 {
		lines = append(lines, wholeSuite+" fails: "+r.levcc.Verdicts[i].Log)
	}
	return lines
}

// gccFailures describes what goes wrong with gcc.
func (r row) gccFailures() []string {
	lines := slices.Clone(r.gcc.Problems)
	for _, v := range r.gcc.Verdicts {
		if !v.Passed {
			lines = append(lines, v.Name+" does not pass: "+v.Log)
		}
	}
	return lines
}

func (r row) fails() bool { return len(r.gcc.Problems) > 0 || len(r.levccFailures()) > 0 }

// report returns a Markdown table of the rows, and a list of their failures. The count for
// levcc is of the tests that pass with gcc.
func report(rows []row, t target) string {
	lines := []string{
		"| library | version | build system | tests that pass with gcc | with levcc | notes |",
		"|---|---|---|--:|--:|---|",
	}
	var failures []string
	for _, r := range rows {
		lines = append(lines, "| "+strings.Join(r.cells(t), " | ")+" |")
		for _, failure := range r.gccFailures() {
			failures = append(failures, "- "+r.name+" with gcc: "+failure)
		}
		for _, failure := range r.levccFailures() {
			failures = append(failures, "- "+r.name+" with levcc: "+failure)
		}
	}
	if t.isCross() {
		lines = append(lines, "", fmt.Sprintf("For %s, with `%s` as gcc.", t, t.compiler))
	}
	if len(failures) > 0 {
		lines = slices.Concat(lines, []string{""}, failures)
	}
	return strings.Join(lines, "\n") + "\n"
}

func (r row) cells(t target) []string {
	cells := []string{r.name, r.version, r.system.name}
	passes := r.gcc.passes()
	withGCC := fmt.Sprintf("%d of %d", passes, len(r.gcc.Verdicts))
	withLevcc := fmt.Sprintf("%d of %d", passes-len(r.lost()), passes)
	switch {
	case len(r.gcc.Problems) > 0:
		return append(cells, "fails", "not tried", r.note)
	case t.builtOnly():
		return append(cells, "built only: "+withGCC, "built only: "+withLevcc, "counts programs")
	}
	return append(cells, withGCC, withLevcc, r.note)
}
