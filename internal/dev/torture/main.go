// Command torture runs gcc's torture programs, from modernc.org/ccorpus2, under stock
// ccgo and under levcc. It fails if one passes only under stock ccgo.
//
//	go run ./internal/dev/torture [-run REGEXP] [-mode MODE] [-v]
//
// The programs check themselves: one passes if it compiles and exits with 0.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/differ"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "torture:", err)
		os.Exit(1)
	}
}

const (
	// suite is the newer of the corpus's two copies.
	suite            = "github.com/gcc-mirror/gcc/gcc/testsuite/gcc.c-torture/execute"
	programsPerBatch = 200
	timeout          = 20 * time.Second
)

func run() error {
	filter := flag.String("run", "", "run only the programs whose names match this `regexp`")
	mode := flag.String("mode", "levpa", "levcc's mode; MODE+FLAG adds -pta-FLAG, and none only fills the cache of stock ccgo's verdicts")
	levcc := flag.String("levcc", "", "test this `executable`, not the levcc of this checkout")
	fresh := flag.Bool("fresh", false, "run stock ccgo again, whatever the cache holds")
	verbose := flag.Bool("v", false, "also name the programs that pass under both")
	flag.Parse()
	selected, err := regexp.Compile(*filter)
	if err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "levcc-torture-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }()
	c, err := corpus.Open(work)
	if err != nil {
		return err
	}
	dir := filepath.Join(c.Assets, suite)
	programs, err := find(dir, selected)
	if err != nil {
		return err
	}
	// A process for each program, since some make ccgo hang or overflow its stack.
	if *levcc == "" {
		*levcc = filepath.Join(work, "levcc")
		if out, err := exec.Command("go", "build", "-o", *levcc, filepath.Join(c.Root, "cmd", "levcc")).CombinedOutput(); err != nil {
			return fmt.Errorf("go build: %w\n%s", err, out)
		}
	}
	stock, err := openCache(dir)
	err = errors.Join(err, batch.UseShortcuts(filepath.Join(work, "libc")))
	if err != nil {
		return err
	}
	runner := differ.Runner{Work: work, Timeout: timeout, Levcc: *levcc, SelfChecking: true}
	var all report
	for chunk := range slices.Chunk(programs, programsPerBatch) {
		unknown := slices.DeleteFunc(slices.Clone(chunk), func(p differ.Program) bool { return !*fresh && stock.has(p.Name) })
		learned, err := judge(runner, "none", unknown, dir)
		err = errors.Join(err, stock.add(learned))
		if err != nil {
			return err
		}
		ours := stock.verdicts
		if *mode != "none" {
			ours, err = judge(runner, *mode, chunk, dir)
			if err != nil {
				return err
			}
		}
		for _, p := range chunk {
			all.add(p.Name, stock.verdicts[p.Name], ours[p.Name])
		}
		fmt.Println(all.counts())
	}
	return all.finish(*verbose)
}

func find(dir string, selected *regexp.Regexp) ([]differ.Program, error) {
	files, _ := filepath.Glob(filepath.Join(dir, "*.c"))
	ieee, _ := filepath.Glob(filepath.Join(dir, "ieee", "*.c"))
	var programs []differ.Program
	for _, file := range append(files, ieee...) {
		if name := strings.TrimPrefix(file, dir+string(filepath.Separator)); selected.MatchString(name) {
			programs = append(programs, differ.Program{Name: name, Args: []string{file}})
		}
	}
	if len(programs) == 0 {
		return nil, fmt.Errorf("no program in %s matches %q", dir, selected)
	}
	return programs, nil
}

// verdicts holds why each program fails, by its name, or "" if it passes.
type verdicts map[string]string

func judge(runner differ.Runner, mode string, programs []differ.Program, dir string) (verdicts, error) {
	runner.Modes = []string{mode}
	results, err := runner.Compare(programs)
	found := verdicts{}
	for _, r := range results {
		found[r.Name] = ""
		for _, d := range r.Differences {
			found[r.Name] = fmt.Sprintf("%.200s", strings.ReplaceAll(d.Cause, dir+string(filepath.Separator), ""))
		}
	}
	if err != nil {
		return nil, err
	}
	return found, nil
}
