package gogen

// A few functions of the C library go to helpers: those that libc lacks, and those that must
// know of these bodies or of Go's way with signals.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// standIn returns the helper that does the work of a function of the library, or "".
// inFile is the Go name that it has otherwise.
func (g *generator) standIn(o *ir.Object, inFile string) string {
	if o.Kind != ir.Function || !o.External() || o.Defined || o.Replaceable {
		return ""
	}
	if isLongjmp(o) {
		return g.helper("longjmp")
	}
	switch name := strings.TrimPrefix(o.Name, "__builtin_"); name {
	case "nearbyint", "nearbyintf", "nearbyintl":
		if strings.HasPrefix(inFile, stub.Undefined) {
			return g.helper("libc_" + strings.TrimSuffix(name, "l"))
		}
	case "kill", "killpg", "pause", "sigsuspend", "pthread_join", "sem_wait":
		if g.Interruptible && g.CountedFrames && g.file.Libc != "" && strings.HasPrefix(inFile, g.file.Libc) {
			return g.helper("libc_" + name)
		}
	}
	return ""
}

// These versions of libc are known to have the feature.
const (
	libcWithFrameCount = "v1.66.3"
	libcWithJumps      = "v1.80.1"
)

func tooOld(at fmt.Stringer, feature, version string) error {
	return fmt.Errorf("%s: this module's modernc.org/libc is too old for %s; go get modernc.org/libc@%s, or a later version", at, feature, version)
}

// checkJumps reports a jump that the libc of the user's module is too old for.
func (g *generator) checkJumps() error {
	if !g.file.HasOldJumps() {
		return nil
	}
	for _, fn := range g.functions {
		for v := range fn.Values() {
			if v.Op == ir.OpCall && (v.Sig.ReturnsTwice || slices.ContainsFunc(v.Args, isAddressOfLongjmp)) {
				return tooOld(v.Pos, "setjmp and longjmp", libcWithJumps)
			}
		}
	}
	return nil
}

// checkFrameCount does the same for a function that asks libc how many frames there are.
func (g *generator) checkFrameCount() error {
	if !g.file.LacksFrameCount() {
		return nil
	}
	for _, fn := range g.functions {
		if fn.frame.guard != nil || fn.frame.hasArrays || fn.measuresStack() {
			return tooOld(fn.Pos, "the frames of "+fn.source.Name, libcWithFrameCount)
		}
	}
	return nil
}

func isAddressOfLongjmp(v *ir.Value) bool { return v.Op == ir.OpAddr && isLongjmp(v.Obj) }
