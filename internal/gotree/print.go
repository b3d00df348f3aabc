package gotree

import (
	"maps"
	"slices"
	"strings"
)

// Printed is the text of some declarations.
type Printed struct {
	Text string
	// Uses lists the names that they refer to, in order of spelling.
	Uses []Name
	// NeedsFormat is set if gofmt might change Text. It takes long over a table that it leaves as it is.
	NeedsFormat bool
	// HasDirective is set if there is a Func with a directive, and HasLines if there is a Line.
	HasDirective, HasLines bool
}

// Print prints declarations with a blank line between each two. spell gives the text for a name.
func Print(spell func(Name) string, declarations ...Stmt) Printed {
	p := &printer{spell: spell}
	for i, d := range declarations {
		if i > 0 {
			p.write("\n\n")
		}
		d.print(p)
	}
	uses := map[Name]bool{}
	walk(declarations, func(n Node) {
		if name, ok := n.(Name); ok {
			uses[name] = true
		}
	})
	return Printed{
		Text: p.out.String(), Uses: slices.Sorted(maps.Keys(uses)),
		NeedsFormat: p.needsFormat, HasDirective: p.hasDirective, HasLines: p.hasLines,
	}
}

type printer struct {
	out   strings.Builder
	spell func(Name) string
	// depth counts the open blocks.
	depth int

	needsFormat, hasDirective, hasLines bool
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.out.WriteString(part)
	}
}

func (p *printer) indent(depth int) {
	for range depth {
		p.out.WriteByte('\t')
	}
}

// operand prints x, in parentheses if its operator binds less tightly than the precedence.
func (p *printer) operand(x Expr, precedence int) {
	if x.precedence() >= precedence {
		x.print(p)
		return
	}
	p.write("(")
	x.print(p)
	p.write(")")
}

func printList[N Node](p *printer, nodes []N) {
	for i, n := range nodes {
		if i > 0 {
			p.write(", ")
		}
		n.print(p)
	}
}

// rows prints the elements of a literal on lines of their own.
func (p *printer) rows(elements []Expr, perLine int) {
	// gofmt aligns the values after keys.
	if slices.ContainsFunc(elements, isKeyed) {
		p.needsFormat = true
	}
	p.write("\n")
	for row := range slices.Chunk(elements, perLine) {
		p.indent(p.depth + 1)
		printList(p, row)
		p.write(",\n")
	}
	p.indent(p.depth)
}

func isKeyed(e Expr) bool {
	_, ok := e.(keyed)
	return ok
}

func (p *printer) block(list []Stmt) {
	p.write("{\n")
	p.statements(list)
	p.indent(p.depth)
	p.write("}")
}

// statements prints a list one level further in.
func (p *printer) statements(list []Stmt) {
	p.depth++
	for i, s := range list {
		switch s.(type) {
		case Line:
			s.print(p)
		case Label:
			p.indent(p.depth - 1)
			s.print(p)
			if i == len(list)-1 {
				// A label needs a statement.
				p.write(" ;")
			}
		default:
			p.indent(p.depth)
			s.print(p)
		}
		p.write("\n")
	}
	p.depth--
}
