package language

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// seeds is how many programs of each kind gcc builds.
func seeds() uint64 {
	if os.Getenv("LEVCC_LONG") != "" {
		return 200
	}
	return 4
}

// outputUnderGCC builds and runs a C text.
func outputUnderGCC(t *testing.T, source, flags string) string {
	t.Helper()
	executable := filepath.Join(t.TempDir(), "program")
	gcc := exec.Command("gcc", append(strings.Fields(flags), "-w", "-xc", "-", "-lm", "-o", executable)...)
	gcc.Stdin = strings.NewReader(source)
	out, err := gcc.CombinedOutput()
	if err != nil {
		t.Fatalf("gcc %s: %v\n%s", flags, err, out)
	}
	out, err = exec.Command(executable).CombinedOutput()
	if err != nil {
		t.Fatalf("built with %s: %v\n%s", flags, err, out)
	}
	return string(out)
}

// The second build stops at undefined behaviour, and has other bytes in unset variables.
func TestProgramsHaveOneResultUnderGCC(t *testing.T) {
	const checked = "-O2 -fsanitize=undefined,float-cast-overflow -fno-sanitize-recover=all -ftrivial-auto-var-init=pattern"
	for _, kind := range Kinds() {
		for seed := range seeds() {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				source := Generate(kind, seed).Source
				plain := outputUnderGCC(t, source, "-O0")
				optimized := outputUnderGCC(t, source, checked)
				if plain == "" || plain != optimized {
					t.Errorf("-O0 prints\n%s\nand -O2\n%s", plain, optimized)
				}
			})
		}
	}
}

func TestSeedDecidesProgram(t *testing.T) {
	for _, kind := range Kinds() {
		for seed := range uint64(50) {
			source := Generate(kind, seed).Source
			if source != Generate(kind, seed).Source {
				t.Errorf("%s%d changes from call to call", kind, seed)
			}
			if source == Generate(kind, seed+1).Source {
				t.Errorf("%s%d is also the next seed's program", kind, seed)
			}
			if strings.Contains(source, "long double") {
				t.Errorf("%s%d has a long double, whose size is not gcc's", kind, seed)
			}
		}
	}
}

func TestOnlyMixedBitFieldsAskForGCCLayout(t *testing.T) {
	for seed := range uint64(50) {
		program := Generate(Layouts, seed)
		isMixed := strings.Contains(program.Source, string(mixedBitFields))
		if isMixed != slices.Contains(program.Flags, GCCLayoutFlag) {
			t.Errorf("seed %d has the flags %q; mixed bit-fields: %t", seed, program.Flags, isMixed)
		}
	}
}
