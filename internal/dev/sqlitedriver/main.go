// Command sqlitedriver regenerates modernc.org/sqlite with stock ccgo and with levcc,
// as its maintainer would. It runs the driver's quick tests on both, also under -race,
// and times a mixed database/sql workload. It fails if a test fails under levcc alone.
//
// Run it in the checkout. What it has built or tested in -work is reused until the
// compiler or its flags change.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/dev/corpus"
)

const (
	stock = "stock"
	levcc = "levcc"
)

type settings struct {
	*corpus.Corpus
	sides, steps []string
	// flags are added to levcc's.
	flags       []string
	tests, skip string
	rounds      int
}

func main() {
	log.SetFlags(0)
	s := &settings{}
	work := flag.String("work", filepath.Join(os.TempDir(), "levcc-sqlitedriver"), "where to keep the two copies of the driver")
	steps := flag.String("steps", "generate,test,race,time", "what to do; without generate, the last output is used")
	sides := flag.String("sides", stock+","+levcc, "the compilers")
	flags := flag.String("flags", "", "more flags for levcc")
	flag.StringVar(&s.tests, "run", "", "run only the tests that match")
	flag.StringVar(&s.skip, "skip", slowTests, "leave out the tests that match")
	flag.IntVar(&s.rounds, "rounds", 7, "how often to time each side")
	flag.Parse()
	s.sides = strings.Split(*sides, ",")
	s.steps = strings.Split(*steps, ",")
	s.flags = strings.Fields(*flags)
	var err error
	s.Corpus, err = corpus.Open(*work)
	if err == nil {
		err = s.run()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (s *settings) run() error {
	steps := map[string]func() error{
		"generate": s.generate, "test": func() error { return s.test(false) }, "race": func() error { return s.test(true) }, "time": s.time,
	}
	if slices.ContainsFunc(s.steps, func(name string) bool { return steps[name] == nil }) ||
		slices.ContainsFunc(s.sides, func(name string) bool { return name != stock && name != levcc }) || s.rounds < 1 || flag.NArg() > 0 {
		return errors.New("unknown step, side or argument; -h shows the valid ones")
	}
	var failures error
	for _, name := range s.steps {
		err := steps[name]()
		failures = errors.Join(failures, err)
		if err != nil && name == "generate" {
			break
		}
	}
	return failures
}

// path returns a file of a side's copy of the driver.
func (s *settings) path(side string, parts ...string) string {
	return filepath.Join(append([]string{s.Work, side}, parts...)...)
}

// output runs a command in dir, outside any workspace.
func output(dir string, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = dir
	cmd.Stderr = &complaints
	cmd.Env = append(os.Environ(), "GOWORK=off", "GOFLAGS=-buildvcs=false")
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s %s: %w\n%.4000s", filepath.Base(args[0]), args[1], err, complaints.String())
	} else if complaints.Len() > 0 {
		log.Printf("%.2000s", complaints.String())
	}
	return string(out), err
}

// remembered returns the file that work made from the same input file and words, and
// runs work only if there is none.
func (s *settings) remembered(input string, words []string, work func() ([]byte, error)) ([]byte, error) {
	data, err := os.ReadFile(input)
	if err != nil {
		return nil, err
	}
	file := filepath.Join(s.Work, fmt.Sprintf("%x.kept", sha256.Sum256(fmt.Appendf(data, "%q", words))))
	data, err = os.ReadFile(file)
	if err == nil {
		return data, nil
	}
	data, err = work()
	if err != nil {
		return nil, err
	}
	return data, atomicfile.Write(file, data, 0o644)
}
