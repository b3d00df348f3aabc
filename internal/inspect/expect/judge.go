package expect

// This file gives each expectation its verdict.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/optimize"
)

// Result is pass.Assertion, which describes the fields.
type Result struct {
	File                  string
	Line                  int
	Kind, Answer, Verdict string
}

// Rerun optimizes the program anew with one more flag, and returns the finished run.
type Rerun func(flag string) (*Run, error)

type judge struct {
	run   *Run
	rerun Rerun
	// reruns holds the runs so far, by their flag.
	reruns  map[string]*Run
	results []Result
}

// Judge returns the verdicts on a finished run. It reruns for "!MODE", and to explain some failures.
func (s *Suite) Judge(run *Run, rerun Rerun) ([]Result, error) {
	j := &judge{run: run, rerun: rerun, reruns: map[string]*Run{}}
	for _, l := range s.lines {
		for _, o := range l.outcomes {
			if err := j.judgeOutcome(l, o); err != nil {
				return nil, err
			}
		}
		for _, m := range l.marks {
			if err := j.judgeMark(l, m); err != nil {
				return nil, err
			}
		}
	}
	return j.results, nil
}

func (j *judge) add(l *line, kind string, holds bool, answer string) {
	verdict := "FAIL"
	if holds {
		verdict = "ok"
	}
	j.results = append(j.results, Result{File: l.file, Line: l.number, Kind: kind, Answer: answer, Verdict: verdict})
}

func (j *judge) under(flag string) (run *Run, err error) {
	if j.reruns[flag] == nil {
		j.reruns[flag], err = j.rerun(flag)
	}
	return j.reruns[flag], err
}

func (s *site) meets(f fate) bool {
	if f == shrinks {
		_, trimmed := s.rewrite(trimmedText)
		return trimmed
	}
	return s.remains == (f == stays)
}

func (j *judge) judgeOutcome(l *line, o outcome) error {
	sites := j.run.sitesOf(l, o.class)
	if len(sites) == 0 {
		j.add(l, o.text, false, j.run.whyNoSite(l, o.class))
		return nil
	}
	met := slices.DeleteFunc(slices.Clone(sites), func(s *site) bool { return !s.meets(o.fate) })
	holds := o.holds(len(met), len(sites))
	// The answer is about the sites that decide the verdict.
	shown := met
	tooFew := !holds && (o.count < 0 || len(met) < o.count)
	if tooFew && len(met) < len(sites) {
		shown = slices.DeleteFunc(slices.Clone(sites), func(s *site) bool { return s.meets(o.fate) })
	}
	var parts []string
	if o.count >= 0 {
		parts = append(parts, fmt.Sprintf("%d of %d", len(met), len(sites)))
	}
	for _, s := range shown {
		if !holds && !s.remains {
			if err := j.findRemoval(l, s); err != nil {
				return err
			}
		}
		parts = append(parts, s.story(o.fate))
	}
	j.add(l, o.text, holds, strings.Join(slices.Compact(parts), "; "))
	return nil
}

func (j *judge) judgeMark(l *line, m Mark) error {
	plain := Mark{Pass: m.Pass, Rewrites: m.Rewrites}.String()
	if !l.hasCode {
		j.add(l, plain, false, "this line has no code")
		return nil
	}
	answer, made := j.run.workOf(m.Pass, l)
	j.add(l, plain, made == m.Rewrites, answer)
	for _, mode := range m.TooCoarse {
		run, err := j.under(flagOfMode(mode))
		if err != nil {
			return err
		}
		answer, made = run.workOf(m.Pass, l)
		j.add(l, plain+" !"+mode, !made, answer)
	}
	return nil
}

// workOf says what a pass did on a line or why it did nothing, and reports whether it made a rewrite.
func (r *Run) workOf(pass string, l *line) (answer string, made bool) {
	isOfPass := func(remark optimize.Remark) bool { return remark.Pass == pass }
	if i := slices.IndexFunc(r.rewrites[l], isOfPass); i >= 0 {
		return r.rewrites[l][i].Text, true
	}
	misses := slices.DeleteFunc(slices.Clone(r.misses[l]), func(miss optimize.Remark) bool { return !isOfPass(miss) })
	if miss, ok := bestMiss(misses, pass); ok {
		return miss.Text, false
	}
	return "the pass leaves this line alone", false
}
