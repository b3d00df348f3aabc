package expect

// This file parses the expectations that say what becomes of an access, whichever pass does it.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const outcomePrefix = "levcc:"

// class is a kind of site.
type class string

const (
	load  class = "load"
	store class = "store"
	call  class = "call"
	loop  class = "loop"
)

// fate is what becomes of a site.
type fate string

const (
	goes    fate = "goes"
	stays   fate = "stays"
	shrinks fate = "shrinks"
)

// The counts of an outcome that has no number.
const (
	atLeastOne = -1
	all        = -2
)

// outcome says how many sites of a class meet a fate.
type outcome struct {
	text  string
	count int
	class class
	fate  fate
}

// parseOutcomes reads what follows "levcc:".
func parseOutcomes(list string) ([]outcome, error) {
	var outcomes []outcome
	for text := range strings.SplitSeq(list, ",") {
		o, err := parseOutcome(strings.Fields(text))
		if err != nil {
			return nil, fmt.Errorf("%q is no expectation: %w", o.text, err)
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

func parseOutcome(words []string) (outcome, error) {
	o := outcome{text: strings.Join(words, " "), count: atLeastOne}
	if len(words) == 3 {
		count, err := strconv.ParseUint(words[0], 10, 16)
		if err != nil {
			return o, fmt.Errorf("%q is no count", words[0])
		}
		o.count = int(count)
		words = words[1:]
	}
	if len(words) != 2 {
		return o, errors.New(`write it like "store goes" or "2 loads stay"`)
	}
	noun, isPlural := strings.CutSuffix(words[0], "s")
	o.class = class(noun)
	o.fate = map[string]fate{"goes": goes, "go": goes, "stays": stays, "stay": stays, "shrinks": shrinks, "shrink": shrinks}[words[1]]
	switch {
	case !slices.Contains([]class{load, store, call, loop}, o.class):
		return o, fmt.Errorf("%q is not load, store, call or loop", words[0])
	case o.fate == "":
		return o, fmt.Errorf("%q is not goes, stays or shrinks", words[1])
	case o.fate == shrinks && o.class != store:
		return o, errors.New("only a store shrinks")
	case o.count == atLeastOne && (isPlural || o.fate == stays):
		o.count = all
	}
	return o, nil
}

// holds reports whether it is right that so many of the sites meet the fate.
func (o outcome) holds(met, sites int) bool {
	switch o.count {
	case atLeastOne:
		return met > 0
	case all:
		return met == sites
	}
	return met == o.count
}
