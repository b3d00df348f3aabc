package main

import (
	"fmt"
	"slices"
	"strings"
)

// library says how to build and test a Debian source package. Only name and system are required.
type library struct {
	name   string
	system buildSystem
	// dir is where in the package the build and the tests run.
	dir string
	// options go to configure, cmake or meson setup, or to each call of a plain make.
	options string
	// goals are built in place of the build system's default ones, by one call each.
	goals []string
	// steps are further build commands, without shell syntax. They find the files of
	// testdata/NAME in the directory driver.
	steps []string
	// scripts are tests beside those that the build system lists. Plain make lists none, and
	// neither does a rule for check that bypasses Automake's TESTS.
	scripts []script
	// omit names the tests and programs that do not count, and note says why, for the table.
	omit []string
	note string
	// cross has a key for each GOOS that the library can be cross-built for, with further options.
	cross map[string]string
	// otherGoals and otherSteps, if set, replace goals and steps for a system whose programs are only built.
	otherGoals, otherSteps []string
}

// script is a test in the shell, which passes if no command of it fails.
type script struct {
	name, text string
	// compare also demands that both sides print the same.
	compare bool
}

// choose returns the libraries with the names, or else all that can be built for the target.
func choose(names []string, t target) ([]library, error) {
	possible := slices.DeleteFunc(libraries(), func(lib library) bool {
		_, ok := lib.cross[t.goos]
		return t.isCross() && !ok
	})
	if len(names) == 0 {
		return possible, nil
	}
	var known []string
	for _, lib := range possible {
		known = append(known, lib.name)
	}
	var chosen []library
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, fmt.Errorf("no library %s for this target; there are %s", name, strings.Join(known, ", "))
		}
		chosen = append(chosen, possible[i])
	}
	return chosen, nil
}

// buildCommands returns every step of the build, in order.
func (lib library) buildCommands(t target) []string {
	options := lib.options + " " + lib.cross[t.goos]
	if t.builtOnly() && lib.otherGoals != nil {
		return slices.Concat(lib.system.commands(options, lib.otherGoals, t), lib.otherSteps)
	}
	return slices.Concat(lib.system.commands(options, lib.goals, t), lib.steps)
}
