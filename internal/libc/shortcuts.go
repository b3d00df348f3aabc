package libc

import (
	"slices"
	"strings"
)

// The functions that the generated Go has helpers for.
const (
	// printers are faster than libc's, and have none of the frames at whose end that looks for signals.
	printers = "printf fprintf sprintf snprintf vsnprintf"
	faster   = printers + " strlen strcmp strncmp strtod"
	// unchecked take Go's memory under the race detector too.
	unchecked = `memcpy memset strlen strnlen strcmp strncmp strcasecmp strncasecmp
		strchr strrchr strstr strspn strcspn strpbrk strcpy strncpy strcat strdup strndup`
)

// HasFasterHelper reports whether a helper does the common cases of a function sooner.
func HasFasterHelper(name string) bool { return slices.Contains(strings.Fields(faster), name) }

// HelperSkipsSignals reports whether libc's function looks for signals, and its helper does not.
func HelperSkipsSignals(name string) bool { return slices.Contains(strings.Fields(printers), name) }

// HelperTakesGoMemory reports whether a function has a helper that checkptr does not stop.
func HelperTakesGoMemory(name string) bool { return slices.Contains(strings.Fields(unchecked), name) }
