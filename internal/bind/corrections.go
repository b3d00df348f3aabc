package bind

import (
	"errors"
	"fmt"
	"strings"
)

// correction is a -param flag.
type correction struct {
	flag string
	// owner is a function, or the type of a callback. parameter and length are names, or positions from 1.
	owner, parameter string
	form             form
	length           string
	isUsed           bool
}

func takeCorrections(args []string) (corrections []*correction, rest []string, err error) {
	for i := 0; i < len(args); i++ {
		value, isJoined := strings.CutPrefix(args[i], "-param=")
		switch {
		case isJoined:
		case args[i] != "-param":
			rest = append(rest, args[i])
			continue
		case i+1 < len(args):
			i++
			value = args[i]
		}
		c, err := parseCorrection(value)
		if err != nil {
			return nil, nil, fmt.Errorf("-param %s: %w", value, err)
		}
		corrections = append(corrections, c)
	}
	return corrections, rest, nil
}

func parseCorrection(text string) (*correction, error) {
	target, wanted, _ := strings.Cut(text, "=")
	word, length, _ := strings.Cut(wanted, ":")
	dot := strings.LastIndexByte(target, '.')
	chosen, isKnown := map[string]form{"pointer": asIs, "slice": asSlice, "string": asString, "out": asResult, "inout": asVariable}[word]
	if dot <= 0 || !isKnown || length == "" && chosen == asSlice || length != "" && chosen != asSlice && chosen != asString {
		return nil, errors.New("write FUNCTION.PARAMETER=FORM, where FORM is slice:LENGTH, string, string:LENGTH, out, inout or pointer")
	}
	return &correction{flag: "-param " + text, owner: target[:dot], parameter: target[dot+1:], form: chosen, length: length}, nil
}

// correctionOf returns the last one for a parameter, or nil.
func (g *generator) correctionOf(owner string, isMeant func(parameter string) bool) (found *correction) {
	for _, c := range g.corrections {
		if c.owner == owner && isMeant(c.parameter) {
			c.isUsed = true
			found = c
		}
	}
	return found
}

func (g *generator) unusedCorrection() error {
	for _, c := range g.corrections {
		if !c.isUsed {
			return fmt.Errorf("%s: the package has no function or callback %s with a parameter %s", c.flag, c.owner, c.parameter)
		}
	}
	return nil
}

func (g *generator) refuse(s *signature, c *correction, reason string) {
	if g.err == nil {
		g.err = fmt.Errorf("%s%s: %s", s.place, c.flag, reason)
	}
}

// correct gives the parameters the forms that the user has asked for.
func (g *generator) correct(s *signature) {
	for _, p := range s.parameters {
		c := g.correctionOf(s.owner, p.isCalled)
		if c == nil {
			continue
		}
		length := s.find(c.length)
		if reason := s.objection(p, c, length); reason != "" {
			g.refuse(s, c, reason)
			continue
		}
		p.isSettled = true
		p.form = c.form
		if length != nil {
			pair(p, length)
		}
	}
	if c := g.correctionOf(s.owner, func(name string) bool { return name == "return" }); c != nil {
		s.returnsString = false
		if c.form != asIs {
			g.refuse(s, c, "a result can only be made a pointer")
		}
	}
}

// objection says why a correction cannot be obeyed, or returns "". None overrules the analysis.
func (s *signature) objection(p *parameter, c *correction, length *parameter) string {
	isOneValue := c.form == asResult || c.form == asVariable
	switch {
	case p.goType.class != reference:
		return "this is no pointer"
	case c.form == asIs:
		return ""
	case p.elem == "":
		return "Go's memory cannot hold what " + p.cType.String() + " points to"
	case p.Obstacle != "":
		return "Go's memory cannot go in: " + p.Obstacle
	case c.length != "" && (length == nil || !length.isInteger()):
		return c.length + " is no parameter of an integer type"
	case c.form == asString && p.elem != "byte":
		return p.cType.String() + " does not point to characters"
	case c.form == asString && p.Writes:
		return "the function may write to the string"
	case isOneValue && s.isCallback:
		return "a callback takes a slice, a string or a pointer"
	case isOneValue && (p.pointsToVoid() || p.Width > p.cType.Elem.Size()):
		return "the function may touch more than one value"
	}
	return ""
}
