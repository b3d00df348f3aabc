package bind

// This file pairs a pointer with its length, by their names. docs/bind.md has the rule.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

const (
	countWords   = "count cnt num number n nb"
	byteWords    = "bytes nbyte nbytes"
	memberWords  = "nmemb nitems nelem nelems"
	lengthWords  = countWords + " " + byteWords + " " + memberWords + " len length size sz cap capacity"
	bufferWords  = "buf buff buffer"
	elementWords = "elem element item member"
	// dimensionWords name a number by which a count may be multiplied.
	dimensionWords = "m rows nrows cols ncols columns width height stride pitch inc incx step channels nchannels dim dims"
	// lengthEndings may be joined to a stem, as in buflen.
	lengthEndings = "len length size count"
	// vagueWords name no pointer in particular.
	vagueWords = "t of max buf buff buffer data in out input output byte str string text array elem elems element elements item items"
	// unmeasuredWords name a pointer that the number after it is seldom the length of.
	unmeasuredWords = "user userdata ud opaque ctx context arg cookie name path file filename pathname format fmt"
)

func isAmong(list, word string) bool { return slices.Contains(strings.Fields(list), word) }

func (p *parameter) hasWord(list string) bool {
	return slices.ContainsFunc(words(p.cName), func(word string) bool { return isAmong(list, word) })
}

// isVague reports whether a length is named after nothing in particular.
func (p *parameter) isVague() bool {
	stem, _ := p.stem()
	return !slices.ContainsFunc(stem, func(word string) bool { return !isAmong(vagueWords, word) })
}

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

// pairLengths leaves a pointer and its length as they are if the pointer must be C memory.
func (s *signature) pairLengths() {
	s.guessLengths()
	for _, p := range s.parameters {
		if p.guess == nil || p.Obstacle != "" {
			continue
		}
		p.isSettled = true
		p.doubt = s.doubtAbout(p, p.guess)
		if p.doubt == "" {
			p.form = asSlice
			pair(p, p.guess)
		}
	}
}

func (s *signature) guessLengths() {
	for _, length := range s.parameters {
		var named []*parameter
		for _, p := range s.parameters {
			if length.isFreeLength() && s.mayBeArray(p) && length.namesPointer(p) {
				named = append(named, p)
			}
		}
		if len(named) == 1 && named[0].guess == nil {
			named[0].guess = length
			length.isSettled = true
		}
	}
	for i, p := range s.parameters {
		if p.guess == nil && s.mayBeArray(p) && s.isFollowedByLength(p, s.parameters[i+1:]) {
			p.guess = s.parameters[i+1]
			p.guess.isSettled = true
		}
	}
}

// doubtAbout says why the number of elements in a slice may be the wrong value for its length, or returns "".
func (s *signature) doubtAbout(p, length *parameter) string {
	name := cmp.Or(length.cName, length.name)
	size := p.elementSize()
	mayCountWider := length.hasWord(memberWords) || length.hasWord(countWords) && !length.hasWord("n nb "+byteWords) && !p.hasWord(bufferWords)
	switch {
	case size > 1 && length.hasWord(byteWords):
		return name + " may count bytes"
	case length.hasWord(elementWords) && length.hasWord("size sz"):
		return name + " may be the size of one element"
	case p.pointsToVoid() && mayCountWider:
		return name + " may count something wider than bytes"
	}
	for _, other := range s.parameters {
		if other.mayMultiply(p, length) {
			return name + " may be multiplied by " + cmp.Or(other.cName, other.name)
		}
		// No access depends on a length if all lie within a fixed width.
		if p.Width > size && other.Width < 0 && other.guess == nil && s.mayBeArray(other) && !other.NeedsNUL {
			return name + " may belong to " + other.name
		}
	}
	return ""
}

// mayMultiply reports whether the size of an array may be the product of p and its length.
func (p *parameter) mayMultiply(array, length *parameter) bool {
	if !p.isInteger() || p.isSettled {
		return false
	}
	if !p.isFreeLength() {
		return p.hasWord(dimensionWords) && length.hasWord(countWords)
	}
	return p.namesPointer(array) || p.isVague() && (array.pointsToVoid() || length.hasWord(countWords))
}

// mayShareLength reports whether p stands right before a slice of its type, as the first parameter of memcmp does.
func (s *signature) mayShareLength(p *parameter) bool {
	if p.position == len(s.parameters) || p.NeedsNUL {
		return false
	}
	next := s.parameters[p.position]
	return next.guess != nil && isText(next.cType) && !next.guess.namesPointer(next)
}

func (s *signature) isFollowedByLength(p *parameter, after []*parameter) bool {
	// Two lengths may be factors, as those of fwrite.
	if len(after) == 0 || !after[0].isFreeLength() || len(after) > 1 && after[1].isFreeLength() {
		return false
	}
	saysLength := strings.Contains(strings.ToLower(after[0].cName), "len")
	// The first parameter of an allocator is seldom named.
	isContext := s.isCallback && p.pointsToVoid() && !p.cType.Elem.Is(ctypes.Const) && !isAmong(bufferWords, p.cName)
	// A string is as often followed by a number of something else.
	mayCountOthers := isText(p.cType) && !p.Writes && isAmong(countWords, after[0].cName) && after[0].cType.IsSigned()
	return after[0].isVague() && !isContext && !mayCountOthers && (!p.hasWord(unmeasuredWords) || saysLength)
}

func pair(p, length *parameter) {
	p.isSettled = true
	p.length = length
	length.isSettled = true
	length.form = asLength
	length.measures = append(length.measures, p)
}
