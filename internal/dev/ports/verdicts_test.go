package main

import (
	"slices"
	"testing"
)

func TestParsers(t *testing.T) {
	for _, c := range []struct {
		system buildSystem
		output string
		want   []verdict
	}{
		{autotools(), `make: Entering directory '/tree'
make[1]: Entering directory '/tree/test'
PASS: plain
XFAIL: known
FAIL: broken
SKIP: skipped
# PASS:  1
.. contents:: :depth: 2
FAIL: broken
PASS: a line of its log
make[1]: Entering directory '/tree/sample'
XPASS: plain
`, []verdict{
			{Name: "test/plain", Passed: true}, {Name: "test/known", Passed: true},
			{Name: "test/broken"}, {Name: "test/skipped"}, {Name: "sample/plain"},
		}},
		{cmake(), `      Start  1: plain
 1/10 Test  #1: plain ............................   Passed    0.00 sec
 2/10 Test  #2: a.b ..............................***Failed    0.01 sec
 3/10 Test  #3: crash ............................***Exception: SegFault  0.01 sec
10/10 Test #10: killed ...........................Subprocess aborted***Exception:   0.01 sec
`, []verdict{{Name: "plain", Passed: true}, {Name: "a.b"}, {Name: "crash"}, {Name: "killed"}}},
		{meson(), `1/4 tiny:unit / plain OK              0.01s
2/4 known             EXPECTEDFAIL    0.01s   exit status 1
3/4 twice             OK              0.01s
4/4 twice             TIMEOUT        30.01s   killed by signal 15 SIGTERM
Summary of Failures:
4/4 twice TIMEOUT        30.01s   killed by signal 15 SIGTERM
`, []verdict{{Name: "tiny:unit / plain", Passed: true}, {Name: "known", Passed: true}, {Name: "twice"}}},
	} {
		if got := c.system.parse(c.output); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.system.name, got, c.want)
		}
	}
}
