package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/levcc/levcc/internal/atomicfile"
)

// reference returns the outcome of gcc's side, from an earlier run if it can.
func (s *side) reference(ctx context.Context) outcome {
	file := filepath.Join(s.dir, s.recipeDigest()+".json")
	var o outcome
	if data, err := os.ReadFile(file); err == nil && json.Unmarshal(data, &o) == nil {
		return o
	}
	verdicts, err := s.runReference(ctx)
	if err != nil {
		return failed(err)
	}
	o = outcome{Verdicts: verdicts}
	if o.passes() == 0 {
		return failed(errors.New("no test passes: " + filepath.Join(s.dir, "logs")))
	}
	data, err := json.Marshal(o)
	if err == nil {
		err = atomicfile.Write(file, data, 0o644)
	}
	if err != nil {
		return failed(err)
	}
	return o
}

// recipeDigest identifies all that decides the outcome of gcc's side.
func (s *side) recipeDigest() string {
	lib := s.lib
	recipe := fmt.Appendln(nil, s.src.version, s.target.referenceCompiler(), lib.dir, lib.buildCommands(s.target), lib.system.suite, lib.scripts, lib.omit)
	if files, ok := s.driver(); ok {
		names, _ := fs.Glob(files, "*")
		for _, name := range names {
			data, _ := fs.ReadFile(files, name)
			recipe = append(recipe, data...)
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(recipe))
}

func (s *side) runReference(ctx context.Context) ([]verdict, error) {
	if err := s.copySource(ctx); err != nil {
		return nil, err
	}
	built, err := s.build(ctx, nil)
	if err != nil {
		return nil, err
	}
	if s.target.builtOnly() {
		var verdicts []verdict
		for _, program := range built.programs {
			if !s.omits(program) {
				verdicts = append(verdicts, verdict{Name: program, Passed: true})
			}
		}
		return verdicts, nil
	}
	if err := s.emulate(built.programs); err != nil {
		return nil, err
	}
	verdicts := s.test(ctx)
	return verdicts, ctx.Err()
}
