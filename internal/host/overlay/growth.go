package overlay

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// maxExpansion bounds the tokens that one use of a macro may come to.
const maxExpansion = 100_000_000

// Macros reads files from Below or the disk, and notes their macros. From those it
// estimates an expansion, which cc may need half a minute to give up on. It knows
// nothing of #if and ##, so its word counts only once cc has been slow.
type Macros struct {
	Below fs.FS
	texts map[string][]byte
}

// Open implements fs.FS.
func (m *Macros) Open(name string) (fs.File, error) {
	text, err := Read(m.Below, name)
	if err != nil {
		return nil, err
	}
	if m.texts == nil {
		m.texts = map[string][]byte{}
	}
	m.texts[name] = text
	return NewFile(name, text), nil
}

// Runaway returns which limit the macros on a line pass, or "".
func (m *Macros) Runaway(file string, line int) string {
	lines := bytes.Split(m.texts[file], []byte("\n"))
	if line < 1 || line > len(lines) {
		return ""
	}
	e := &estimator{
		definitions: map[string][][]byte{}, known: map[string]growth{},
		token: regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|\S`),
	}
	define := regexp.MustCompile(`(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)(\([^)]*\))?((?:\\\r?\n|.)*)`)
	for _, name := range slices.Sorted(maps.Keys(m.texts)) {
		for _, parts := range define.FindAllSubmatch(m.texts[name], -1) {
			e.definitions[string(parts[1])] = parts[2:]
		}
	}
	switch g := e.text(nil, lines[line-1], 0); {
	case e.tooDeep:
		return fmt.Sprintf("macros nest deeper than the limit of %d", MaxOperators)
	case g.depth > MaxNesting:
		return tooManyBrackets()
	case g.size > maxExpansion:
		return fmt.Sprintf("macros expand to more than the limit of %d tokens", maxExpansion)
	}
	return ""
}

// growth is what a macro does: the tokens it adds, how often it repeats an argument,
// and how many brackets it opens.
type growth struct{ size, copies, depth float64 }

type estimator struct {
	// definitions holds the parameters and the body of each macro.
	definitions map[string][][]byte
	known       map[string]growth
	token       *regexp.Regexp
	tooDeep     bool
}

func (e *estimator) macro(name string, level int) (growth, bool) {
	definition, ok := e.definitions[name]
	e.tooDeep = e.tooDeep || level > MaxOperators
	if _, seen := e.known[name]; ok && !seen && !e.tooDeep {
		// A macro does not expand within itself.
		e.known[name] = growth{size: 1, copies: 1}
		e.known[name] = e.text(definition[0], definition[1], level+1)
	}
	return e.known[name], ok
}

func (e *estimator) text(parameters, text []byte, level int) (g growth) {
	uses := map[string]float64{}
	for _, name := range e.token.FindAll(parameters, -1) {
		if isWordByte(name[0]) {
			uses[string(name)] = 0
		}
	}
	bracket := growth{copies: 1, depth: 1}
	// open holds the effect of the brackets and calls around a token, and next that of a bracket here.
	open, next := []growth{{copies: 1}}, bracket
	for _, token := range e.token.FindAll(text, -1) {
		top, opening := open[len(open)-1], next
		g.size = g.size + top.copies
		next = bracket
		if count, ok := uses[string(token)]; ok {
			uses[string(token)] = count + top.copies
			g.copies = max(g.copies, count+top.copies)
			g.depth = max(g.depth, top.depth)
		} else if inner, ok := e.macro(string(token), level); ok {
			g.size = g.size + top.copies*inner.size
			g.depth = max(g.depth, top.depth+inner.depth)
			next = growth{copies: max(inner.copies, 1), depth: inner.depth}
		} else if strings.Contains("([{", string(token)) {
			open = append(open, growth{copies: top.copies * opening.copies, depth: top.depth + opening.depth})
			g.depth = max(g.depth, top.depth+opening.depth)
		} else if strings.Contains(")]}", string(token)) {
			open = open[:max(len(open)-1, 1)]
		}
	}
	return g
}
