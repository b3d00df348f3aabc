package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/ctest"
)

// TestMain builds the command, and puts it first on the PATH.
func TestMain(m *testing.M) {
	dir := ctest.Must(os.MkdirTemp("", "levcc-test-"))
	defer func() { _ = os.RemoveAll(dir) }()
	if out, err := exec.Command("go", "build", "-o", dir, ".", "./testdata/ccgo").CombinedOutput(); err != nil {
		panic(string(out))
	}
	ctest.Must(0, os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")))
	m.Run()
}

// place is a directory outside any Go module, with a temporary directory of its own.
type place struct {
	*testing.T
	dir, temp string
	env       []string
}

func newPlace(t *testing.T, files map[string]string) *place {
	p := &place{T: t, dir: t.TempDir(), temp: t.TempDir()}
	for name, text := range files {
		p.write(name, text)
	}
	return p
}

func (p *place) write(name, text string) {
	file := filepath.Join(p.dir, name)
	ctest.Must(0, os.MkdirAll(filepath.Dir(file), 0o755))
	ctest.Must(0, os.WriteFile(file, []byte(text), 0o644))
}

func (p *place) read(name string) string {
	return string(ctest.Must(os.ReadFile(filepath.Join(p.dir, name))))
}

func (p *place) command(args ...string) *exec.Cmd {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = p.dir, append(append(os.Environ(), "TMPDIR="+p.temp), p.env...)
	return cmd
}

// want runs a command, which must end with the status and print all the parts.
func (p *place) want(status int, args []string, parts ...string) string {
	p.Helper()
	cmd := p.command(args...)
	out, err := cmd.CombinedOutput()
	text := string(out)
	if cmd.ProcessState.ExitCode() != status || strings.Contains(text, "goroutine ") {
		p.Fatalf("%v: %v, want status %d\n%s", args, err, status, text)
	}
	for _, part := range parts {
		if !strings.Contains(text, part) {
			p.Errorf("%v: no %q in\n%s", args, part, text)
		}
	}
	return text
}

// run is want for a command that succeeds and has no spaces in its arguments.
func (p *place) run(command string, parts ...string) {
	p.Helper()
	p.want(0, strings.Fields(command), parts...)
}

func (p *place) wantNoTemporaries() {
	p.Helper()
	if left := ctest.Must(os.ReadDir(p.temp)); len(left) > 0 {
		p.Errorf("temporary files are left: %v", left)
	}
}

type statistics struct {
	Rewrites struct {
		Total         int
		LoadsRemoved  int `json:"loads_removed"`
		StoresRemoved int `json:"stores_removed"`
	}
	Functions struct{ Total, Optimized int }
	Fallbacks []struct{ Scope, Reason string }
}

func (p *place) statistics(name string) (s statistics) {
	ctest.Must(0, json.Unmarshal([]byte(p.read(name)), &s))
	return s
}

func inCheckout(path string) string { return ctest.Must(filepath.Abs(filepath.Join("..", "..", path))) }

const hello = "#include <stdio.h>\nint main(int argc, char **argv) { puts(argv[argc - 1]); return 3; }\n"

func TestRunAndBuild(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": hello})
	p.want(3, strings.Fields("levcc run -pta-stats a.c -- -h"), "-h\n", "1 optimized")
	p.run("levcc build -o a a.c -lm -lpthread")
	p.want(3, []string{"./a", "word"}, "word")
	p.wantNoTemporaries()
}

func TestGoesBeyondCcgo(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": string(ctest.Must(os.ReadFile(inCheckout("testdata/beyond_ccgo.c"))))})
	p.run("levcc -c a.c")
	p.run("levcc run a.o", "5 11 5\n")
}

func TestOtherTargets(t *testing.T) {
	p := newPlace(t, nil)
	p.env = []string{"TARGET_GOARCH=arm64"}
	p.want(0, []string{"levcc", "build", "-o", "a", inCheckout("testdata/language/setjmp.c")})
	if err := p.command("./a").Run(); errors.Is(err, syscall.ENOEXEC) {
		p.want(1, []string{"levcc", "run", inCheckout("testdata/language/setjmp.c")}, "cannot run a program for linux/arm64; levcc build")
	}
	for _, program := range []string{"soundness/bytes.c", "soundness/widths.c", "language/joining.c", "language/attributes.c", "language/pairs.c"} {
		p.env = []string{"TARGET_GOARCH=386"}
		p.want(0, []string{"levcc", "build", "-o", "a", inCheckout("testdata/" + program)})
		p.run386()
	}
}

// run386 runs the executable a, under qemu if need be.
func (p *place) run386() {
	if err := p.command("./a").Run(); errors.Is(err, syscall.ENOEXEC) {
		if _, err := exec.LookPath("qemu-i386"); err != nil {
			p.Skip("this kernel cannot run linux/386: install Debian's qemu-user")
		}
		// Go's preemption signals crash under qemu-i386.
		p.env = []string{"GODEBUG=asyncpreemptoff=1"}
		p.run("qemu-i386 ./a")
	} else if err != nil {
		p.Error(err)
	}
}

func TestBadInput(t *testing.T) {
	p := newPlace(t, map[string]string{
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
		p.write("out.go", "old")
		p.want(1, strings.Fields("levcc -o out.go "+args), message)
		if p.read("out.go") != "old" || p.read("ok.c") != hello {
			t.Errorf("%s: a file was changed", args)
		}
	}
	p.wantNoTemporaries()
}

func TestMissingTools(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": hello})
	p.env = []string{"PATH=" + p.dir, "CC="}
	p.want(1, strings.Fields("levcc run a.c"), "no go command")
	ctest.Must(0, os.Symlink(ctest.Must(exec.LookPath("go")), filepath.Join(p.dir, "go")))
	p.want(1, strings.Fields("levcc run a.c"), "no C compiler")
}

func TestInterruptLeavesNothing(t *testing.T) {
	p := newPlace(t, map[string]string{"out.go": "old", "a.c": "int main(void) { int x = 0;" + strings.Repeat("x = x * 3 + 1;\n", 200_000) + "}"})
	cmd := p.command("levcc", "-o", "out.go", "a.c")
	ctest.Must(0, cmd.Start())
	for len(ctest.Must(filepath.Glob(filepath.Join(p.temp, "*", "levcc-*")))) == 0 {
		time.Sleep(time.Millisecond)
	}
	ctest.Must(0, cmd.Process.Signal(syscall.SIGINT))
	if err := cmd.Wait(); err == nil || p.read("out.go") != "old" {
		t.Errorf("the interrupt gave %v", err)
	}
	p.wantNoTemporaries()
}

func TestOddFilesAndNames(t *testing.T) {
	const name = "my dir/größe 'x'.c"
	p := newPlace(t, map[string]string{
		name:      "\ufeff#include \"other.h\"\r\nint main(void) {\r\n\treturn size() + \\\r\n\t1;\r\n}",
		"other.h": "/* caf\xe9 */ static int size(void) { return sizeof \"\xe9\"; }",
	})
	p.want(3, []string{"levcc", "run", "-I.", name})
	p.want(3, []string{"levcc", "run", "-I.", "-pta-verify", name})
}

func TestLegacyText(t *testing.T) {
	p := newPlace(t, map[string]string{
		"latin1.c": "// caf\xe9 \x00 \ufeff it's\nint main(void) { /* d\xe9j\xe0 */ return \"/*\xe9*/\"[2] == '\xe9' ? (unsigned char)'\xe0' : 1; }",
		"mac.c":    "#define N 4\r// a comment\rint main(void) { return N + __LINE__; }\r",
	})
	p.want(0xe0, strings.Fields("levcc run latin1.c"))
	p.want(0xe0, strings.Fields("levcc run -pta=none latin1.c"))
	p.want(7, strings.Fields("levcc run mac.c"))
	p.run("levcc -o out.go latin1.c")
	if !strings.Contains(p.read("out.go"), "café") {
		t.Error("the comment is lost")
	}
}

func TestCheckAndQuery(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": `int a, b;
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
	p.want(1, strings.Fields("levcc check a.c"), "a.c:10: NOALIAS: ok (no)\na.c:11: NOALIAS: FAIL (must)\na.c:12: EXPECTEDFAIL_MAYALIAS: xfail (no)\n")
	p.run("levcc query -at a.c:4 -e p -e q a.c", "no alias", "called at a.c:9:2: no alias\n  p -> {b}\n  q -> {a}")
	p.run("levcc query -at a.c:5 -e r -why a.c", "a.c:8: passed to use\n    a.c:1: the address of b")
	p.run("levcc query -pta=andersen -at a.c:4 -e *p -e *q -json a.c", `"alias": "may"`, `"kind": "global"`)
	p.want(1, strings.Fields("levcc query -at a.c:4 -e absent a.c"), "a.c:4:")
	p.want(1, strings.Fields("levcc query -at a.c:1 -e p a.c"), "a.c:1: no function")
	p.want(1, strings.Fields("levcc query -at a.c:4 -e p));exit((0 a.c"), "not a C expression")
}

func TestHelp(t *testing.T) {
	p := newPlace(t, nil)
	for _, command := range []string{"", "run", "build", "analyze", "check", "query"} {
		p.run("levcc "+command+" -h", "levcc "+command, "Example", "-pta=MODE")
	}
	p.run("levcc --version", "levcc version", "ccgo version v4.")
	p.run("levcc version", "levcc version", "ccgo version v4.")
}

func TestPageInChromium(t *testing.T) {
	if _, err := exec.LookPath("chromium"); err != nil {
		t.Skip("no chromium: install Debian's chromium")
	}
	const markup = `</script><img src=x onerror="document.title='run'">`
	p := newPlace(t, map[string]string{"<b>.c": "int f(int *p, int *q) { /* " + markup + " */\n*p = 1;\n*q = 2;\nreturn *p + *q; }"})
	p.run("levcc analyze -pta-html=page.html <b>.c")
	dom := p.want(0, []string{"chromium", "--headless", "--no-sandbox", "--user-data-dir=" + p.temp, "--dump-dom", "file://" + p.dir + "/page.html#0"},
		"&lt;/script&gt;&lt;img src=x", "made: removed load of *q", "missed: load of *p stays", "show line 3", "<title>levcc: &lt;b&gt;.c", "χ(")
	if strings.Contains(dom, "<img") {
		t.Error("source text became markup")
	}
}
