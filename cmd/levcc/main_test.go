package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
)

func TestMain(m *testing.M) { place.Main(m, "./cmd/levcc/testdata/ccgo") }

const hello = "#include <stdio.h>\nint main(int argc, char **argv) { puts(argv[argc - 1]); return 3; }\n"

func TestRunAndBuild(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": hello}).WithoutShortcuts()
	p.Want(3, strings.Fields("levcc run -pta-stats a.c -- -h"), "-h\n", "1 optimized")
	p.Do("levcc build -o a a.c -lm -lpthread")
	p.Want(3, []string{"./a", "word"}, "word")
	p.WantNoTemporaries()
}

func TestGoesBeyondCcgo(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": string(ctest.Must(os.ReadFile(place.InCheckout("testdata/beyond_ccgo.c"))))})
	p.Do("levcc -c a.c")
	p.Do("levcc run a.o", "5 11 5\n")
}

func TestBadInput(t *testing.T) {
	p := place.New(t, map[string]string{
		"ok.c": hello, "twice.c": "\nint main(void) { return 0; }", "syntax.c": "int main(void) {\n\treturn 1 +;\n}",
		"type.c": "int main(void) {\n\tstruct { int a; } s;\n\treturn s.b;\n}", "header.c": "\n#include \"absent.h\"",
		"undefined.c": "int absent(void);\nint main(void) { return absent(); }", "wide.c": "\xff\xfei\x00n\x00t\x00",
		"deep.c": "int x = " + strings.Repeat("(", 100_000), "long.c": "\nint x = " + strings.Repeat("!", 3_000_000) + "1;",
		"cycle.c": `#include "a.h"`, "a.h": "#ifndef A\n#define TYPO\n#include \"b.h\"\n#include \"b.h\"\n#endif", "b.h": `#include "./a.h"`,
		"bad.o.go": "package x\n//levcc:object 99 x\n",
	})
	for args, message := range map[string]string{
		"syntax.c": "syntax.c:2:", "type.c": "type.c:3:", "header.c": "header.c:2:", "absent.c": "absent.c: no such file",
		"ok.c twice.c": "twice.c:2:5: conflicting definition of main", "undefined.c": "undefined.c:2:25: undefined reference to absent",
		"wide.c": "wide.c:1: the file is UTF-16", "deep.c": "deep.c:1: brackets nest deeper", "bad.o": "upgrade levcc",
		"-pta=fast ok.c": "levpa, quda, sfs, andersen", "-pta-off=all ok.c": "loads", "-pta-merge=x ok.c": "whole number",
		"-pta-entry=absent ok.c": "no function or variable", "-pta-stats=ok.c ok.c": "would overwrite",
		"long.c": "long.c:2: an expression has more", "cycle.c": "b.h:1: #include nests deeper", "-c cycle.c": "include guard",
		"-c -o ./ok.c ok.c": "would overwrite", "./out.go": "would overwrite", "-labsent ok.c": "libabsent",
	} {
		p.Write("out.go", "old")
		p.Want(1, strings.Fields("levcc -o out.go "+args), message)
		if p.Read("out.go") != "old" || p.Read("ok.c") != hello {
			t.Errorf("%s: a file was changed", args)
		}
	}
	p.WantNoTemporaries()
}

func TestMissingTools(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": hello}).WithoutShortcuts()
	p.Env = []string{"PATH=" + p.Dir, "CC="}
	p.Want(1, strings.Fields("levcc run a.c"), "no go command")
	ctest.Must(0, os.Symlink(ctest.Must(exec.LookPath("go")), filepath.Join(p.Dir, "go")))
	p.Want(1, strings.Fields("levcc run a.c"), "no C compiler")
}

func TestInterruptLeavesNothing(t *testing.T) {
	p := place.New(t, map[string]string{"out.go": "old", "a.c": "int main(void) { int x = 0;" + strings.Repeat("x = x * 3 + 1;\n", 200_000) + "}"})
	cmd := p.Command("levcc", "-o", "out.go", "a.c")
	ctest.Must(0, cmd.Start())
	for len(ctest.Must(filepath.Glob(filepath.Join(p.Temp, "*", "levcc-*")))) == 0 {
		time.Sleep(time.Millisecond)
	}
	ctest.Must(0, cmd.Process.Signal(syscall.SIGINT))
	if err := cmd.Wait(); err == nil || p.Read("out.go") != "old" {
		t.Errorf("the interrupt gave %v", err)
	}
	p.WantNoTemporaries()
}

func TestOddFilesAndNames(t *testing.T) {
	const name = "my dir/größe 'x'.c"
	p := place.New(t, map[string]string{
		name:      "\ufeff#include \"other.h\"\r\nint main(void) {\r\n\treturn size() + \\\r\n\t1;\r\n}",
		"other.h": "/* caf\xe9 */ static int size(void) { return sizeof \"\xe9\"; }",
	})
	p.Want(3, []string{"levcc", "run", "-I.", name})
	p.Want(3, []string{"levcc", "run", "-I.", "-pta-verify", name})
}

func TestLegacyText(t *testing.T) {
	p := place.New(t, map[string]string{
		"latin1.c": "// caf\xe9 \x00 \ufeff it's\nint main(void) { /* d\xe9j\xe0 */ return \"/*\xe9*/\"[2] == '\xe9' ? (unsigned char)'\xe0' : 1; }",
		"mac.c":    "#define N 4\r// a comment\rint main(void) { return N + __LINE__; }\r",
	})
	p.Want(0xe0, strings.Fields("levcc run latin1.c"))
	p.Want(0xe0, strings.Fields("levcc run -pta=none latin1.c"))
	p.Want(7, strings.Fields("levcc run mac.c"))
	p.Do("levcc -o out.go latin1.c")
	if !strings.Contains(p.Read("out.go"), "café") {
		t.Error("the comment is lost")
	}
}

func TestCheckAndQuery(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `int a, b;
void use(int *p, int *q) {
	if (p)
		*p = *q;
	int *r = q;
}
int main(void) {
	use(&a, &b);
	use(&b, &a);
	NOALIAS(&a, &b);
	NOALIAS(&a, &a);
	EXPECTEDFAIL_MAYALIAS(&a, &b);
}`})
	p.Want(1, strings.Fields("levcc check a.c"), "a.c:10: NOALIAS: ok (no)\na.c:11: NOALIAS: FAIL (must)\na.c:12: EXPECTEDFAIL_MAYALIAS: xfail (no)\n")
	p.Do("levcc query -at a.c:4 -e p -e q a.c", "no alias", "called at a.c:9:2: no alias\n  p -> {b}\n  q -> {a}")
	p.Do("levcc query -at a.c:5 -e r -why a.c", "a.c:8: passed to use\n    a.c:1: the address of b")
	p.Do("levcc query -pta=andersen -at a.c:4 -e *p -e *q -json a.c", `"alias": "may"`, `"kind": "global"`)
	p.Want(1, strings.Fields("levcc query -at a.c:4 -e absent a.c"), "a.c:4:")
	p.Want(1, strings.Fields("levcc query -at a.c:1 -e p a.c"), "a.c:1: no function")
	p.Want(1, strings.Fields("levcc query -at a.c:4 -e p));exit((0 a.c"), "not a C expression")
}

func TestHelp(t *testing.T) {
	p := place.New(t, nil)
	for _, command := range []string{"", "run", "build", "analyze", "check", "query"} {
		p.Do("levcc "+command+" -h", "levcc "+command, "Example", "-pta=MODE")
	}
	p.Do("levcc --version", "levcc version", "ccgo version v4.")
	p.Do("levcc version", "levcc version", "ccgo version v4.")
}

func TestPageInChromium(t *testing.T) {
	if _, err := exec.LookPath("chromium"); err != nil {
		t.Skip("no chromium: install Debian's chromium")
	}
	const markup = `</script><img src=x onerror="document.title='run'">`
	p := place.New(t, map[string]string{"<b>.c": "int f(int *p, int *q) { /* " + markup + " */\n*p = 1;\n*q = 2;\nreturn *p + *q; }"})
	p.Do("levcc analyze -pta-html=page.html <b>.c")
	dom := p.Want(0, []string{"chromium", "--headless", "--no-sandbox", "--user-data-dir=" + p.Temp, "--dump-dom", "file://" + p.Dir + "/page.html#0"},
		"&lt;/script&gt;&lt;img src=x", "made: removed load of *q", "missed: load of *p stays", "show line 3", "<title>levcc: &lt;b&gt;.c", "χ(")
	if strings.Contains(dom, "<img") {
		t.Error("source text became markup")
	}
}
