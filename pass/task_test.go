package pass

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	ccgo "modernc.org/ccgo/v4/lib"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/goapi"
	"github.com/levcc/levcc/internal/dev/randprog"
	"github.com/levcc/levcc/optimize"
)

const example = "../examples/matrix.c"

func TestNoneIsStockCcgo(t *testing.T) {
	output := filepath.Join(t.TempDir(), "out.go")
	// Stock ccgo cannot translate the carries of that family.
	choice := randprog.Choice{Without: []randprog.Kind{randprog.Loops}}
	args := append(ctest.Must(choice.Write(t.TempDir(), 3)), "-o", output)
	stock := ctest.Must(os.ReadFile(ctest.Must(output, ccgo.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc"}, args...), os.Stdout, os.Stderr, nil).Main())))
	task, _ := newTask(append(args, "-pta=none")...)
	if got := ctest.Must(os.ReadFile(ctest.Must(output, task.Main()))); string(got) != string(stock) {
		t.Error("-pta=none differs from stock ccgo")
	}
}

func TestSameBytesAtAnyParallelism(t *testing.T) {
	sources := ctest.Must(corpus.Open(t.TempDir())).Zlib().Sources
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	first := compiled(t, sources...)
	runtime.GOMAXPROCS(4)
	if compiled(t, sources...) != first {
		t.Error("two compilations of zlib differ")
	}
}

// The differential runner can find a fault only in a pass that its programs reach.
func TestGeneratedProgramsReachEveryPass(t *testing.T) {
	isRetired := func(name string) bool { return name == "switches" }
	missing := slices.DeleteFunc(optimize.Passes(), isRetired)
	for seed := uint64(1); seed <= 40 && len(missing) > 0; seed++ {
		_, stats := analyzed(t, ctest.Must(randprog.Write(t.TempDir(), seed))...)
		missing = slices.DeleteFunc(missing, func(name string) bool { return stats.Rewrites.ByPass[name] > 0 })
	}
	if len(missing) > 0 {
		t.Errorf("no rewrite by %v", missing)
	}
}

func TestPackageKeepsItsAPI(t *testing.T) {
	sources := slices.DeleteFunc(ctest.Must(corpus.Open(t.TempDir())).Zlib().Sources, func(file string) bool { return strings.Contains(file, "minigzip") })
	for _, flags := range []string{"--package-name=z", "--package-name=z -eval-all-macros --prefix-external=x_ --prefix-macro=m_ --prefix-field=F -ignore-link-errors -hide adler32"} {
		args := append(strings.Fields(flags), sources...)
		if missing := ctest.Must(goapi.Differences(compiled(t, append(args, "-pta=none")...), compiled(t, args...))); len(missing) > 0 {
			t.Errorf("%s: %d differences, such as\n%s", flags, len(missing), strings.Join(missing[:min(5, len(missing))], "\n"))
		}
	}
}

func TestCommentsAndNamesCarryOver(t *testing.T) {
	file := ctest.Write(t, "lib.c", "#define LIMIT 12\n/* Counts to the limit. */\nint count(int start) { int steps = 0; while (start++ < LIMIT) steps += start; return steps; }\n")
	wantAll(t, compiled(t, "--package-name=lib", file), "Counts to the limit.", "LIMIT = 12", "start int32", "steps")
}

func TestNestedStructKeepsItsName(t *testing.T) {
	file := ctest.Write(t, "lib.c", `struct list { struct item { const int a; int b; } *items; };
		int sum(struct list *l, int n) { int s = 0; while (n--) s += l->items[n].b; return s; }`)
	if differences := ctest.Must(goapi.Differences(compiled(t, "--package-name=lib", "-pta=none", file), compiled(t, "--package-name=lib", file))); len(differences) > 0 {
		t.Error(differences)
	}
}

func TestReadsFromFileSystem(t *testing.T) {
	output := filepath.Join(t.TempDir(), "out.go")
	files := fstest.MapFS{"virtual.c": {Data: []byte("int main(void) { return 6 * 7; }")}}
	err := NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", "-o", output, "virtual.c"}, nil, nil, files).Main()
	wantAll(t, string(ctest.Must(os.ReadFile(ctest.Must(output, err)))), "42")
}

func TestHeadersMayIncludeEachOther(t *testing.T) {
	files := fstest.MapFS{
		"a.h":    {Data: []byte("#ifndef A\n#define A\n#include \"b.h\"\n#endif")},
		"b.h":    {Data: []byte("#pragma once\n#include \"a.h\"\nstatic int x;\nstatic int get(int *p) {\n\treturn *p;\n}")},
		"main.c": {Data: []byte("#include \"a.h\"\n" + strings.Repeat("#include \"b.h\"\n", 300) + "int main(void) { return get(&x); }")},
	}
	answer, err := NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", "main.c"}, nil, nil, files).Query(Question{File: "b.h", Line: 5, Expressions: []string{"p"}})
	wantAll(t, ctest.Must(answer, err).String(), "b.h:5: in get", "x  (global, b.h:3)")
}

func TestWorlds(t *testing.T) {
	file := ctest.Write(t, "test.c", `void NOALIAS(void *, void *);
		static int a, b;
		static void hidden(int *p, int *q) { NOALIAS(p, q); }
		void visible(int *p, int *q) { NOALIAS(p, q); }
		void replaced(void) {}
		int main(void) { hidden(&a, &b); visible(&a, &b); }`)
	for flag, want := range map[string]string{
		"-pta-world=auto": "no no", "-pta-world=open": "no may", "--package-name=lib": "no may", "-hide=replaced": "no may", "-pta-entry=hidden": "may no",
	} {
		if got, _ := answers(flag, file); got != want {
			t.Errorf("%s: %s, want %s", flag, got, want)
		}
	}
}

func TestComparisonHasARowForEachMode(t *testing.T) {
	task, out := newTask("-pta=basic,steens,eagermerge,levpa", example)
	if err := task.Analyze(); err != nil || strings.Count(out.String(), "\n") != 5 {
		t.Fatalf("%v\n%s", err, out)
	}
	wantAll(t, out.String(), "no-alias", "basic", "steens", "eagermerge", "levpa")
}

func TestDumps(t *testing.T) {
	for kind, want := range map[string]string{
		"ir": "multiply(out, a, b)", "pts": "block (line 8) -> {calloc@", "callgraph": "line 32 calls multiply", "c": "multiply(out, a, b) {\n",
		"hct": "in allocate\n  via ../examples/matrix.c:14", "summaries": "may mod {calloc@",
		"callgraph.dot": `"main" -> "multiply"`, "pts.dot": "digraph", "hct.dot": " -> ",
	} {
		out, _ := analyzed(t, "-pta-dump="+kind, example)
		wantAll(t, out, want)
	}
}

func TestCompilationDatabase(t *testing.T) {
	dir := filepath.Dir(ctest.Write(t, "a b.c", "void KIND(void *, void *); int x, y; int main(void) { KIND(&x, &y); }"))
	database := `[{"directory": "` + dir + `", "file": "a b.c", "command": "cc -DKIND=NOALIAS -Wall -c 'a b.c'"}]`
	if got, _ := answers("-p", filepath.Dir(ctest.Write(t, "compile_commands.json", database))); got != "no" {
		t.Errorf("got %q", got)
	}
}

// An object that a released levcc wrote must link in every later one.
func TestLinksObjectOfVersion1(t *testing.T) {
	object := ctest.Write(t, "old.o.go", string(ctest.Must(os.ReadFile("../testdata/objects/version1.txt"))))
	text := compiled(t, object, ctest.Write(t, "main.c", "int answer(int); int main(void) { return answer(20) + 2; }"))
	wantAll(t, text, "return 42")
}

func TestOnlyAnalyzeDumpsFunctionsBeforeInlining(t *testing.T) {
	file := ctest.Write(t, "test.c", "int g; static void set(int *p) { *p = 1; } int main(void) { set(&g); return g; }")
	source, _ := analyzed(t, "-pta-dump=ir", "-pta-func=main", file)
	task, optimized := newTask("-pta-dump=ir", "-pta-func=main", "-o", filepath.Join(t.TempDir(), "out.go"), file)
	ctest.Must(0, task.Main())
	if !strings.Contains(source, "set(&g)") || !strings.Contains(optimized.String(), "g = 1") {
		t.Errorf("levcc analyze shows\n%s\nand a compilation\n%s", source, optimized)
	}
}

func TestQueryOfOnePointerClones(t *testing.T) {
	task, _ := newTask("../examples/matrix.c")
	answer := ctest.Must(task.Query(Question{File: "../examples/matrix.c", Line: 25, Expressions: []string{"out->cells"}}))
	if targets := answer.Pointers[0].Targets; len(targets) != 1 || len(targets[0].CallPath) != 2 {
		t.Errorf("want the one block of product's cells, got %s", answer)
	}
}
