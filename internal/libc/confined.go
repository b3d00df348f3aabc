package libc

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Confined returns how many bytes at argument i of a call the library goes on to use, if it
// touches nothing else through that pointer and never hands it back. Otherwise it returns 0.
func (t Table) Confined(program *ir.Program, call *ir.Value, i int) int64 {
	name, args := t.tameName(call), call.Args[1:]
	switch {
	case name == "" || args[i].Kind != ir.Ptr:
		return 0
	case name == "setvbuf" && i == 1 && len(args) == 4 && args[3].Op == ir.OpConst && args[3].Int > 0:
		return min(args[3].Int, ir.Unbounded)
	case (name == "setvbuf" || name == "setbuf") && i == 1:
		return ir.Unbounded
	}
	types := confinedTypes(name)
	switch {
	case i >= len(types):
		return 0
	case types[i] == "void *":
		return program.Target.PtrSize
	}
	return program.LibrarySizes[types[i]]
}

// confinement lists what the first arguments of some functions point to, where that is all that they touch.
type confinement struct {
	// functions holds names, or prefixes that end in "_".
	functions, types []string
}

// confinements has the special cases before their families.
var confinements = []confinement{
	{[]string{"setjmp", "_setjmp", "longjmp", "_longjmp"}, []string{"jmp_buf"}},
	{[]string{"sigsetjmp", "siglongjmp"}, []string{"sigjmp_buf"}},
	{[]string{"sigaction"}, []string{"", "struct sigaction", "struct sigaction"}},
	{[]string{"sigemptyset", "sigfillset", "sigaddset"}, []string{"sigset_t"}},
	{[]string{"sigprocmask"}, []string{"", "sigset_t", "sigset_t"}},
	{[]string{"pthread_create"}, []string{"pthread_t", "pthread_attr_t"}},
	{[]string{"pthread_join"}, []string{"", "void *"}},
	{[]string{"pthread_key_create"}, []string{"pthread_key_t"}},
	{[]string{"pthread_mutex_init"}, []string{"pthread_mutex_t", "pthread_mutexattr_t"}},
	{[]string{"pthread_cond_wait", "pthread_cond_timedwait"}, []string{"pthread_cond_t", "pthread_mutex_t", "struct timespec"}},
	{[]string{"pthread_mutex_"}, []string{"pthread_mutex_t"}},
	{[]string{"pthread_mutexattr_"}, []string{"pthread_mutexattr_t"}},
	{[]string{"pthread_cond_"}, []string{"pthread_cond_t"}},
	{[]string{"pthread_attr_"}, []string{"pthread_attr_t"}},
}

func confinedTypes(name string) []string {
	covers := func(function string) bool {
		return name == function || strings.HasSuffix(function, "_") && strings.HasPrefix(name, function)
	}
	for _, c := range confinements {
		if slices.ContainsFunc(c.functions, covers) {
			return c.types
		}
	}
	return nil
}

// IsConfinedType reports whether Confined needs the size of a type, which is named as in C.
func IsConfinedType(name string) bool {
	return name != "" && slices.ContainsFunc(confinements, func(c confinement) bool { return slices.Contains(c.types, name) })
}

// tameName returns the name of the callee if that is the library's own and is listed with its hazards, or else "".
func (t Table) tameName(call *ir.Value) string {
	fn := call.Callee()
	if fn == nil || fn.Replaceable || fn.Canonical() != fn || fn.Defined {
		return ""
	}
	if _, listed := t.tame[fn.Name]; !listed {
		return ""
	}
	return fn.Name
}

// Service is what a call does with pointers that would escape to unknown code. It synchronizes all the same.
type Service uint8

// The services.
const (
	NoService Service = iota
	// StartsThread has argument 2 called with argument 3.
	StartsThread
	// RunsAtExit has argument 0 called.
	RunsAtExit
	// MapsMemory returns new memory that is the process's alone.
	MapsMemory
	// DropsPages may clear or end the memory of argument 0.
	DropsPages
)

// ServiceOf returns that of a call.
func (t Table) ServiceOf(program *ir.Program, call *ir.Value) Service {
	args := call.Args[1:]
	arePointers := func(count, first int) bool {
		return len(args) == count && args[first].Kind == ir.Ptr && args[count-1].Kind == ir.Ptr
	}
	switch name := t.tameName(call); {
	case name == "pthread_create" && arePointers(4, 2):
		return StartsThread
	case (name == "atexit" || name == "at_quick_exit") && arePointers(1, 0):
		return RunsAtExit
	case name == "mmap" && program.Target.Musl && len(args) == 6 && call.Kind == ir.Ptr && args[0].IsConst(0) && isPrivateAndAnonymous(args[3]):
		return MapsMemory
	case (name == "munmap" || name == "madvise") && len(args) > 0 && args[0].Kind == ir.Ptr:
		return DropsPages
	}
	return NoService
}

// isPrivateAndAnonymous takes the flags of mmap as Linux numbers them.
func isPrivateAndAnonymous(flags *ir.Value) bool {
	const shared, private, fixed, anonymous = 1, 2, 0x10, 0x20
	return flags.Op == ir.OpConst && flags.Int&(shared|private|fixed|anonymous) == private|anonymous
}
