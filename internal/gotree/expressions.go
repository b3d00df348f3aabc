package gotree

import (
	"go/token"
	"reflect"
	"strconv"
	"strings"
)

// Node is an expression, a statement or a declaration.
type Node interface {
	print(*printer)
	// eachChild visits the nodes directly below.
	eachChild(visit func(Node))
}

// Expr is an expression or a type.
type Expr interface {
	Node
	precedence() int
}

// primary is embedded in the expressions that never need parentheses.
type primary struct{}

func (primary) precedence() int { return token.HighestPrec }

// Equal reports whether two trees are the same.
func Equal(x, y Node) bool { return reflect.DeepEqual(x, y) }

// Name is an identifier that refers to a declaration.
type Name string

func (Name) precedence() int { return token.HighestPrec }

func (Name) eachChild(func(Node)) {}

func (n Name) print(p *printer) { p.write(p.spell(n)) }

// Qualified returns the reference for a name that may start with that of a package and a dot.
func Qualified(name string) Expr {
	if qualifier, member, ok := strings.Cut(name, "."); ok {
		return Select(Name(qualifier), member)
	}
	return Name(name)
}

// Literal is a number, a character or a string, as Go spells it.
type Literal string

func (Literal) precedence() int { return token.HighestPrec }

func (Literal) eachChild(func(Node)) {}

func (l Literal) print(p *printer) { p.write(string(l)) }

// Int returns a decimal number.
func Int(n int64) Expr {
	if n < 0 {
		return Prefix(token.SUB, Uint(uint64(-n)))
	}
	return Uint(uint64(n))
}

// Uint returns a decimal number.
func Uint(n uint64) Expr { return Literal(strconv.FormatUint(n, 10)) }

// Hex returns a hexadecimal number.
func Hex(n uint64) Expr { return Literal("0x" + strconv.FormatUint(n, 16)) }

// String returns a string literal.
func String(s string) Expr { return Literal(strconv.Quote(s)) }

type unary struct {
	op token.Token
	x  Expr
}

// Prefix returns op x.
func Prefix(op token.Token, x Expr) Expr { return unary{op, x} }

// Star returns *x, of a pointer or of a type.
func Star(x Expr) Expr { return Prefix(token.MUL, x) }

// AddressOf returns &x.
func AddressOf(x Expr) Expr { return Prefix(token.AND, x) }

func (unary) precedence() int { return token.UnaryPrec }

func (e unary) eachChild(visit func(Node)) { visit(e.x) }

func (e unary) print(p *printer) {
	p.write(e.op.String())
	p.operand(e.x, token.HighestPrec)
}

// Binary is X Op Y.
type Binary struct {
	X  Expr
	Op token.Token
	Y  Expr
}

// Infix returns x op y.
func Infix(x Expr, op token.Token, y Expr) Expr { return Binary{x, op, y} }

func (e Binary) precedence() int { return e.Op.Precedence() }

func (e Binary) eachChild(visit func(Node)) {
	visit(e.X)
	visit(e.Y)
}

func (e Binary) print(p *printer) {
	// gofmt sets the spaces by the operators around.
	p.needsFormat = true
	p.operand(e.X, e.precedence())
	p.write(" ", e.Op.String(), " ")
	p.operand(e.Y, e.precedence()+1)
}

type selector struct {
	primary
	x      Expr
	member string
}

// Select returns x.member.
func Select(x Expr, member string) Expr { return selector{x: x, member: member} }

func (e selector) eachChild(visit func(Node)) { visit(e.x) }

func (e selector) print(p *printer) {
	p.operand(e.x, token.HighestPrec)
	p.write(".", e.member)
}

// subscript has no index if it slices all of x.
type subscript struct {
	primary
	x, index Expr
}

// Index returns x[index], of an array or of a generic function.
func Index(x, index Expr) Expr { return subscript{x: x, index: index} }

// Slice returns x[:].
func Slice(x Expr) Expr { return subscript{x: x} }

func (e subscript) eachChild(visit func(Node)) {
	visit(e.x)
	visit(e.index)
}

func (e subscript) print(p *printer) {
	p.operand(e.x, token.HighestPrec)
	if e.index == nil {
		p.write("[:]")
		return
	}
	p.write("[")
	e.index.print(p)
	p.write("]")
}

// CallExpr is a call of a function.
type CallExpr struct {
	primary
	function Expr
	args     []Expr
}

// Call returns function(args).
func Call(function Expr, args ...Expr) Expr { return CallExpr{function: function, args: args} }

func (e CallExpr) eachChild(visit func(Node)) {
	visit(e.function)
	visitAll(e.args, visit)
}

func (e CallExpr) print(p *printer) {
	p.operand(e.function, token.HighestPrec)
	p.write("(")
	printList(p, e.args)
	p.write(")")
}

// Conversion is Type(X).
type Conversion struct {
	primary
	Type, X Expr
}

// Convert returns t(x).
func Convert(t, x Expr) Expr { return Conversion{Type: t, X: x} }

func (e Conversion) eachChild(visit func(Node)) {
	visit(e.Type)
	visit(e.X)
}

func (e Conversion) print(p *printer) { Call(e.Type, e.X).print(p) }

// Composite is a composite literal. In the heading of a statement it must stand within a call.
type Composite struct {
	primary
	// Type is nil for an element of an array.
	Type     Expr
	Elements []Expr
	// PerLine, unless it is zero, is the most elements that share a line.
	PerLine int
}

func (e Composite) eachChild(visit func(Node)) {
	visit(e.Type)
	visitAll(e.Elements, visit)
}

func (e Composite) print(p *printer) {
	if e.Type != nil {
		e.Type.print(p)
	}
	p.write("{")
	if e.PerLine == 0 || len(e.Elements) <= e.PerLine {
		printList(p, e.Elements)
	} else {
		p.rows(e.Elements, e.PerLine)
	}
	p.write("}")
}

type keyed struct {
	primary
	key   string
	value Expr
}

// Keyed returns an element of a Composite, after the name of its field or its index.
func Keyed(key string, value Expr) Expr { return keyed{key: key, value: value} }

func (e keyed) eachChild(visit func(Node)) { visit(e.value) }

func (e keyed) print(p *printer) {
	p.write(e.key, ": ")
	e.value.print(p)
}

type closure struct {
	primary
	body []Stmt
}

// Closure returns func() { body }.
func Closure(body []Stmt) Expr { return closure{body: body} }

func (e closure) eachChild(visit func(Node)) { visitAll(e.body, visit) }

func (e closure) print(p *printer) {
	p.write("func() ")
	p.block(e.body)
}
