package plan

// A few functions of the C library go to helpers: those that libc lacks, and those that must
// know of these bodies, of a thread's state or of Go's way with signals.
// Some others go to Go's package math.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// standIn returns the helper that does the work of a function of the library, or "".
// inFile is the Go name that it has otherwise.
func (p *Program) standIn(o *ir.Object, inFile string) gotree.Name {
	if o.Kind != ir.Function || !o.External() || o.Defined || o.Replaceable {
		return ""
	}
	if o.IsLongjmp() {
		return p.Helpers.Name("longjmp")
	}
	isLibcs := p.File.Libc != "" && strings.HasPrefix(inFile, p.File.Libc)
	switch name := strings.TrimPrefix(o.Name, "__builtin_"); name {
	case "nearbyint", "nearbyintf", "nearbyintl":
		if strings.HasPrefix(inFile, stub.Undefined) {
			return p.Helpers.Name("libc_" + strings.TrimSuffix(name, "l"))
		}
	case "kill", "killpg", "pause", "sigsuspend", "pthread_join", "sem_wait":
		if p.Interruptible && p.CountedFrames && isLibcs {
			return p.Helpers.Name("libc_" + name)
		}
	case "pthread_create":
		if isLibcs && p.hasThreadState() {
			return p.Helpers.Name("libc_" + name)
		}
	case "pthread_key_create", "pthread_key_delete":
		if isLibcs {
			return p.Helpers.Name("libc_" + name)
		}
	}
	return ""
}

// shortcut returns the helper that a call takes in place of the function with that Go name, or "".
func (p *Program) shortcut(call *ir.Value, inFile string) string {
	name := strings.TrimPrefix(p.InLibc(&Target{Name: inFile}), "__builtin_")
	if name == "memmove" {
		name = "memcpy"
	}
	mayGetGoMemory := p.IsLibrary && p.IR.Target.HasShortcuts() && libc.HelperTakesGoMemory(name)
	if name == "" || !mayGetGoMemory && !call.HasShortcut {
		return ""
	}
	return string(p.Helpers.Name("libc_" + name))
}

// InLibc returns the C name of the function of libc that t is, or "".
func (p *Program) InLibc(t *Target) string {
	name, ok := strings.CutPrefix(t.Name, p.File.Libc+"X")
	if !ok || p.File.Libc == "" {
		return ""
	}
	return name
}

// mathFunction returns the function of package math that does the work of a call, or "".
func (p *Program) mathFunction(call *ir.Value, t *Target) string {
	name := strings.TrimPrefix(p.InLibc(t), "__builtin_")
	if name == "" || len(call.Args) != 2 || len(t.sig.Params) != 1 {
		return ""
	}
	kind := gotypes.KindOf(t.sig.Result)
	if !kind.IsFloat() || gotypes.KindOf(t.sig.Params[0]) != kind {
		return ""
	}
	if kind == ir.F32 {
		name = strings.TrimSuffix(name, "f")
	}
	// These are exact, and libc sets no errno in them.
	return map[string]string{"fabs": "Abs", "sqrt": "Sqrt", "floor": "Floor", "ceil": "Ceil", "trunc": "Trunc"}[name]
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
func (p *Program) checkJumps() error {
	if !p.File.HasOldJumps() {
		return nil
	}
	for _, fn := range p.Functions {
		for v := range fn.Values() {
			if v.Op == ir.OpCall && (v.Sig.ReturnsTwice || slices.ContainsFunc(v.Args, isAddressOfLongjmp)) {
				return tooOld(v.Pos, "setjmp and longjmp", libcWithJumps)
			}
		}
	}
	return nil
}

// checkFrameCount does the same for a function that asks libc how many frames there are.
func (p *Program) checkFrameCount() error {
	if !p.File.LacksFrameCount() {
		return nil
	}
	for _, fn := range p.Functions {
		if len(fn.Frame.guards) > 0 || fn.Frame.HasArrays || fn.measuresStack {
			return tooOld(fn.Pos, "the frames of "+fn.Body.Name, libcWithFrameCount)
		}
	}
	return nil
}

func isAddressOfLongjmp(v *ir.Value) bool { return v.Op == ir.OpAddr && v.Obj.IsLongjmp() }
