package pass

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

// rewritten returns the lines that the passes changed, as "LINE PASS".
func rewritten(t *testing.T, args ...string) map[string]bool {
	out, _ := analyzed(t, append(args, "-pta-remarks")...)
	made := map[string]bool{}
	for _, m := range regexp.MustCompile(`:(\d+):\d+: remark: .* \[(\w+) #`).FindAllStringSubmatch(out, -1) {
		made[m[1]+" "+m[2]] = true
	}
	return made
}

// The IR and memory SSA must be well formed after every pass, under each mode that a file names.
func TestVerifiersAcceptRewrites(t *testing.T) {
	for _, file := range ctest.Must(filepath.Glob("../testdata/rewrites/*.c")) {
		t.Run(filepath.Base(file), func(t *testing.T) {
			text := string(ctest.Must(os.ReadFile(file)))
			args := []string{file}
			first, _, _ := strings.Cut(text, "\n")
			if flags, ok := strings.CutPrefix(first, "// flags: "); ok {
				args = append(args, strings.Fields(flags)...)
			}
			analyzed(t, args...)
			for _, flag := range []string{"-pta=basic", "-pta=steens", "-pta=andersen", "-pta=sfs", "-pta=quda", "-pta-heap=site"} {
				_, mode, _ := strings.Cut(flag, "=")
				if strings.Contains(text, " !"+mode) {
					analyzed(t, append(slices.Clip(args), flag)...)
				}
			}
		})
	}
}

func TestBisectStopsAfterN(t *testing.T) {
	const file = "../testdata/rewrites/loops.c"
	_, all := analyzed(t, file)
	for _, n := range []int{0, 1, all.Rewrites.Total / 2, all.Rewrites.Total - 1} {
		out, stats := analyzed(t, file, fmt.Sprint("-pta-bisect=", n))
		if stats.Rewrites.Total != n || n > 0 && !strings.Contains(out, fmt.Sprintf("#%d]", n)) {
			t.Errorf("-pta-bisect=%d made %d rewrites and said %q", n, stats.Rewrites.Total, out)
		}
	}
}

func TestMissNamesItsBlocker(t *testing.T) {
	out, _ := analyzed(t, "-pta-remarks", "-pta-func=same_object", "../testdata/rewrites/loads.c")
	wantAll(t, out, "loads.c:33:", "missed: load of c stays: it may be written by the store to *q at ../testdata/rewrites/loads.c:32")
}

func TestOnlyCandidatesAreMissedAndOnlyOnce(t *testing.T) {
	file := ctest.Write(t, "a.c", `void other(void);
int first(int *p) { other(); return *p; }
static inline int again(int *p) { int x = *p; other();
	return x + *p; }
int twice(int *p, int *q) { return again(p) + again(q); }
int total;
void promoted(int n) { for (int i = 0; i < n; i++) total += i; }`)
	out, _ := analyzed(t, "-pta-remarks", file)
	misses := regexp.MustCompile(`a\.c:(\d+):\d+: missed: (load|store)`).FindAllStringSubmatch(out, -1)
	if len(misses) != 1 || misses[0][1] != "4" {
		t.Errorf("want one miss, on line 4, in\n%s", out)
	}
}

func TestOtherThreadsGetNoNewStore(t *testing.T) {
	out, _ := analyzed(t, "-pta-dump=c", "-pta-func=never_stores", "-pta-off=inline,unroll", "../testdata/soundness/threads.c")
	if !regexp.MustCompile(`== n;\n\tif \(\w+\) goto (\w+);.*\n\w+:\n(\t.*\n)*\tuntouched = `).MatchString(out) || strings.Count(out, "untouched = ") != 1 {
		t.Errorf("the store has left its branch:\n%s", out)
	}
}

// A function gets a model only if it is the library's.
func TestForeignFunctionsHaveNoModel(t *testing.T) {
	file := ctest.Write(t, "own.c", `void trap(void); int bswap32(int), abs(int);
int g, h;
int main(int n, char **argv) {
	g = 1; abs(n); n += g;
	h = 1; bswap32(n); n += h;
	trap();
	g = 1; return n + g;
}`)
	for flags, want := range map[string][]bool{"-ignore-link-errors": {true, false, true}, "-hide=abs": {false, false, true}} {
		made := rewritten(t, file, flags)
		if got := []bool{made["4 loads"], made["5 loads"], made["7 loads"]}; !slices.Equal(got, want) {
			t.Errorf("%s: loads removed: %v, want %v", flags, got, want)
		}
	}
}

func TestUnlistedFunctionMayStartThreads(t *testing.T) {
	for start, promoted := range map[string]bool{"atexit": true, "_beginthread": false} {
		file := ctest.Write(t, "start.c", "int "+start+`(void (*)(void));
int hits; char data[99];
void worker(void) { for (int i = 0; i < 99; i++)
	if (data[i]) hits++; }
int main(int n, char **argv) { data[n] = 1; `+start+"(worker); return hits; }")
		if rewritten(t, file)["4 promote"] != promoted {
			t.Errorf("with %s, promoted is %t", start, !promoted)
		}
	}
}

func TestSpecializationNamesItsCondition(t *testing.T) {
	out, _ := analyzed(t, "-pta-remarks", "-pta-off=inline", "../testdata/rewrites/specialized.c")
	wantAll(t, out, "copied inner as inner__1 for the call at", "cannot touch *count, which takes ", "count→first")
}

func TestGuardedStoreMovesOnlyIfExclusive(t *testing.T) {
	file := ctest.Write(t, "guarded.c", `static int most;
int raise_to(int n) { int sum = 0; for (int i = 0; i < n; i++) { sum += most; if (i & 1) most = sum; } return sum; }
int main(int n, char **argv) { return raise_to(n); }`)
	for world, stays := range map[string]bool{"closed": false, "open": true} {
		out, _ := analyzed(t, file, "-pta-remarks", "-pta-world="+world)
		wantAll(t, out, "kept most in a variable")
		if strings.Contains(out, "whose stores stay") != stays {
			t.Errorf("in the %s world:\n%s", world, out)
		}
	}
}
