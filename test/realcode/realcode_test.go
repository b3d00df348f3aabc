// Package realcode tests levcc on zlib, Lua, SQLite and QuickJS.
package realcode

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/goapi"
	"github.com/levcc/levcc/internal/dev/place"
)

func TestMain(m *testing.M) { place.Main(m) }

type statistics struct {
	Rewrites struct {
		Total         int
		LoadsRemoved  int `json:"loads_removed"`
		StoresRemoved int `json:"stores_removed"`
	}
	Functions struct{ Total, Optimized int }
	Fallbacks []struct{ Scope, Reason string }
}

func statisticsIn(p *place.Place, name string) (s statistics) {
	ctest.Must(0, json.Unmarshal([]byte(p.Read(name)), &s))
	return s
}

func TestZlibConfigureAndMake(t *testing.T) {
	t.Parallel()
	c := ctest.Must(corpus.Open(t.TempDir()))
	p := place.New(t, map[string]string{"lib/doc.go": "package lib"}).InModule()
	ctest.Must(0, os.CopyFS(p.Dir, os.DirFS(c.ZlibDir())))
	p.Want(0, []string{"levcc", "--prefix-external=X", "-exec", "sh", "-c", "sh ./configure --static && make libz.a"})
	p.Do("levcc --package-name=lib --prefix-external=X -pta-stats=linked.json -o lib/z.go libz.a")
	p.GoTest("", `
		text, _ := libc.CString("to and fro, to and fro, to and fro")
		packed, plain, sizes := tls.Alloc(99), tls.Alloc(99), (*[2]uint64)(unsafe.Pointer(tls.Alloc(16)))
		*sizes = [2]uint64{99, 99}
		Xcompress(tls, packed, uintptr(unsafe.Pointer(&sizes[0])), text, 35)
		Xuncompress(tls, plain, uintptr(unsafe.Pointer(&sizes[1])), packed, sizes[0])
		if libc.GoString(plain) != libc.GoString(text) || sizes[0] >= 35 { t.Fail() }`)
	sources := slices.DeleteFunc(c.Zlib().Sources, func(file string) bool { return strings.Contains(file, "minigzip") })
	p.Want(0, append(strings.Fields("levcc analyze --package-name=lib -pta-stats=direct.json"), sources...))
	if linked, direct := statisticsIn(p, "linked.json").Rewrites.Total, statisticsIn(p, "direct.json").Rewrites.Total; 20*max(linked-direct, direct-linked) > direct {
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
	p := place.New(t, map[string]string{"lib/doc.go": "package lib"}).InModule()
	command := "levcc --package-name=lib --prefix-enumerator=_ --prefix-external=X --prefix-field=F --prefix-static-internal=_ " +
		"--prefix-static-none=_ --prefix-tagged-enum=_ --prefix-tagged-struct=T --prefix-tagged-union=T --prefix-typename=T --prefix-undefined=_ " +
		"-eval-all-macros -DSQLITE_OMIT_LOAD_EXTENSION " + ctest.Must(corpus.Open(t.TempDir())).SQLiteDir() + "/sqlite3.c"
	p.Do(command + " -o lib/sqlite.go")
	p.Do(command + " -o stock.go -pta=none")
	if differences := ctest.Must(goapi.Differences(p.Read("stock.go"), p.Read("lib/sqlite.go"))); len(differences) > 0 {
		t.Error(strings.Join(differences, "\n"))
	}
	p.GoTest(`var rows string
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
	p := place.New(t, nil).WithoutShortcuts()
	output := func() []byte {
		cmd := p.Command(append([]string{"./program"}, program.Args...)...)
		if program.Stdin != "" {
			cmd.Stdin = bytes.NewReader(ctest.Must(os.ReadFile(program.Stdin)))
		}
		cmd.Stderr = t.Output()
		// SQLite's workload ends with a deliberate error.
		out, err := cmd.Output()
		return fmt.Append(out, err)
	}
	p.Want(0, slices.Concat(strings.Fields("cc -w -o program"), program.Sources, []string{"-lm"}))
	want := output()
	for _, flags := range builds {
		p.Want(0, slices.Concat(strings.Fields("levcc build -o program -pta-stats=stats.json "+flags), program.Flags, program.Sources))
		s := statisticsIn(p, "stats.json")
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
	p := place.New(t, map[string]string{"deep.js": "function f() { return f() + 1 }\ntry { f() } catch (e) { print(e) }"})
	p.Want(0, slices.Concat([]string{"levcc", "run"}, program.Sources, []string{"--", "deep.js"}), "InternalError: stack overflow")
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
