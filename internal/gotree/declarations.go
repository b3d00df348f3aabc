package gotree

import "go/token"

// Declaration declares variables, constants or an alias, in a function or outside. Type or
// Values may be missing.
type Declaration struct {
	statement
	// Keyword is token.VAR, token.CONST or token.TYPE.
	Keyword token.Token
	Names   []Name
	Type    Expr
	Values  []Expr
}

// Var declares one variable. The type or the value may be nil.
func Var(name Name, t, value Expr) Stmt { return declareOne(token.VAR, name, t, value) }

// Const declares one constant.
func Const(name Name, t, value Expr) Stmt { return declareOne(token.CONST, name, t, value) }

// Alias declares another name for a type.
func Alias(name Name, t Expr) Stmt { return declareOne(token.TYPE, name, nil, t) }

func declareOne(keyword token.Token, name Name, t, value Expr) Stmt {
	d := Declaration{Keyword: keyword, Names: []Name{name}, Type: t}
	if value != nil {
		d.Values = []Expr{value}
	}
	return d
}

func (d Declaration) eachChild(visit func(Node)) {
	visit(d.Type)
	visitAll(d.Values, visit)
}

func (d Declaration) print(p *printer) {
	p.write(d.Keyword.String(), " ")
	printList(p, d.Names)
	if d.Type != nil {
		p.write(" ")
		d.Type.print(p)
	}
	if len(d.Values) > 0 {
		p.write(" = ")
		printList(p, d.Values)
	}
}

// Func declares a function.
type Func struct {
	statement
	// Doc is a comment of one line, and Directive one such as go:noinline. Both may be empty.
	Doc, Directive string
	Name           Name
	Type           FuncType
	Body           []Stmt
}

func (f Func) eachChild(visit func(Node)) {
	visit(f.Type)
	visitAll(f.Body, visit)
}

func (f Func) print(p *printer) {
	p.needsFormat = true
	if f.Doc != "" {
		p.write("// ", f.Doc, "\n")
	}
	if f.Directive != "" {
		p.hasDirective = true
		p.write("//", f.Directive, "\n")
	}
	p.write("func ", string(f.Name))
	f.Type.printSignature(p)
	p.write(" ")
	p.block(f.Body)
}
