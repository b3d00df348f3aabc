package gotree

import (
	"go/ast"
	"go/token"
)

// Source is a Go file that has been parsed.
type Source struct {
	Text []byte
	File *token.File
}

// Quoted is a declaration or a type as its author wrote it, with nodes for its references.
type Quoted struct {
	primary
	statement
	pieces []piece
	// IsChanged is set if a reference was replaced.
	IsChanged bool
}

// piece is some text, and the reference after it unless that is nil.
type piece struct {
	text      string
	reference Expr
}

// Replacer returns what is to stand for an identifier, or for one with a member after it, or nil.
type Replacer func(name, member string) Expr

// Quote returns the part of the source between two positions, which holds the node.
// replace may be nil.
func Quote(source Source, from, to token.Pos, node ast.Node, replace Replacer) Quoted {
	q := &quoter{source: source, done: from, replace: replace}
	if replace == nil {
		q.replace = func(string, string) Expr { return nil }
	}
	ast.Inspect(node, q.visit)
	q.add(to, to, nil)
	return q.quoted
}

type quoter struct {
	source  Source
	replace Replacer
	quoted  Quoted
	// done is where the last piece ends.
	done token.Pos
}

func (q *quoter) add(from, to token.Pos, reference Expr) {
	text := q.source.Text[q.source.File.Offset(q.done):q.source.File.Offset(from)]
	q.quoted.pieces = append(q.quoted.pieces, piece{string(text), reference})
	q.done = to
}

// replaced reports whether something else now stands for the node.
func (q *quoter) replaced(n ast.Node, name, member string) bool {
	other := q.replace(name, member)
	if other == nil {
		return false
	}
	q.add(n.Pos(), n.End(), other)
	q.quoted.IsChanged = true
	return true
}

// visit passes over the identifiers that name fields and labels.
func (q *quoter) visit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.Ident:
		if !q.replaced(n, n.Name, "") {
			q.add(n.Pos(), n.End(), Name(n.Name))
		}
	case *ast.SelectorExpr:
		if x, ok := n.X.(*ast.Ident); !ok || !q.replaced(n, x.Name, n.Sel.Name) {
			ast.Inspect(n.X, q.visit)
		}
	case *ast.KeyValueExpr:
		if key, ok := n.Key.(*ast.Ident); ok {
			// It may be a field or a constant.
			q.add(key.Pos(), key.End(), Name(key.Name))
		} else {
			ast.Inspect(n.Key, q.visit)
		}
		ast.Inspect(n.Value, q.visit)
	case *ast.Field:
		ast.Inspect(n.Type, q.visit)
	case *ast.LabeledStmt:
		ast.Inspect(n.Stmt, q.visit)
	case *ast.BranchStmt:
	default:
		return true
	}
	return false
}

func (q Quoted) eachChild(visit func(Node)) {
	for _, piece := range q.pieces {
		visit(piece.reference)
	}
}

func (q Quoted) print(p *printer) {
	if q.IsChanged {
		p.needsFormat = true
	}
	for _, piece := range q.pieces {
		p.write(piece.text)
		if piece.reference != nil {
			p.operand(piece.reference, token.HighestPrec)
		}
	}
}
