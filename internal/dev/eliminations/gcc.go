package main

// This file runs gcc, and tells from its dumps what is left of a case.

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

func optimizingFlags(wholeProgram bool) []string {
	flags := []string{
		"-O2",
		// By default gcc follows the bytes of a store only up to 256, and some cases are larger.
		"--param=dse-max-object-size=1024",
		// These merge what remains, which would then seem to have gone from its line.
		"-fno-ipa-icf", "-fno-tree-tail-merge", "-fno-store-merging", "-fno-tree-vectorize",
	}
	if wholeProgram {
		return append(flags, "-fwhole-program")
	}
	return flags
}

// The passes on RTL whose dumps are read. The later one follows the removal of dead stores, and
// precedes the combining of instructions, which moves accesses to other lines.
const (
	earlyRTL = "vregs"
	lateRTL  = "ud_dce"
)

// remains is what gcc has left of one file.
type remains struct {
	operations []operation
	// instructions has the work that is left on each line after the later passes, on RTL.
	instructions map[lineWork]bool
}

// operationsOf also gives the case what has no line in its function.
func (r remains) operationsOf(c testCase) []operation {
	return slices.DeleteFunc(slices.Clone(r.operations), func(o operation) bool {
		isOwn := o.line == c.line || o.line == 0 && o.function == c.function
		return o.class != c.class || !isOwn
	})
}

// lacks reports whether the case's operation has gone.
func (r remains) lacks(c testCase) bool {
	left := r.operationsOf(c)
	if slices.ContainsFunc(left, func(o operation) bool { return o.line == 0 }) {
		return false
	}
	// A call that became instructions has not gone.
	return len(left) == 0 || c.class != "call" && !r.instructions[lineWork{c.line, c.class}]
}

// sizeOf returns how many bytes the largest store of the case writes.
func (r remains) sizeOf(c testCase) int {
	size := 0
	for _, o := range r.operationsOf(c) {
		size = max(size, o.size)
	}
	return size
}

func compileWithGCC(file string, flags []string, rtlPass string) (remains, error) {
	dir, err := os.MkdirTemp("", "levcc-eliminations-")
	if err != nil {
		return remains{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	gimpleFile, rtlFile := filepath.Join(dir, "gimple"), filepath.Join(dir, "rtl")
	args := slices.Concat(flags, []string{
		"-w", "-fno-strict-aliasing", "-fwrapv", "-U_FORTIFY_SOURCE", "-S", "-o", filepath.Join(dir, "out.s"),
		"-fdump-tree-optimized-lineno-vops-blocks=" + gimpleFile, "-fdump-rtl-" + rtlPass + "=" + rtlFile, file,
	})
	out, err := exec.Command("gcc", args...).CombinedOutput()
	if err != nil {
		return remains{}, fmt.Errorf("gcc: %w\n%s", err, out)
	}
	gimple, gimpleErr := os.ReadFile(gimpleFile)
	rtl, rtlErr := os.ReadFile(rtlFile)
	name := filepath.Base(file)
	return remains{parseGIMPLE(string(gimple), name), parseRTL(string(rtl), name)}, errors.Join(gimpleErr, rtlErr)
}
