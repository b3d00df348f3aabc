package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/scratch"
)

// translated returns the outcome of levcc's side.
func (s *side) translated(ctx context.Context) outcome {
	if err := s.copySource(ctx); err != nil {
		return failed(err)
	}
	built, err := s.build(ctx, slices.Concat([]string{s.levcc}, s.target.levccFlags(), []string{"-exec"}))
	if err != nil {
		return failed(err)
	}
	programs, err := s.buildGo(ctx, built.programs)
	if err != nil {
		return failed(err)
	}
	if s.target.builtOnly() {
		return outcome{Verdicts: programs}
	}
	if err := s.install(built); err != nil {
		return failed(err)
	}
	before := s.digests(built.programs)
	verdicts := s.test(ctx)
	if err := s.verify(before); err != nil {
		return failed(err)
	}
	o := outcome{Verdicts: verdicts}
	for _, p := range programs {
		if !p.Passed {
			o.Problems = append(o.Problems, fmt.Sprintf("no Go program for %s: %s", p.Name, p.Log))
		}
	}
	return o
}

// buildGo builds the Go of each native program, and returns a verdict for each.
func (s *side) buildGo(ctx context.Context, programs []string) ([]verdict, error) {
	log.Printf("%s: building %d Go programs", s.lib.name, len(programs))
	module, err := scratch.Open()
	if err != nil {
		return nil, err
	}
	module.GOOS = s.target.goos
	module.GOARCH = s.target.goarch
	var verdicts []verdict
	for _, program := range slices.DeleteFunc(slices.Clone(programs), s.omits) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		v := verdict{Name: program, Passed: true, Log: s.logFile("go-" + program)}
		if failure := s.buildGoProgram(module, program, programs); failure != nil {
			v.Passed = false
			if err := os.WriteFile(v.Log, fmt.Appendln(nil, failure), 0o644); err != nil {
				return nil, err
			}
		}
		verdicts = append(verdicts, v)
	}
	return verdicts, nil
}

func (s *side) buildGoProgram(module *scratch.Module, program string, all []string) error {
	text, err := os.ReadFile(s.goFile(program, all))
	if err != nil {
		return fmt.Errorf("levcc left no Go; see the logs of the steps: %w", err)
	}
	// The go command would take a name such as parse_test.go for a test.
	file := s.ownFile("temp", "main.go")
	if err := os.WriteFile(file, text, 0o644); err != nil {
		return err
	}
	return module.Build(s.ownFile("programs", program), file)
}

// goFile returns the Go that levcc wrote for a program, or for another of which it is a copy.
func (s *side) goFile(program string, all []string) string {
	path := filepath.Join(s.tree(), program)
	for _, other := range slices.Concat([]string{program}, all) {
		original := filepath.Join(s.tree(), other)
		// A compiler for Windows adds the suffix by itself.
		for _, file := range []string{original + ".go", strings.TrimSuffix(original, ".exe") + ".go"} {
			if exists(file) && digest(original) == digest(path) {
				return file
			}
		}
	}
	return path + ".go"
}

// install leaves no native code for a test to run. Each program becomes its Go one, or else
// a script that fails, and each shared library becomes empty.
func (s *side) install(built binaries) error {
	var installed []string
	for _, program := range built.programs {
		data, err := os.ReadFile(s.ownFile("programs", program))
		if err == nil {
			installed = append(installed, program)
		} else {
			data = shellScript(`echo "$0 has no Go program" >&2; exit 99`)
		}
		for _, path := range placesOf(filepath.Join(s.tree(), program)) {
			if err := replace(path, data); err != nil {
				return err
			}
		}
	}
	for _, library := range built.sharedLibraries {
		if err := replace(filepath.Join(s.tree(), library), nil); err != nil {
			return err
		}
	}
	return s.emulate(installed)
}

// placesOf returns a program's path, and that of libtool's wrapper script if it has one,
// since the wrapper may link the program again.
func placesOf(program string) []string {
	dir := filepath.Dir(program)
	wrapper := filepath.Join(filepath.Dir(dir), filepath.Base(program))
	if filepath.Base(dir) == ".libs" && exists(wrapper) {
		return []string{program, wrapper}
	}
	return []string{program}
}

func (s *side) digests(programs []string) map[string]string {
	digests := map[string]string{}
	for _, program := range programs {
		digests[program] = digest(filepath.Join(s.tree(), program))
	}
	return digests
}

// verify fails if the tests may have run native code: if they changed one of the programs
// with those digests, or linked another.
func (s *side) verify(digests map[string]string) error {
	native, err := nativeBinaries(s.tree())
	if err != nil {
		return err
	}
	suspects := slices.Concat(native.programs, native.sharedLibraries)
	for program, before := range digests {
		if digest(filepath.Join(s.tree(), program)) != before {
			suspects = append(suspects, program)
		}
	}
	if len(suspects) == 0 {
		return nil
	}
	slices.Sort(suspects)
	names := strings.Join(slices.Compact(suspects), ", ")
	return errors.New("the tests do not count, since they linked or changed " + names + ": " + filepath.Join(s.dir, "logs"))
}
