package main

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/goapi"
	"github.com/levcc/levcc/internal/host/scratch"
)

// inModule makes the place a Go module that requires libc.
func (p *place) inModule() *place {
	for _, name := range []string{"go.mod", "go.sum"} {
		p.write(name, string(ctest.Must(os.ReadFile(ctest.Must(scratch.Open()).Dir+"/"+name))))
	}
	return p
}

// goTest runs a Go test in the generated package lib, with tls ready.
func (p *place) goTest(declarations, body string) {
	p.write("lib/call_test.go", "package lib\nimport (\"testing\"; \"unsafe\"; \"modernc.org/libc\")\n"+declarations+
		"\nfunc TestCall(t *testing.T) { tls := libc.NewTLS()\n"+body+"}")
	p.run("go test -vet=off ./lib", "ok")
}

func TestLibraryCalledFromGo(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": `
		int state;
		int aliased(int *p, int *q) { *p = 1; *q = 2; return *p; }
		int calls_back(void (*f)(void)) { state = 1; f(); return state; }
		int inside(void) { int a, b; return aliased(&a, &b); }`}).inModule()
	p.write("lib/doc.go", "package lib")
	p.run("levcc --package-name=lib --prefix-external=X -o lib/a.go a.c")
	p.goTest("func callback(*libc.TLS) { Xstate = 5 }", `
		cell, f := tls.Alloc(4), callback
		if Xaliased(tls, cell, cell) != 2 || Xcalls_back(tls, *(*uintptr)(unsafe.Pointer(&f))) != 5 { t.Fail() }`)
}

func TestObjectsAndArchives(t *testing.T) {
	p := newPlace(t, map[string]string{
		"bump.c": "#include \"state.h\"\nvoid bump(void) { state++; }", "state.h": "extern int state;",
		"main.c": "int state; void bump(void); int main(void) { state = 4; bump(); return state; }",
	}).inModule()
	p.run("ccgo -c -o stock.o.go bump.c")
	p.run("levcc -c bump.c main.c")
	p.run("mv bump.o.go moved.o.go")
	p.run("ar rc libbump.ago moved.o.go")
	p.run("rm bump.c main.c state.h")
	p.want(5, strings.Fields("levcc run -pta-remarks main.o libbump.a"), "inlined bump")
	p.want(5, strings.Fields("levcc run -pta-stats main.o stock.o"), "open world")
	p.run("ccgo -o main.go main.o.go moved.o.go")
	p.want(1, strings.Fields("go run main.go"), "exit status 5")
}

func TestExecLinksAProgram(t *testing.T) {
	p := newPlace(t, map[string]string{
		"six.c": "int six(void) { return 6; }", "main.c": "int six(void); int main(void) { return six() * 7; }",
	}).inModule()
	p.want(0, []string{"levcc", "-exec", "sh", "-c", "cc -c six.c && cc -o program main.c six.o -lm -lutil"})
	if !strings.Contains(p.read("program.go"), "return 42") {
		t.Errorf("not optimized across the units:\n%s", p.read("program.go"))
	}
}

// Outside a module ccgo compiles with the host's headers.
func TestExecLeavesTheModule(t *testing.T) {
	outside := newPlace(t, map[string]string{"six.c": "#include <string.h>\nint six(void) { return strlen(\"sixsix\"); }"})
	p := newPlace(t, map[string]string{"main.c": "int six(void); int main(void) { return six() * 7; }"}).inModule()
	p.want(0, []string{"levcc", "-exec", "sh", "-c", `cd "$0" && cc -c six.c`, outside.dir})
	p.want(42, []string{"levcc", "run", "-pta-remarks", "main.c", outside.dir + "/six.o"}, "inlined six")
}

func TestZlibConfigureAndMake(t *testing.T) {
	t.Parallel()
	c := ctest.Must(corpus.Open(t.TempDir()))
	p := newPlace(t, map[string]string{"lib/doc.go": "package lib"}).inModule()
	ctest.Must(0, os.CopyFS(p.dir, os.DirFS(c.ZlibDir())))
	p.want(0, []string{"levcc", "--prefix-external=X", "-exec", "sh", "-c", "sh ./configure --static && make libz.a"})
	p.run("levcc --package-name=lib --prefix-external=X -pta-stats=linked.json -o lib/z.go libz.a")
	p.goTest("", `
		text, _ := libc.CString("to and fro, to and fro, to and fro")
		packed, plain, sizes := tls.Alloc(99), tls.Alloc(99), (*[2]uint64)(unsafe.Pointer(tls.Alloc(16)))
		*sizes = [2]uint64{99, 99}
		Xcompress(tls, packed, uintptr(unsafe.Pointer(&sizes[0])), text, 35)
		Xuncompress(tls, plain, uintptr(unsafe.Pointer(&sizes[1])), packed, sizes[0])
		if libc.GoString(plain) != libc.GoString(text) || sizes[0] >= 35 { t.Fail() }`)
	sources := slices.DeleteFunc(c.Zlib().Sources, func(file string) bool { return strings.Contains(file, "minigzip") })
	p.want(0, append(strings.Fields("levcc analyze --package-name=lib -pta-stats=direct.json"), sources...))
	if linked, direct := p.statistics("linked.json").Rewrites.Total, p.statistics("direct.json").Rewrites.Total; 20*max(linked-direct, direct-linked) > direct {
		t.Errorf("%d rewrites through the archive, %d in one command", linked, direct)
	}
}

func long(t *testing.T) {
	if os.Getenv("LEVCC_LONG") == "" {
		t.Skip("takes minutes: set LEVCC_LONG=1")
	}
	t.Parallel()
}

func TestSQLiteAsLibrary(t *testing.T) {
	long(t)
	p := newPlace(t, map[string]string{"lib/doc.go": "package lib"}).inModule()
	command := "levcc --package-name=lib --prefix-enumerator=_ --prefix-external=X --prefix-field=F --prefix-static-internal=_ " +
		"--prefix-static-none=_ --prefix-tagged-enum=_ --prefix-tagged-struct=T --prefix-tagged-union=T --prefix-typename=T --prefix-undefined=_ " +
		"-eval-all-macros -DSQLITE_OMIT_LOAD_EXTENSION " + ctest.Must(corpus.Open(t.TempDir())).SQLiteDir() + "/sqlite3.c"
	p.run(command + " -o lib/sqlite.go")
	p.run(command + " -o stock.go -pta=none")
	if differences := ctest.Must(goapi.Differences(p.read("stock.go"), p.read("lib/sqlite.go"))); len(differences) > 0 {
		t.Error(strings.Join(differences, "\n"))
	}
	p.goTest(`var rows string
		func row(_ *libc.TLS, _ uintptr, _ int32, values, _ uintptr) int32 { rows += libc.GoString(*(*uintptr)(unsafe.Pointer(values))); return 0 }`, `
		name, _ := libc.CString(":memory:")
		sql, _ := libc.CString("create table t(x); insert into t values (3), (1), (2); select 2 * x from t order by x")
		db, f := tls.Alloc(8), row
		Xsqlite3_open(tls, name, db)
		Xsqlite3_exec(tls, *(*uintptr)(unsafe.Pointer(db)), sql, *(*uintptr)(unsafe.Pointer(&f)), 0, 0)
		if rows != "246" { t.Error(rows) }`)
}

// behaves checks that levcc's builds of a real program print what gcc's does.
func behaves(t *testing.T, program corpus.Program, builds ...string) {
	p := newPlace(t, nil)
	output := func() []byte {
		cmd := p.command(append([]string{"./program"}, program.Args...)...)
		if program.Stdin != "" {
			cmd.Stdin = bytes.NewReader(ctest.Must(os.ReadFile(program.Stdin)))
		}
		cmd.Stderr = t.Output()
		// SQLite's workload ends with a deliberate error.
		out, err := cmd.Output()
		return fmt.Append(out, err)
	}
	p.want(0, slices.Concat(strings.Fields("cc -w -o program"), program.Sources, []string{"-lm"}))
	want := output()
	for _, flags := range builds {
		p.want(0, slices.Concat(strings.Fields("levcc build -o program -pta-stats=stats.json "+flags), program.Flags, program.Sources))
		s := p.statistics("stats.json")
		if !bytes.Equal(output(), want) || s.Functions.Optimized < s.Functions.Total || len(s.Fallbacks) > 0 ||
			s.Rewrites.LoadsRemoved == 0 || s.Rewrites.StoresRemoved == 0 && !strings.Contains(flags, "verify") {
			t.Errorf("%s: the output differs, or the statistics are wrong: %+v", flags, s)
		}
	}
}

func TestZlib(t *testing.T) {
	t.Parallel()
	c := ctest.Must(corpus.Open(t.TempDir()))
	program := c.Zlib()
	program.Stdin = c.SQLiteDir() + "/sqlite3.h"
	behaves(t, program, "", "-pta-verify")
}

func TestLuaWithJumpTable(t *testing.T) {
	t.Parallel()
	program := ctest.Must(ctest.Must(corpus.Open(t.TempDir())).Lua())
	program.Flags = nil
	behaves(t, program, "")
}

func TestQuickJSStackCheckFires(t *testing.T) {
	long(t)
	program := ctest.Must(corpus.Open(t.TempDir())).QuickJS()
	p := newPlace(t, map[string]string{"deep.js": "function f() { return f() + 1 }\ntry { f() } catch (e) { print(e) }"})
	p.want(0, slices.Concat([]string{"levcc", "run"}, program.Sources, []string{"--", "deep.js"}), "InternalError: stack overflow")
}

func TestLargePrograms(t *testing.T) {
	long(t)
	c := ctest.Must(corpus.Open(t.TempDir()))
	for _, program := range []corpus.Program{ctest.Must(c.Lua()), c.SQLite(), c.QuickJS()} {
		t.Run(program.Name, func(t *testing.T) {
			t.Parallel()
			behaves(t, program, "", "-pta-verify")
		})
	}
}
