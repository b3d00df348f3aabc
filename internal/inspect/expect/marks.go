package expect

// This file parses the expectations that say which pass rewrites a line.

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Mark is "+PASS" or "-PASS", with the modes of the "!MODE" marks after it.
type Mark struct {
	Pass     string
	Rewrites bool
	// TooCoarse holds the modes under which the pass does not rewrite the line.
	TooCoarse []string
}

func (m Mark) String() string {
	sign := "-"
	if m.Rewrites {
		sign = "+"
	}
	return strings.Join(append([]string{sign + m.Pass}, m.TooCoarse...), " !")
}

// ParseMarks returns the marks in the text of a comment that has nothing else. They need not name a pass.
func ParseMarks(text string) []Mark {
	var marks []Mark
	for word := range strings.FieldsSeq(text) {
		sign, name := word[0], word[1:]
		switch {
		case name == "" || strings.ContainsFunc(name, isPunctuation):
			return nil
		case sign == '+' || sign == '-':
			marks = append(marks, Mark{Pass: name, Rewrites: sign == '+'})
		case sign == '!' && len(marks) > 0:
			last := &marks[len(marks)-1]
			last.TooCoarse = append(last.TooCoarse, name)
		default:
			return nil
		}
	}
	return marks
}

func isPunctuation(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }

// siteMode stands for a heap model. The other modes are analyses.
const siteMode = "site"

func (m Mark) validate() error {
	modes := []string{"levpa", "quda", "sfs", "andersen", "eagermerge", "steens", "basic", siteMode}
	for _, mode := range m.TooCoarse {
		if !slices.Contains(modes, mode) {
			return fmt.Errorf("!%s names no mode; the valid ones are %s", mode, strings.Join(modes, ", "))
		}
	}
	return nil
}

func flagOfMode(mode string) string {
	if mode == siteMode {
		return "-pta-heap=site"
	}
	return "-pta=" + mode
}
