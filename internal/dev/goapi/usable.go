package goapi

import (
	"regexp"
	"slices"
	"strings"
)

// Usable returns those lines of a list from Exported that another module can use.
// It works on the list, since the code of a past release is not at hand.
//
// All of the package face is usable, and so is every constant. A function is if its
// signature names only usable types. A type is if something usable names it, or if its
// zero value serves: it is built from usable types alone, or has a value method that is.
// Of a usable type, the fields and methods are usable that name only usable types.
func Usable(lines []string, face string) []string {
	members := map[string][]entry{}
	var entries []entry
	for _, line := range lines {
		e := parseEntry(line)
		entries = append(entries, e)
		members[e.owner] = append(members[e.owner], e)
	}
	usable := nameSet{}
	for size := -1; size != len(usable); {
		size = len(usable)
		for _, e := range entries {
			if e.isRoot(face) {
				usable[e.owner] = true
				for _, name := range e.mentions {
					usable[name] = true
				}
			} else if usable.suffices(members[e.owner]) {
				usable[e.owner] = true
			}
		}
	}
	var kept []string
	for _, e := range entries {
		if usable[e.owner] && usable.holdsAll(e.mentions) {
			kept = append(kept, e.line)
		}
	}
	return kept
}

// entry is a line from Exported.
type entry struct {
	line string
	// owner is a qualified name. member is its field or method, if the line is about one.
	owner, member string
	onPointer     bool
	// spelling is the text after the colon, and mentions the qualified names in it.
	spelling string
	mentions []string
}

func parseEntry(line string) entry {
	parts := regexp.MustCompile(`^(\(\*)?(\w+\.\w+)\)?\.?(\w*): (.*)`).FindStringSubmatch(line)
	e := entry{line: line, onPointer: parts[1] != "", owner: parts[2], member: parts[3], spelling: parts[4]}
	unquoted, _, _ := strings.Cut(e.spelling, `"`)
	e.mentions = regexp.MustCompile(`[a-z]\w*\.\w+`).FindAllString(unquoted, -1)
	return e
}

func (e entry) isRoot(face string) bool {
	return strings.HasPrefix(e.owner, face+".") || strings.HasPrefix(e.spelling, "const ")
}

// isMethod tells a method from a field of function type: the pointer type has every method too.
func (e entry) isMethod(siblings []entry) bool {
	return slices.ContainsFunc(siblings, func(s entry) bool { return s.onPointer && s.member == e.member })
}

func (e entry) embedsPointer() bool {
	return strings.HasPrefix(e.spelling, "*") && strings.HasSuffix(e.spelling, "."+e.member)
}

type nameSet map[string]bool

func (s nameSet) holdsAll(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !s[name] })
}

// suffices reports whether the types in s are enough to use the name that has these entries.
func (s nameSet) suffices(entries []entry) bool {
	if slices.ContainsFunc(entries, entry.embedsPointer) {
		return false
	}
	parts := 0
	complete := true
	for _, e := range entries {
		switch {
		case e.isMethod(entries):
			if !e.onPointer && s.holdsAll(e.mentions) {
				return true
			}
		case e.spelling != "type struct" && e.spelling != "comparable":
			parts++
			complete = complete && s.holdsAll(e.mentions)
		}
	}
	// A struct that shows no field has to come from a function.
	return complete && parts > 0
}
