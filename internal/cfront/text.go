package cfront

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cprint"
	"github.com/levcc/levcc/internal/ir"
)

// Text is the preprocessed source of a unit.
//
// Render writes tokens and not the user's file, so that no macro can capture a
// name in a new body. Line directives and comments carry over, and the macros
// are defined again at the end, where they yield ccgo's Go constants.
type Text struct {
	Unit *ir.Unit
	// Epilogue is C to put after the declarations.
	Epilogue string

	input Input
	// The syntax tree is many times larger than its text, and is not kept.
	before, after []byte
	declarations  []declaration
}

// declaration is an external declaration, which f marks as a function definition.
type declaration struct {
	// source is nil for a function that is expected to get a new body.
	source    []byte
	f         *ir.Func
	prototype []byte
	heading   []headingPart
}

// headingPart is text, then the name of a parameter unless that is negative.
type headingPart struct {
	text      []byte
	parameter int
}

// Preprocess returns a unit as C that needs no header.
func Preprocess(in Input) ([]byte, error) {
	ast, err := parse(in)
	if err != nil {
		return nil, err
	}
	return newText(in, &ir.Unit{}, ast, nil).Render(nil)
}

func newText(in Input, unit *ir.Unit, ast *cc.AST, funcs map[*cc.FunctionDefinition]*ir.Func) *Text {
	t := &Text{Unit: unit, input: in}
	preamble, _ := in.Parser.PreambleMacros()
	for _, name := range slices.Sorted(maps.Keys(preamble)) {
		if m := ast.Macros[name]; preamble[name].IsConst && (m == nil || !m.IsConst) {
			t.before = fmt.Appendf(t.before, "#undef %s\n", name)
		}
	}
	for n := ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		if fd := n.ExternalDeclaration.FunctionDefinition; fd != nil {
			t.declarations = append(t.declarations, definition(fd, funcs[fd]))
		} else {
			t.declarations = append(t.declarations, declaration{source: spelled(tokensOf(n.ExternalDeclaration), true)})
		}
	}
	var after bytes.Buffer
	writeMacros(&after, ast, preamble, in.Parser.Config(nil).EvalAllMacros)
	t.after = slices.Concat(after.Bytes(), ast.EOF.Sep(), []byte("\n"))
	return t
}

func definition(fd *cc.FunctionDefinition, f *ir.Func) declaration {
	heading, block := tokensOf(fd.DeclarationSpecifiers, fd.Declarator, fd.DeclarationList), fd.CompoundStatement
	if f == nil || f.Keep != "" {
		return declaration{source: spelled(slices.Concat(heading, []*cc.Token{&block.Token}, tokensOf(statementsOf(fd)), []*cc.Token{&block.Token2}), true)}
	}
	return declaration{f: f, prototype: spelled(heading, false), heading: spell(heading, parameterTokens(fd), true)}
}

// Render returns the unit as C that needs no header. Functions that are not
// in bodies keep their source.
func (t *Text) Render(bodies map[*ir.Func]*cprint.Body) ([]byte, error) {
	var out, moved bytes.Buffer
	var original *Text
	prototypes, helpers := cprint.Helpers(t.Unit)
	out.WriteString(string(t.before) + prototypes)
	for i, d := range t.declarations {
		switch body := bodies[d.f]; {
		case d.f == nil:
			out.Write(d.source)
		case body == nil:
			if original == nil {
				ast, err := parse(t.input)
				if err != nil {
					return nil, err
				}
				if original = newText(t.input, t.Unit, ast, nil); len(original.declarations) != len(t.declarations) {
					return nil, fmt.Errorf("%s:1: the file changed while it was compiled", t.input.File)
				}
			}
			out.Write(original.declarations[i].source)
		case d.f.Horizon > d.f.Order:
			// The body needs later declarations; a prototype takes its place.
			out.WriteString(string(d.prototype) + ";")
			d.write(&moved, body)
		default:
			d.write(&out, body)
		}
	}
	return slices.Concat(out.Bytes(), moved.Bytes(), []byte("\n"+helpers+t.Epilogue), t.after), nil
}

func (d declaration) write(out *bytes.Buffer, body *cprint.Body) {
	if body.Heading != "" {
		out.WriteString("\n" + body.Heading + ";")
	}
	for _, part := range d.heading {
		if out.Write(part.text); part.parameter >= 0 {
			out.WriteString(body.Params[part.parameter])
		}
	}
	if body.Heading != "" {
		out.WriteString(" " + body.Forward + "\n" + body.Heading)
	}
	out.WriteString(" " + body.Text)
}

func inPreamble(file string) bool {
	return file == "<predefined>" || file == "<builtin>" || file == "<command-line>"
}

func spelled(tokens []*cc.Token, comments bool) []byte { return spell(tokens, nil, comments)[0].text }

// spell writes one external declaration under a line directive, and breaks it at
// the tokens that name parameters.
func spell(tokens []*cc.Token, parameters map[int]int, comments bool) []headingPart {
	if len(tokens) == 0 || inPreamble(tokens[0].Position().Filename) {
		return []headingPart{{nil, -1}}
	}
	var parts []headingPart
	var out []byte
	at := tokens[0].Position()
	for i, token := range tokens {
		space := token.Sep()
		if !comments || i == 0 && strings.HasSuffix(at.Filename, ".h") {
			space = nil
		}
		if i == 0 {
			out = fmt.Appendf(out, "\n#line %d \"%s\"\n", max(1, at.Line-bytes.Count(space, []byte("\n"))), lineFileName(at.Filename))
		} else if len(space) == 0 || space[0] == '/' {
			out = append(out, ' ')
		}
		out = append(out, space...)
		if parameter, ok := parameters[token.Seq()]; ok {
			parts, out = append(parts, headingPart{out, parameter}), nil
		} else {
			out = append(out, token.Src()...)
		}
	}
	return append(parts, headingPart{out, -1})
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

// parameterTokens maps the tokens that name parameters to their positions.
func parameterTokens(fd *cc.FunctionDefinition) map[int]int {
	positions, tokens := map[string]int{}, map[int]int{}
	for i, p := range parameters(fd.Declarator.Type().(*cc.FunctionType)) {
		positions[p.Name()] = i
	}
	for _, n := range []cc.Node{fd.Declarator, fd.DeclarationList} {
		walk(n, func(n cc.Node) bool {
			var token cc.Token
			switch x := n.(type) {
			case *cc.Declarator:
				if x != fd.Declarator {
					token = x.NameTok()
				}
			case *cc.IdentifierList:
				token = x.Token2
			case *cc.PrimaryExpression:
				token = x.Token
			}
			if token.Seq() != 0 {
				if i, ok := positions[token.SrcStr()]; ok {
					tokens[token.Seq()] = i
				}
			}
			return true
		})
	}
	return tokens
}
