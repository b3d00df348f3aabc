package differ

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/randprog/language"
	"github.com/levcc/levcc/pass"
)

// variant is one program under one mode.
type variant struct {
	mode      string
	source    []byte
	failure   string
	fallbacks []string
	// It runs as the program of that name in the executable.
	executable *batch.Batch
	name       string
}

// compileLimit ends a compiler that hangs.
const compileLimit = 2 * time.Minute

// compile runs a compiler, and returns what it printed as the error if it fails.
func compile(compiler string, args []string) error {
	ctx, cancel := context.WithTimeout(context.Background(), compileLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, compiler, args...)
	cmd.Env, cmd.WaitDelay = append(os.Environ(), "GOGC=800"), time.Second
	out, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s\n%w", out, err)
	}
	return nil
}

// The reference is not optimized, which is quickest and makes the fewest assumptions.
const gccFlags = "-O0 -w -pipe -fno-strict-aliasing -fwrapv -pthread -lm"

// quickRun is the time limit for gcc's build of a program that may not end.
const quickRun = 300 * time.Millisecond

// reference builds and runs the program with gcc.
func (r Runner) reference(dir string, p Program) (result Result, err error) {
	result.Program = p
	executable, timeout := filepath.Join(dir, "reference"), r.Timeout
	if err := compile("gcc", slices.Concat(p.Args, strings.Fields(gccFlags), []string{"-o", executable})); err != nil {
		result.ReferenceFails = "gcc rejects it: " + firstLine(err.Error())
		return result, nil
	}
	if p.MayNotEnd {
		timeout = quickRun
	}
	result.Expected, err = batch.RunExecutable(executable, timeout)
	if result.Expected.Crashed() {
		result.ReferenceFails = describeEnd(result.Expected)
	}
	return result, err
}

// levcc runs the compiler under test.
func (r Runner) levcc(args []string) error {
	if r.Levcc != "" {
		return compile(r.Levcc, args)
	}
	return pass.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc"}, args...), nil, nil, nil).Main()
}

func (r Runner) translate(dir string, p Program, mode string) variant {
	output, statsFile := filepath.Join(dir, "out.go"), filepath.Join(dir, "stats.json")
	args := slices.Concat(
		[]string{"-o", output, "-no-object-file-format", "-pta-stats=" + statsFile},
		strings.Fields("-pta="+strings.ReplaceAll(mode, "+", " -pta-")), p.Flags, p.Args,
	)
	err := r.levcc(args)
	if err != nil && strings.Contains(err.Error(), language.GCCLayoutFlag+": unknown flag") {
		// A levcc older than the flag is judged by its output, and not by that refusal.
		err = r.levcc(slices.DeleteFunc(args, func(arg string) bool { return arg == language.GCCLayoutFlag }))
	}
	v := variant{mode: mode}
	if err == nil {
		v.source, err = os.ReadFile(output)
	}
	if err == nil {
		v.fallbacks, err = fallbacksIn(statsFile)
	}
	if err == nil {
		err = errors.Join(os.Remove(output), os.Remove(statsFile))
	}
	if err != nil {
		v.failure = firstLine(err.Error())
	}
	return v
}

func fallbacksIn(statsFile string) ([]string, error) {
	var stats struct {
		Functions struct {
			Skips []struct{ Name, Reason string }
		}
		Fallbacks []struct{ Scope, Reason string }
	}
	data, err := os.ReadFile(statsFile)
	if err == nil {
		err = json.Unmarshal(data, &stats)
	}
	var list []string
	for _, skip := range stats.Functions.Skips {
		list = append(list, skip.Name+": "+skip.Reason)
	}
	for _, fallback := range stats.Fallbacks {
		list = append(list, fallback.Scope+": "+fallback.Reason)
	}
	return list, err
}

// link builds the variants that were translated into one executable in dir.
func link(dir string, variants []*variant, checks batch.Checks) error {
	variants = slices.DeleteFunc(slices.Clone(variants), func(v *variant) bool { return v.failure != "" })
	if len(variants) == 0 {
		return nil
	}
	executable, err := batch.New(dir)
	if err != nil {
		return err
	}
	executable.Checks = checks
	for _, v := range variants {
		v.executable = executable
		v.name, err = executable.Add(v.source)
		if err != nil {
			return err
		}
	}
	rejected, err := executable.Build()
	for _, v := range variants {
		if message := strings.Split(strings.TrimSpace(rejected[v.name]), "\n"); message[0] != "" {
			v.failure = "Go rejects it: " + message[min(1, len(message)-1)]
		}
	}
	return err
}
