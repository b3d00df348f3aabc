package structure

// A block may come to nothing once its φs are coalesced. A jump past it then leads
// where control would go anyway.

import (
	"go/token"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// position numbers the places between statements. Labels in a row share one.
type position int

type tidier struct {
	positions position
	// labelled holds the position of each block that the pass from the end has met.
	labelled map[*ir.Block]position
	// targets holds the blocks that a goto still leads to.
	targets map[*ir.Block]bool
}

func tidy(body []Node) []Node {
	t := &tidier{labelled: map[*ir.Block]position{}, targets: map[*ir.Block]bool{}}
	return t.simplify(t.dropJumps(body, t.newPosition()))
}

func (t *tidier) newPosition() position {
	t.positions++
	return t.positions
}

// dropJumps removes those to the next position. end is where control goes after the list.
func (t *tidier) dropJumps(nodes []Node, end position) (kept []Node) {
	next := end
	for _, n := range slices.Backward(nodes) {
		switch n := n.(type) {
		case Label:
			t.labelled[n.Block] = next
			kept = append(kept, n)
		case Jump:
			if t.labelled[n.To] == next {
				continue
			}
			if n.Keyword == token.GOTO {
				t.targets[n.To] = true
			}
			kept = append(kept, n)
			next = t.newPosition()
		case Loop:
			next = t.newPosition()
			t.labelled[n.Header] = next
			n.Body = t.dropJumps(n.Body, next)
			kept = append(kept, n)
		default:
			kept = append(kept, mapArms(n, func(arm []Node) []Node { return t.dropJumps(arm, next) }))
			next = t.newPosition()
		}
	}
	slices.Reverse(kept)
	return kept
}

// mapArms returns n with other lists, if it is an If or a Switch.
func mapArms(n Node, change func([]Node) []Node) Node {
	switch n := n.(type) {
	case If:
		return If{n.Test, change(n.Then), change(n.Else)}
	case Switch:
		changed := Switch{Block: n.Block, Default: change(n.Default)}
		for _, c := range n.Cases {
			changed.Cases = append(changed.Cases, Case{c.Values, change(c.Body)})
		}
		return changed
	}
	return n
}

// simplify drops unused labels, turns round an if that has only an else, and gives loops their tests.
func (t *tidier) simplify(nodes []Node) (kept []Node) {
	for _, n := range nodes {
		switch n := mapArms(n, t.simplify).(type) {
		case Label:
			if t.targets[n.Block] {
				kept = append(kept, n)
			}
		case If:
			if len(n.Then) == 0 {
				n = n.inverted()
			}
			kept = append(kept, n)
		case Loop:
			n.Body = t.simplify(n.Body)
			if len(n.Body) > 0 && onlyBreaks(n.Body[0]) {
				n.While = n.Body[0].(If).Test.opposite()
				n.Body = n.Body[1:]
			}
			kept = append(kept, n)
		default:
			kept = append(kept, n)
		}
	}
	return kept
}

func onlyBreaks(n Node) bool {
	choice, ok := n.(If)
	if !ok || len(choice.Then) != 1 || len(choice.Else) > 0 {
		return false
	}
	jump, ok := choice.Then[0].(Jump)
	return ok && jump.Keyword == token.BREAK
}
