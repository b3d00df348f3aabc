package sema

import (
	"fmt"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// Options adjust Check.
type Options struct {
	// GCCLayout places bit-fields as gcc does.
	GCCLayout bool
	// Warn may be told the same thing several times.
	Warn func(pos ir.Pos, message string)
}

type checker struct {
	*tree.Unit
	options Options
	scope   *scope
	// current is the declaration at file scope that is being checked.
	current *tree.Declaration
	// function is nil outside a body.
	function *functionState

	// lengths holds the variables for the lengths of variable arrays, and pending the
	// assignments to them, and other effects of types, that no node has taken yet.
	lengths []*tree.Symbol
	pending []*tree.Expr

	// labelAddresses counts those that the unit has taken.
	labelAddresses int64

	packs packStack
	// nextPragma is the first that has not been obeyed.
	nextPragma int
	weakNames  map[string]string
	// warnedOfLayout holds the places of the records that have had that warning.
	warnedOfLayout map[string]bool
	// evaluating holds the initializers that constants are being taken from.
	evaluating map[*tree.Initializer]bool
	// evaluated holds the values of their expressions, since one constant may build on a long chain of others.
	evaluated map[*tree.Expr]*tree.Value

	int, void, char, wchar *ctypes.Type
}

// refusal unwinds the checker.
type refusal struct{ error }

// Check returns the meaning of a parsed unit, or its first error.
func Check(file *source.File, options Options) (*tree.Unit, error) {
	c := newChecker(file, options)
	err := c.guarded(c.translationUnit)
	if err != nil {
		return nil, err
	}
	for _, use := range file.Uses() {
		c.Uses = append(c.Uses, c.constantAt(use))
	}
	return c.Unit, nil
}

// constantAt evaluates some tokens, which may be anything, at the end of the unit.
func (c *checker) constantAt(tokens source.Span) (found tree.Constant) {
	if c.Find(tokens.Start, ",)") < tokens.End {
		// They are a list, or would close the parentheses in which they are parsed.
		return found
	}
	c.current = &tree.Declaration{Span: tokens}
	fileScope := c.scope
	// Its error only says that the tokens are no constant.
	_ = c.guarded(func() {
		parsed, err := c.Expression(tokens, func(name string) bool { return c.scope.lookUp(name).typedef != nil })
		if err == nil {
			e := c.value(parsed)
			found = tree.Constant{Type: e.Type, Value: evaluator{c, true}.evaluate(e)}
		}
	})
	c.scope = fileScope
	return found
}

func newChecker(file *source.File, options Options) *checker {
	target := ctypes.NewTarget(file.Config.ABI, file.Parser.GOOS, file.Parser.GOARCH)
	return &checker{
		Unit:    &tree.Unit{File: file, Target: target, Linked: map[string]*tree.Symbol{}, Enumerators: map[string]source.Enumerator{}},
		options: options, scope: &scope{}, weakNames: map[string]string{}, warnedOfLayout: map[string]bool{},
		evaluating: map[*tree.Initializer]bool{}, evaluated: map[*tree.Expr]*tree.Value{},
		int: target.Basic(ctypes.Int), void: target.Basic(ctypes.Void), char: target.Basic(ctypes.Char), wchar: target.Basic(ctypes.Int),
	}
}

// guarded turns the unwinding of the checker into an error.
func (c *checker) guarded(work func()) (err error) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case refusal:
			err = failure.error
		case *tree.Unsupported:
			err = failure
		default:
			err = c.ErrorAt(c.current.Span.Start, fmt.Sprint(ir.InternalError, "in the front end: ", failure))
		}
	}()
	work()
	return nil
}

func (c *checker) translationUnit() {
	for n := c.Syntax; n != nil; n = n.TranslationUnit {
		c.externalDeclaration(n.ExternalDeclaration)
	}
	c.obeyPragmas(c.End())
	c.applyWeakPragmas()
	c.completeTentatives()
	c.reportStrayAttributes()
}

func (c *checker) externalDeclaration(n *cc.ExternalDeclaration) {
	if n.Case == cc.ExternalDeclarationEmpty {
		return
	}
	start := c.Start(n)
	c.current = &tree.Declaration{Span: source.Span{Start: start}}
	c.Declarations = append(c.Declarations, c.current)
	switch n.Case {
	case cc.ExternalDeclarationFuncDef:
		c.current.Span.End = c.Index(&n.FunctionDefinition.CompoundStatement.Token2) + 1
		c.functionDefinition(n.FunctionDefinition)
	case cc.ExternalDeclarationDecl:
		c.current.Span.End = c.Find(start, ";") + 1
		c.declaration(n.Declaration)
	default:
		c.fileScopeAssembly(n.AsmStatement.Asm)
	}
	c.pending = nil
}

// fail refuses the unit.
func (c *checker) fail(token int, message string) { panic(refusal{c.ErrorAt(token, message)}) }

func (c *checker) notSupported(token int, feature tree.Feature, what string) *tree.Unsupported {
	return &tree.Unsupported{Err: c.ErrorAt(token, what+" is not supported"), Feature: feature, What: what}
}

// unsupported gives up on the function, or outside one on the unit.
func (c *checker) unsupported(token int, feature tree.Feature, what string) {
	panic(c.notSupported(token, feature, what))
}

func quoted(name string) string { return "'" + name + "'" }

func spelled(t *ctypes.Type) string { return quoted(t.String()) }
