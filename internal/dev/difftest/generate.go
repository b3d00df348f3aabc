package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/dev/differ"
	"github.com/levcc/levcc/internal/dev/randprog/language"
)

// pointers names the programs of package randprog, among the kinds of package language.
const pointers language.Kind = "pointers"

func programKinds() []language.Kind { return append(language.Kinds(), pointers) }

// defaultKinds gives every second program to the analyses and the optimizer.
func defaultKinds() []language.Kind {
	var kinds []language.Kind
	for _, kind := range language.Kinds() {
		kinds = append(kinds, pointers, kind)
	}
	return kinds
}

// parseKinds splits a comma-separated list, of which each name must be a valid one.
func parseKinds[Kind ~string](list string, valid []Kind) ([]Kind, error) {
	var kinds []Kind
	for name := range strings.SplitSeq(list, ",") {
		if !slices.Contains(valid, Kind(name)) {
			return nil, fmt.Errorf("no kind %q", name)
		}
		kinds = append(kinds, Kind(name))
	}
	return kinds, nil
}

// generate writes a program for each seed. The kinds take turns.
func (o *options) generate() ([]differ.Program, error) {
	var programs []differ.Program
	for seed := o.seed; seed < o.seed+uint64(o.generated); seed++ {
		program, err := o.generateOne(o.kinds[seed%uint64(len(o.kinds))], seed)
		if err != nil {
			return nil, err
		}
		programs = append(programs, program)
	}
	return programs, nil
}

func (o *options) generateOne(kind language.Kind, seed uint64) (differ.Program, error) {
	if kind != pointers {
		return differ.GenerateLanguage(o.keep, kind, seed)
	}
	programs, err := differ.Generate(o.keep, seed, 1, o.families)
	if err != nil {
		return differ.Program{}, err
	}
	return programs[0], nil
}
