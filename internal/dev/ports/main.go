// Command ports builds C libraries with their own build systems, once with gcc and once
// under levcc -exec, and runs their tests on both builds.
//
//	go run ./internal/dev/ports [flags] [library...]
//	go run ./internal/dev/ports -target linux/arm64 -cc aarch64-linux-gnu-gcc
//	go run ./internal/dev/ports -target darwin/arm64 -cc 'zig cc' cjson
//
// Run it in the checkout, on Debian, after apt-get update. It needs dpkg-dev, python3 and
// the build systems. The libraries are in libraries.go, and the default is all that can be
// built for the target. Each is the upstream part of a Debian source package, unpatched.
//
// On levcc's side, the Go programs take the places of the native ones, and no native program
// or shared library is left for a test to use. For linux/arm64 the tests run under qemu. For
// darwin/arm64 and windows/amd64 the programs are only built.
//
// It prints a Markdown table, and then each failure with its log. The status is 1 if a test
// passes with gcc and not with levcc, if a program has no Go, or if a build fails.
// The sources and gcc's results are kept in -work, until a library's entry changes.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

// settings is what the command line says.
type settings struct {
	levcc, work string
	target      target
}

func main() {
	log.SetFlags(0)
	levcc := flag.String("levcc", "", "the levcc to test (default: build ./cmd/levcc)")
	work := flag.String("work", filepath.Join(os.TempDir(), "levcc-ports"), "where to keep sources, builds and logs")
	platform := flag.String("target", "", "cross-build for this `GOOS/GOARCH`")
	compiler := flag.String("cc", "", "the C `compiler` for -target")
	flag.Parse()
	target, err := findTarget(*platform, *compiler)
	if err != nil {
		log.Fatal(err)
	}
	chosen, err := choose(flag.Args(), target)
	if err != nil {
		log.Fatal(err)
	}
	s := &settings{levcc: *levcc, work: *work, target: target}
	if err := s.openWork(); err != nil {
		log.Fatal(err)
	}
	if err := s.findLevcc(); err != nil {
		log.Fatal(err)
	}
	rows := s.portAll(chosen)
	fmt.Print(report(rows, target))
	if slices.ContainsFunc(rows, row.fails) {
		os.Exit(1)
	}
}

// openWork makes the work directory. Inside a Go module, levcc would use that module's libc,
// and the sources might be committed.
func (s *settings) openWork() (err error) {
	s.work, err = filepath.Abs(s.work)
	if err != nil {
		return err
	}
	for dir := s.work; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if exists(filepath.Join(dir, "go.mod")) {
			return fmt.Errorf("-work must be outside the Go module in %s", dir)
		}
	}
	return os.MkdirAll(s.work, 0o755)
}

// findLevcc makes s.levcc an absolute path, and builds levcc if none was named.
func (s *settings) findLevcc() error {
	if s.levcc == "" {
		s.levcc = filepath.Join(s.work, "levcc")
		if out, err := exec.Command("go", "build", "-o", s.levcc, "./cmd/levcc").CombinedOutput(); err != nil {
			return fmt.Errorf("cannot build levcc: %w\n%s", err, strings.TrimSpace(string(out)))
		}
	}
	path, err := exec.LookPath(s.levcc)
	if err != nil {
		return err
	}
	s.levcc, err = filepath.Abs(path)
	return err
}

func (s *settings) portAll(chosen []library) []row {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	var rows []row
	for _, lib := range chosen {
		rows = append(rows, s.port(ctx, lib))
		if ctx.Err() != nil {
			log.Fatal("interrupted")
		}
	}
	return rows
}

// port builds and tests one library on both sides.
func (s *settings) port(ctx context.Context, lib library) row {
	r := row{library: lib}
	src, err := fetch(ctx, s.work, lib)
	if err != nil {
		r.gcc = failed(err)
		return r
	}
	r.version = src.version
	r.gcc = s.newSide("gcc", lib, src).reference(ctx)
	if len(r.gcc.Problems) == 0 {
		r.levcc = s.newSide("levcc", lib, src).translated(ctx)
	}
	return r
}
