package cfront

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ccgoargs"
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

	ast    *cc.AST
	parser *ccgoargs.Parser
	funcs  map[*cc.FunctionDefinition]*ir.Func
}

// Preprocess returns a unit as C that needs no header.
func Preprocess(in Input) ([]byte, error) {
	ast, err := parse(in)
	if err != nil {
		return nil, err
	}
	return (&Text{Unit: &ir.Unit{}, ast: ast, parser: in.Parser}).Render(nil), nil
}

// Render returns the unit as C that needs no header. Functions that are not
// in bodies keep their source.
func (t *Text) Render(bodies map[*ir.Func]*cprint.Body) []byte {
	var out, moved bytes.Buffer
	preamble := t.preambleMacros()
	for _, name := range slices.Sorted(maps.Keys(preamble)) {
		if m := t.ast.Macros[name]; preamble[name].IsConst && (m == nil || !m.IsConst) {
			fmt.Fprintf(&out, "#undef %s\n", name)
		}
	}
	declarations, helpers := cprint.Helpers(t.Unit)
	out.WriteString(declarations)
	for n := t.ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		fd := n.ExternalDeclaration.FunctionDefinition
		if fd == nil {
			writeTokens(&out, tokensOf(n.ExternalDeclaration), nil, true)
			continue
		}
		f := t.funcs[fd]
		heading := tokensOf(fd.DeclarationSpecifiers, fd.Declarator, fd.DeclarationList)
		body := bodies[f]
		if body == nil {
			block := fd.CompoundStatement
			writeTokens(&out, slices.Concat(heading, []*cc.Token{&block.Token}, tokensOf(statementsOf(fd)), []*cc.Token{&block.Token2}), nil, true)
			continue
		}
		to := &out
		if f.Horizon > f.Order {
			// The body needs later declarations; a prototype takes its place.
			writeTokens(&out, heading, nil, false)
			out.WriteString(";")
			to = &moved
		}
		if body.Heading != "" {
			to.WriteString("\n" + body.Heading + ";")
		}
		writeTokens(to, heading, renamedParameters(fd, body.Params), true)
		if body.Heading != "" {
			to.WriteString(" " + body.Forward + "\n" + body.Heading)
		}
		to.WriteString(" " + body.Text)
	}
	out.Write(moved.Bytes())
	out.WriteString("\n" + helpers + t.Epilogue)
	t.writeMacros(&out, preamble)
	out.Write(t.ast.EOF.Sep())
	out.WriteByte('\n')
	return out.Bytes()
}

func inPreamble(file string) bool {
	return file == "<predefined>" || file == "<builtin>" || file == "<command-line>"
}

// writeTokens writes one external declaration, under a line directive.
func writeTokens(out *bytes.Buffer, tokens []*cc.Token, renamed map[int]string, comments bool) {
	if len(tokens) == 0 {
		return
	}
	at := tokens[0].Position()
	if inPreamble(at.Filename) {
		return
	}
	for i, token := range tokens {
		space := token.Sep()
		if !comments || i == 0 && strings.HasSuffix(at.Filename, ".h") {
			space = nil
		}
		if i == 0 {
			fmt.Fprintf(out, "\n#line %d \"%s\"\n", max(1, at.Line-bytes.Count(space, []byte("\n"))), lineFileName(at.Filename))
		} else if len(space) == 0 || space[0] == '/' {
			out.WriteByte(' ')
		}
		out.Write(space)
		if name, ok := renamed[token.Seq()]; ok {
			out.WriteString(name)
		} else {
			out.Write(token.Src())
		}
	}
}

// lineFileName keeps a file name from ending its string literal or its line.
func lineFileName(name string) string {
	return strings.NewReplacer(`\`, "/", `"`, "'", "\n", " ", "\r", " ").Replace(name)
}

// renamedParameters maps the tokens that name parameters to their new names.
func renamedParameters(fd *cc.FunctionDefinition, names []string) map[int]string {
	renamed := map[int]string{}
	for i, p := range parameters(fd.Declarator.Type().(*cc.FunctionType)) {
		if p.Name() == "" || p.Name() == names[i] {
			continue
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
				if token.Seq() != 0 && token.SrcStr() == p.Name() {
					renamed[token.Seq()] = names[i]
				}
				return true
			})
		}
	}
	return renamed
}
