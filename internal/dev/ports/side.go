package main

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
)

//go:embed testdata
var drivers embed.FS

// side is one build of a library, in a copy of its source.
type side struct {
	*settings
	name string
	lib  library
	src  source
	// dir holds the copy, and the directories of the logs, tools and temporary files.
	dir string
}

// outcome is what came of a side. If the target's programs are only built, each is a test.
type outcome struct {
	Verdicts []verdict
	// Problems are failures outside the tests.
	Problems []string
}

func failed(err error) outcome { return outcome{Problems: []string{err.Error()}} }

func (s *settings) newSide(name string, lib library, src source) *side {
	dir := filepath.Join(s.work, strings.ReplaceAll(s.target.String(), "/", "-"), lib.name, name)
	return &side{settings: s, name: name, lib: lib, src: src, dir: dir}
}

func (s *side) tree() string { return filepath.Join(s.dir, "tree") }

func (s *side) tools() string { return filepath.Join(s.dir, "tools") }

// ownFile returns a path in one of the side's directories, for a name that may have slashes.
func (s *side) ownFile(dir, name string) string {
	return filepath.Join(s.dir, dir, strings.ReplaceAll(name, "/", "_"))
}

func (s *side) logFile(name string) string { return s.ownFile("logs", name+".log") }

func (s *side) shell() shell {
	path := s.tools() + string(os.PathListSeparator) + os.Getenv("PATH")
	return shell{dir: filepath.Join(s.tree(), s.lib.dir), env: []string{"PATH=" + path, "TMPDIR=" + filepath.Join(s.dir, "temp")}}
}

// driver returns our files for the library, of which there may be none.
func (s *side) driver() (fs.FS, bool) {
	dir := "testdata/" + s.lib.name
	if _, err := fs.Stat(drivers, dir); err != nil {
		return nil, false
	}
	files, err := fs.Sub(drivers, dir)
	return files, err == nil
}

// copySource starts the side afresh.
func (s *side) copySource(ctx context.Context) error {
	for _, dir := range []string{"", "logs", "tools", "temp", "programs"} {
		if err := emptyDir(filepath.Join(s.dir, dir)); err != nil {
			return err
		}
	}
	if s.target.isCross() {
		if err := s.target.writeCompilers(s.tools()); err != nil {
			return err
		}
	}
	// The copy keeps the times of files, or make would run the Autotools again.
	if err := (shell{dir: s.dir}).run(ctx, s.logFile("copy"), "cp", "-a", s.src.dir, s.tree()); err != nil {
		return err
	}
	if files, ok := s.driver(); ok {
		return os.CopyFS(filepath.Join(s.shell().dir, "driver"), files)
	}
	return nil
}

// build runs each step of the build as the arguments of prefix, and returns what it linked.
func (s *side) build(ctx context.Context, prefix []string) (binaries, error) {
	log.Printf("%s: building with %s", s.lib.name, s.name)
	for i, command := range s.lib.buildCommands(s.target) {
		words, err := shellquote.Split(command)
		if err != nil {
			return binaries{}, fmt.Errorf("`%s`: %w", command, err)
		}
		if err := s.shell().run(ctx, s.logFile(fmt.Sprint("step", i+1)), slices.Concat(prefix, words)...); err != nil {
			return binaries{}, err
		}
	}
	return nativeBinaries(s.tree())
}

func (s *side) omits(name string) bool { return slices.Contains(s.lib.omit, filepath.Base(name)) }

// emulate makes the programs run on this machine, if the target needs an emulator.
func (s *side) emulate(programs []string) error {
	if s.target.emulator == "" {
		return nil
	}
	for _, program := range programs {
		if err := s.target.emulate(filepath.Join(s.tree(), program), s.ownFile("programs", program+".emulated")); err != nil {
			return err
		}
	}
	return nil
}

// test runs the build system's tests and then the library's scripts.
func (s *side) test(ctx context.Context) []verdict {
	log.Printf("%s: testing with %s", s.lib.name, s.name)
	verdicts := s.runSuite(ctx)
	for _, script := range s.lib.scripts {
		v := verdict{Name: script.name, Log: s.logFile("test-" + script.name)}
		v.Passed = s.shell().script(ctx, v.Log, script.text) == nil
		if script.compare {
			v.Output = digest(v.Log)
		}
		verdicts = append(verdicts, v)
	}
	return verdicts
}

func (s *side) runSuite(ctx context.Context) []verdict {
	if s.lib.system.suite == "" {
		return nil
	}
	logFile := s.logFile("suite")
	failure := s.shell().script(ctx, logFile, s.lib.system.suite)
	output, _ := os.ReadFile(logFile)
	verdicts := s.lib.system.parse(string(output))
	// A suite may fail outside its tests, or in tests that it does not list.
	if failure != nil && !slices.ContainsFunc(verdicts, func(v verdict) bool { return !v.Passed }) {
		verdicts = append(verdicts, verdict{Name: wholeSuite})
	}
	for i := range verdicts {
		verdicts[i].Log = logFile
	}
	return slices.DeleteFunc(verdicts, func(v verdict) bool { return s.omits(v.Name) })
}

// wholeSuite names the failure of a suite in which no test is to blame.
const wholeSuite = "the suite"
