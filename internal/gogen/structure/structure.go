package structure

import (
	"go/token"

	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gogen/registers"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxNesting keeps the output linear in size, and within the 1,000 scopes that go/parser
	// takes. Each level opens two, and an else if is a level.
	maxNesting = 100
	// maxGuard is the size up to which an arm that leaves goes first, whatever the source's order.
	maxGuard = 6
)

type structurer struct {
	*registers.Allocation
	// places is by block ID.
	places []placement
}

// scope describes the place of a list.
type scope struct {
	// next, continueTo and breakTo are what it reaches without a goto.
	next, continueTo, breakTo *ir.Block
	depth                     int
	// isFlat is set within a flat list, where no block stands inline.
	isFlat bool
}

func (in scope) nested() scope {
	in.depth++
	return in
}

// before returns the scope of what some blocks follow.
func (in scope) before(blocks []*ir.Block) scope {
	if len(blocks) > 0 {
		in.next = blocks[0]
	}
	return in
}

// list is some nodes, and whether control can fall off their end.
type list struct {
	nodes []Node
	falls bool
}

func (l *list) add(n Node) { l.nodes = append(l.nodes, n) }

// end adds a node that control does not pass.
func (l *list) end(n Node) {
	l.add(n)
	l.falls = false
}

// Recover returns the body of a function.
func Recover(allocation *registers.Allocation) []Node {
	s := &structurer{Allocation: allocation}
	s.placeBlocks()
	var body list
	s.block(&body, s.Entry(), scope{})
	return tidy(body.nodes)
}

// block adds b and all that stands with it.
func (s *structurer) block(out *list, b *ir.Block, in scope) {
	if in.depth >= maxNesting {
		s.flatten(out, b, in)
		return
	}
	if !s.places[b.ID].isInline || len(b.Preds) > 1 {
		out.add(Label{b})
	}
	if loop := s.Loops.Of(b); loop == nil || loop.Header != b {
		s.withFollowers(out, b, in)
		return
	}
	after := s.places[b.ID].afterLoop
	if len(b.Preds) > plan.MaxContinues {
		s.withFollowers(out, b, in.before(after))
		s.sequence(out, after, in)
		return
	}
	exit := in.before(after).next
	var body list
	s.withFollowers(&body, b, scope{next: b, continueTo: b, breakTo: exit, depth: in.depth + 1})
	out.add(Loop{Header: b, Body: body.nodes})
	out.falls = exit != nil
	s.sequence(out, after, in)
}

func (s *structurer) withFollowers(out *list, b *ir.Block, in scope) {
	followers := s.places[b.ID].followers
	s.contents(out, b, in.before(followers))
	s.sequence(out, followers, in)
}

func (s *structurer) sequence(out *list, blocks []*ir.Block, in scope) {
	for i, b := range blocks {
		s.block(out, b, in.before(blocks[i+1:]))
	}
}

func (s *structurer) flatten(out *list, first *ir.Block, in scope) {
	in.isFlat = true
	blocks := s.region(first)
	for i, b := range blocks {
		out.add(Label{b})
		s.contents(out, b, in.before(blocks[i+1:]))
	}
}

// contents adds the statements of b and its exit.
func (s *structurer) contents(out *list, b *ir.Block, in scope) {
	if s.HasStatements(b) {
		out.add(Code{b})
	}
	switch b.Exit {
	case ir.Jump:
		s.edge(out, b, b.Succs[0], in)
	case ir.If:
		s.branch(out, b, in)
	case ir.Switch:
		s.switchStatement(out, b, in)
	default:
		out.end(Exit{b})
	}
}

// enters reports whether to stands on the edge from a block.
func (s *structurer) enters(from, to *ir.Block, in scope) bool {
	return !in.isFlat && s.places[to.ID].isInline && s.Dom.Idom(to) == from
}

func (s *structurer) edge(out *list, from, to *ir.Block, in scope) {
	if s.HasCopies(from, to) {
		out.add(Copies{from, to})
	}
	switch {
	case s.enters(from, to, in):
		s.block(out, to, in)
	case to == in.next:
		out.falls = true
	case to == in.continueTo:
		out.end(Jump{token.CONTINUE, to})
	case to == in.breakTo:
		out.end(Jump{token.BREAK, to})
	default:
		out.end(Jump{token.GOTO, to})
	}
}

// arm returns an edge as a list within braces.
func (s *structurer) arm(from, to *ir.Block, in scope) list {
	var arm list
	s.edge(&arm, from, to, in.nested())
	return arm
}

// branch has the arms in the order of the source. The second needs no else when the first leaves.
func (s *structurer) branch(out *list, b *ir.Block, in scope) {
	test := Test{Block: b, Negated: s.elseGoesFirst(b, in)}
	first, second := b.Succs[0], b.Succs[1]
	if test.Negated {
		first, second = second, first
	}
	then := s.arm(b, first, in)
	if !then.falls {
		out.add(If{Test: test, Then: then.nodes})
		s.edge(out, b, second, in)
		return
	}
	choice := If{test, then.nodes, s.arm(b, second, in).nodes}
	if len(choice.Else) > 0 && s.startsBefore(second, first) {
		choice = choice.inverted()
	}
	out.add(choice)
	out.falls = true
}

func (choice If) inverted() If { return If{choice.Test.opposite(), choice.Else, choice.Then} }

func (s *structurer) elseGoesFirst(b *ir.Block, in scope) bool {
	length := func(to *ir.Block) int {
		if s.enters(b, to, in) {
			return s.places[to.ID].weight
		}
		return 0
	}
	then, otherwise := length(b.Succs[0]), length(b.Succs[1])
	if then != otherwise && min(then, otherwise) <= maxGuard {
		return otherwise < then
	}
	return s.startsBefore(b.Succs[1], b.Succs[0])
}

// switchStatement has the cases in the order of the source.
func (s *structurer) switchStatement(out *list, b *ir.Block, in scope) {
	var order []*ir.Block
	values := map[*ir.Block][]int64{}
	for _, c := range b.Cases {
		if values[c.Target] == nil && c.Target != b.Succs[0] {
			order = append(order, c.Target)
		}
		values[c.Target] = append(values[c.Target], c.Value)
	}
	in.breakTo = in.next
	choice := Switch{Block: b}
	for _, to := range order {
		choice.Cases = append(choice.Cases, Case{values[to], s.arm(b, to, in).nodes})
	}
	choice.Default = s.arm(b, b.Succs[0], in).nodes
	out.add(choice)
	out.falls = in.next != nil
}
