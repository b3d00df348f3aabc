// Package ctest reads C programs for the tests of the analyses.
package ctest

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/randprog"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// Must returns the value, and panics on an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Load returns the IR of the files among the arguments.
func Load(args ...string) *ir.Program { return loadCommand(args, cfront.Options{}) }

// LoadStrict is Load with the tags of strict aliasing.
func LoadStrict(args ...string) *ir.Program {
	return loadCommand(args, cfront.Options{StrictAliasing: true})
}

func loadCommand(args []string, options cfront.Options) *ir.Program {
	command := Must(ccgoargs.Parse(runtime.GOOS, runtime.GOARCH, args))
	return load(Must(command.NewParser()), command.CFiles(), options)
}

func load(parser *ccgoargs.Parser, files []string, options cfront.Options) *ir.Program {
	var inputs []cfront.Input
	for _, file := range files {
		inputs = append(inputs, cfront.Input{Input: source.Input{File: file, Parser: parser}})
	}
	program, _, err := cfront.Load(inputs, options)
	return Must(program, err)
}

// Write puts text into a file of that name in a new directory.
func Write(t testing.TB, name, text string) string {
	file := filepath.Join(t.TempDir(), name)
	return Must(file, os.WriteFile(file, []byte(text), 0o644))
}

// Source returns the IR of a C text.
func Source(t testing.TB, text string) *ir.Program { return Load(Write(t, "test.c", text)) }

// Constraints returns the program's constraints in a closed world.
func Constraints(program *ir.Program) *pta.Program {
	return pta.Build(program, pta.World{Models: libc.NewTable()})
}

// collectSeldom trades memory for the collector's time, until the test ends.
func collectSeldom(t *testing.T) {
	before := debug.SetGCPercent(400)
	t.Cleanup(func() { debug.SetGCPercent(before) })
}

// Generated runs test on the first count programs of package randprog.
func Generated(t *testing.T, count uint64, test func(*testing.T, *ir.Program)) {
	collectSeldom(t)
	parser := Must(Must(ccgoargs.Parse(runtime.GOOS, runtime.GOARCH, nil)).NewParser())
	for seed := range count {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, load(parser, Must(randprog.Write(t.TempDir(), seed)), cfront.Options{})) })
	}
}

// Real runs test on zlib and Lua.
func Real(t *testing.T, test func(*testing.T, *ir.Program)) {
	collectSeldom(t)
	c := Must(corpus.Open(t.TempDir()))
	for _, p := range []corpus.Program{c.Zlib(), Must(c.Lua())} {
		t.Run(p.Name, func(t *testing.T) { test(t, Load(p.Sources...)) })
	}
}

// Func returns the function of that name.
func Func(program *ir.Program, name string) *ir.Func {
	for _, f := range program.Funcs {
		if f.Name == name {
			return f
		}
	}
	panic("no function " + name)
}

// Same reports whether two results allow the same at every node.
func Same(t *testing.T, got, want *pta.Result) {
	t.Helper()
	for n, set := range want.Sets {
		if node := pta.Node(n); node != pta.Sink && set != got.Sets[n] && (!want.Covers(set, got.Sets[n]) || !got.Covers(got.Sets[n], set)) {
			t.Fatalf("node %d points to %s, want %s", n, got.Format(got.Sets[n]), want.Format(set))
		}
	}
	for id, escaped := range want.Escaped {
		if got.Escaped[id] != escaped {
			t.Fatalf("%s escapes: %t, want %t", got.Name(pta.ObjID(id)), !escaped, escaped)
		}
	}
}
