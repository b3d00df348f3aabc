package bind

import (
	"errors"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/tree"
)

var (
	errUndefined = errors.New("the files do not define it")
	errMismatch  = errors.New("its definition does not have the types that the header gives")
)

func (g *generator) writeFunction(symbol *tree.Symbol, d *tree.Declaration) error {
	linkName := symbol.LinkName
	if g.translation.functions["X"+linkName] == nil || symbol.Linkage != tree.External {
		linkName = wrapperPrefix + symbol.Name
	}
	_, isDefined := g.Parameters[symbol.LinkName]
	translated := g.translation.functions["X"+linkName]
	switch {
	case symbol.Type.Variadic:
		return errors.New("it takes variable arguments")
	case translated == nil && symbol.Body != nil:
		return g.whyNoWrapper(symbol)
	case translated == nil && isDefined:
		return errors.New("the translation has it under another name, as it does an alias")
	case translated == nil:
		return errUndefined
	}
	facts := g.Parameters[linkName]
	if len(facts) != len(symbol.Type.Params) {
		unknown := Facts{Obstacle: place(g.Headers.Pos(symbol.Token)) + " is unknown code", Reads: true, Writes: true, Width: -1}
		facts = slices.Repeat([]Facts{unknown}, len(symbol.Type.Params))
	}
	s, err := g.signatureOf(symbol.Type, symbol.Name, facts)
	if err != nil {
		return err
	}
	if !s.match(g.translation.typesOf(translated.Params)[1:], g.translation.typesOf(translated.Results)) {
		return errMismatch
	}
	s.place = shortened(g.Headers.Pos(symbol.Token)) + ": "
	s.returnsString = isConstantText(symbol.Type.Elem) && !slices.ContainsFunc(s.parameters, (*parameter).yieldsLength)
	g.chooseForms(s)

	name := g.given[symbol.Name]
	w := &wrapper{signature: s, needsCall: g.translation.usesThread["X"+linkName]}
	for _, p := range s.parameters {
		w.pass(p)
	}
	w.call("_c.X" + linkName)
	g.printf("%sfunc %s(%s) %s {\n%s%s\n}\n\n",
		comment(name+" calls "+symbol.Name+".", g.commentOf(d), s.notes()), name, strings.Join(s.declared(), ", "), w.resultList(), w.opening(), strings.Join(w.statements, "\n"))
	return nil
}

// match takes the types of the translation, and reports whether they fit.
func (s *signature) match(parameters, results []string) bool {
	if len(parameters) != len(s.parameters) || (len(results) == 0) != (s.result.name == "") {
		return false
	}
	for i, p := range s.parameters {
		p.inC = parameters[i]
	}
	if len(results) > 0 {
		s.resultInC = results[0]
	}
	return (len(results) == 0 || s.result.fits(s.resultInC)) && !slices.ContainsFunc(s.parameters, func(p *parameter) bool { return !p.goType.fits(p.inC) })
}

func (s *signature) notes() string {
	var lines []string
	for _, p := range s.parameters {
		if note := p.note(); note != "" {
			lines = append(lines, "  - "+note)
		}
	}
	if s.result.class == boxed {
		lines = append(lines, "  - The result is a copy in new C memory. Free gives it back.")
	}
	if len(lines) == 0 {
		return ""
	}
	return "From Go:\n" + strings.Join(lines, "\n")
}
