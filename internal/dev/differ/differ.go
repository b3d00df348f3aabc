// Package differ compares programs built by stock ccgo and by levcc. It serves
// the differential runner and the tests, and so sits above package pass.
package differ

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/pass"
)

// Program is the files and flags of one C program.
type Program struct {
	Name string
	Args []string
}

// Result is how one program fared.
type Result struct {
	Program
	// StockFails says why the program could not be compared, if so.
	StockFails  string
	Differences []string
	// Fallbacks lists the skipped functions and the analyses' fallbacks.
	Fallbacks []string
	// Expected is what it did under stock ccgo.
	Expected batch.Outcome
	// Sources holds the Go of stock ccgo, then that of each mode.
	Sources []string
}

// Describe renders what is noteworthy, a line each.
func (r Result) Describe(verbose bool) string {
	text := ""
	for _, d := range r.Differences {
		text += fmt.Sprintf("DIFFERS %s: %s\n", r.Name, d)
	}
	for _, f := range r.Fallbacks {
		if verbose || strings.Contains(f, "internal error") || strings.Contains(f, "ccgo rejected") {
			text += fmt.Sprintf("fell back %s: %s\n", r.Name, f)
		}
	}
	if verbose && r.StockFails != "" {
		text += fmt.Sprintf("stock ccgo fails %s: %s\n", r.Name, r.StockFails)
	}
	return text
}

// Tally counts programs. FellBack is among those that are the Same or Different.
type Tally struct {
	Same, Different, StockFails, FellBack int
}

// Add counts a result.
func (t *Tally) Add(r Result) {
	switch {
	case r.StockFails != "":
		t.StockFails++
		return
	case len(r.Differences) > 0:
		t.Different++
	default:
		t.Same++
	}
	t.FellBack += min(1, len(r.Fallbacks))
}

func (t Tally) String() string {
	return fmt.Sprintf("%d same, %d different, %d failed by stock ccgo; %d with a fallback", t.Same, t.Different, t.StockFails, t.FellBack)
}

// variant is one program under one mode.
type variant struct {
	source    []byte
	failure   string
	fallbacks []string
	name      string
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return line
}

func translate(dir string, p Program, mode string) (v variant) {
	output, statsFile := filepath.Join(dir, "out.go"), filepath.Join(dir, "stats.json")
	args := []string{"levcc", "-o", output, "-no-object-file-format", "-pta-stats=" + statsFile}
	args = append(args, strings.Fields("-pta="+strings.ReplaceAll(mode, "+", " -pta-"))...)
	err := os.MkdirAll(dir, 0o755)
	if err == nil {
		err = pass.NewTask(runtime.GOOS, runtime.GOARCH, append(args, p.Args...), nil, nil, nil).Main()
	}
	if err == nil {
		v.source, err = os.ReadFile(output)
	}
	if err == nil {
		v.fallbacks, err = fallbacksIn(statsFile)
	}
	if err = errors.Join(err, os.RemoveAll(dir)); err != nil {
		v.failure = firstLine(err.Error())
	}
	return v
}

func fallbacksIn(statsFile string) ([]string, error) {
	var stats struct {
		Functions struct {
			Skips []struct{ Name, Reason string }
		}
		Fallbacks []struct{ Scope, Reason string }
	}
	data, err := os.ReadFile(statsFile)
	if err == nil {
		err = json.Unmarshal(data, &stats)
	}
	var list []string
	for _, skip := range stats.Functions.Skips {
		list = append(list, skip.Name+": "+skip.Reason)
	}
	for _, fallback := range stats.Fallbacks {
		list = append(list, fallback.Scope+": "+fallback.Reason)
	}
	return list, err
}

func inParallel(n int, work func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error { return work(i) })
	}
	return group.Wait()
}

// Compare builds the programs under stock ccgo and under each mode, in a new
// directory inside work, and runs them. A mode may add flags: levpa+verify has
// -pta-verify.
func Compare(work string, programs []Program, modes []string, timeout time.Duration) ([]Result, error) {
	dir, err := os.MkdirTemp(work, "batch")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	modes = append([]string{"none"}, modes...)
	variants := make([][]variant, len(programs))
	_ = inParallel(len(programs), func(i int) error {
		for _, mode := range modes {
			variants[i] = append(variants[i], translate(filepath.Join(dir, fmt.Sprint("_", i)), programs[i], mode))
			if variants[i][0].failure != "" {
				break
			}
		}
		return nil
	})
	executable, err := link(dir, variants)
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(programs))
	return results, inParallel(len(programs), func(i int) (err error) {
		results[i], err = judge(executable, programs[i], modes, variants[i], timeout)
		return err
	})
}

func link(dir string, variants [][]variant) (*batch.Batch, error) {
	executable, err := batch.New(dir)
	if err != nil {
		return nil, err
	}
	// Modes often agree on the code, and then share a package.
	names := map[string]string{}
	for _, list := range variants {
		for i, v := range list {
			_, code, _ := strings.Cut(string(v.source), "\n")
			if v.failure == "" && names[code] == "" {
				if names[code], err = executable.Add(v.source); err != nil {
					return nil, err
				}
			}
			list[i].name = names[code]
		}
	}
	rejected, err := executable.Build()
	for _, list := range variants {
		for i, v := range list {
			if message := strings.Split(strings.TrimSpace(rejected[v.name]), "\n"); message[0] != "" {
				list[i].failure = "Go rejects it: " + message[min(1, len(message)-1)]
			}
		}
	}
	return executable, err
}

// slowdown is how much longer than the limit a checked or unlucky build may run.
const slowdown = 20

func judge(executable *batch.Batch, p Program, modes []string, variants []variant, timeout time.Duration) (r Result, err error) {
	r = Result{Program: p, StockFails: variants[0].failure}
	if r.StockFails != "" {
		return r, nil
	}
	for _, v := range variants {
		r.Sources = append(r.Sources, string(v.source))
	}
	if r.Expected, err = executable.Run(variants[0].name, timeout); err != nil || r.Expected.Crashed() {
		r.StockFails = "it crashes or runs too long: " + firstLine(r.Expected.Stderr)
		return r, err
	}
	for i, v := range variants[1:] {
		difference := v.failure
		if difference == "" {
			got, err := executable.Run(v.name, slowdown*timeout)
			if err != nil {
				return r, err
			}
			if got.Status != r.Expected.Status || got.Stdout != r.Expected.Stdout || got.Stderr != r.Expected.Stderr {
				difference = fmt.Sprintf("status %d for %d, output equal: %t, timed out: %t; %s",
					got.Status, r.Expected.Status, got.Stdout == r.Expected.Stdout, got.TimedOut, firstLine(got.Stderr))
			}
		}
		if difference != "" {
			r.Differences = append(r.Differences, modes[i+1]+": "+difference)
		}
		r.Fallbacks = append(r.Fallbacks, v.fallbacks...)
	}
	slices.Sort(r.Fallbacks)
	r.Fallbacks = slices.Compact(r.Fallbacks)
	return r, nil
}
