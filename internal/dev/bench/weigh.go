package main

// This file is -weigh: whether each pass earns its keep somewhere.

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/optimize"
)

// enoughGain is the share of a program's instructions from which a pass stays.
const enoughGain = 0.005

// subject is a program or a library on which passes are switched off.
type subject struct {
	corpus.Program
	// build returns the executable that levcc makes with more flags.
	build func(flags ...string) (string, error)
	// The rest is from the build with all passes.
	rewrites     map[string]int
	total        int
	output       string
	instructions int64
}

// weighPasses tries first the subjects that are small, and in which a pass makes many of the rewrites.
func (s *settings) weighPasses(passes []string) error {
	subjects, err := s.weighedSubjects()
	if err != nil {
		return err
	}
	for _, one := range subjects {
		if err := s.countRewrites(one); err != nil {
			return fmt.Errorf("%s: %w", one.Name, err)
		}
	}
	fmt.Println("| pass | program | instructions without it | programs tried |\n|---|---|--:|--:|")
	for _, pass := range passes {
		promise := func(one *subject) float64 { return float64(one.rewrites[pass]) / float64(one.total*one.total+1) }
		slices.SortStableFunc(subjects, func(a, b *subject) int { return cmp.Compare(promise(b), promise(a)) })
		best, where, tried := 0.0, "", 0
		for _, one := range subjects {
			if best >= enoughGain || one.rewrites[pass] == 0 {
				break
			}
			gain, err := one.gainOf(pass)
			if err != nil {
				return fmt.Errorf("%s without %s: %w", one.Name, pass, err)
			}
			tried++
			if gain > best {
				best = gain
				where = one.Name
			}
		}
		fmt.Printf("| `%s` | %s | %+.1f%% | %d |\n", pass, where, 100*best, tried)
	}
	return nil
}

func passesToWeigh(names []string) []string {
	if slices.Equal(names, []string{"all"}) {
		return optimize.Passes()
	}
	return names
}

func (s *settings) weighedSubjects() ([]*subject, error) {
	programs, err := s.suite()
	var all []*subject
	for _, p := range programs {
		all = append(all, &subject{Program: p, build: func(flags ...string) (string, error) {
			executable := filepath.Join(s.Work, p.Name+".weighed")
			return executable, command(s.levcc, slices.Concat([]string{"build", "-o", executable}, flags, s.arguments(p, "levpa"))...)
		}})
	}
	for _, p := range s.Packages() {
		program := corpus.Program{Name: p.Name, Group: p.Group, Stdin: p.Input}
		if p.Group != corpus.Profiled || !s.picks(program) {
			continue
		}
		sources, fetchErr := p.Sources()
		err = errors.Join(err, fetchErr)
		program.Sources = sources
		m := s.moduleOf(p, "weighed")
		all = append(all, &subject{Program: program, build: func(flags ...string) (string, error) {
			return m.executable(), s.translate(m, p, slices.Concat(flags, s.arguments(program, "levpa")))
		}})
	}
	return all, err
}

func (s *settings) countRewrites(one *subject) error {
	figures, err := s.figuresOf(s.arguments(one.Program, "levpa"))
	one.rewrites = figures.Rewrites.ByPass
	one.total = figures.Rewrites.Total
	return err
}

// gainOf returns the share by which the instructions grow without a pass.
func (one *subject) gainOf(pass string) (float64, error) {
	if one.instructions == 0 {
		executable, err := one.build()
		if err != nil {
			return 0, err
		}
		one.output, _, _, err = execute(one.Program, executable)
		if err != nil {
			return 0, err
		}
		one.instructions, err = countInstructions(one.Program, executable, one.output)
		if err != nil {
			return 0, err
		}
	}
	executable, err := one.build("-pta-off=" + pass)
	if err != nil {
		return 0, err
	}
	without, err := countInstructions(one.Program, executable, one.output)
	return float64(without)/float64(one.instructions) - 1, err
}
