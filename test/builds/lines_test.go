// Package builds tests levcc as the compiler of a build: its lines, its files, and whole build systems.
package builds

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
)

func TestMain(m *testing.M) { place.Main(m) }

// script returns the command that runs some lines under -exec, up to the first that fails.
func script(lines string) []string { return []string{"levcc", "-exec", "sh", "-ec", lines} }

// wantStatus runs a program, and the Go beside it.
func wantStatus(p *place.Place, program string, status int) {
	p.Helper()
	p.Want(status, []string{"./" + program})
	p.Do("go build -ldflags=-w -o " + program + "-go " + program + ".go")
	p.Want(status, []string{"./" + program + "-go"})
}

func wantMissing(p *place.Place, files ...string) {
	p.Helper()
	for _, file := range files {
		if _, err := os.Stat(filepath.Join(p.Dir, file)); err == nil {
			p.Errorf("%s exists", file)
		}
	}
}

func TestAFailureKeepsTheEarlierOutput(t *testing.T) {
	p := place.New(t, map[string]string{
		"m.c": "int v(void); int main(void) { return v(); }", "v.c": "int v(void) { return 11; }", "Makefile": "prog: m.o v.o\n\t$(CC) -o $@ m.o v.o\n",
	}).InModule()
	p.Do("levcc -exec make")
	before := p.Read("v.o") + p.Read("v.o.go") + p.Read("prog.go")
	p.Do("touch -d 2001-01-01 v.o")
	p.Write("v.c", "int v(void) {\n\tint nested(void) { return 22; }\n\treturn nested(); }")
	for range 2 {
		p.Want(1, strings.Fields("levcc -exec make"), "v.c:2:")
	}
	if p.Read("v.o")+p.Read("v.o.go")+p.Read("prog.go") != before {
		t.Error("the earlier output has changed")
	}
	p.Write("w.c", "int w(void) { int unused; return 0; }")
	p.Want(1, script("cc -Wall -Werror -c w.c"), "unused")
	p.Want(1, script("cc -o broken m.o"), "undefined reference to v")
	wantMissing(p, "w.o", "w.o.go", "broken", "broken.go")
}

func TestFlagsAreObeyedOrRefused(t *testing.T) {
	p := place.New(t, map[string]string{
		"sign.c": "#include <limits.h>\nchar high = 200;\nint twice(char c) { return 2 * c; }\nint main(void) { return (twice(high) == 400) + 2 * (CHAR_MAX == 255) + 4 * ('\\xff' > 0); }",
		"get.c":  "int get(void) { return 1; }",
		"wrap.c": "int get(void), __real_get(void);\nint __wrap_get(void) { return 20 + __real_get(); }",
		"main.c": "int get(void);\nint main(void) { return get(); }",
	}).InModule()
	p.Want(0, script("cc -funsigned-char -c sign.c; cc -o sign sign.o"))
	wantStatus(p, "sign", 7)
	p.Want(0, strings.Fields("levcc run -funsigned-char -fsigned-char sign.c"))
	p.Want(0, script("cc -c get.c wrap.c; ar -rcs libget.a get.o wrap.o; cc -o wrapped main.c -Wl,--wrap -Wl,get -L. -l:libget.a"))
	wantStatus(p, "wrapped", 21)
	for _, flag := range []string{"-fshort-enums", "-fpack-struct=2", "-fshort-wchar"} {
		p.Want(1, script("cc -c main.c "+flag), flag+" changes what the program does")
		p.Want(1, []string{"levcc", "-c", "main.c", flag}, flag+" changes what the program does")
	}
	wantMissing(p, "main.o", "main.o.go")
	p.Want(0, script("cc -ftrapv -c get.c"), "ignores -ftrapv")
	if out := p.Want(0, script("cc -march=native -fexec-charset=UTF-8 -g3 -fPIC -fno-common -Wall -fvisibility=hidden -Wl,-z,now,--as-needed -c get.c")); out != "" {
		t.Errorf("harmless flags give\n%s", out)
	}
}

func TestHeadersAreOrderedAsUnderGCC(t *testing.T) {
	p := place.New(t, map[string]string{
		"own/search.h": "#define OWN 1", "system/search.h": "#error after -I", "system/glob.h": "#include_next <glob.h>\n#define NEXT 2", "far.h": "#define FAR 4",
		"a.c": `#include <search.h>
			#include <glob.h>
			#include <regex.h>
			#include CONFIGURATION
			#ifdef __GLIBC__
			#error the host's libc
			#endif
			int main(void) { return OWN + NEXT + FAR + (sizeof(glob_t) < 8); }`,
	})
	p.Want(7, []string{"levcc", "run", "-isystem", "system", "-I/usr/include", "-Iown", "-isystem", "./system", `-DCONFIGURATION="` + p.Dir + `/far.h"`, "a.c"})
}

func TestSourcesUnderOtherNames(t *testing.T) {
	p := place.New(t, map[string]string{
		"one.inc": "int one(void) { return 1; }", "two.h": "int two(void);", "two.c": "#include \"two.h\"\rint two(void) { return 2; }\r",
		"four.c": "#include <ctype.h>\nint four(int c) {\n#ifdef __CCGO__\nreturn 4;\n#endif\nreturn c; }", "data.s": ".section .note.GNU-stack\n",
		"main.c": "int one(void), two(void), four(int), eight(void);\nint main(void) { return one() + two() + four(0) + eight(); }",
	}).InModule()
	p.Want(0, script(`cc -x c -c one.inc; cc -c two.c data.s; cc -E four.c > four.i; cc -c four.i
		echo 'int eight(void) { return 8; }' | cc -x c -c -o eight.o -
		cc -c -o /dev/null two.c; cc -r -o both.o one.o two.o
		cc -o all main.c both.o four.o eight.o data.o`), "data.o: warning: the Go side goes without this file")
	wantStatus(p, "all", 15)
}

func TestArchivesAndSharedLibraries(t *testing.T) {
	p := place.New(t, map[string]string{
		"one.c": "int one(void) { return 1; }", "two.c": "int one(void); int two(void) { return one() + one(); }", "list": "two.o",
		"main.c": "int two(void); int main(void) { return 3 * two(); }",
	}).InModule()
	p.Want(0, script(`cc -fPIC -c one.c two.c; cc -shared -fPIC -o libone.so.1.0 one.c; ln -s libone.so.1.0 libone.so
		cc -shared -o libtwo.so two.o; ar csrDT libthin.a two.o; ar rv libplain.a @list one.o; ar d libplain.a one.o
		mkdir elsewhere; cp libplain.a elsewhere; cd elsewhere; ar x libplain.a; cd ..
		cc -o versioned main.c elsewhere/two.o libone.so.1.0 -Wl,-rpath,"$PWD"
		cc -o searched main.c -L. -ltwo -lone -Wl,-rpath,"$PWD"
		cc -o whole -Wl,--whole-archive,libthin.a,--no-whole-archive main.c one.o`), "libtwo.so.go is not written")
	for _, program := range []string{"versioned", "searched", "whole"} {
		wantStatus(p, program, 6)
	}
	p.Do("ar t libplain.ago", "two.o.go")
	p.Want(1, script("cc -o lacking main.c libplain.a"), "undefined reference to one")
	p.Want(0, script("mv one.o moved.o; rm two.o"))
	wantMissing(p, "one.o.go", "two.o.go")
	p.Do("levcc --package-name=p -o p.go libplain.a moved.o.go")
}

func TestTheCompilersPathOutlivesTheCall(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "int one(void) { return 1; }"})
	compiler := strings.TrimSpace(p.Want(0, script("command -v cc")))
	p.Want(1, []string{compiler, "-c", "a.c"}, "run each step that compiles under it too")
	p.Want(0, script(compiler+" -c a.c"))
	p.Do("grep -q Xone a.o.go")
	p.Want(1, script("mv absent.o other.o"))
}

func TestAProbeFindsWhatBothSidesHave(t *testing.T) {
	p := place.New(t, nil).InModule()
	for function, status := range map[string]int{"strdup": 0, "memcpy": 0, "gnu_get_libc_version": 1} {
		p.Write("conftest.c", "char "+function+"(void);\nint main(void) { return "+function+"(); }")
		p.Want(status, script("rm -f conftest; cc -w -o conftest conftest.c"))
	}
	wantMissing(p, "conftest.go")
}

func TestDamagedObjects(t *testing.T) {
	p := place.New(t, map[string]string{"m.c": "int u(void); int main(void) { return u(); }", "u.c": "int u(void) { return 0; }", "empty.o.go": ""})
	p.Do("levcc -c u.c")
	p.Write("cut.o.go", p.Read("u.o.go")[:100])
	for _, object := range []string{"empty.o.go", "cut.o.go"} {
		p.Want(1, strings.Fields("levcc -o out.go m.c "+object), object+": the object is damaged", "compile the file again")
	}
	if out := p.Want(0, strings.Fields("levcc -o out.go m.c u.o.go")); out != "" {
		t.Errorf("the neighbours give\n%s", out)
	}
	p.Want(1, strings.Fields("levcc build -o out m.c u.c -lz"), "-lz: there is no such archive")
}

func TestDatabaseInALinkedDirectory(t *testing.T) {
	p := place.New(t, map[string]string{"real/src/m.c": "#include <h.h>\nint main(void) { return H; }", "real/include/h.h": "#define H 0", "real/build/keep": ""})
	link := filepath.Join(p.Dir, "link")
	ctest.Must(0, os.Symlink(filepath.Join(p.Dir, "real", "build"), link))
	p.Write("compile_commands.json", `[{"directory": "`+link+`", "file": "../src/m.c", "command": "cc -I../include -c ../src/m.c"}]`)
	p.Do("levcc analyze -p .", "closed world")
}

func TestSharedLibrariesActAsTheRealOnesDo(t *testing.T) {
	p := place.New(t, map[string]string{
		"low.c":  "static int ready;\n__attribute__((constructor)) static void start(void) { ready = VALUE; }\nint low(void) { return ready; }",
		"high.c": "int low(void); static int seen;\n__attribute__((constructor)) static void start(void) { seen = low(); }\nint high(void) { return seen + low(); }",
		"main.c": "int high(void); static int seen; int __wrap_low(void) { return 50; }\n__attribute__((constructor(101))) static void start(void) { seen = high(); }\nint main(void) { return seen; }",
	}).InModule()
	p.Want(0, script(`export LD_RUN_PATH="$PWD"; cc -DVALUE=1 -shared -fPIC -o liblow.so low.c; cc -shared -fPIC -o libhigh.so high.c -L. -llow
		cc -DVALUE=2 -shared -fPIC -o liblow.so low.c; cc -o p.tmp main.c -L. -lhigh -Wl,--wrap=low; mv p.tmp p
		cc -DVALUE=3 -c low.c; ar rc liblow.a low.o
		echo 'int low(void); int main(void) { return low(); }' > plain.c; cc -o static plain.c -L. -Wl,-Bstatic -llow -Wl,-Bdynamic`))
	wantStatus(p, "p", 4)
	wantStatus(p, "static", 3)
	p.Want(1, script("cc -shared -o libx.so -fPIC high.c -Wl,--wrap=low"), "--wrap is obeyed only")
}

func TestAStaleTwinIsNoticed(t *testing.T) {
	p := place.New(t, map[string]string{"f.c": "int f(void) { return 1; }", "m.c": "int f(void); int main(void) { return f(); }"})
	p.Want(0, script("cc -c f.c; touch -d 2001-01-01 f.o.go"))
	p.Do("cc -c f.c")
	p.Want(0, script("cc -o m m.c f.o"), "f.o: warning: it has changed since f.o.go was made")
	p.Want(1, script("cc -S f.c; cc -c f.s; cc -o m m.c f.o"), "undefined reference to f")
}

func TestWhatIsRefusedByName(t *testing.T) {
	for text, message := range map[string]string{
		"#define F(a, ...) a __VA_OPT__(+) __VA_ARGS__\nint x = F(1, 2);":                           "a.c:2:9: __VA_OPT__ is not supported",
		"extern int __start_table[] __attribute__((weak));\nint *f(void) { return __start_table; }": "undefined reference to __start_table",
	} {
		place.New(t, map[string]string{"a.c": text}).Want(1, strings.Fields("levcc --package-name=p -o a.go a.c"), message)
	}
}
