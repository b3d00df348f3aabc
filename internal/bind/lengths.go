package bind

// This file pairs a pointer with its length, by their names. docs/bind.md has the rule.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

const (
	countWords  = "count cnt num number n nb"
	lengthWords = countWords + " len length size sz cap capacity bytes nbyte nbytes nmemb nitems nelem nelems"
	// lengthEndings may be joined to a stem, as in buflen.
	lengthEndings = "len length size count"
	// vagueWords name no pointer in particular.
	vagueWords = "t of max buf buff buffer data in out input output byte str string text array elem elems element elements item items"
	// unmeasuredWords name a pointer that the number after it is seldom the length of.
	unmeasuredWords = "user userdata ud opaque ctx context arg cookie name path file filename pathname format fmt"
)

func isAmong(list, word string) bool { return slices.Contains(strings.Fields(list), word) }

// stem reports whether p is named like a length, and returns the rest of its name. One without a name goes by its type's.
func (p *parameter) stem() (rest []string, isLength bool) {
	name := p.cName
	if name == "" && p.cType.Typedef != nil {
		name = p.cType.Typedef.Name
	}
	for _, word := range words(name) {
		ending := slices.IndexFunc(strings.Fields(lengthEndings), func(ending string) bool { return strings.HasSuffix(word, ending) })
		switch {
		case isAmong(lengthWords, word):
			isLength = true
		case ending >= 0:
			isLength = true
			rest = append(rest, strings.TrimSuffix(word, strings.Fields(lengthEndings)[ending]))
		case p.cName != "":
			rest = append(rest, word)
		}
	}
	return rest, isLength
}

func (p *parameter) isFreeLength() bool {
	_, isLength := p.stem()
	return isLength && p.isInteger() && !p.isSettled
}

// yieldsLength reports whether p may get that of the result, which then may lack a NUL.
func (p *parameter) yieldsLength() bool {
	_, isLength := p.stem()
	return isLength && p.cType.Kind == ctypes.Pointer && p.cType.Elem.IsInteger() && p.Writes
}

// namesPointer reports whether a length is named after a pointer, as dictLength is after dictionary.
func (p *parameter) namesPointer(pointer *parameter) bool {
	rest, _ := p.stem()
	stem, name := strings.Join(rest, ""), strings.Join(words(pointer.cName), "")
	return stem != "" && (stem == name || len(stem) > 2 && strings.HasPrefix(name, stem))
}

// mayBeArray leaves out a pointer that the function takes for one value, or for a string with a NUL.
func (s *signature) mayBeArray(p *parameter) bool {
	switch {
	case p.elem == "" || p.isSettled:
		return false
	case s.isCallback:
		return true
	case p.Obstacle != "":
		// Its length must not go to another pointer.
		return true
	case p.elem == "byte":
		return !p.NeedsNUL || p.Writes
	}
	return p.Width == 0 || !p.isSingle()
}

func (s *signature) pairLengths() {
	for _, length := range s.parameters {
		var named []*parameter
		for _, p := range s.parameters {
			if length.isFreeLength() && s.mayBeArray(p) && length.namesPointer(p) {
				named = append(named, p)
			}
		}
		if len(named) == 1 {
			pairIfLent(named[0], length)
		}
	}
	for i, p := range s.parameters {
		if s.mayBeArray(p) && s.isFollowedByLength(p, s.parameters[i+1:]) {
			pairIfLent(p, s.parameters[i+1])
		}
	}
}

func (s *signature) isFollowedByLength(p *parameter, after []*parameter) bool {
	// Two lengths may be factors, as those of fwrite.
	if len(after) == 0 || !after[0].isFreeLength() || len(after) > 1 && after[1].isFreeLength() {
		return false
	}
	stem, _ := after[0].stem()
	isOthers := slices.ContainsFunc(stem, func(word string) bool { return !isAmong(vagueWords, word) })
	isUnmeasured := slices.ContainsFunc(words(p.cName), func(word string) bool { return isAmong(unmeasuredWords, word) })
	saysLength := strings.Contains(strings.ToLower(after[0].cName), "len")
	// The first parameter of an allocator is seldom named.
	isContext := s.isCallback && p.pointsToVoid() && !p.cType.Elem.Is(ctypes.Const) && !isAmong("buf buff buffer", p.cName)
	// A string is as often followed by a number of something else.
	mayCountOthers := isText(p.cType) && !p.Writes && isAmong(countWords, after[0].cName) && after[0].cType.IsSigned()
	return !isOthers && !isContext && !mayCountOthers && (!isUnmeasured || saysLength)
}

// pairIfLent leaves both as they are if the pointer must be C memory.
func pairIfLent(p, length *parameter) {
	length.isSettled = true
	if p.Obstacle == "" {
		p.form = asSlice
		pair(p, length)
	}
}

func pair(p, length *parameter) {
	p.isSettled = true
	p.length = length
	length.isSettled = true
	length.form = asLength
	length.measures = append(length.measures, p)
}
