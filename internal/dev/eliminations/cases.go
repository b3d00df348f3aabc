package main

// This file finds the cases of a file, and what each compiler does with them.

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/levcc/levcc/pass"
)

// group is the cases of one file.
type group struct {
	name  string
	cases []testCase
}

// testCase is a function with one marked line, which has one operation of the class.
type testCase struct {
	function string
	line     int
	// class is store, load, call or loop, and outcome is goes, shrinks or stays.
	class, outcome string
	// byLevcc and byGCC say who removed the operation, or made it smaller if it should shrink.
	byLevcc, byGCC bool
}

func (c testCase) mustStay() bool { return c.outcome == "stays" }

func compare(file string) (group, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return group{}, err
	}
	lines := strings.Split(string(text), "\n")
	cases, err := checkWithLevcc(file, lines)
	if err != nil {
		return group{}, err
	}
	wholeProgram := !strings.Contains(lines[0], "-pta-world=open")
	before, err := compileWithGCC(file, []string{"-O0"}, earlyRTL)
	if err != nil {
		return group{}, err
	}
	after, err := compileWithGCC(file, optimizingFlags(wholeProgram), lateRTL)
	if err != nil {
		return group{}, err
	}
	for i, c := range cases {
		// What the dumps never showed would seem to have gone.
		if before.lacks(c) {
			return group{}, fmt.Errorf("%s:%d: gcc -O0 shows no %s", file, c.line, c.class)
		}
		cases[i].byGCC = after.lacks(c) || c.outcome == "shrinks" && after.sizeOf(c) < before.sizeOf(c)
	}
	name := strings.TrimSuffix(filepath.Base(file), ".c")
	return group{strings.ReplaceAll(name, "_", " "), cases}, nil
}

func checkWithLevcc(file string, lines []string) ([]testCase, error) {
	assertions, err := pass.NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", file}, nil, os.Stderr, nil).Check()
	if err != nil {
		return nil, err
	}
	var cases []testCase
	for _, a := range assertions {
		class, outcome, _ := strings.Cut(a.Kind, " ")
		if !slices.Contains([]string{"goes", "shrinks", "stays"}, outcome) || filepath.Base(a.File) != filepath.Base(file) {
			return nil, fmt.Errorf("%s:%d: cannot ask gcc about %q", a.File, a.Line, a.Kind)
		}
		c := testCase{function: lastFunction(lines[:a.Line]), line: a.Line, class: class, outcome: outcome}
		c.byLevcc = a.Verdict == "ok"
		if c.mustStay() {
			c.byLevcc = !c.byLevcc
		}
		cases = append(cases, c)
	}
	return cases, nil
}

var functionHeading = regexp.MustCompile(`^\w[\w *]*?(\w+)\(.*\{$`)

func lastFunction(lines []string) string {
	for _, line := range slices.Backward(lines) {
		if match := functionHeading.FindStringSubmatch(line); match != nil {
			return match[1]
		}
	}
	return ""
}
