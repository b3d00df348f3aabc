// Command bench measures the programs that levcc makes against gcc -O2 and stock
// ccgo, or with -compile or -growth, levcc itself. docs/performance.md has the method.
//
//	go run ./internal/dev/bench [flags]
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/dev/corpus"
)

type settings struct {
	*corpus.Corpus
	levcc        string
	only         *regexp.Regexp
	modes, flags []string
	// baseline is the mode that the others are compared with.
	baseline     string
	rounds       int
	limit        time.Duration
	instructions bool
	reuse        bool
	benchstat    string
	chart        string
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() error {
	var s settings
	work := flag.String("work", filepath.Join(os.TempDir(), "levcc-bench"), "directory for sources and executables; gcc's and stock ccgo's are reused")
	only := flag.String("run", "", "measure the programs whose name or group matches this `regexp`")
	modes := flag.String("modes", "", "the builds to compare (default gcc,none,basic,levpa; with -libraries, gcc,none,levpa; with -compile, none,andersen,sfs,levpa)")
	flags := flag.String("flags", "", "more flags for levcc")
	compile := flag.Bool("compile", false, "measure compile time and memory instead")
	growth := flag.Bool("growth", false, "measure how compile time and memory grow with generated programs instead")
	libraries := flag.Bool("libraries", false, "measure whole libraries, called from Go, against cgo")
	weigh := flag.String("weigh", "", "switch off each of these `passes`, or all, until a program runs 0.5% more instructions")
	packages := flag.Bool("packages", false, "measure what -pta-api earns on libraries instead")
	flag.DurationVar(&s.limit, "limit", time.Hour, "with -compile or -growth, stop a run of levcc after this long")
	flag.IntVar(&s.rounds, "n", 7, "runs of each program")
	flag.BoolVar(&s.instructions, "instructions", false, "count instructions with valgrind too")
	flag.BoolVar(&s.reuse, "reuse", false, "time the last run's executables again")
	flag.StringVar(&s.benchstat, "benchstat", "", "write every run to this `file` in Go's benchmark format")
	flag.StringVar(&s.chart, "chart", "", "draw the results in this SVG `file`")
	flag.Parse()

	var err error
	s.only, err = regexp.Compile(*only)
	if err != nil {
		return err
	}
	s.Corpus, err = corpus.Open(*work)
	if err != nil {
		return err
	}
	s.levcc = filepath.Join(s.Work, "levcc")
	s.flags = strings.Fields(*flags)
	if err := command("go", "build", "-o", s.levcc, filepath.Join(s.Root, "cmd", "levcc")); err != nil {
		return err
	}
	if *weigh != "" {
		return s.weighPasses(passesToWeigh(strings.Split(*weigh, ",")))
	}
	if *packages {
		return s.measurePackages()
	}
	if *growth {
		return s.measureGrowth()
	}
	if *compile {
		s.modes = strings.Split(cmp.Or(*modes, "none,andersen,sfs,levpa"), ",")
		return s.measureCompiler()
	}
	measure := s.measurePrograms
	s.baseline = stock
	s.modes = strings.Split(cmp.Or(*modes, "gcc,none,basic,levpa"), ",")
	if *libraries {
		measure = s.measureLibraries
		s.baseline = native
		s.modes = strings.Split(cmp.Or(*modes, "gcc,none,levpa"), ",")
	}
	if !slices.Contains(s.modes, s.baseline) || len(s.modes) < 2 || s.rounds < 1 {
		return fmt.Errorf("-modes must include the baseline, %s, and another, and -n must be positive", s.baseline)
	}
	return measure()
}

func command(name string, args ...string) error { return commandIn("", name, args...) }

func commandIn(dir, name string, args ...string) error {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", filepath.Base(name), err, out)
	}
	return nil
}

func (s *settings) picks(p corpus.Program) bool {
	return s.only.MatchString(p.Name) || s.only.MatchString(p.Group)
}
