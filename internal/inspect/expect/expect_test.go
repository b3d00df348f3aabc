package expect_test

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/pass"
)

func TestMain(m *testing.M) { batch.Main(m) }

func check(args ...string) (assertions []pass.Assertion, printed string, err error) {
	var out strings.Builder
	assertions, err = pass.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc"}, args...), &out, &out, nil).Check()
	return assertions, out.String(), err
}

func TestLaterPassesDoNotMislead(t *testing.T) {
	for _, name := range []string{"accesses.c", "loops.c", "program.c"} {
		file := filepath.Join("testdata", name)
		assertions, _, err := check(file)
		if err != nil {
			t.Fatal(err)
		}
		lines := map[int]bool{}
		for _, a := range assertions {
			if !strings.HasPrefix(a.Kind, "+") {
				lines[a.Line] = true
			}
			if a.Verdict != "ok" {
				t.Error(a)
			}
		}
		if want := strings.Count(string(ctest.Must(os.ReadFile(file))), "// levcc:"); len(lines) != want {
			t.Errorf("%s: %d lines were checked, want %d", file, len(lines), want)
		}
	}
}

// checkFiles writes the files into a new working directory, and returns all that levcc check prints there, or its error.
func checkFiles(t *testing.T, files map[string]string, args string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		ctest.Must(0, os.MkdirAll(filepath.Dir(name), 0o755))
		ctest.Must(0, os.WriteFile(name, []byte(text), 0o644))
	}
	assertions, printed, err := check(strings.Fields(args)...)
	if err != nil {
		return "error: " + err.Error()
	}
	for _, a := range assertions {
		printed += a.String() + "\n"
	}
	return printed
}

// wantLines takes a pattern for each line, in which "..." stands for any text.
func wantLines(t *testing.T, text string, patterns ...string) {
	t.Helper()
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(patterns, "\n")), `\.\.\.`, ".*")
	if !regexp.MustCompile("^" + pattern + "\n?$").MatchString(text) {
		t.Errorf("got\n%s\nwant\n%s", text, strings.Join(patterns, "\n"))
	}
}

func checkSource(t *testing.T, source string, patterns ...string) {
	t.Helper()
	wantLines(t, checkFiles(t, map[string]string{"a.c": source}, "a.c"), patterns...)
}

func TestFailuresSayWhy(t *testing.T) {
	checkSource(t, `struct pair { int a, b; };
int f(int *p, int *q) {
	*p = 0; // levcc: store stays, store shrinks
	*p = 1; // levcc: store goes // +stores
	int x = *q;
	*p = 2; // levcc: store shrinks
	struct pair local;
	local.a = x; // levcc: store stays
	x += local.a;
	return x + *p + *p; // levcc: 1 load goes, 3 loads go, loads go // -loads
}`,
		"a.c:3: store stays: FAIL (removed store to *p...[stores])",
		"a.c:3: store shrinks: FAIL (removed store to *p...)",
		"a.c:4: store goes: FAIL (store to *p stays...load of *q at a.c:5)",
		"a.c:4: +stores: FAIL (store to *p stays...load of *q at a.c:5)",
		"a.c:6: store shrinks: FAIL (store to *p keeps its size)",
		"a.c:8: store stays: FAIL (store to local.a is gone: a.c:7: split local into scalars [scalars])",
		"a.c:10: 1 load goes: FAIL (2 of 2; removed load of *p...)",
		"a.c:10: 3 loads go: FAIL (2 of 2; ...)",
		"a.c:10: loads go: ok (...)",
		"a.c:10: -loads: FAIL (removed load of *p...)")
}

func TestNothingPassesVacuously(t *testing.T) {
	checkSource(t, `void take(int *);
int f(int *p, int n) { take(&n); // levcc: store stays
	int x = 1; // levcc: store goes, 0 loads go, call stays, loop goes
	// levcc: store stays
	// -stores
	*p = x;
	return x;
}
void g(int *p) {
	__asm__("rdtsc");
	*p = 1; // levcc: store stays
}`,
		"a.c:2: store stays: FAIL (this line has no store in memory)",
		"a.c:3: store goes: FAIL (this line has no store in memory)",
		"a.c:3: 0 loads go: FAIL (this line has no load in memory)",
		"a.c:3: call stays: FAIL (this line has no call)",
		"a.c:3: loop goes: FAIL (this line has no loop...)",
		"a.c:4: store stays: FAIL (this line has no store; the comment belongs on the line of the code)",
		"a.c:5: -stores: FAIL (this line has no code)",
		"a.c:11: store stays: FAIL (g is not analyzed: ...)")
}

func TestOnlyCommentsCount(t *testing.T) {
	const source = `const char *s = "// levcc: load goes", *u = "\" /* +loads */ \
// levcc: no";
char quote = '"'; // -1
void f(int *p) { // +nonesuch
	/* levcc: store goes */ *p = '\''; // a comment \
	levcc: that goes on
	// *p = 2; // levcc: store goes
	*p = 3; /** levcc: store stays **/ // why not // -stores
}`
	for _, end := range []string{"\n", "\r\n"} {
		checkSource(t, "\ufeff// flags: -pta=basic"+end+strings.ReplaceAll(source, "\n", end),
			"a.c:6: store goes: ok (...)", "a.c:9: store stays: ok (...)", "a.c:9: -stores: ok (...)")
	}
}

func TestSkippedArms(t *testing.T) {
	files := map[string]string{"a.c": `void f(int *p) {
#if 0
	no C // levcc: nor this
#elif defined ONE
	*p = 1; // levcc: store goes
#  ifdef ABSENT
	*p = 1; // levcc: store stays
#  endif
#else
	*p = 2; // +stores
#endif
	*p = 3; // levcc: store stays
}`}
	wantLines(t, checkFiles(t, files, "a.c"), "a.c:10: +stores: ok (...)", "a.c:12: store stays: ok (...)")
	wantLines(t, checkFiles(t, files, "-DONE a.c"), "a.c:5: store goes: ok (...)", "a.c:12: store stays: ok (...)")
}

func TestHeadersAndDatabases(t *testing.T) {
	files := map[string]string{
		"set.h": `#ifndef SET_H
#define SET_H
static inline void set(int *p) {
	*p = 1; // levcc: 1 store goes
	*p = 2; // levcc: store goes
}
#endif`,
		"a.c":     "#include \"set.h\"\n#include \"set.h\"\nvoid a(int *p) { set(p); *p = 3; }",
		"sub/b.c": "#include \"../set.h\"\nvoid b(int *p) { set(p); }",
		"compile_commands.json": `[{"directory": ".", "file": "a.c", "command": "cc -c a.c"},
			{"directory": "sub", "file": "b.c", "command": "cc -c b.c"}]`,
	}
	wantLines(t, checkFiles(t, files, "a.c"), "...set.h:4: 1 store goes: ok (...)", "...set.h:5: store goes: ok (...)")
	for _, args := range []string{"a.c sub/b.c", "-p ."} {
		wantLines(t, checkFiles(t, files, args), "...set.h:4: 1 store goes: ok (1 of 1; ...)", "...set.h:5: store goes: FAIL (...)")
	}
}

func TestModesAndFlags(t *testing.T) {
	files := map[string]string{"a.c": `// flags: -pta-off=inline,specialize,propagate
int a, b, c;
static int f(int *p, int *q) {
	*p = 1;
	*q = 2; // -inline
	return *p; // +loads !basic !levpa
}
int main(void) { return f(&a, &b) + f(&c, &b); } // levcc: calls stay`}
	wantLines(t, checkFiles(t, files, "a.c"), "a.c:5: -inline: ok (...)",
		"a.c:6: +loads: ok (...)", "a.c:6: +loads !basic: ok (...)", "a.c:6: +loads !levpa: FAIL (removed load of *p...)", "a.c:8: calls stay: ok (...)")

	files["a.c"] = strings.Replace(files["a.c"], "flags:", "flags: -pta=basic", 1)
	for args, want := range map[string]string{"a.c": "+loads: FAIL", "-pta=levpa a.c": "+loads: ok"} {
		if got := checkFiles(t, files, args); !strings.Contains(got, want) {
			t.Errorf("%s: no %q in\n%s", args, want, got)
		}
	}
}

func TestAssertionsShareAFile(t *testing.T) {
	checkSource(t, `void STRICT_MUSTALIAS(void *, void *), EXPECTEDFAIL_STRICT_MUSTALIAS(void *, void *), MUSTALIAS(void *, void *);
int a, b, NOALIAS(void *, void *);
static void compare(int *p, int *q) {
	MUSTALIAS(p, q);
	STRICT_MUSTALIAS(p, q);
	EXPECTEDFAIL_STRICT_MUSTALIAS(p, q);
}
void f(int *p) {
	*p = 1; // levcc: store goes
	NOALIAS(&a, &b);
	STRICT_MUSTALIAS(p, p);
	STRICT_MUSTALIAS(&a, &b);
	*p = 2; // levcc: store stays
	compare(&a, &a);
	compare(&b, &a);
}`,
		"a.c:4: MUSTALIAS: ok (may)", "a.c:5: STRICT_MUSTALIAS: FAIL (may)", "a.c:6: EXPECTEDFAIL_STRICT_MUSTALIAS: xfail (may)",
		"a.c:9: store goes: ok (...)", "a.c:10: NOALIAS: ok (no)", "a.c:11: STRICT_MUSTALIAS: ok (must)", "a.c:12: STRICT_MUSTALIAS: FAIL (no)",
		"a.c:13: store stays: ok (...)")
}

func TestNothingToCheck(t *testing.T) {
	files := map[string]string{"a.c": "// flags: -O2\nint a(void) { return -1; } // -1", "b.c": "void b(int *p) { *p = 1; } // levcc: store stays"}
	wantLines(t, checkFiles(t, files, "a.c"), "a.c: warning: nothing to check...")
	wantLines(t, checkFiles(t, files, "a.c b.c"), "b.c:1: store stays: ok (...)")
}

func TestBadInput(t *testing.T) {
	const code = "\nvoid f(int *p) { *p = 1; } "
	for source, want := range map[string]string{
		code + "// levcc:":                               `a.c:2: "" is no expectation: write it like...`,
		code + "// levcc: store goes,":                   `a.c:2: "" is no expectation...`,
		code + "// levcc: the store goes away":           `a.c:2: "the store goes away" is no expectation...`,
		code + "// levcc: write goes":                    `a.c:2: ..."write" is not load, store, call or loop`,
		code + "// levcc: store dies":                    `a.c:2: ..."dies" is not goes, stays or shrinks`,
		code + "// levcc: load shrinks":                  "a.c:2: ...only a store shrinks",
		code + "// levcc: -1 stores go":                  `a.c:2: ..."-1" is no count`,
		code + "// +stores !fast":                        "a.c:2: !fast names no mode...",
		"#line 7" + code + "// levcc: store stays":       "a.c:2: ...after a #line directive",
		"// flags: -pta-stats=out" + code + "// -stores": "a.c:1: -pta-stats=out belongs on the command line...",
		"// flags: -exec true" + code + "// -stores":     "a.c:1: -exec belongs on the command line...",
		"// flags: -pta-off=all" + code + "// -stores":   `a.c:1: -pta-off=all: unknown value "all"...`,
		"// flags: -pta=none" + code + "// -stores":      "a.c:1: -pta needs one analysis here",
	} {
		checkSource(t, source, "error: "+want)
	}
	files := map[string]string{"a.c": "// flags: -pta=basic\nint a; // -stores", "b.c": "// flags: -pta=sfs\nint b; // -stores"}
	wantLines(t, checkFiles(t, files, "a.c b.c"), "error: b.c:1: these flags differ from those of a.c...")
}
