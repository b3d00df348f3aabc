package batch

import (
	"strings"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/ctest"
)

func TestOneRejectedProgramSparesTheOthers(t *testing.T) {
	b := ctest.Must(New(t.TempDir()))
	add := func(heading, body string) string {
		return ctest.Must(b.Add([]byte(heading + "\n\npackage main\n\nfunc main() { " + body + " }\n")))
	}
	good := add("// one", `println("good")`)
	bad := add("// one", "absent()")
	if add("// two", `println("good")`) != good {
		t.Error("equal programs have two names")
	}
	rejected := ctest.Must(b.Build())
	if len(rejected) != 1 || !strings.Contains(rejected[bad], "undefined: absent") {
		t.Errorf("rejected: %q", rejected)
	}
	if got := ctest.Must(b.Run(good, time.Minute)); got.Stderr != "good\n" {
		t.Errorf("the good program gives %+v", got)
	}
}
