package main

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// verdict is how one test ended. A skipped test has not passed.
type verdict struct {
	Name   string
	Passed bool
	Log    string
	// Output is a digest of what the test printed, if the two sides must print the same.
	Output string
}

// parseAutomake reads the output of make -w check. A test's name starts with its directory.
func parseAutomake(output string) []verdict {
	entering := regexp.MustCompile(`^make\S*: Entering directory '(.*)'`)
	ending := regexp.MustCompile(`^(PASS|XFAIL|FAIL|XPASS|SKIP|ERROR): (.+)`)
	var verdicts []verdict
	var top, dir string
	inLogs := false
	for line := range strings.Lines(output) {
		if m := entering.FindStringSubmatch(line); m != nil {
			if top == "" {
				top = m[1]
			}
			dir = strings.TrimPrefix(strings.TrimPrefix(m[1], top), "/")
			inLogs = false
		}
		// After a failure, the logs of the directory's tests follow, and repeat their verdicts.
		if strings.HasPrefix(line, ".. contents::") {
			inLogs = true
		}
		if m := ending.FindStringSubmatch(line); m != nil && !inLogs {
			verdicts = append(verdicts, verdict{Name: path.Join(dir, m[2]), Passed: m[1] == "PASS" || m[1] == "XFAIL"})
		}
	}
	return merged(verdicts)
}

func parseCTest(output string) []verdict {
	return matching(output, `(?m)^ *\d+/\d+ Test +#\d+: (.+?) \.+ *(Passed|\*\*\*|\w)`, "Passed")
}

func parseMeson(output string) []verdict {
	return matching(output, `(?m)^ *\d+/\d+ (.+?) +(OK|EXPECTEDFAIL|FAIL|UNEXPECTEDPASS|SKIP|TIMEOUT|ERROR|INTERRUPT) +[\d.]+s`, "OK", "EXPECTEDFAIL")
}

// matching returns a verdict for each match of a pattern, whose groups are a name and an ending.
func matching(output, pattern string, goodEndings ...string) []verdict {
	var verdicts []verdict
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(output, -1) {
		verdicts = append(verdicts, verdict{Name: m[1], Passed: slices.Contains(goodEndings, m[2])})
	}
	return merged(verdicts)
}

// merged leaves one verdict for each name, which passes if all of that name do.
func merged(verdicts []verdict) []verdict {
	var list []verdict
	for _, v := range verdicts {
		if i := indexOf(list, v.Name); i >= 0 {
			list[i].Passed = list[i].Passed && v.Passed
		} else {
			list = append(list, v)
		}
	}
	return list
}

func indexOf(verdicts []verdict, name string) int {
	return slices.IndexFunc(verdicts, func(v verdict) bool { return v.Name == name })
}
