// Command difftest builds C programs with gcc and with levcc, runs them, and
// reports any difference in output or exit status.
//
//	go run ./internal/dev/difftest [flags] [DIR|FILE...] [-- CCGO FLAGS]
//
// Each C file in a DIR is a program, and so is each directory in it.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/differ"
	"github.com/levcc/levcc/internal/dev/randprog"
	"github.com/levcc/levcc/internal/dev/randprog/language"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "difftest:", err)
		os.Exit(1)
	}
}

// programsPerBatch bounds the size of one executable, and the wait for a report.
const programsPerBatch = 50

type options struct {
	differ.Runner
	csmith, generated int
	seed              uint64
	kinds             []language.Kind
	families          randprog.Choice
	keep              string
	verbose           bool
	paths, flags      []string
}

func parseOptions() *options {
	o := &options{kinds: defaultKinds()}
	modes := flag.String("modes", "levpa", "comma-separated modes, where none is stock ccgo; MODE+FLAG adds -pta-FLAG, as in levpa+verify")
	flag.IntVar(&o.csmith, "csmith", 0, "test this many Csmith programs, not counting those that run long")
	flag.IntVar(&o.generated, "generate", 0, "test this many programs from internal/dev/randprog")
	flag.Func("kind", fmt.Sprint("generate only these comma-separated `kinds` of program: ", programKinds()), func(list string) (err error) {
		o.kinds, err = parseKinds(list, programKinds())
		return err
	})
	flag.Func("with", fmt.Sprint("give every program of kind pointers these comma-separated `families` of statements: ", randprog.Kinds()), func(list string) error {
		kinds, err := parseKinds(list, randprog.Kinds())
		o.families.With = append(o.families.With, kinds...)
		return err
	})
	flag.Func("without", fmt.Sprint("give programs of kind pointers none of these comma-separated `families` of statements: ", randprog.Kinds()), func(list string) error {
		kinds, err := parseKinds(list, randprog.Kinds())
		o.families.Without = append(o.families.Without, kinds...)
		return err
	})
	flag.Uint64Var(&o.seed, "seed", 1, "the first seed")
	flag.DurationVar(&o.Timeout, "timeout", 10*time.Second, "time limit for a run")
	flag.StringVar(&o.Levcc, "levcc", "", "test this `executable`, not the levcc of this checkout")
	race := flag.Bool("race", true, "also run programs that start threads under Go's race detector, in the first mode")
	checkptr := flag.Bool("checkptr", true, "leave Go's pointer checks on under -race")
	flag.StringVar(&o.keep, "keep", "", "write the random programs to this `directory`")
	flag.BoolVar(&o.verbose, "v", false, "also list every dropped program and every fallback")
	flag.Parse()
	o.Modes, o.paths = strings.Split(*modes, ","), flag.Args()
	if i := slices.Index(o.paths, "--"); i >= 0 {
		o.paths, o.flags = o.paths[:i], o.paths[i+1:]
	}
	if *race && *checkptr {
		o.ThreadChecks = batch.RacesAndPointers
	} else if *race {
		o.ThreadChecks = batch.Races
	}
	return o
}

func run() (err error) {
	o := parseOptions()
	// Translation makes much garbage and keeps little.
	debug.SetGCPercent(800)
	o.Work, err = os.MkdirTemp("", "levcc-difftest-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(o.Work) }()
	o.keep = cmp.Or(o.keep, filepath.Join(o.Work, "programs"))
	programs, err := differ.Find(o.paths, o.flags)
	generated, generateErr := o.generate()
	if err := errors.Join(err, generateErr, batch.UseShortcuts(filepath.Join(o.Work, "libc"))); err != nil {
		return err
	}
	programs = append(programs, generated...)
	if len(programs)+o.csmith == 0 {
		return errors.New("no programs; give a directory, -csmith or -generate")
	}

	var total differ.Tally
	for chunk := range slices.Chunk(programs, programsPerBatch) {
		if _, err := o.compare(chunk, &total); err != nil {
			return err
		}
	}
	if err := o.compareCsmith(&total); err != nil {
		return err
	}
	if total.Different > 0 {
		return fmt.Errorf("%d programs differ", total.Different)
	}
	if total.Same == 0 {
		return errors.New("no program could be compared")
	}
	return nil
}

// compare reports on one batch, and returns how many of it had a reference.
func (o *options) compare(programs []differ.Program, total *differ.Tally) (compared int, err error) {
	results, err := o.Compare(programs)
	if err != nil {
		return 0, err
	}
	before := total.NoReference
	for _, r := range results {
		total.Add(r)
		fmt.Print(r.Describe(o.verbose))
	}
	fmt.Println(total)
	return len(programs) - (total.NoReference - before), nil
}

// compareCsmith replaces each dropped program by that of a later seed.
func (o *options) compareCsmith(total *differ.Tally) error {
	seed := o.seed
	fruitless := 0
	for left := o.csmith; left > 0; {
		count := min(left, programsPerBatch)
		programs, err := differ.Csmith(o.keep, seed, count)
		if err != nil {
			return err
		}
		compared, err := o.compare(programs, total)
		if err != nil {
			return err
		}
		fruitless += count
		if compared > 0 {
			fruitless = 0
		} else if fruitless >= programsPerBatch {
			return errors.New("gcc runs none of Csmith's programs")
		}
		seed, left = seed+uint64(count), left-compared
	}
	return nil
}
