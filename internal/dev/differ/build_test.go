package differ

import (
	"os"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/randprog/language"
)

func withLayoutFlag(t *testing.T) Program {
	file := ctest.Write(t, "main.c", "int main(void) { return 0; }\n")
	return Program{Args: []string{file}, Flags: []string{language.GCCLayoutFlag}}
}

func TestLayoutFlagIsNoFault(t *testing.T) {
	v := Runner{}.translate(t.TempDir(), withLayoutFlag(t), "levpa")
	if v.failure != "" {
		t.Error(v.failure)
	}
}

func TestLayoutFlagIsDroppedOnlyIfUnknown(t *testing.T) {
	for _, test := range []struct{ refusal, want string }{
		{"unknown flag; levcc -h lists them", "ran without it"},
		{"internal error", "internal error"},
	} {
		script := strings.NewReplacer("FLAG", language.GCCLayoutFlag, "REFUSAL", test.refusal).Replace(`#!/bin/sh
case "$*" in
*FLAG*) echo "FLAG: REFUSAL" ;;
*) echo "ran without it" ;;
esac
exit 1
`)
		levcc := ctest.Write(t, "levcc", script)
		err := os.Chmod(levcc, 0o755)
		if err != nil {
			t.Fatal(err)
		}
		v := Runner{Levcc: levcc}.translate(t.TempDir(), withLayoutFlag(t), "levpa")
		if !strings.HasSuffix(v.failure, test.want) {
			t.Errorf("after %q the failure is %q, want %q", test.refusal, v.failure, test.want)
		}
	}
}
