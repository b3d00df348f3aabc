package main

import (
	"strings"
	"testing"
)

func passing(names ...string) outcome {
	var o outcome
	for _, name := range names {
		o.Verdicts = append(o.Verdicts, verdict{Name: name, Passed: true, Log: name + ".log"})
	}
	return o
}

func TestReport(t *testing.T) {
	gcc := passing("same", "broken", "differs", "gone", "never")
	gcc.Verdicts[4].Passed = false
	levcc := passing("same", "broken", "differs")
	levcc.Verdicts[1].Passed = false
	levcc.Verdicts[2] = verdict{Name: "differs", Passed: true, Log: "other.log", Output: "other"}
	rows := []row{
		{library{name: "a", system: cmake(), note: "a note"}, "1.0", gcc, levcc},
		{library{name: "b", system: meson()}, "2", passing("x"), outcome{Problems: []string{"no build"}}},
		{library{name: "c", system: plainMake()}, "3", outcome{Problems: []string{"no source"}}, outcome{}},
	}
	const want = `| library | version | build system | tests that pass with gcc | with levcc | notes |
|---|---|---|--:|--:|---|
| a | 1.0 | CMake | 4 of 5 | 1 of 4 | a note |
| b | 2 | Meson | 1 of 1 | 0 of 1 |  |
| c | 3 | make | fails | not tried |  |

- a with gcc: never does not pass: never.log
- a with levcc: broken fails: broken.log
- a with levcc: differs prints other.log, not differs.log
- a with levcc: gone is missing: same.log
- b with levcc: no build
- c with gcc: no source
`
	if got := report(rows, target{}); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	for _, r := range rows {
		if !r.fails() {
			t.Errorf("%s does not fail", r.name)
		}
	}
}

func TestFailureOnBothSidesIsTolerated(t *testing.T) {
	both := passing("good", "bad")
	both.Verdicts[1].Passed = false
	if (row{gcc: both, levcc: both}).fails() {
		t.Error("the row fails")
	}
}

func TestBuiltOnly(t *testing.T) {
	got := report([]row{{gcc: passing("x", "y"), levcc: passing("x")}}, target{goos: "windows", goarch: "amd64"})
	if !strings.Contains(got, "| built only: 2 of 2 | built only: 1 of 2 |") {
		t.Error(got)
	}
}

func TestUpstreamVersion(t *testing.T) {
	for version, want := range map[string]string{"1.2.4-0.2+deb12u1\n": "1.2.4", "2:1.0-rc1-3": "1.0-rc1", "55": "55"} {
		if got := upstreamVersion(version); got != want {
			t.Errorf("%q: got %s, want %s", version, got, want)
		}
	}
}
