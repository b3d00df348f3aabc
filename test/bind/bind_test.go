// Package bind tests levcc bind as its users see it: the Go tests in testdata call the packages that it writes.
package bind

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
)

func TestMain(m *testing.M) { place.Main(m) }

// withLibrary returns a module with the C of a folder in testdata, and its test in a package of the same name.
func withLibrary(t *testing.T, name string) *place.Place {
	p := place.New(t, nil).InModule()
	for _, file := range []string{"lib.h", "lib.c"} {
		p.Write(file, testdata(name+"/"+file))
	}
	p.Write(name+"/lib_test.go", testdata(name+"/lib_test.go"))
	return p
}

func testdata(name string) string {
	return string(ctest.Must(os.ReadFile(filepath.Join("testdata", name))))
}

func wantInBindings(p *place.Place, dir string, parts ...string) string {
	p.Helper()
	text := string(ctest.Must(os.ReadFile(ctest.Must(filepath.Glob(filepath.Join(p.Dir, dir, "bind_*.go")))[0])))
	for _, part := range parts {
		if !strings.Contains(text, part) {
			p.Errorf("the package lacks %q", part)
		}
	}
	return text
}

func TestForms(t *testing.T) {
	t.Parallel()
	p := withLibrary(t, "forms")
	p.Do("levcc bind -pta-api=lib.h -param dot.a=slice:n -param dot.2=slice:3 -param=count_a.text=string:length -o forms lib.c",
		"warning: print is left out: it takes variable arguments", "vprint is left out", "rotate is left out", "missing is left out: the files do not define it")
	text := wantInBindings(p, "forms", "// Sum calls sum.\n//\n// Adds up the bytes.\n", "// one of two\nconst HALF", "// the last\n\tBLUE",
		"len(data) is passed as size", "out is C memory, since its length is not known",
		"- SHIFTED (", "- MISUSED (", "- LIST (", "- OPENING (", "- BLOCK (", "- HERE (", "- CALLS (", "- ENDLESS (")
	for _, part := range []string{"\n//go:", "+build", "INT32_MAX"} {
		if strings.Contains(text, part) {
			t.Errorf("the package has %q", part)
		}
	}
	p.Do("go vet ./...")
	p.Do("go test ./forms", "ok")
	p.Do("go test -race ./forms", "ok")
	p.WantNoTemporaries()
}

func TestWhatKeepsAPointerGetsNoMemoryOfGo(t *testing.T) {
	t.Parallel()
	p := withLibrary(t, "keeps")
	p.Do("levcc bind -pta-api=lib.h -o keeps lib.c")
	wantInBindings(p, "keeps", "data is C memory: lib.c:20 stores it in kept.\nfunc KeepInCallee(", "lib.c:33 stores it in h->data.", "lib.c:54 frees it.",
		"lib.c:56 returns a pointer into it.")
	p.Do("go test ./keeps", "ok")
}

func TestDoubtfulLengthsMakeNoSlice(t *testing.T) {
	t.Parallel()
	p := withLibrary(t, "lengths")
	p.Do("levcc bind -pta-api=lib.h -o lengths lib.c")
	wantInBindings(p, "lengths", "matrix is C memory, since n may be multiplied by cols.", "goes past the slice if it finds none.\nfunc Append(")
	p.Do("go test ./lengths", "ok")
}

func TestArchivesAndObjects(t *testing.T) {
	t.Parallel()
	p := place.New(t, map[string]string{
		"include/x/types.h": "typedef int number;\n#define ONE 1\n",
		"include/x/x.h":     "#include <x/types.h>\nnumber one(void), two(void);\nstatic inline number three(void) { return one() + two(); }\n",
		"one.c":             "#include <x/x.h>\nnumber one(void) { return ONE; }\n",
		"two.c":             "int two(void) { return 2; }\n",
		"x/own.go":          "package mine\n\nfunc six() Number { return One() + Two() + Three()*ONE }\n",
		"x/own_test.go":     "package mine\n\nimport \"testing\"\n\nfunc TestSix(t *testing.T) {\n\tif six() != 6 {\n\t\tt.Fail()\n\t}\n}\n",
	}).InModule()
	p.Want(0, []string{"levcc", "-exec", "sh", "-c", "cc -Iinclude -c one.c two.c && ar rc libone.a one.o"})
	p.Do("levcc bind -pta-api=x/x.h -Iinclude -o x libone.a two.o")
	p.Do("go test ./x", "ok")
}

func TestInlineFunctionsThatDoNotLink(t *testing.T) {
	t.Parallel()
	p := place.New(t, map[string]string{
		"a.h": "int one(void), absent(void);\nstatic inline int two(void) { return absent(); }\n", "a.c": "int one(void) { return 1; }\n",
	}).InModule()
	p.Do("levcc bind -pta-api=a.h -o a a.c", "a.h:2: warning: two is left out: the inline functions do not link", "undefined reference to absent")
	wantInBindings(p, "a", "func One() int32")
}

func TestFunctionsThatAreKeptAreUnknownCode(t *testing.T) {
	t.Parallel()
	p := place.New(t, map[string]string{"a.h": "int first(const char *s);\n", "a.c": "int first(const char *s) { return *s; }\n"}).InModule()
	p.Do("levcc bind -pta-api=a.h -pta-keep=first -o a a.c")
	wantInBindings(p, "a", "is unknown code.\nfunc First(s Ptr[byte]) int32")
}

func TestBadInput(t *testing.T) {
	t.Parallel()
	p := place.New(t, map[string]string{
		"a.h":   "void keep(char *p, int n);\nvoid clear(char *p, int n, double x);\n",
		"a.c":   "char *kept;\nvoid keep(char *p, int n) { kept = p; }\nvoid clear(char *p, int n, double x) { p[n] = 0; }\n",
		"bad.h": "int fine(void);\nint broken(;\n", "bad.c": "void keep(char *p, int n) {\nundeclared++; }\n",
		"mine/internal/call/call.go": "package call\n",
	})
	p.Want(1, strings.Fields("levcc bind -pta-api=a.h -o a a.c"), "in no Go module")
	p.InModule().Do("levcc bind -pta-api=a.h -o a a.c")
	before := wantInBindings(p, "a")
	for args, message := range map[string]string{
		"-o a a.c":                                     "needs the headers",
		"-pta-api=a.h a.c":                             "needs one -o DIR",
		"-pta-api=a.h -o a":                            "needs C files",
		"-pta-api=a.h -o a.c a.c":                      "writes a directory",
		"-pta-api=a.h -o a-b a.c":                      "--package-name",
		"-pta-api=a.h -o a*b/c a.c":                    "malformed import path",
		"-pta-api=a.h -o mine a.c":                     "call.go:1: this file is not generated",
		"-pta-api=a.h -o a -pta=none a.c":              "takes none of",
		"-pta-api=a.h -o a --prefix-field=G a.c":       "takes no --prefix-field",
		"-pta-api=none.h -o a a.c":                     "none.h",
		"-pta-api=bad.h -o a a.c":                      "bad.h:2:",
		"-pta-api=a.h -o a bad.c":                      "bad.c:2:",
		"-pta-api=a.h -o a a.c -param":                 "FUNCTION.PARAMETER=FORM",
		"-pta-api=a.h -o a -param keep.q=out a.c":      "no function or callback keep with a parameter q",
		"-pta-api=a.h -o a -param keep.p=slice:n a.c":  "a.h:1: -param keep.p=slice:n: Go's memory cannot go in: a.c:2 stores it in kept",
		"-pta-api=a.h -o a -param clear.p=string a.c":  "a.h:2: -param clear.p=string: the function may write",
		"-pta-api=a.h -o a -param clear.p=slice:x a.c": "a.h:2: -param clear.p=slice:x: x is no parameter of an integer type",
	} {
		p.Want(1, strings.Fields("levcc bind "+args), message)
	}
	if wantInBindings(p, "a") != before || p.Read("mine/internal/call/call.go") != "package call\n" {
		t.Error("a command that failed has changed a file")
	}
}

// useRealLibrary binds one, and runs its test from testdata/real.
func useRealLibrary(t *testing.T, name string, args ...string) {
	test := testdata("real/" + name + "_test.go")
	if strings.Contains(test, "unsafe") || strings.Contains(test, "uintptr") {
		t.Error("the test is not what a user should have to write")
	}
	p := place.New(t, map[string]string{name + "/lib_test.go": test}).InModule()
	p.Want(0, append([]string{"levcc", "bind", "-o", name}, args...))
	p.Do("go vet ./...")
	p.Do("go test -race ./"+name, "ok")
}

func TestZlib(t *testing.T) {
	t.Parallel()
	sources := ctest.Must(corpus.Open(t.TempDir())).Zlib().Sources
	sources = slices.DeleteFunc(sources, func(file string) bool { return strings.Contains(file, "minigzip") })
	useRealLibrary(t, "zlib", append(sources, "-pta-api=zlib.h")...)
}

func fromDebian(t *testing.T, name string) string {
	if os.Getenv("LEVCC_LONG") == "" {
		t.Skip("needs Debian's mirror: set LEVCC_LONG=1")
	}
	return ctest.Must(ctest.Must(corpus.Open(t.TempDir())).Upstream(name))
}

func TestMd4c(t *testing.T) {
	dir := fromDebian(t, "md4c") + "/src/"
	useRealLibrary(t, "md4c", "-pta-api=md4c-html.h", "-I"+dir, dir+"md4c.c", dir+"md4c-html.c", dir+"entity.c")
}

func TestLmdb(t *testing.T) {
	dir := fromDebian(t, "lmdb") + "/libraries/liblmdb/"
	useRealLibrary(t, "lmdb", "-pta-api="+dir+"lmdb.h", dir+"mdb.c", dir+"midl.c")
}
