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
	case "kill", "killpg", "pause", "sigsuspend":
		if g.Interruptible && g.CountedFrames && g.file.Libc != "" && strings.HasPrefix(inFile, g.file.Libc) {
			return g.helper("libc_" + name)
		}
	}
	return ""
}

// jumpsSince is a version of libc whose longjmp says which buffer it is for.
const jumpsSince = "v1.80.1"

// checkLibrary reports a jump that the libc of the user's module is too old for.
func (g *generator) checkLibrary() error {
	if !g.file.HasOldJumps() {
		return nil
	}
	for _, fn := range g.functions {
		for v := range fn.Values() {
			if v.Op == ir.OpCall && (v.Sig.ReturnsTwice || slices.ContainsFunc(v.Args, isAddressOfLongjmp)) {
				return fmt.Errorf("%s: setjmp and longjmp need modernc.org/libc %s or later; go get modernc.org/libc@%[2]s", v.Pos, jumpsSince)
			}
		}
	}
	return nil
}

func isAddressOfLongjmp(v *ir.Value) bool { return v.Op == ir.OpAddr && isLongjmp(v.Obj) }
