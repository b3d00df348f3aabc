package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/scratch"
)

const (
	// driverModule has the SQLite of the corpus, 3.50.4.
	driverModule = "modernc.org/sqlite@v1.43.0"
	// lockedFunction is the one whose body the driver's generator patches.
	lockedFunction = "_sqlite3MutexInit"
)

func library() string { return filepath.Join("lib", "sqlite_"+runtime.GOOS+"_"+runtime.GOARCH+".go") }

func (s *settings) generate() error {
	listing, err := output(s.Work, "go", "mod", "download", "-json", driverModule)
	var module struct{ Dir string }
	err = cmp.Or(err, json.Unmarshal([]byte(listing), &module))
	if err != nil {
		return err
	}
	shipped, err := os.ReadFile(filepath.Join(module.Dir, library()))
	for _, side := range s.sides {
		if err == nil {
			err = s.copyDriver(side, module.Dir)
		}
		if err == nil {
			err = s.regenerate(side, string(shipped))
		}
	}
	return err
}

// copyDriver makes a side's copy, without the shipped library and with the libc that ccgo needs.
func (s *settings) copyDriver(side, from string) error {
	if text, err := os.ReadFile(s.path(side, "go.mod")); err == nil && bytes.Contains(text, []byte("libc "+scratch.LibcVersion)) {
		return nil
	}
	err := errors.Join(os.RemoveAll(s.path(side)), os.CopyFS(s.path(side), os.DirFS(from)), os.Remove(s.path(side, library())))
	if err == nil {
		_, err = output(s.path(side), "go", "get", "modernc.org/libc@"+scratch.LibcVersion)
	}
	return err
}

func (s *settings) regenerate(side, shipped string) error {
	args, err := shippedFlags(shipped)
	if err != nil {
		return err
	}
	compiler, source := filepath.Join(s.Work, "bin", side), "./cmd/levcc/testdata/ccgo"
	if side == levcc {
		source, args = "./cmd/levcc", slices.Concat(args, []string{"-pta-keep=" + lockedFunction, "-pta-stats=stats.json"}, s.flags)
	}
	if _, err := output(s.Root, "go", "build", "-o", compiler, source); err != nil {
		return err
	}
	generated, err := s.remembered(compiler, args, func() ([]byte, error) {
		// The driver, too, generates elsewhere and then edits the result.
		dir, start := s.path(side, "_generated"), time.Now()
		if err := os.MkdirAll(dir, 0o755); err != nil {
			return nil, err
		}
		if _, err := output(dir, slices.Concat([]string{compiler}, args, []string{"-o", "sqlite3.go", filepath.Join(s.SQLiteDir(), "sqlite3.c")})...); err != nil {
			return nil, err
		}
		fmt.Printf("%s: generated in %.0f s\n", side, time.Since(start).Seconds())
		return os.ReadFile(filepath.Join(dir, "sqlite3.go"))
	})
	if err != nil {
		return err
	}
	edited, err := edit(string(generated), shipped)
	if err != nil {
		return fmt.Errorf("%s: %w", side, err)
	}
	return os.WriteFile(s.path(side, library()), []byte(edited), 0o644)
}

// shippedFlags returns the flags on the first line of the shipped library, but for its
// files and its builder's directories.
func shippedFlags(shipped string) ([]string, error) {
	m := regexp.MustCompile(`^// Code generated for \S+ by 'generator (.*)', DO NOT EDIT`).FindStringSubmatch(shipped)
	if m == nil {
		return nil, errors.New("the shipped library does not name its flags")
	}
	command, err := ccgoargs.Parse("", "", strings.Fields(m[1]))
	return command.Without("", "-o", "-I").Args(), err
}

// edit makes the changes that the driver's generator makes to ccgo's output.
func edit(text, shipped string) (string, error) {
	for _, change := range [][2]string{
		{`^package libsqlite3$`, "package sqlite3"},
		// lib/defs.go declares these two.
		{`^const SQLITE_STATIC = .*$`, ""},
		{`^const SQLITE_TRANSIENT = .*$`, ""},
		{`^func ` + lockedFunction + `\(.*\{$`, "$0\n\tmu.Lock()\n\tdefer mu.Unlock()"},
	} {
		pattern := regexp.MustCompile("(?m)" + change[0])
		if n := len(pattern.FindAllStringIndex(text, -1)); n != 1 {
			return "", fmt.Errorf("%d lines of the output match %s, want one", n, change[0])
		}
		text = pattern.ReplaceAllString(text, change[1])
	}
	return exportNames(text) + "\nvar mu sync.Mutex\n" + aliases(text, shipped), nil
}

// exportNames turns the prefix x_ into X.
func exportNames(text string) string {
	var out strings.Builder
	var tokens scanner.Scanner
	file, done := token.NewFileSet().AddFile("", -1, len(text)), 0
	tokens.Init(file, []byte(text), nil, 0)
	for at, kind, name := tokens.Scan(); kind != token.EOF; at, kind, name = tokens.Scan() {
		if kind == token.IDENT && strings.HasPrefix(name, "x_") {
			out.WriteString(text[done:file.Offset(at)] + "X")
			done = file.Offset(at) + len("x_")
		}
	}
	return out.String() + text[done:]
}

// aliases returns the shipped type aliases that text lacks, and has the types for.
func aliases(text, shipped string) string {
	declared := map[string]bool{}
	for _, m := range regexp.MustCompile(`(?m)^(?:type|const|var|func) (\w+)`).FindAllStringSubmatch(text, -1) {
		declared[m[1]] = true
	}
	var added strings.Builder
	for _, m := range regexp.MustCompile(`(?m)^type (\w+) = (\w+)\n`).FindAllStringSubmatch(shipped, -1) {
		if !declared[m[1]] && declared[m[2]] {
			declared[m[1]] = true
			added.WriteString(m[0])
		}
	}
	return added.String()
}
