package gogen

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// form is the shape of a statement.
type form uint8

const (
	simpleForm form = iota
	ifForm
	loopForm
	switchForm
	caseForm
)

// statement is a line of Go, with the lines nested in it.
type statement struct {
	form form
	// text is the line, or the condition or heading of one with a body. opposite is the negated condition.
	text, opposite string
	pos            ir.Pos
	// label points to a name that stays empty unless a goto needs it.
	label *string
	// declares is the variable that gets text as its only value.
	declares          *variable
	body, alternative []statement
}

// tidy finishes a list once all labels are known.
func (p *printer) tidy(list []statement) []statement {
	list = slices.DeleteFunc(list, func(s statement) bool { return s.label != nil && *s.label == "" })
	// Go lets no goto pass a declaration.
	beforeLabel := false
	for i := range slices.Backward(list) {
		s := &list[i]
		s.body, s.alternative = p.tidy(s.body), p.tidy(s.alternative)
		switch beforeLabel = beforeLabel || s.label != nil; {
		case s.declares != nil && beforeLabel:
			s.text, p.declared = s.declares.name+" = "+s.text, append(p.declared, s.declares)
		case s.declares != nil:
			s.text = s.declares.name + " := " + s.text
		case s.form == loopForm && len(s.body) > 0 && s.body[0].isExit():
			s.text, s.pos, s.body = s.body[0].opposite, s.body[0].pos, s.body[1:]
		}
	}
	return list
}

func (s statement) isExit() bool {
	return s.form == ifForm && len(s.alternative) == 0 && len(s.body) == 1 && s.body[0].text == "break"
}

// maxIndent keeps deeply nested code from taking quadratic space before gofmt.
const maxIndent = 24

func (p *printer) write(out *strings.Builder, list []statement, depth int) {
	indent := strings.Repeat("\t", min(depth, maxIndent))
	for i, s := range list {
		out.WriteString(p.Lines.at(s.pos))
		switch {
		case s.label != nil && i+1 == len(list):
			out.WriteString(indent[1:] + *s.label + ":\n" + indent + ";\n")
		case s.label != nil:
			out.WriteString(indent[1:] + *s.label + ":\n")
		case s.form == caseForm:
			out.WriteString(indent[1:] + s.text + ":\n")
			p.write(out, s.body, depth)
		case s.form != simpleForm:
			out.WriteString(indent)
			p.writeBraced(out, s, depth)
			out.WriteString(indent + "}\n")
		case s.text != "return" || depth > 1 || i+1 < len(list) || i > 0 && list[i-1].label != nil:
			out.WriteString(indent + s.text + "\n")
		}
	}
}

// writeBraced writes a statement with a body, up to its last brace.
func (p *printer) writeBraced(out *strings.Builder, s statement, depth int) {
	heading := s.text
	if strings.Contains(heading, "{}") {
		// A literal's braces would be taken for the body's.
		heading = "(" + heading + ")"
	}
	out.WriteString(map[form]string{ifForm: "if ", loopForm: "for ", switchForm: "switch "}[s.form] + heading + " {\n")
	p.write(out, s.body, depth+1)
	if len(s.alternative) == 0 {
		return
	}
	out.WriteString(strings.Repeat("\t", min(depth, maxIndent)) + "} else ")
	if len(s.alternative) == 1 && s.alternative[0].form == ifForm && p.Lines == nil {
		p.writeBraced(out, s.alternative[0], depth)
		return
	}
	out.WriteString("{\n")
	p.write(out, s.alternative, depth+1)
}
