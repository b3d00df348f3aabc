package main

import (
	"strings"
	"testing"
)

// Go's -race also checks pointers, in libc too.
func TestRuntimeUnderTheRaceDetector(t *testing.T) {
	p := newPlace(t, nil).inModule()
	for _, program := range []string{"soundness/padding.c", "soundness/widths.c", "language/joining.c"} {
		p.want(0, []string{"levcc", "-o", "a.go", inCheckout("testdata/" + program)})
		p.run("go run -race a.go")
	}
}

// withLibc makes the place a module that requires that version of libc.
func (p *place) withLibc(version string) *place {
	p.write("go.mod", "module example.com/m\n\ngo 1.23.0\n\nrequire modernc.org/libc "+version+"\n")
	p.write("lib/doc.go", "package lib\n\nimport _ \"modernc.org/libc\"\n")
	p.env = []string{"GOFLAGS=-mod=mod -buildvcs=false"}
	p.run("go list -deps ./lib")
	return p
}

const framedLibrary = `int puts(const char *);
static volatile char stop;
static _Atomic short calls;
int blank_line(int n) {
	char row[n + 16];
	calls++;
	row[0] = 0;
	return stop ? 0 : puts(row);
}`

// modernc.org/sqlite v1.38.2 requires this libc.
func TestLibraryBuildsWithOlderLibc(t *testing.T) {
	p := newPlace(t, map[string]string{
		"a.c":    framedLibrary,
		"jump.c": "#include <setjmp.h>\nint attempt(jmp_buf *b) {\n\tif (setjmp(*b)) return 1;\n\treturn 0;\n}",
	}).withLibc("v1.66.3")
	p.want(1, strings.Fields("levcc --package-name=lib -o lib/a.go jump.c"), "jump.c:3:", "go get modernc.org/libc@v1.80.1")
	for _, target := range [][2]string{{"linux", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}} {
		p.run("levcc --goos=" + target[0] + " --goarch=" + target[1] + " --package-name=lib --prefix-external=X -o lib/a.go a.c")
		p.run("env GOOS=" + target[0] + " GOARCH=" + target[1] + " go build ./lib")
	}
}

func TestLibcThatIsTooOldIsReported(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": framedLibrary, "plain.c": "int twice(int n) { return 2 * n; }"}).withLibc("v1.55.3")
	p.want(1, strings.Fields("levcc --package-name=lib -o lib/a.go a.c"), "a.c:4:", "go get modernc.org/libc@v1.66.3")
	p.run("levcc --package-name=lib -o lib/a.go plain.c")
}

func TestDistanceFromFrameToStoredLocalIsRefused(t *testing.T) {
	p := newPlace(t, map[string]string{"a.c": `char *volatile base;
		__attribute__((noinline)) long depth(void) { return base - (char *)__builtin_frame_address(0); }
		int main(void) { char marker; base = &marker; return depth() > 100000; }`})
	p.want(1, strings.Fields("levcc run a.c"), "a.c:2:", "use the builtin for both")
}
