// Command difftest builds C programs with stock ccgo and with levcc, runs them,
// and reports any difference in output or exit status.
//
//	go run ./internal/dev/difftest [flags] [DIR|FILE...] [-- CCGO FLAGS]
//
// Each C file in a DIR is a program, and so is each directory in it.
package main

import (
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
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "difftest:", err)
		os.Exit(1)
	}
}

// programsPerBatch bounds the size of one executable.
const programsPerBatch = 100

func run() error {
	modes := flag.String("modes", "levpa", "comma-separated modes; MODE+FLAG adds -pta-FLAG, as in levpa+verify")
	csmith := flag.Int("csmith", 0, "test this many Csmith programs")
	generated := flag.Int("generate", 0, "test this many programs from internal/dev/randprog")
	seed := flag.Uint64("seed", 1, "the first seed")
	timeout := flag.Duration("timeout", time.Second, "time limit for a run under stock ccgo")
	keep := flag.String("keep", "", "write the random programs to this `directory`")
	verbose := flag.Bool("v", false, "also list the programs that stock ccgo fails, and every fallback")
	flag.Parse()
	// Translation makes much garbage and keeps little.
	debug.SetGCPercent(800)
	paths, flags := flag.Args(), []string(nil)
	if i := slices.Index(paths, "--"); i >= 0 {
		paths, flags = paths[:i], paths[i+1:]
	}

	work, err := os.MkdirTemp("", "levcc-difftest-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }()
	if *keep == "" {
		*keep = filepath.Join(work, "programs")
	}
	programs, err := differ.Find(paths, flags)
	fromCsmith, csmithErr := differ.Csmith(*keep, *seed, *csmith)
	fromOurs, oursErr := differ.Generate(*keep, *seed, *generated)
	if err := errors.Join(err, csmithErr, oursErr, batch.UseShortcuts(filepath.Join(work, "libc"))); err != nil {
		return err
	}
	if programs = slices.Concat(programs, fromCsmith, fromOurs); len(programs) == 0 {
		return errors.New("no programs; give a directory, -csmith or -generate")
	}

	var total differ.Tally
	for chunk := range slices.Chunk(programs, programsPerBatch) {
		results, err := differ.Compare(work, chunk, strings.Split(*modes, ","), *timeout)
		if err != nil {
			return err
		}
		for _, r := range results {
			total.Add(r)
			fmt.Print(r.Describe(*verbose))
		}
		fmt.Println(total)
	}
	if total.Different > 0 {
		return fmt.Errorf("%d programs differ", total.Different)
	}
	return nil
}
