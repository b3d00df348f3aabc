package libc

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Confined returns how many bytes at argument i of a call the library goes on to use, if it
// touches nothing else through that pointer and never hands it back. Otherwise it returns 0.
func (t Table) Confined(program *ir.Program, call *ir.Value, i int) int64 {
	fn, args := call.Callee(), call.Args[1:]
	if fn == nil || args[i].Kind != ir.Ptr || fn.Replaceable || fn.Canonical() != fn || fn.Defined {
		return 0
	}
	if _, listed := t.tame[fn.Name]; !listed {
		return 0
	}
	switch name := fn.Name; {
	case strings.HasPrefix(name, "pthread_mutex_") && i == 0, strings.HasPrefix(name, "pthread_cond_") && strings.HasSuffix(name, "wait") && i == 1:
		return program.MutexSize
	case strings.HasPrefix(name, "pthread_cond_") && i == 0:
		return program.ConditionSize
	case name == "setvbuf" && i == 1 && len(args) == 4 && args[3].Op == ir.OpConst && args[3].Int > 0:
		return min(args[3].Int, ir.Unbounded)
	case (name == "setvbuf" || name == "setbuf") && i == 1:
		return ir.Unbounded
	}
	return 0
}
