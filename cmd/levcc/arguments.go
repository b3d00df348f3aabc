package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// harmlessFlags are gcc's that change no program's meaning under levcc, and that ccgo refuses.
const harmlessFlags = "-g -g0 -g1 -g2 -g3 -ggdb -fPIC -fpic -fPIE -fpie -fno-pic -fno-pie -pie -no-pie " +
	"-fwrapv -fno-strict-overflow -fstrict-aliasing -fno-strict-aliasing -fomit-frame-pointer -fno-omit-frame-pointer"

func isHarmless(arg string) bool {
	if slices.Contains(strings.Fields(harmlessFlags), arg) {
		return true
	}
	// -Wp, and its kin are no warnings: they pass flags on to other tools.
	return strings.HasPrefix(arg, "-W") && !strings.Contains(arg, ",")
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
	for _, name := range []string{"run", "build", "analyze", "check", "query", "version", "help"} {
		if levenshtein.ComputeDistance(word, name) <= maxTypos {
			return fmt.Errorf("no command %q; did you mean %q?", word, name)
		}
	}
	return fmt.Errorf("no command %q; levcc -h lists them", word)
}
