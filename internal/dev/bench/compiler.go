package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/levcc/levcc/internal/dev/corpus"
)

// usage is what one run of levcc took, with its children.
type usage struct {
	wall, cpu time.Duration
	// peak is the largest resident set of one process, in MB.
	peak int64
}

// cost is one run of levcc, with the statistics that it wrote.
type cost struct {
	usage
	stats struct {
		Units    struct{ Total, Read int }
		Pointers struct {
			Functions    float64 `json:"functions_in_full_percent"`
			Dereferences float64 `json:"dereferences_in_full_percent"`
		}
		Heap      struct{ Clones int }
		Fallbacks []struct{ Reason string }
		Time      struct{ Frontend, Analysis, Optimize, Emit, Ccgo float64 } `json:"time_ms"`
	}
}

// timeCompiler runs levcc, and returns context.DeadlineExceeded if it has to stop it.
func (s *settings) timeCompiler(args ...string) (usage, error) {
	ctx, cancel := context.WithTimeout(context.Background(), s.limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, s.levcc, args...)
	// levcc removes its temporary files on an interrupt.
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	start := time.Now()
	out, err := cmd.CombinedOutput()
	if err != nil {
		return usage{}, fmt.Errorf("%w: %s", cmp.Or(ctx.Err(), err), out[max(0, len(out)-2000):])
	}
	u := usage{wall: time.Since(start), cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()}
	if resources, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		u.peak = resources.Maxrss >> 10
	}
	return u, nil
}

func (s *settings) runCompiler(args ...string) (c cost, err error) {
	file := filepath.Join(s.Work, "stats.json")
	c.usage, err = s.timeCompiler(append(args, "-pta-stats="+file)...)
	if err != nil {
		return c, err
	}
	data, err := os.ReadFile(file)
	return c, errors.Join(err, json.Unmarshal(data, &c.stats))
}

// goBuildTime compiles the Go file, with a comment that defeats the build cache.
func goBuildTime(file string) (time.Duration, error) {
	text, err := os.ReadFile(file)
	if err == nil {
		err = os.WriteFile(file, fmt.Appendf(bytes.Clone(text), "// %s\n", time.Now()), 0o644)
	}
	start := time.Now()
	if err == nil {
		err = command("go", "build", "-o", os.DevNull, file)
	}
	return time.Since(start), err
}

// subjects returns the programs to compile, and those only to analyze.
func (s *settings) subjects() (compiled, analyzed []corpus.Program, err error) {
	lua, err := s.Lua()
	compiled = []corpus.Program{s.Zlib(), lua, s.SQLite(), s.QuickJS()}
	for _, project := range []struct {
		name string
		open func() (corpus.Program, error)
	}{{"tcl", s.Tcl}, {"postgresql", s.PostgreSQL}, {"hmmer", s.HMMER}, {"icecast", s.Icecast}, {"sendmail", s.Sendmail}} {
		if err == nil && s.only.MatchString(project.name) {
			var p corpus.Program
			p, err = project.open()
			analyzed = append(analyzed, p)
		}
	}
	cloning, cloningErr := s.Cloning()
	skip := func(p corpus.Program) bool { return !s.picks(p) }
	return slices.DeleteFunc(compiled, skip), slices.DeleteFunc(append(analyzed, cloning...), skip), errors.Join(err, cloningErr)
}

func (s *settings) measureCompiler() error {
	compiled, analyzed, err := s.subjects()
	if err != nil {
		return err
	}
	fmt.Println("| program | mode | total, s | MB | read C | analysis | optimizer | ccgo | Go build | clones | fallbacks | in full |")
	fmt.Println("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for i, p := range slices.Concat(compiled, analyzed) {
		for _, mode := range s.modes {
			// The other modes differ from levpa only before ccgo starts.
			compiles := i < len(compiled) && (mode == stock || mode == "levpa")
			if mode == stock && !compiles {
				continue
			}
			if err := s.printCost(p, mode, compiles); err != nil {
				return fmt.Errorf("%s under %s: %w", p.Name, mode, err)
			}
		}
	}
	return nil
}

func (s *settings) printCost(p corpus.Program, mode string, compiles bool) error {
	output, args := filepath.Join(s.Work, "out.go"), []string{"analyze"}
	if compiles {
		args = []string{"-o", output}
	}
	args = append(args, s.arguments(p, mode)...)
	c, err := s.runCompiler(args...)
	if err == nil && compiles && mode != stock {
		// Statistics cost further analyses, which a plain build does not pay.
		c.usage, err = s.timeCompiler(args...)
	}
	if err != nil {
		return err
	}
	t, backEnd := c.stats.Time, "| |"
	if compiles {
		build, err := goBuildTime(output)
		if err != nil {
			return err
		}
		backEnd = fmt.Sprintf("| %.1f | %.1f", (t.Emit+t.Ccgo)/1000, build.Seconds())
	}
	fmt.Printf("| %s | %s | %.1f | %d ", p.Name, mode, c.wall.Seconds(), c.peak)
	if mode == stock {
		fmt.Printf("| | | %s | | | |\n", backEnd)
		return nil
	}
	full := fmt.Sprintf("%.1f%%", min(c.stats.Pointers.Functions, c.stats.Pointers.Dereferences))
	if units := c.stats.Units; units.Read < units.Total {
		full += fmt.Sprintf(", %d of %d units", units.Read, units.Total)
	}
	fmt.Printf("| %.1f | %.2f | %.1f %s | %d | %d | %s |\n", t.Frontend/1000, t.Analysis/1000, t.Optimize/1000, backEnd, c.stats.Heap.Clones, len(c.stats.Fallbacks), full)
	return nil
}
