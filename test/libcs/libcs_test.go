// Package libcs tests the generated Go against other builds of libc: under the race detector, and of older versions.
package libcs

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
	"github.com/levcc/levcc/internal/host/scratch"
)

func TestMain(m *testing.M) { place.Main(m) }

// Go's -race also checks pointers, in libc too.
func TestRuntimeUnderTheRaceDetector(t *testing.T) {
	p := place.New(t, nil).InModule()
	for _, program := range []string{"soundness/padding.c", "soundness/widths.c", "language/joining.c"} {
		p.Want(0, []string{"levcc", "-o", "a.go", place.InCheckout("testdata/" + program)})
		p.Do("go run -race a.go")
	}
}

// withLibc returns a place that is a module that requires that version of libc.
func withLibc(t *testing.T, version string, files map[string]string) *place.Place {
	p := place.New(t, files).WithoutShortcuts()
	p.Write("go.mod", "module example.com/m\n\ngo 1.23.0\n\nrequire modernc.org/libc "+version+"\n")
	p.Write("lib/doc.go", "package lib\n\nimport _ \"modernc.org/libc\"\n")
	p.Env = []string{"GOFLAGS=-mod=mod -buildvcs=false"}
	p.Do("go list -deps ./lib")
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
	p := withLibc(t, "v1.66.3", map[string]string{
		"a.c":    framedLibrary,
		"jump.c": "#include <setjmp.h>\nint attempt(jmp_buf *b) {\n\tif (setjmp(*b)) return 1;\n\treturn 0;\n}",
	})
	p.Want(1, strings.Fields("levcc --package-name=lib -o lib/a.go jump.c"), "jump.c:3:", "go get modernc.org/libc@v1.80.1")
	const flags = " --package-name=lib --prefix-external=X -o lib/a.go a.c"
	p.Do("levcc --goos=linux --goarch=amd64" + flags)
	// Nothing runs this libc, so it need not be optimized.
	p.Want(0, []string{"env", "GOOS=linux", "GOARCH=amd64", "go", "build", "-gcflags=modernc.org/libc=-N -l", "./lib"})
	p.Write("threads.c", runTime)
	p.Do("levcc --goos=linux --goarch=amd64 --package-name=lib --prefix-external=X -o lib/a.go threads.c")
	p.Want(0, []string{"env", "GOOS=linux", "GOARCH=amd64", "go", "build", "-gcflags=modernc.org/libc=-N -l", "./lib"})
	for goos, goarch := range map[string]string{"darwin": "arm64", "windows": "amd64"} {
		p.Do("levcc --goos=" + goos + " --goarch=" + goarch + flags)
		typeCheck(p, "./lib", "GOOS="+goos, "GOARCH="+goarch)
	}
}

// typeCheck finds what go build would reject in a package. It reads only the declarations of
// the imports, where go build would compile libc and the standard library for one more target.
func typeCheck(p *place.Place, pattern string, env ...string) {
	config := &packages.Config{
		Mode: packages.LoadAllSyntax, Dir: p.Dir, Env: slices.Concat(os.Environ(), p.Env, env, []string{"CGO_ENABLED=0"}),
		ParseFile: func(files *token.FileSet, name string, source []byte) (*ast.File, error) {
			file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
			if err == nil && file.Name.Name != "lib" {
				dropBodies(file)
			}
			return file, err
		},
	}
	checked := ctest.Must(packages.Load(config, pattern))[0]
	if len(checked.Errors) > 0 || checked.Types.Scope().Lookup("Xblank_line") == nil {
		p.Errorf("%v: %v in\n%s", env, checked.Errors, p.Read("lib/a.go"))
	}
}

func dropBodies(file *ast.File) {
	for _, declaration := range file.Decls {
		if function, ok := declaration.(*ast.FuncDecl); ok {
			function.Body = nil
		}
	}
}

const runTime = `typedef __SIZE_TYPE__ size_t;
void *malloc(), *realloc(), *aligned_alloc(size_t, size_t);
int pthread_once(void *, void (*)(void)), pthread_key_create(void *, void (*)(void *)), pthread_key_delete(), pthread_create();
static __thread void *own;
static long long once[2], key, thread;
static void release(void *p) { own = realloc(p, 1); }
static void *work(void *p) { return own = aligned_alloc(64, 64); }
__attribute__((constructor)) static void start(void) { pthread_key_create(&key, release); }
int blank_line(int n) {
	own = malloc(n);
	return pthread_once(once, start) + pthread_create(&thread, 0, work, 0) + pthread_key_delete(key) + arc4random_uniform(n);
}`

func TestRunTimeBuildsForOtherSystems(t *testing.T) {
	p := withLibc(t, scratch.LibcVersion, map[string]string{"a.c": runTime})
	for goos, goarch := range map[string]string{"darwin": "arm64", "windows": "amd64", "freebsd": "amd64"} {
		p.Do("levcc --goos=" + goos + " --goarch=" + goarch + " --package-name=lib --prefix-external=X -o lib/a.go a.c")
		typeCheck(p, "./lib", "GOOS="+goos, "GOARCH="+goarch)
	}
}

func TestLibcThatIsTooOldIsReported(t *testing.T) {
	p := withLibc(t, "v1.55.3", map[string]string{"a.c": framedLibrary, "plain.c": "int twice(int n) { return 2 * n; }"})
	p.Want(1, strings.Fields("levcc --package-name=lib -o lib/a.go a.c"), "a.c:4:", "go get modernc.org/libc@v1.66.3")
	p.Do("levcc --package-name=lib -o lib/a.go plain.c")
}
