package gogen

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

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

	labelNames *stub.Scope
}

// scope says what the statements being printed can jump to without a goto.
type scope struct {
	next, continueTo, breakTo *ir.Block
}

func (p *printer) structure() []statement {
	n := p.NumBlocks()
	s := &structurer{
		printer: p, inline: make([]bool, n), followers: make([][]*ir.Block, n), afterLoop: make([][]*ir.Block, n),
		weight: make([]int, n), labels: make([]string, n), labelNames: stub.NewLabels(),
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
	list, _ := s.block(nil, p.Entry(), scope{})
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
	if !s.inline[b.ID] || len(b.Preds) > 1 {
		out = append(out, statement{label: &s.labels[b.ID]})
	}
	if l := s.loops.Of(b); l == nil || l.Header != b {
		return s.contents(out, b, in)
	}
	after := s.afterLoop[b.ID]
	exit := first(after, in.next)
	body, _ := s.contents(nil, b, scope{next: b, continueTo: b, breakTo: exit})
	return s.sequence(append(out, statement{form: loopForm, body: body, pos: b.Pos}), after, in, exit != nil)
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
	s.inBlock = b
	if b != s.Entry() && b == s.frame.guard {
		out = append(out, statement{text: s.guardStatement()})
	}
	if b != s.Entry() && slices.Contains(s.frame.starts, b) {
		out = append(out, statement{text: s.enterLateFrame(b)})
	}
	if s.polls[b] {
		out = append(out, statement{text: s.poll(b)})
	}
	for _, v := range b.Values {
		if !s.folded[v.ID] {
			out = append(out, s.saving(callSite{b, v}, s.statements(v))...)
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
	case ir.Return:
		return append(out, s.leave(b)...), false
	}
	if s.finalLongjmp(b) != nil {
		return append(out, statement{text: "return", pos: b.Pos}), false
	}
	return append(out, statement{text: `panic("unreachable")`, pos: b.Pos}), false
}

func (s *structurer) enters(from, to *ir.Block) bool {
	return s.inline[to.ID] && s.dom.Idom(to) == from
}

func (s *structurer) edge(out []statement, from, to *ir.Block, in scope) ([]statement, bool) {
	out = append(out, s.phiCopies(from, to)...)
	switch {
	case s.enters(from, to):
		return s.block(out, to, in)
	case to == in.next:
		return out, true
	case to == in.continueTo:
		return append(out, statement{text: "continue"}), false
	case to == in.breakTo:
		return append(out, statement{text: "break"}), false
	}
	if s.labels[to.ID] == "" {
		s.labels[to.ID] = s.newLabel(to.Label)
	}
	return append(out, statement{text: "goto " + s.labels[to.ID]}), false
}

func (s *structurer) newLabel(inSource string) string {
	if inSource == "" {
		return s.labelNames.Numbered("L")
	}
	return s.labelNames.Fresh(inSource)
}

// maxGuard is the size up to which an arm that leaves goes first, whatever the source's order.
const maxGuard = 6

// branch prints the arms in the order of the source. The second needs no else when the first leaves.
func (s *structurer) branch(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	length := func(to *ir.Block) int {
		if s.enters(b, to) {
			return s.weight[to.ID]
		}
		return 0
	}
	first, second, negate := b.Succs[0], b.Succs[1], false
	swap := startsBefore(second, first)
	if shorter := min(length(first), length(second)); shorter <= maxGuard && length(first) != length(second) {
		swap = length(second) == shorter
	}
	if swap {
		first, second, negate = second, first, true
	}
	test := statement{form: ifForm, pos: b.Pos, text: s.condition(b.Control, negate).text, opposite: s.condition(b.Control, !negate).text}
	var falls bool
	if test.body, falls = s.edge(nil, b, first, in); !falls {
		return s.edge(append(out, test), b, second, in)
	}
	test.alternative, _ = s.edge(nil, b, second, in)
	if len(test.body) == 0 || len(test.alternative) > 0 && startsBefore(second, first) {
		test.body, test.alternative, test.text, test.opposite = test.alternative, test.body, test.opposite, test.text
	}
	return append(out, test), true
}

// startsBefore reports whether the source has the code of a before that of b.
func startsBefore(a, b *ir.Block) bool {
	start := func(b *ir.Block) ir.Pos {
		if i := slices.IndexFunc(b.Values, func(v *ir.Value) bool { return v.Frame == 0 }); i >= 0 {
			return b.Values[i].Pos
		}
		return b.Pos
	}
	x, y := start(a), start(b)
	return x.File() == y.File() && (x.Line < y.Line || x.Line == y.Line && x.Col < y.Col)
}

// switchStatement prints the cases in the order of the source, and joins those that do the same.
func (s *structurer) switchStatement(out []statement, b *ir.Block, in scope) ([]statement, bool) {
	var order []*ir.Block
	cases := map[*ir.Block][]string{}
	for _, c := range b.Cases {
		if cases[c.Target] == nil && c.Target != b.Succs[0] {
			order = append(order, c.Target)
		}
		cases[c.Target] = append(cases[c.Target], s.constant(&ir.Value{Kind: b.Control.Kind, Int: b.Control.Kind.Wrap(c.Value)}).text)
	}
	choice := statement{form: switchForm, text: s.opaque(b.Control).text, pos: b.Pos}
	inside := scope{in.next, in.continueTo, in.next}
	for _, to := range order {
		body, _ := s.edge(nil, b, to, inside)
		if last := len(choice.body) - 1; last >= 0 && sameLines(choice.body[last].body, body) {
			choice.body[last].text += ", " + strings.Join(cases[to], ", ")
		} else {
			choice.body = append(choice.body, statement{form: caseForm, text: "case " + strings.Join(cases[to], ", "), body: body})
		}
	}
	if body, _ := s.edge(nil, b, b.Succs[0], inside); len(body) > 0 {
		choice.body = append(choice.body, statement{form: caseForm, text: "default", body: body})
	}
	return append(out, choice), in.next != nil
}

// sameLines reports whether two lists are the same simple statements, which no goto leads to.
func sameLines(a, b []statement) bool {
	return slices.EqualFunc(a, b, func(x, y statement) bool {
		return x.form == simpleForm && y.form == simpleForm && x.label == nil && y.label == nil && x.declares == nil && y.declares == nil && x.text == y.text
	})
}
