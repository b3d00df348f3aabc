package ccline

import (
	"slices"
	"strings"
)

const (
	// searchFlags are in the order of the search for a quoted name.
	searchFlags = "-iquote -I -isystem -idirafter"
	// keptFlags matter to ccgo, or to this package. ccgo also takes some of its own under -exec.
	keptFlags = searchFlags + " -D -U -L -l -O -c -o -std -ansi -include -imacros -ffreestanding -fno-builtin " +
		"-mlong-double-64 -nostdinc -nostdlib -pthread -fsigned-char -funsigned-char " +
		"--cpp --goarch --goos --libc --doom -build-lines -emit-func-aliases -eval-all-macros -ignore-link-errors -ignore-static-asserts"

	// The value of a joined flag follows it in the same argument or in the next. A name
	// comes before its prefixes.
	joinedFlags = searchFlags + " -D -U -L -l -o -x -include -imacros -iprefix -iwithprefixbefore -iwithprefix -isysroot " +
		"-imultilib -MF -MT -MQ -MJ -A -B -T"
	// The value of a separate flag is the next argument, or follows an equals sign.
	separateFlags = "-Xpreprocessor -Xclang -Xlinker -Xassembler -include-pch -aux-info -dumpbase -dumpbase-ext -dumpdir " +
		"-wrapper -specs -mllvm -target -e -u -z --param --sysroot -std " +
		"-arch -framework -install_name -compatibility_version -current_version -rpath " +
		"--cpp --goarch --goos --libc -build-lines"
	// longFlags pairs gcc's other names with the usual ones.
	longFlags = "--define-macro=-D --undefine-macro=-U --include-directory=-I --include-directory-after=-idirafter " +
		"--include=-include --imacros=-imacros --library-directory=-L --output=-o --language=-x --std=-std " +
		"--include-prefix=-iprefix --include-with-prefix=-iwithprefix --include-with-prefix-before=-iwithprefixbefore " +
		"--compile=-c --ansi=-ansi --preprocess=-E --assemble=-S --no-standard-includes=-nostdinc"
)

func listed(list, name string) bool { return slices.Contains(strings.Fields(list), name) }

// split returns an argument's flag, which is "" for an input, and its value or how
// many of the next arguments belong to it.
func split(arg string) (name, value string, separate int) {
	if !strings.HasPrefix(arg, "-") || arg == "-" {
		return "", arg, 0
	}
	name, value, assigned := strings.Cut(arg, "=")
	usual := usualName(name)
	switch {
	case arg == "-sectcreate":
		return arg, "", 3
	case assigned && (usual != name || listed(separateFlags, name)):
		return usual, value, 0
	case !assigned && listed(separateFlags+" "+joinedFlags, usual):
		return usual, "", 1
	}
	for flag := range strings.FieldsSeq(joinedFlags + " -O -Wp, -Wl,") {
		if value, ok := strings.CutPrefix(arg, flag); ok {
			// -I=DIR is relative to the system's root, which is / here.
			return flag, strings.TrimPrefix(value, "="), 0
		}
	}
	if assigned {
		return arg, "", 0
	}
	return usual, "", 0
}

func usualName(name string) string {
	for pair := range strings.FieldsSeq(longFlags) {
		if long, usual, _ := strings.Cut(pair, "="); name == long {
			return usual
		}
	}
	return name
}
