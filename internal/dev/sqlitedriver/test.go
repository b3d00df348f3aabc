package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"time"
)

// slowTests take minutes under -race, and -short does not skip them.
const slowTests = `^TestConcurrentGoroutines$|^TestSingleConn$|^TestIssue118$|^TestRegisteredFunctions$/context_expiring`

// results holds the output of each test that failed, and "" for one that passed.
// Skipped tests are absent.
type results map[string]string

// test runs the driver's quick tests, and fails if one fails under levcc alone.
func (s *settings) test(race bool) error {
	title := "tests"
	if race {
		title += " under -race"
	}
	bySide := map[string]results{}
	for _, side := range s.sides {
		data, err := s.remembered(s.path(side, library()), []string{title, s.tests, s.skip}, func() ([]byte, error) { return s.runTests(side, race) })
		var r results
		err = cmp.Or(err, json.Unmarshal(data, &r))
		if err != nil {
			return err
		}
		bySide[side] = r
		fmt.Printf("%s: %d %s, %d failed %v\n", side, len(r), title, len(r.failed()), r.failed())
	}
	var failures error
	for _, name := range bySide[levcc].failed() {
		if bySide[stock][name] == "" {
			failures = errors.Join(failures, fmt.Errorf("%s: %s fails under levcc, and is not known to under stock ccgo:\n%s", title, name, bySide[levcc][name]))
		}
	}
	return failures
}

func (r results) failed() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r)), func(name string) bool { return r[name] == "" })
}

// runTests gives each test a process, so that a crash hides no other test. It returns results as JSON.
func (s *settings) runTests(side string, race bool) ([]byte, error) {
	binary := s.path(side, "driver.test")
	if _, err := output(s.path(side), "go", "test", "-c", "-mod=mod", "-vet=off", fmt.Sprint("-race=", race), "-o", binary); err != nil {
		return nil, err
	}
	listing, err := output(s.path(side), binary, "-test.list", cmp.Or(s.tests, "."))
	if err != nil {
		return nil, err
	}
	r := results{}
	for _, name := range regexp.MustCompile(`(?m)^Test\w+$`).FindAllString(listing, -1) {
		cmd := exec.Command(binary, "-test.short", "-test.v", "-test.timeout=30m", "-test.skip="+s.skip, "-test.run=^"+name+"$")
		// The race detector otherwise waits a second before each exit.
		cmd.Dir, cmd.Env = s.path(side), append(os.Environ(), "GORACE=atexit_sleep_ms=0")
		start := time.Now()
		if out, err := cmd.CombinedOutput(); err != nil {
			r[name] = fmt.Sprintf("%v\n%.3000s", err, out)
		} else if bytes.Contains(out, []byte("--- PASS: "+name+" ")) {
			r[name] = ""
		}
		if took := time.Since(start); took > 5*time.Second {
			log.Printf("%s: %s took %.0f s", side, name, took.Seconds())
		}
	}
	if len(r) == 0 {
		return nil, fmt.Errorf("no test matches %q", s.tests)
	}
	return json.Marshal(r)
}
