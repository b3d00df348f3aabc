package gogen_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

var update = flag.Bool("update", false, "write the golden files anew")

func TestGoldenBodies(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the golden file is amd64's")
	}
	const golden = "../../testdata/golden/shapes.txt"
	source := compiled(t, "--package-name=lib", "-pta-world=closed", "-ignore-link-errors", "-pta-off=rotate", "../../testdata/golden/shapes.c")
	bodies := strings.Join(regexp.MustCompile(`(?ms)^func [a-z]\w*\(tls .*?^}\n`).FindAllString(source, -1), "\n")
	if *update {
		ctest.Must(0, os.WriteFile(golden, []byte(bodies), 0o644))
	}
	if bodies != string(ctest.Must(os.ReadFile(golden))) {
		t.Errorf("the bodies differ from %s; -update takes them:\n%s", golden, bodies)
	}
}

func TestLoopsTakeTheFormsThatGoCompilesBest(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the forms are amd64's")
	}
	file := ctest.Write(t, "a.c", `int weights[300], signs[300];
		int total(const unsigned char *text, const signed char *steps, int n) {
			int sum = 0;
			for (int i = 0; i < n; i++) sum += weights[text[i] + 1] * signs[steps[i] + 128];
			return sum;
		}`)
	source := compiled(t, "--package-name=lib", "-pta-off=unroll", file)
	wantAll(t, source, ":= uintptr(unsafe.Pointer(&weights))", "for i < ", "uintptr(uint32(int32(*(*uint8)(", "uintptr(int32(*(*int8)(")
}

func TestUsersNamesAreTheirOwn(t *testing.T) {
	file := ctest.Write(t, "a.c", `static int bits, atomic, unsafe;
		volatile int shared;
		int f(int tls, int bp, int va, int r, int copy, int uintptr, int range) { return __builtin_clz(bits++) + shared + atomic++ + unsafe++ + mem + t1; }`)
	source, messages, err := run(t, "--package-name=lib", "-Dmem=3", "-Dt1=4", "-pta-stats", file)
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, messages, "1 optimized, 0 skipped")
	wantAll(t, source, "bits_.Len32", "atomic_.LoadInt32", "tls1 int32", "range1 int32")
}

func TestUndefinedNamesCountOnlyWhereTheyStay(t *testing.T) {
	file := ctest.Write(t, "a.c", "void gone(void), stays(void);\nstatic int off;\nint main(void) { if (off) gone();\nstays(); }")
	if _, _, err := run(t, file); err == nil || !strings.HasSuffix(err.Error(), "a.c:4:1: undefined reference to stays") || strings.Contains(err.Error(), "gone") {
		t.Errorf("got %v", err)
	}
}

// In an interpreter, Go would store the variables of the dispatch in each turn.
func TestInterpreterSavesItsVariablesAroundCalls(t *testing.T) {
	var cases strings.Builder
	for opcode := range 40 {
		operand := "*pc++ * 3"
		if opcode%8 == 0 {
			operand = "slow(rare)"
		}
		fmt.Fprintf(&cases, "case %d: total += %s; break;\n", opcode, operand)
	}
	file := ctest.Write(t, "a.c", "int slow(int);\nint run(char *pc, int rare) { int total = 0;\nfor (;;) switch (*pc++) {\n"+cases.String()+"default: return total; } }")
	flags := []string{"--package-name=lib", "-ignore-link-errors", file}
	wantAll(t, compiled(t, flags...), "= saved_", "&saved_pc")
	if out := compiled(t, append(flags, "-pta-off=registers")...); strings.Contains(out, "saved_") {
		t.Error(out)
	}
}

func TestCopyBehindWrappersIsOneLoad(t *testing.T) {
	_, body, _ := strings.Cut(compiled(t, "../../testdata/rewrites/idioms.c"), "\nfunc unaligned(")
	body, _, _ = strings.Cut(body, "\n}")
	if strings.Count(body, "*(*uint32)") != 1 || strings.Contains(body, "(tls,") || strings.Contains(body, "bp") {
		t.Error(body)
	}
}
