package source

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/diagnostic"
)

// parse runs cc/v4's parser on some tokens, between two pieces of C.
func (f *File) parse(tokens Span, before, after string) (*cc.TranslationUnit, error) {
	text := f.simplify(tokens, parserPreamble+before)
	text.add(after+"\n", tokens.End)
	name := "<" + strconv.Itoa(len(f.parses)) + ">"
	if len(f.parses) == 0 {
		f.attributes = text.attributes
	}
	f.parses[name] = text
	config := *f.Config
	config.SourceCache = nil
	ast, err := cc.Parse(&config, []cc.Source{{Name: name, Value: text.bytes}})
	if err != nil {
		return nil, f.syntaxError(text, err)
	}
	return ast.TranslationUnit.TranslationUnit, nil
}

// syntaxError gives the parser's first error its place in the source.
func (f *File) syntaxError(text *plainText, err error) error {
	message, _, _ := strings.Cut(diagnostic.Tidy(err.Error()), "\n")
	// The end of the file has no position of its own.
	index := len(f.tokens) - 2
	parts := regexp.MustCompile(`^<\d+>:(\d+):(\d+): (.*)`).FindStringSubmatch(message)
	if parts != nil {
		line, _ := strconv.Atoi(parts[1])
		column, _ := strconv.Atoi(parts[2])
		index = min(index, text.tokenAt(text.offsetOf(line, column)))
		message = parts[3]
	}
	return f.ErrorAt(index, message)
}

// Index returns which token of the unit a token of the syntax tree stands for.
func (f *File) Index(token *cc.Token) int {
	at := token.Position()
	return f.parses[at.Filename].tokenAt(at.Offset)
}

// Start returns the first token of a node.
func (f *File) Start(node cc.Node) int {
	at := node.Position()
	return f.parses[at.Filename].tokenAt(at.Offset)
}

// Expression parses the argument of an attribute.
func (f *File) Expression(tokens Span, isTypedef func(name string) bool) (cc.ExpressionNode, error) {
	var typedefs []string
	for index := tokens.Start; index < tokens.End; index++ {
		if isTypedef(f.Text(index)) {
			typedefs = append(typedefs, "typedef int "+f.Text(index)+";")
		}
	}
	slices.Sort(typedefs)
	unit, err := f.parse(tokens, strings.Join(slices.Compact(typedefs), "")+"int __levcc_argument = (", ");")
	if err != nil {
		return nil, err
	}
	for unit.TranslationUnit != nil {
		unit = unit.TranslationUnit
	}
	declaration := unit.ExternalDeclaration.Declaration
	if declaration == nil || declaration.InitDeclaratorList == nil {
		return nil, errors.New(f.Pos(tokens.Start).String() + ": expected an expression")
	}
	return declaration.InitDeclaratorList.InitDeclarator.Initializer.AssignmentExpression, nil
}
