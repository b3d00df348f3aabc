// Package differ compares programs built by levcc with those built by gcc. It serves
// the runners and the tests, and so sits above package pass.
package differ

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/host/driver"
)

// Runner says how to build and run programs.
type Runner struct {
	// Work is a directory for temporary files.
	Work string
	// Modes are values of -pta, where "none" is stock ccgo. A mode may add flags:
	// levpa+verify has -pta-verify.
	Modes []string
	// Timeout limits each run.
	Timeout time.Duration
	// Levcc is an executable to run in place of the levcc in this process.
	Levcc string
	// ThreadChecks, if any, are made in a further run of each program that starts
	// threads, under the first mode.
	ThreadChecks batch.Checks
	// SelfChecking programs need no reference: they pass by exiting with 0.
	SelfChecking bool
}

func inParallel(n int, work func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error { return work(i) })
	}
	return group.Wait()
}

// Compare builds the programs with gcc and under each mode, and runs them.
func (r Runner) Compare(programs []Program) ([]Result, error) {
	work, err := os.MkdirTemp(r.Work, "batch")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(work) }()
	if len(r.Modes) > 1 {
		if err := os.Setenv(driver.MemoVariable, work); err != nil {
			return nil, err
		}
		defer func() { _ = os.Unsetenv(driver.MemoVariable) }()
	}
	results := make([]Result, len(programs))
	plain, checked := make([][]*variant, len(programs)), make([][]*variant, len(programs))
	err = inParallel(len(programs), func(i int) (err error) {
		results[i], plain[i], err = r.prepare(filepath.Join(work, fmt.Sprint(i)), programs[i])
		if r.ThreadChecks != batch.NoChecks && len(plain[i]) > 0 && plain[i][0].failure == "" && programs[i].startsThreads() {
			checked[i] = []*variant{{mode: plain[i][0].mode + " under -race", source: plain[i][0].source}}
		}
		return err
	})
	if err == nil {
		err = errors.Join(
			link(filepath.Join(work, "plain"), slices.Concat(plain...), batch.NoChecks),
			link(filepath.Join(work, "checked"), slices.Concat(checked...), r.ThreadChecks),
		)
	}
	if err != nil {
		return nil, err
	}
	return results, inParallel(len(programs), func(i int) error { return r.judge(&results[i], slices.Concat(plain[i], checked[i])) })
}

// prepare runs the reference and, unless that fails, translates the program.
func (r Runner) prepare(dir string, p Program) (result Result, variants []*variant, err error) {
	result.Program = p
	err = os.Mkdir(dir, 0o755)
	if err == nil && !r.SelfChecking {
		result, err = r.reference(dir, p)
	}
	if err != nil || result.ReferenceFails != "" {
		return result, nil, err
	}
	for _, mode := range r.Modes {
		v := r.translate(dir, p, mode)
		variants, result.Sources = append(variants, &v), append(result.Sources, string(v.source))
	}
	return result, variants, nil
}

func (r Runner) judge(result *Result, variants []*variant) error {
	for _, v := range variants {
		cause := v.failure
		if cause == "" {
			got, err := v.executable.Run(v.name, r.Timeout)
			if err != nil {
				return err
			}
			result.Outputs = append(result.Outputs, got.Stdout)
			cause = r.difference(got, result.Expected)
		}
		if cause != "" {
			result.Differences = append(result.Differences, Difference{v.mode, cause})
		}
		result.Fallbacks = append(result.Fallbacks, v.fallbacks...)
	}
	slices.Sort(result.Fallbacks)
	result.Fallbacks = slices.Compact(result.Fallbacks)
	return nil
}

// difference says how a run departs from the expected one, or returns "".
func (r Runner) difference(got, want batch.Outcome) string {
	switch {
	case got.Crashed() || got.Status != want.Status && (r.SelfChecking || got.Stderr != want.Stderr):
		return describeEnd(got)
	case r.SelfChecking:
		return ""
	case got.Stdout != want.Stdout:
		return "prints " + firstDifference(got.Stdout, want.Stdout)
	case got.Stderr != want.Stderr:
		return "prints on stderr " + firstDifference(got.Stderr, want.Stderr)
	case got.Status != want.Status:
		return fmt.Sprintf("exits with %d, not %d", got.Status, want.Status)
	}
	return ""
}
