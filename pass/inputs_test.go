package pass

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/levcc/levcc/internal/dev/ctest"
)

// writeFiles returns a new directory with the files.
func writeFiles(t *testing.T, files map[string]string) string {
	dir, tree := t.TempDir(), fstest.MapFS{}
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return ctest.Must(dir, os.CopyFS(dir, tree))
}

func wantError(t *testing.T, want string, args ...string) {
	t.Helper()
	task, _ := newTask(args...)
	if err := task.Analyze(); err == nil || !strings.HasSuffix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("%v: %.300v, want one line that ends in %q", args, err, want)
	}
}

const twoCallees = `void NOALIAS(void *, void *);
	static int a, b;
	static void hidden(int *p, int *q) { NOALIAS(p, q); }
	void visible(int *p, int *q) { NOALIAS(p, q); }
	int main(void) { hidden(&a, &b); visible(&a, &b); }`

func TestGoCodeBesideTheOutput(t *testing.T) {
	for _, c := range []struct{ code, want, listed string }{
		{"var _ = hidden", "no no", "closed world"},
		{"var _ = _hidden", "may no", "use.go:2: hidden, as _hidden"},
		{"var _ = Xvisible", "no may", "open world"},
	} {
		dir := writeFiles(t, map[string]string{"a.c": twoCallees, "use.go": "package main\n" + c.code})
		got, out := answers("--prefix-external=X", "--prefix-static-internal=_", "--prefix-static-none=_", "-pta-stats", "-o", dir+"/out.go", dir+"/a.c")
		wantAll(t, out, c.listed)
		if got != c.want {
			t.Errorf("%s: %s, want %s", c.code, got, c.want)
		}
	}
}

func TestNamesInFlags(t *testing.T) {
	file := ctest.Write(t, "a.c", twoCallees)
	if got, _ := answers("--prefix-static-internal=_", "-pta-entry=_hidden", file); got != "may no" {
		t.Errorf("an entry by its Go name: %s", got)
	}
	wantError(t, `"hiden"; did you mean "hidden"?`, "-pta-entry=hiden", file)
	wantError(t, `"xvisible"; did you mean "Xvisible"?`, "--prefix-external=X", "-pta-keep=xvisible", file)
	wantError(t, `no function or variable "unlike"`, "-pta-entry=unlike", file)
	wantError(t, `defines no function "a"`, "-pta-keep=a", file)
}

func TestUnreadableEntriesOpenTheWorld(t *testing.T) {
	const first = `{"file": "a.c", "command": "gcc -MD -MP -DONE -c a.c"}`
	for entry, reason := range map[string]string{
		`{"file": "./a.c", "command": "gcc -DONE -Wall -o again.o -c a.c"}`: "",
		`{"file": "a.h", "command": "gcc -c a.h"}`:                          "",
		`{"file": "b.inc", "command": "gcc -x c -c b.inc"}`:                 "",
		`{"file": "b.cpp", "command": "gcc -c b.cpp"}`:                      "entry 2, for b.cpp: it is not C",
		`{"file": "b.c", "command": "ccache g++ -c b.c"}`:                   "it is not C",
		`{"file": "b.c", "command": "gcc -xc++ -c b.c"}`:                    "it is not C",
		`{"file": "b.c", "command": "cl.exe /DX /c b.c"}`:                   "Microsoft",
		`{"file": "b.c", "command": "gcc @absent -c b.c"}`:                  "absent: no such file",
		`{"file": "b.c", "command": "gcc -include absent.h -c b.c"}`:        "absent.h: not found",
		`{"file": "b.c"}`: "no usable command",
		`{"file": "a.c", "command": "gcc -DTWO -c a.c"}`: "again, with other flags",
	} {
		dir := writeFiles(t, map[string]string{"a.c": twoCallees, "b.c": "int c;", "b.inc": "int c;", "compile_commands.json": "[" + first + "," + entry + "]"})
		_, stats := analyzed(t, "-p", dir)
		if skipped := fmt.Sprint(stats.Units.Skipped); (stats.World == "open") != (reason != "") || len(stats.Units.Skipped) != min(len(reason), 1) || !strings.Contains(skipped, reason) {
			t.Errorf("%s: a %s world, without %s", entry, stats.World, skipped)
		}
	}
}

func TestOneErrorForAMissingHeader(t *testing.T) {
	wantError(t, `a.c:1:10: include file not found: "absent.h"`, ctest.Write(t, "a.c", "#include \"absent.h\"\n#include <gone.h>\nmissing_t x;"))
}
