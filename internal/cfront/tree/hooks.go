package tree

import (
	"strconv"
	"strings"
)

// LastPriority is that of a constructor or destructor that names none.
const LastPriority = 65535

// Hook says when a function runs unasked, or those that a variable points to.
type Hook struct {
	AtExit bool
	// Priority orders the constructors from low to high, and the destructors from high to low.
	Priority int64
	// IsReversed is set for the old sections, whose pointers run in the other order.
	IsReversed bool
}

// HookOfSection reports whether the system calls the pointers in a section, and when.
func HookOfSection(section string) (Hook, bool) {
	name, number, _ := strings.Cut(strings.TrimPrefix(section, "."), ".")
	h := Hook{AtExit: name == "fini_array" || name == "dtors", IsReversed: name == "ctors" || name == "dtors", Priority: LastPriority}
	priority, err := strconv.ParseUint(number, 10, 16)
	switch {
	case err == nil && h.IsReversed:
		h.Priority = LastPriority - int64(priority)
	case err == nil:
		h.Priority = int64(priority)
	}
	switch name {
	case "preinit_array":
		return Hook{Priority: -1}, true
	case "init_array", "fini_array", "ctors", "dtors", "CRT$XCU", "__DATA,__mod_init_func":
		return h, true
	}
	return Hook{}, false
}
