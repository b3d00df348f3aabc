package source

// cc/v4 has no call that returns the preprocessor's tokens. But its parser keeps those of a
// __declspec as they come, so the unit is read as the operand of one.

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/diagnostic"
	"github.com/levcc/levcc/internal/host/overlay"
)

// padding is the parentheses around the unit, which a stray one in it then cannot close.
const padding = overlay.MaxNesting

// parserPreamble is what cc/v4 demands of every text.
const parserPreamble = "int __predefined_declarator;"

// wrapped returns the sources of a unit as the operand of a __declspec.
func wrapped(in Input) []cc.Source {
	opening := cc.Source{Name: "<opening>", Value: parserPreamble + "__declspec(" + strings.Repeat("(", padding) + "\n"}
	closing := cc.Source{Name: "<closing>", Value: strings.Repeat(")", padding) + ");\n"}
	return slices.Concat([]cc.Source{opening}, in.sources(), []cc.Source{closing})
}

func (in Input) sources() []cc.Source {
	return slices.Insert(in.Parser.Sources(in.File), 2, cc.Source{Name: "<more builtins>", Value: builtins(in.Parser.Config(nil).ABI)})
}

// Print is -E.
func (in Input) Print(out io.Writer) error {
	config := in.Parser.Config(in.FS)
	config.HasBuiltin = hasBuiltin(config.HasBuiltin)
	watch := new(Sources).watchIncludes(config)
	err := cc.Preprocess(config, in.sources(), out)
	if err != nil {
		err = errors.New(diagnostic.Tidy(err.Error()))
	}
	return cmp.Or(watch.err, err)
}

// tableFactor lets macros make a large table, and the unit still be preprocessed once.
const tableFactor = 8

// preprocess sets the tokens, the macros and the pragmas of f.
func (s *Sources) preprocess(f *File) error {
	work := firstWork + workPerByte*len(s.read(f.FS, f.File).text)
	err := s.scan(f, tableFactor*work)
	if err == nil && f.nestsWithinLimits() {
		return nil
	}
	refusal := locateNesting(f.Input, work)
	if refusal != nil {
		return refusal
	}
	err = s.scan(f, f.Config.ExpansionLimit)
	if errors.Is(err, errUnbalanced) {
		// Only the parser can say where.
		config := f.Parser.Config(f.FS)
		s.watchIncludes(config)
		_, located := cc.Parse(config, f.sources())
		err = cmp.Or(located, errors.New(f.File+":1: "+err.Error()))
	}
	if err != nil {
		return errors.New(diagnostic.Tidy(err.Error()))
	}
	return nil
}

var errUnbalanced = errors.New("parentheses do not match")

// scan runs the preprocessor, which may spend that much work on macros.
func (s *Sources) scan(f *File, work int) error {
	config := f.Parser.Config(f.FS)
	config.ExpansionLimit = work
	config.HasBuiltin = hasBuiltin(config.HasBuiltin)
	pragmas := recordPragmas(config)
	f.watch = s.watchIncludes(config)
	ast, err := cc.Parse(config, wrapped(f.Input))
	if f.watch.err != nil {
		return f.watch.err
	}
	operand := operandOfWrapper(ast)
	if operand == nil {
		return errUnbalanced
	}
	if err != nil {
		return err
	}
	f.tokens = operand[padding : len(operand)-padding+1]
	f.macros = ast.Macros
	if len(pragmas.found) == 0 {
		return nil
	}
	return s.locatePragmas(f)
}

// operandOfWrapper returns nil unless the __declspec ends where it should.
func operandOfWrapper(ast *cc.AST) []cc.Token {
	if ast == nil || ast.TranslationUnit == nil || ast.TranslationUnit.TranslationUnit == nil {
		return nil
	}
	second := ast.TranslationUnit.TranslationUnit
	declaration := second.ExternalDeclaration.Declaration
	if second.TranslationUnit != nil || declaration == nil || declaration.Token.Position().Filename != "<closing>" {
		return nil
	}
	return declaration.DeclarationSpecifiers.StorageClassSpecifier.Declspecs
}

func (f *File) nestsWithinLimits() bool {
	var nesting overlay.Nesting
	for i := range f.tokens {
		if nesting.Add(f.tokens[i].Src()) != "" {
			return false
		}
	}
	return true
}
