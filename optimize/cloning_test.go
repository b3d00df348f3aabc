package optimize_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/randprog"
	"github.com/levcc/levcc/pass"
)

// rewriteCounts returns how often each pass rewrites each position, under a heap model.
func rewriteCounts(t *testing.T, model string, files []string) map[string]int {
	t.Helper()
	var out strings.Builder
	args := append([]string{"levcc", "-pta-remarks", "-pta-dump=c", "-pta-heap=" + model}, files...)
	err := pass.NewTask(runtime.GOOS, runtime.GOARCH, args, &out, &out, nil).Analyze()
	if err != nil || strings.Contains(out.String(), "internal error") {
		t.Fatalf("%v\n%s", err, &out)
	}
	counts := map[string]int{}
	for _, match := range regexp.MustCompile(`(?m)^(\S+): remark: .* \[(\w+) #\d+\]`).FindAllStringSubmatch(out.String(), -1) {
		counts[match[1]+" "+match[2]]++
	}
	return counts
}

// compareCloning fails if cloning on demand makes other rewrites than full cloning does. It
// returns how many of them need clones at all.
func compareCloning(t *testing.T, files ...string) (earned int) {
	t.Helper()
	site := rewriteCounts(t, "site", files)
	onDemand := rewriteCounts(t, "quda", files)
	full := rewriteCounts(t, "full", files)
	for rewrite, count := range full {
		if count > site[rewrite] {
			earned++
			if onDemand[rewrite] < count {
				t.Errorf("%s: made %d times under full, and %d under quda", rewrite, count, onDemand[rewrite])
			}
		}
	}
	for rewrite := range onDemand {
		if strings.HasSuffix(rewrite, " version") && full[rewrite] == 0 {
			t.Errorf("%s: full needs no test at run time", rewrite)
		}
	}
	return earned
}

func TestCloningOnDemandLosesNoRewrite(t *testing.T) {
	t.Run("accessors", func(t *testing.T) {
		if compareCloning(t, "../testdata/rewrites/accessors.c") == 0 {
			t.Error("clones earn nothing")
		}
	})
	t.Run("kernels", func(t *testing.T) {
		earned := 0
		for _, file := range ctest.Must(filepath.Glob("../testdata/kernels/*.c")) {
			earned += compareCloning(t, file)
		}
		if earned == 0 {
			t.Error("clones earn nothing")
		}
	})
	t.Run("containers", func(t *testing.T) {
		const programs = 30
		gainers := 0
		for seed := range uint64(programs) {
			file := ctest.Write(t, fmt.Sprint("containers", seed, ".c"), containerProgram(seed))
			gainers += min(compareCloning(t, file), 1)
		}
		if gainers < programs/2 {
			t.Errorf("clones earn something in only %d programs", gainers)
		}
	})
	t.Run("random", func(t *testing.T) {
		for seed := range uint64(4) {
			compareCloning(t, ctest.Must(randprog.Write(t.TempDir(), seed))...)
		}
	})
}

const containerLibrary = `void *malloc(unsigned long), *calloc(unsigned long, unsigned long), free(void *), abort(void);
int printf(const char *, ...);
struct vector { int length, width, uses; int *cells; int (*scale)(int); };
static int twice(int x) { return 2 * x; }
static int negated(int x) { return -x; }
static int squared(int x) { return x * x; }
static void *allocate(unsigned long n) { void *p = malloc(n); if (!p) abort(); return p; }
static struct vector *make(int n) {
	struct vector *v = allocate(sizeof *v);
	v->length = n;
	v->uses = 0;
	v->scale = twice;
	v->cells = calloc(n, sizeof(int));
	return v;
}
static struct vector *make_longer(int n) { return make(n + 8); }
static void create(struct vector **out, int n) { *out = make(n); }
static int length(struct vector *v) { return v->length; }
static int at(struct vector *v, int i) { return v->cells[i]; }
static void set(struct vector *v, int i, int x) { v->cells[i] = x; }
static void count(struct vector *v) { v->uses++; }
static void copy_cell(struct vector *to, struct vector *from, int i) { set(to, i, at(from, 0)); }
__attribute__((noinline)) static void clear(struct vector *v) { for (int i = 0; i < length(v); i++) set(v, i, 0); }
__attribute__((noinline)) static int sum(struct vector *v) { int s = 0; for (int i = 0; i < length(v); i++) s += at(v, i); return s; }
__attribute__((noinline)) static void spread(struct vector *to, struct vector *from) { for (int i = 0; i < length(to); i++) set(to, i, at(from, 2)); }
static void add_into(struct vector *restrict to, struct vector *from) { for (int i = 0; i < length(to); i++) set(to, i, at(to, i) + at(from, 3)); }
`

// containerProgram returns a program that uses a few vectors through accessors.
func containerProgram(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(list ...string) string { return list[random.IntN(len(list))] }
	names := []string{"a", "b", "c"}
	var text strings.Builder
	text.WriteString(containerLibrary + "int main(int n, char **arguments) {\nint total = 0;\nstruct vector *a, *b, *c;\n")
	for _, name := range names {
		line := pick("X = make(n * 20);", "X = make_longer(n);", "create(&X, n * 30);") + "\n" + pick("X->width = 1;", "X->width = 2;", "X->width = n;")
		text.WriteString(strings.ReplaceAll(line, "X", name) + "\n")
	}
	for range 1 + random.IntN(4) {
		statement := pick(
			"for (int i = 0; i < length(X); i++) set(X, i, at(Y, 1) + i);",
			"for (int i = 0; i < n; i++) { count(X); total += Y->uses; }",
			"for (int i = 0; i < n; i++) copy_cell(X, Y, i);",
			"for (int i = 0; i < n; i++) set(X, 0, at(X, 0) + at(Y, i));",
			"total += at(X, n); clear(Y); total += at(X, n);",
			"set(X, 0, n); total += sum(Y); set(X, 0, total);",
			"total += at(X, 2); set(Y, n, total); total += at(X, 2);",
			"clear(Y); total += X->width;",
			"X->scale = "+pick("negated", "squared")+"; clear(X); total += Y->scale(n);",
			"spread(X, Y);",
			"add_into(X, Y);",
			"total += sum(X);",
		)
		order := random.Perm(len(names))
		text.WriteString(strings.NewReplacer("X", names[order[0]], "Y", names[order[1]]).Replace(statement) + "\n")
	}
	fmt.Fprintf(&text, "return printf(\"%%d %%d\\n\", total, at(%s, n));\n}\n", pick(names...))
	return text.String()
}
