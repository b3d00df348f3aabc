package gotree

import "go/token"

// Stmt is a statement or a declaration.
type Stmt interface {
	Node
	isStatement()
}

// statement is embedded in each Stmt.
type statement struct{}

func (statement) isStatement() {}

func (statement) eachChild(func(Node)) {}

// Simple is a statement of an optional keyword and an optional expression.
type Simple struct {
	statement
	// Keyword is token.ILLEGAL if there is none.
	Keyword token.Token
	X       Expr
}

// Do returns the statement that makes a call.
func Do(call Expr) Stmt { return Simple{X: call} }

// Defer returns the statement that defers a call.
func Defer(call Expr) Stmt { return Simple{Keyword: token.DEFER, X: call} }

// Return returns a return statement. The result may be nil.
func Return(result Expr) Stmt { return Simple{Keyword: token.RETURN, X: result} }

// Break returns a break statement.
func Break() Stmt { return Simple{Keyword: token.BREAK} }

// Continue returns a continue statement.
func Continue() Stmt { return Simple{Keyword: token.CONTINUE} }

// Goto returns a goto statement.
func Goto(to Label) Stmt { return Simple{Keyword: token.GOTO, X: Literal(to.Name)} }

func (s Simple) eachChild(visit func(Node)) { visit(s.X) }

func (s Simple) print(p *printer) {
	if s.Keyword == token.ILLEGAL {
		s.X.print(p)
		return
	}
	p.write(s.Keyword.String())
	if s.X != nil {
		p.write(" ")
		s.X.print(p)
	}
}

// Assignment is Left Op Right. Right is empty if Op is ++ or --.
type Assignment struct {
	statement
	Left  []Expr
	Op    token.Token
	Right []Expr
}

// Define returns name := value.
func Define(name Name, value Expr) Stmt {
	return Assignment{Left: []Expr{name}, Op: token.DEFINE, Right: []Expr{value}}
}

// Assign returns place = value, as an update if the value is an operation on the place.
func Assign(place, value Expr) Stmt {
	if operation, ok := value.(Binary); ok && Equal(operation.X, place) {
		return Update(place, operation.Op, operation.Y)
	}
	return AssignAll([]Expr{place}, []Expr{value})
}

// AssignAll returns a parallel assignment.
func AssignAll(places, values []Expr) Stmt {
	return Assignment{Left: places, Op: token.ASSIGN, Right: values}
}

// Update returns place op= operand, for an arithmetic operator.
func Update(place Expr, op token.Token, operand Expr) Stmt {
	isOne := Equal(operand, Literal("1"))
	switch {
	case isOne && op == token.ADD:
		return Assignment{Left: []Expr{place}, Op: token.INC}
	case isOne && op == token.SUB:
		return Assignment{Left: []Expr{place}, Op: token.DEC}
	}
	return Assignment{Left: []Expr{place}, Op: op - token.ADD + token.ADD_ASSIGN, Right: []Expr{operand}}
}

func (s Assignment) eachChild(visit func(Node)) {
	visitAll(s.Left, visit)
	visitAll(s.Right, visit)
}

func (s Assignment) print(p *printer) {
	printList(p, s.Left)
	if len(s.Right) == 0 {
		p.write(s.Op.String())
		return
	}
	p.write(" ", s.Op.String(), " ")
	printList(p, s.Right)
}

// If is an if statement. Init may be nil.
type If struct {
	statement
	Init       Stmt
	Condition  Expr
	Then, Else []Stmt
}

// When returns an if statement without an else.
func When(condition Expr, then ...Stmt) Stmt { return If{Condition: condition, Then: then} }

func (s If) eachChild(visit func(Node)) {
	visit(s.Init)
	visit(s.Condition)
	visitAll(s.Then, visit)
	visitAll(s.Else, visit)
}

func (s If) print(p *printer) {
	p.write("if ")
	if s.Init != nil {
		s.Init.print(p)
		p.write("; ")
	}
	s.Condition.print(p)
	p.write(" ")
	p.block(s.Then)
	if len(s.Else) == 0 {
		return
	}
	p.write(" else ")
	if next, ok := s.Else[0].(If); ok && len(s.Else) == 1 {
		next.print(p)
	} else {
		p.block(s.Else)
	}
}

// For is a loop. Condition may be nil.
type For struct {
	statement
	Condition Expr
	Body      []Stmt
}

func (s For) eachChild(visit func(Node)) {
	visit(s.Condition)
	visitAll(s.Body, visit)
}

func (s For) print(p *printer) {
	p.write("for ")
	if s.Condition != nil {
		s.Condition.print(p)
		p.write(" ")
	}
	p.block(s.Body)
}

// Switch is a switch on a value.
type Switch struct {
	statement
	Tag   Expr
	Cases []Case
}

// Case is a clause of a Switch. The default has no values.
type Case struct {
	Values []Expr
	Body   []Stmt
}

func (s Switch) eachChild(visit func(Node)) {
	visit(s.Tag)
	for _, c := range s.Cases {
		visitAll(c.Values, visit)
		visitAll(c.Body, visit)
	}
}

func (s Switch) print(p *printer) {
	p.write("switch ")
	s.Tag.print(p)
	p.write(" {\n")
	for _, c := range s.Cases {
		p.indent(p.depth)
		if len(c.Values) == 0 {
			p.write("default")
		} else {
			p.write("case ")
			printList(p, c.Values)
		}
		p.write(":\n")
		p.statements(c.Body)
	}
	p.indent(p.depth)
	p.write("}")
}

// Label labels the statement after it.
type Label struct {
	statement
	Name string
}

func (s Label) print(p *printer) { p.write(s.Name, ":") }

type comment struct {
	statement
	text string
}

// Comment returns a comment on a line of its own.
func Comment(text string) Stmt { return comment{text: text} }

func (s comment) print(p *printer) { p.write("// ", s.text) }
