package programs

import (
	"strings"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/differ"
	"github.com/levcc/levcc/internal/dev/goapi"
)

// Flags that do not bear on each other share a line, to save builds.
const ccgoFlags = `-eval-all-macros --prefix-define=D_ --prefix-macro=M_
--prefix-automatic=a_ --prefix-enumerator=e_ --prefix-external=x_ --prefix-field=f_ --prefix-import-qualifier=q_ --prefix-undefined=u_
--prefix-static-internal=i_ --prefix-static-none=n_ --prefix-tagged-enum=E --prefix-tagged-struct=S --prefix-tagged-union=U --prefix-typename=T
-positions -absolute-paths -extended-errors -verify-types
-positions -full-paths -emit-func-aliases -unsigned-enums --warn-abi-layout --no-packed-warning
-ignore-asm-errors -ignore-link-errors -ignore-negative-shift-amounts -ignore-static-asserts -ignore-unsupported-alignment
-ignore-unsupported-atomic-sizes -ignore-vector-functions -ignore-file=absent.c absent.c -build-lines=//go:generate
--goptr=off --compact-data=16
--hot-switch=interpret --compact-data
-O2 -std=c11 -pthread -m64 -mlong-double-64 -pedantic -w -lm -L. -march=native -MD -MF deps -pipe -static
-fno-builtin -DEXTRA=(1+2) -U__GNUC_MINOR__ --predef=typedef/**/int/**/word; -include ../../testdata/flags/inlined.h
--libc=modernc.org/libc -iquote . -idirafter . -I. --cpp=cc`

func TestCcgoFlags(t *testing.T) {
	var programs []differ.Program
	for flags := range strings.SplitSeq(ccgoFlags, "\n") {
		// Unminimized, package main declares all that a library does.
		programs = append(programs, differ.Program{Name: flags, Args: []string{"../../testdata/flags/program.c"}, Flags: strings.Fields(flags + " -no-main-minimize")})
	}
	// Only ccgo knows these flags, so it is the reference here.
	runner := differ.Runner{Work: t.TempDir(), Modes: []string{"none", "levpa"}, Timeout: time.Minute, SelfChecking: true}
	for _, r := range ctest.Must(runner.Compare(programs)) {
		if len(r.Differences)+len(r.Fallbacks) > 0 || r.Outputs[0] != r.Outputs[1] {
			t.Errorf("%s: %v %v %q", r.Name, r.Differences, r.Fallbacks, r.Outputs)
		} else if differences := ctest.Must(goapi.Differences(r.Sources[0], r.Sources[1])); len(differences) > 0 {
			t.Errorf("%s:\n%s", r.Name, strings.Join(differences, "\n"))
		}
	}
}
