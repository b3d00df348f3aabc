package pass

import (
	"flag"
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
)

var update = flag.Bool("update", false, "write the golden files anew")

func TestGoldenBodies(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the golden file is amd64's")
	}
	const golden = "../testdata/golden/shapes.txt"
	source := compiled(t, "--package-name=lib", "-pta-world=closed", "-ignore-link-errors", "-pta-off=rotate", "../testdata/golden/shapes.c")
	bodies := strings.Join(regexp.MustCompile(`(?ms)^func [a-z]\w*\(tls .*?^}\n`).FindAllString(source, -1), "\n")
	if *update {
		ctest.Must(0, os.WriteFile(golden, []byte(bodies), 0o644))
	}
	if bodies != string(ctest.Must(os.ReadFile(golden))) {
		t.Errorf("the bodies differ from %s; -update takes them:\n%s", golden, bodies)
	}
}

func TestGoIsFitForReview(t *testing.T) {
	source := compiled(t, ctest.Must(ctest.Must(corpus.Open(t.TempDir())).Lua()).Sources...)
	if formatted := ctest.Must(format.Source([]byte(source))); strings.TrimSpace(string(formatted)) != strings.TrimSpace(source) {
		t.Error("gofmt would change the file")
	}
	wantAll(t, source, "// Inlined or copied into ")
	for _, body := range regexp.MustCompile(`(?ms)^func \w+\(tls .*?^}\n`).FindAllString(source, -1) {
		if found := regexp.MustCompile(`libc\.\w+From\w+\(|_, _ =|defer tls`).FindString(body); found != "" {
			t.Fatalf("%s in\n%s", found, body)
		}
		for _, jump := range regexp.MustCompile(`goto (\w+)\n\s*(\w+):`).FindAllStringSubmatch(body, -1) {
			if jump[1] == jump[2] {
				t.Fatalf("a jump to the next line, %s, in\n%s", jump[1], body)
			}
		}
	}
}

func messagesOf(t *testing.T, args ...string) (string, error) {
	task, out := newTask(append(args, "-o", filepath.Join(t.TempDir(), "out.go"))...)
	err := task.Main()
	return out.String(), err
}

func TestUsersNamesAreTheirOwn(t *testing.T) {
	file := ctest.Write(t, "a.c", `static int bits, atomic, unsafe;
		volatile int shared;
		int f(int tls, int bp, int va, int r, int copy, int uintptr, int range) { return __builtin_clz(bits++) + shared + atomic++ + unsafe++ + mem + t1; }`)
	out := ctest.Must(messagesOf(t, "--package-name=lib", "-Dmem=3", "-Dt1=4", "-pta-stats", file))
	wantAll(t, out, "1 optimized, 0 skipped")
	wantAll(t, compiled(t, "--package-name=lib", "-Dmem=3", "-Dt1=4", file), "bits_.LeadingZeros64", "atomic_.LoadInt32", "tls1 int32", "range1 int32")
}

func TestUndefinedNamesCountOnlyWhereTheyStay(t *testing.T) {
	file := ctest.Write(t, "a.c", "void gone(void), stays(void);\nstatic int off;\nint main(void) { if (off) gone();\nstays(); }")
	if _, err := messagesOf(t, file); err == nil || !strings.HasSuffix(err.Error(), "a.c:4:1: undefined reference to stays") || strings.Contains(err.Error(), "gone") {
		t.Errorf("got %v", err)
	}
}

// In an interpreter, Go would store the variables of the dispatch in each turn.
func TestInterpreterSavesItsVariablesAroundCalls(t *testing.T) {
	var cases strings.Builder
	for opcode := range 40 {
		fmt.Fprintf(&cases, "case %d: total += %s; break;\n", opcode, map[bool]string{false: "*pc++ * 3", true: "slow(rare)"}[opcode%8 == 0])
	}
	file := ctest.Write(t, "a.c", "int slow(int);\nint run(char *pc, int rare) { int total = 0;\nfor (;;) switch (*pc++) {\n"+cases.String()+"default: return total; } }")
	flags := []string{"--package-name=lib", "-ignore-link-errors", file}
	wantAll(t, compiled(t, flags...), "= saved_", "&saved_pc")
	if out := compiled(t, append(flags, "-pta-off=registers")...); strings.Contains(out, "saved_") {
		t.Error(out)
	}
}

func TestCopyBehindWrappersIsOneLoad(t *testing.T) {
	_, body, _ := strings.Cut(compiled(t, "../testdata/rewrites/idioms.c"), "\nfunc unaligned(")
	if body, _, _ = strings.Cut(body, "\n}"); strings.Count(body, "*(*uint32)") != 1 || strings.Contains(body, "(tls,") || strings.Contains(body, "bp") {
		t.Error(body)
	}
}
