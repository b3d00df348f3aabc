package main

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

// Every case claims to go, so that one which stays shows in the report.
const sample = `// flags: -pta-world=open
unsigned long strlen(const char *);
void dead_store(int *p, int v) {
	*p = 1; // levcc: store goes
	*p = v;
}
int needed_load(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // levcc: load goes
}
int needed_call(const char *s) {
	return strlen(s); // levcc: call goes
}
void needed_loop(volatile int *p, int n) {
	while (n--) *p = n; // levcc: loop goes
}
`

func TestOnlyTheDeadStoreCountsAsRemoved(t *testing.T) {
	got := report([]group{ctest.Must(compare(ctest.Write(t, "sample.c", sample)))})
	for _, want := range []string{
		"| sample | 4 | 1 | 1 | 0 | 0 | 0 | 0 |",
		"Removed by neither:\n\n- sample: `needed_load`, `needed_call`, `needed_loop`\n",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}
