package main

import "strings"

// buildSystem is a way to build a library and to run its tests.
type buildSystem struct {
	name string
	// prepare is a script that runs once on the fetched source, and compiles nothing.
	prepare string
	// setup is the command that configures a build, if any. The options follow it, or else make.
	setup string
	// crossOptions, if any, tell setup about a target.
	crossOptions func(target) string
	// make builds a goal, and goals are those that build the library and its test programs.
	make  string
	goals []string
	// suite, if any, runs the tests, and parse finds their verdicts in what it prints.
	suite string
	parse func(output string) []verdict
}

func plainMake() buildSystem {
	return buildSystem{name: "make", make: "make -j2", goals: []string{""}}
}

func autotools() buildSystem {
	return buildSystem{
		name:    "Autotools",
		prepare: "test -x configure || autoreconf -fi",
		setup:   "./configure",
		make:    "make -j2",
		// With no logs to make, check builds the test programs and runs none.
		goals: []string{"", "check TEST_LOGS="},
		suite: "make -k -w check VERBOSE=1",
		parse: parseAutomake,
	}
}

func cmake() buildSystem {
	return buildSystem{
		name:         "CMake",
		setup:        "cmake -S . -B _build",
		crossOptions: func(t target) string { return t.cmakeOptions },
		make:         "make -j2 -C _build",
		goals:        []string{""},
		suite:        "ctest --test-dir _build --output-on-failure",
		parse:        parseCTest,
	}
}

func meson() buildSystem {
	return buildSystem{
		name:  "Meson",
		setup: "meson setup _build",
		make:  "ninja -j2 -C _build",
		goals: []string{"all meson-test-prereq"},
		// Meson's limit of 30 seconds a test is meant for native code on an idle machine.
		suite: "meson test -C _build --no-rebuild --print-errorlogs --num-processes 2 --timeout-multiplier 10",
		parse: parseMeson,
	}
}

// commands returns the steps that build the goals, or the default ones if there are none.
func (b buildSystem) commands(options string, goals []string, t target) []string {
	if len(goals) == 0 {
		goals = b.goals
	}
	if b.crossOptions != nil {
		options += " " + b.crossOptions(t)
	}
	options = strings.TrimSpace(options)
	var steps []string
	if b.setup != "" {
		steps = append(steps, b.setup+" "+options)
		options = ""
	}
	for _, goal := range goals {
		steps = append(steps, b.make+" "+strings.TrimSpace(options+" "+goal))
	}
	return steps
}
