package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/levcc/levcc/internal/host/ccline"
)

// isHarmless reports whether a flag of gcc's changes no program's meaning under levcc, and ccgo would refuse it.
func isHarmless(arg string) bool {
	isGCCs := regexp.MustCompile(`^(-[fW]|-g(\d|gdb|dwarf.*)?$|-(no-)?pie$|-m(sse|ssse|avx))`).MatchString(arg)
	return isGCCs && arg != "-fno-builtin" && arg != "-framework" && ccline.IsHarmless(arg)
}

// withoutHarmless drops the harmless flags, but not from the command after -exec.
func withoutHarmless(args []string) []string {
	end := slices.Index(args, "-exec")
	if end < 0 {
		end = len(args)
	}
	own := slices.DeleteFunc(slices.Clone(args[:end]), isHarmless)
	return append(own, args[end:]...)
}

// isBareWord reports whether arg can be neither a flag nor an input.
func isBareWord(arg string) bool {
	if strings.HasPrefix(arg, "-") || filepath.Ext(arg) != "" || filepath.Base(arg) != arg {
		return false
	}
	_, err := os.Stat(arg)
	return err != nil
}

// maxTypos is how far a word may be from the command that it is taken for.
const maxTypos = 2

func unknownCommand(word string) error {
	for _, name := range []string{"run", "build", "analyze", "check", "query", "bind", "version", "help"} {
		if levenshtein.ComputeDistance(word, name) <= maxTypos {
			return fmt.Errorf("no command %q; did you mean %q?", word, name)
		}
	}
	return fmt.Errorf("no command %q; levcc -h lists them", word)
}
