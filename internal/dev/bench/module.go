package main

// This file builds a library as the package "lib" of a module, with a Go program that calls it.

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/host/scratch"
)

// module is the directory of one build.
type module string

func (m module) path(name string) string { return filepath.Join(string(m), name) }

func (m module) executable() string { return m.path("run") }

func (m module) translation() string { return m.path("lib/lib.go") }

func (m module) run(line ...string) error { return commandIn(string(m), line[0], line[1:]...) }

func (m module) link() error { return m.run("go", "build", "-o", m.executable()) }

func (s *settings) moduleOf(p corpus.Package, build string) module {
	return module(filepath.Join(s.Work, "go", p.Name+"."+build))
}

// setUp writes all of a module but the library.
func (s *settings) setUp(m module, p corpus.Package) error {
	cached, err := scratch.Open()
	if err != nil {
		return err
	}
	err = errors.Join(os.RemoveAll(string(m)), os.MkdirAll(m.path("lib"), 0o755))
	for _, file := range append(s.Driver(p), filepath.Join(cached.Dir, "go.mod"), filepath.Join(cached.Dir, "go.sum")) {
		err = errors.Join(err, m.run("cp", file, strings.TrimSuffix(filepath.Base(file), ".txt")))
	}
	return err
}

// translate builds a module whose library levcc compiles with the arguments.
func (s *settings) translate(m module, p corpus.Package, args []string) error {
	if err := s.setUp(m, p); err != nil {
		return err
	}
	naming := []string{"--package-name=lib", "--prefix-external=X", "--prefix-typename=T", "--prefix-field=F", "-o", m.translation()}
	if err := m.run(slices.Concat([]string{s.levcc}, naming, args)...); err != nil {
		return err
	}
	return m.link()
}
