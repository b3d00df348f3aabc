package cfront

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"
)

// Preprocess returns a unit as C that needs no header.
func Preprocess(in Input) ([]byte, error) {
	ast, _, err := new(sources).parse(in)
	if err != nil {
		return nil, err
	}
	text, macros := frame(in, ast)
	for n := ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		text = append(text, source(n.ExternalDeclaration, nil)...)
	}
	return append(text, macros...), nil
}

// frame returns what goes before and after a unit's declarations.
//
// Those are written as tokens and not from the user's file, so that no macro can capture a
// name that is added. The macros are defined again at the end, where they yield ccgo's Go constants.
func frame(in Input, ast *cc.AST) (before, after []byte) {
	preamble, _ := in.Parser.PreambleMacros()
	for _, name := range slices.Sorted(maps.Keys(preamble)) {
		if m := ast.Macros[name]; preamble[name].IsConst && (m == nil || !m.IsConst) {
			before = fmt.Appendf(before, "#undef %s\n", name)
		}
	}
	macros := bytes.NewBufferString("\n")
	writeMacros(macros, ast, preamble, in.Parser.Config(nil).EvalAllMacros)
	return before, slices.Concat(macros.Bytes(), ast.EOF.Sep(), []byte("\n"))
}

func headingOf(fd *cc.FunctionDefinition) []*cc.Token {
	return tokensOf(fd.DeclarationSpecifiers, fd.Declarator, fd.DeclarationList)
}

// source returns an external declaration with its comments. edit, unless nil, may change a
// declaration or the heading of a function.
func source(n *cc.ExternalDeclaration, edit func([]*cc.Token, tokenEdits)) []byte {
	var tokens, body []*cc.Token
	if fd := n.FunctionDefinition; fd != nil {
		tokens = headingOf(fd)
		body = slices.Concat([]*cc.Token{&fd.CompoundStatement.Token}, tokensOf(statementsOf(fd)), []*cc.Token{&fd.CompoundStatement.Token2})
	} else {
		tokens = tokensOf(n)
	}
	edits := tokenEdits{}
	if edit != nil {
		edit(tokens, edits)
	}
	return spell(append(tokens, body...), edits)
}

func inPreamble(file string) bool {
	return file == "<predefined>" || file == "<builtin>" || file == "<command-line>"
}

// tokenEdits holds new text for tokens, by their sequence numbers.
type tokenEdits map[int]string

// replace puts text in the place of all the tokens.
func (e tokenEdits) replace(tokens []*cc.Token, text string) {
	for _, t := range tokens {
		e[t.Seq()], text = text, ""
	}
}

// spell writes tokens that follow each other, under a line directive.
func spell(tokens []*cc.Token, edits tokenEdits) []byte {
	if len(tokens) == 0 || inPreamble(tokens[0].Position().Filename) {
		return nil
	}
	var out []byte
	at := tokens[0].Position()
	for i, token := range tokens {
		space := token.Sep()
		if i == 0 && strings.HasSuffix(at.Filename, ".h") {
			space = nil
		}
		if i == 0 {
			out = append(out, lineDirective(at.Filename, at.Line-bytes.Count(space, []byte("\n")))...)
		} else if len(space) == 0 || space[0] == '/' {
			out = append(out, ' ')
		}
		out = append(out, space...)
		if text, ok := edits[token.Seq()]; ok {
			out = append(out, text...)
		} else {
			out = append(out, token.Src()...)
		}
	}
	return out
}

func lineDirective(file string, line int) string {
	return fmt.Sprintf("\n#line %d \"%s\"\n", max(1, line), lineFileName(file))
}

// lineFileName keeps a file name from ending its string literal or its line.
func lineFileName(name string) string {
	return strings.Map(func(c rune) rune {
		if i := strings.IndexRune("\\\"\n\r", c); i >= 0 {
			return rune("/'  "[i])
		}
		return c
	}, name)
}
