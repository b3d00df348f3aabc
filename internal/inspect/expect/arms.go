package expect

// This file finds the comments that #if leaves out. Only the preprocessor knows, so each arm
// gets a macro of its own, and the units are read again to see which of those are defined.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/host/overlay"
)

func armMacro(file, arm int) string { return fmt.Sprintf("__levcc_arm_%d_%d", file, arm) }

func (f *file) hasConditionalComment() bool {
	return slices.ContainsFunc(f.comments, func(c comment) bool { return c.arm != 0 })
}

// dropSkipped removes the comments in arms that every unit skips.
func dropSkipped(files []*file, units []cfront.Input, sources *overlay.Checked) {
	if !slices.ContainsFunc(files, (*file).hasConditionalComment) {
		return
	}
	texts := map[string][]byte{}
	var macros []string
	for i, f := range files {
		texts[f.name] = f.withArmMacros(i)
		for arm := range f.armEnds {
			macros = append(macros, armMacro(i, arm))
		}
	}
	defined := definedAmong(macros, units, &overlay.Checked{Below: overlay.Memory{Files: texts, Below: sources}})
	for i, f := range files {
		// If no unit got through the file, its expectations stay, and fail.
		if defined[armMacro(i, 0)] {
			f.comments = slices.DeleteFunc(f.comments, func(c comment) bool { return !defined[armMacro(i, c.arm)] })
		}
	}
}

// withArmMacros returns the text with a definition at the end of each arm.
func (f *file) withArmMacros(index int) []byte {
	armAt := map[int]int{}
	for arm, end := range f.armEnds {
		armAt[end] = arm
	}
	var text []byte
	copied := 0
	for _, end := range slices.Sorted(slices.Values(f.armEnds)) {
		text = fmt.Appendf(text, "%s\n\n#define %s\n", f.text[copied:end], armMacro(index, armAt[end]))
		copied = end
	}
	return text
}

// definedAmong returns the macros that some unit defines.
func definedAmong(macros []string, units []cfront.Input, files *overlay.Checked) map[string]bool {
	defined := map[string]bool{}
	sources := &source.Sources{}
	for _, unit := range units {
		unit.FS = files
		parsed, err := sources.Read(unit.Input)
		// The first reading has told of the error.
		if err != nil {
			continue
		}
		for _, macro := range macros {
			defined[macro] = defined[macro] || parsed.Defines(macro)
		}
	}
	return defined
}
