package expect

// This file reads the flags that a C file asks to be checked under.

import (
	"fmt"
	"slices"
	"strings"
)

// Flags returns the words of a first line "// flags: ...".
func Flags(text string) []string {
	first, _, _ := strings.Cut(text, "\n")
	flags, ok := strings.CutPrefix(first, "// flags:")
	if !ok {
		return nil
	}
	return strings.Fields(flags)
}

// addFlags takes only those that choose the analysis and the passes: a source file must not make levcc write or run anything.
func (s *Suite) addFlags(f *file) error {
	allowed := []string{"-pta", "-pta-heap", "-pta-merge", "-pta-split", "-pta-world", "-pta-assume", "-pta-budget", "-pta-off"}
	flags := Flags(f.text)
	for _, flag := range flags {
		name, _, _ := strings.Cut(flag, "=")
		if !slices.Contains(allowed, name) {
			return fmt.Errorf("%s:1: %s belongs on the command line; a source file may give %s", f.name, flag, strings.Join(allowed, ", "))
		}
	}
	switch {
	case len(flags) == 0:
	case len(s.Flags) == 0:
		s.Flags = flags
		s.FlagsFile = f.name
	case !slices.Equal(flags, s.Flags):
		return fmt.Errorf("%s:1: these flags differ from those of %s, and the files are one program", f.name, s.FlagsFile)
	}
	return nil
}
