package cprint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// statement is a line of C, with the lines nested in it.
type statement struct {
	text string
	// label points to a name that stays empty unless a goto needs it.
	label             *string
	nested            bool
	body, alternative []statement
}

func line(text string) statement { return statement{text: text} }

func nest(text string, body []statement) statement {
	return statement{text: text, nested: true, body: body}
}

// maxUnlabelled bounds the lines of a statement without a label. ccgo walks each
// statement's whole tree, down to labels, so deep nesting takes quadratic time.
const maxUnlabelled = 40

// labelLarge returns the lines of list that no label covers.
func labelLarge(list []statement, labels *int) (lines int) {
	for i := range list {
		s := &list[i]
		size := 1 + labelLarge(s.body, labels) + labelLarge(s.alternative, labels)
		if isCase := strings.HasPrefix(s.text, "case ") || s.text == "default:"; isCase || size > maxUnlabelled {
			if size = 1; !isCase {
				*labels++
				s.text = fmt.Sprintf("N%d: %s", *labels, s.text)
			}
		}
		lines += size
	}
	return lines
}

// maxIndent keeps deeply nested code from taking quadratic space.
const maxIndent = 24

func writeStatements(out *strings.Builder, list []statement, depth int) {
	indent := strings.Repeat("\t", min(depth, maxIndent))
	for _, s := range list {
		switch {
		case s.label != nil:
			if *s.label != "" {
				out.WriteString(indent[1:] + *s.label + ":;\n")
			}
		case s.nested:
			out.WriteString(indent + s.text + " {\n")
			writeStatements(out, s.body, depth+1)
			if len(s.alternative) > 0 {
				out.WriteString(indent + "} else {\n")
				writeStatements(out, s.alternative, depth+1)
			}
			out.WriteString(indent + "}\n")
		default:
			out.WriteString(indent + s.text + "\n")
		}
	}
}

// structurer lays the blocks out along the dominator tree. A block with one
// way in is printed where that edge leaves; any other follows its dominator,
// or the loop that it leaves.
type structurer struct {
	*printer
	// All by block ID.
	inline    []bool
	followers [][]*ir.Block
	afterLoop [][]*ir.Block
	weight    []int
	labels    []string

	// shields counts the labels of labelLarge.
	shields int
}

// scope says what the statements being printed can jump to without a goto.
type scope struct {
	next, continueTo, breakTo *ir.Block
}

func (p *printer) structure() []statement {
	n := p.f.NumBlocks()
	s := &structurer{
		printer: p, inline: make([]bool, n), followers: make([][]*ir.Block, n), afterLoop: make([][]*ir.Block, n),
		weight: make([]int, n), labels: make([]string, n),
	}
	for _, b := range p.dom.Order[1:] {
		s.place(b)
	}
	for _, b := range slices.Backward(p.dom.Order) {
		s.weight[b.ID] += b.Size()
		if idom := p.dom.Idom(b); idom != nil {
			s.weight[idom.ID] += s.weight[b.ID]
		}
	}
	list, _ := s.block(nil, p.f.Entry(), scope{})
	for _, top := range list {
		labelLarge(top.body, &s.shields)
		labelLarge(top.alternative, &s.shields)
	}
	return list
}

func (s *structurer) place(b *ir.Block) {
	idom := s.dom.Idom(b)
	var left *ir.Loop
	for l := s.loops.Of(idom); l != nil && !l.Contains(b); l = l.Parent {
		left = l
	}
	entries := 0
	for _, pred := range b.Preds {
		if !s.dom.Dominates(b, pred) {
			entries++
		}
	}
	switch {
	case entries == 1 && (left == nil || len(b.Succs) == 0 && len(idom.Succs) > 1 && idom != left.Header):
		s.inline[b.ID] = true
	case left != nil:
		s.afterLoop[left.Header.ID] = append(s.afterLoop[left.Header.ID], b)
	default:
		s.followers[idom.ID] = append(s.followers[idom.ID], b)
	}
}

// block appends b and all that it dominates. It reports whether control can
// fall off the end, to in.next.
func (s *structurer) block(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	out = append(out, statement{label: &s.labels[b.ID]})
	if l := s.loops.Of(b); l == nil || l.Header != b {
		return s.contents(out, b, in)
	}
	after := s.afterLoop[b.ID]
	exit := first(after, in.next)
	body, _ := s.contents(nil, b, scope{next: b, continueTo: b, breakTo: exit})
	return s.sequence(append(out, nest("for (;;)", body)), after, in, exit != nil)
}

func first(list []*ir.Block, otherwise *ir.Block) *ir.Block {
	if len(list) > 0 {
		return list[0]
	}
	return otherwise
}

func (s *structurer) sequence(out []statement, list []*ir.Block, in scope, falls bool) ([]statement, bool) {
	for i, b := range list {
		out, falls = s.block(out, b, scope{first(list[i+1:], in.next), in.continueTo, in.breakTo})
	}
	return out, falls
}

func (s *structurer) contents(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	s.inLoop = s.loops.Of(b)
	for _, v := range b.Values {
		if !s.folded[v.ID] {
			out = append(out, line(s.statement(v)))
		}
	}
	followers := s.followers[b.ID]
	out, falls := s.exit(out, b, scope{first(followers, in.next), in.continueTo, in.breakTo})
	return s.sequence(out, followers, in, falls)
}

func (s *structurer) exit(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	switch b.Exit {
	case ir.Jump:
		return s.edge(out, b, b.Succs[0], in)
	case ir.If:
		return s.branch(out, b, in)
	case ir.Switch:
		return s.switchStatement(out, b, in)
	}
	if b.Control == nil {
		return append(out, line("return;")), false
	}
	return append(out, line("return "+s.expression(b.Control)+";")), false
}

func (s *structurer) enters(from, to *ir.Block) bool {
	return s.inline[to.ID] && s.dom.Idom(to) == from
}

func (s *structurer) edge(out []statement, from, to *ir.Block, in scope) ([]statement, bool) {
	for _, text := range s.phiCopies(from, to) {
		out = append(out, line(text))
	}
	switch {
	case s.enters(from, to):
		return s.block(out, to, in)
	case to == in.next:
		return out, true
	case to == in.continueTo:
		return append(out, line("continue;")), false
	case to == in.breakTo:
		return append(out, line("break;")), false
	}
	if s.labels[to.ID] == "" {
		s.labels[to.ID] = fmt.Sprintf("L%d_%s", to.ID, to.Label)
	}
	return append(out, line("goto "+s.labels[to.ID]+";")), false
}

// branch prints the shorter arm first, so that the other needs no else when
// the first leaves.
func (s *structurer) branch(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	length := func(to *ir.Block) int {
		if s.enters(b, to) {
			return s.weight[to.ID]
		}
		return 0
	}
	guard, rest, negate := b.Succs[0], b.Succs[1], false
	if length(rest) < length(guard) {
		guard, rest, negate = rest, guard, true
	}
	guarded, falls := s.edge(nil, b, guard, in)
	if !falls {
		return s.edge(append(out, nest("if ("+s.condition(b.Control, negate)+")", guarded)), b, rest, in)
	}
	other, _ := s.edge(nil, b, rest, in)
	if len(guarded) == 0 || negate && len(other) > 0 {
		guarded, other, negate = other, guarded, !negate
	}
	test := nest("if ("+s.condition(b.Control, negate)+")", guarded)
	test.alternative = other
	return append(out, test), true
}

func (s *structurer) switchStatement(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	cases := map[*ir.Block]string{}
	for _, c := range b.Cases {
		cases[c.Target] += "case " + s.constant(&ir.Value{Kind: b.Control.Kind, Int: c.Value}) + ": "
	}
	cases[b.Succs[0]] = "default:"
	var arms []statement
	for _, to := range append(slices.Clone(b.Succs[1:]), b.Succs[0]) {
		body, falls := s.edge(nil, b, to, scope{in.next, in.continueTo, in.next})
		if falls {
			body = append(body, line("break;"))
		}
		arms = append(arms, nest(strings.TrimSpace(cases[to]), body))
	}
	return append(out, nest("switch ("+s.expression(b.Control)+")", arms)), in.next != nil
}

// phiCopies renders the assignments along one edge. They take effect at once,
// so a variable is written only when no other copy still reads it.
func (p *printer) phiCopies(from, to *ir.Block) []string {
	type move struct {
		phi   *ir.Value
		text  string
		reads string
	}
	var pending []*move
	readers := map[string]int{}
	for _, phi := range to.Phis {
		source := phi.Args[to.PredIndex(from)]
		m := &move{phi: phi, text: p.expression(source)}
		if m.text == p.variable[phi.ID] || p.variable[phi.ID] == "" {
			continue
		}
		p.leaves(source, func(leaf *ir.Value) { m.reads = p.variable[leaf.ID] })
		if m.reads == p.variable[phi.ID] {
			m.reads = ""
		}
		readers[m.reads]++
		pending = append(pending, m)
	}
	var lines []string
	for len(pending) > 0 {
		i := slices.IndexFunc(pending, func(m *move) bool { return readers[p.variable[m.phi.ID]] == 0 })
		if i < 0 {
			m := pending[slices.IndexFunc(pending, func(m *move) bool { return m.reads != "" })]
			saved := p.newVariable("", m.phi)
			lines = append(lines, saved+" = "+m.text+";")
			readers[m.reads]--
			m.text, m.reads = saved, ""
			continue
		}
		m := pending[i]
		lines = append(lines, p.variable[m.phi.ID]+" = "+m.text+";")
		readers[m.reads]--
		pending = slices.Delete(pending, i, i+1)
	}
	return lines
}
