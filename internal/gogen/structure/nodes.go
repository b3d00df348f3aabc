package structure

import (
	"go/token"

	"github.com/levcc/levcc/internal/ir"
)

// Node is a part of a function's body.
type Node interface{ isNode() }

// Label starts a block that a Goto leads to.
type Label struct{ Block *ir.Block }

// Code is the statements of a block.
type Code struct{ Block *ir.Block }

// Copies is the assignments to φs along an edge.
type Copies struct{ From, To *ir.Block }

// Exit is the end of a block that has no successor.
type Exit struct{ Block *ir.Block }

// Jump is a break, a continue or a goto.
type Jump struct {
	Keyword token.Token
	To      *ir.Block
}

// Test is the condition at the end of a block, or its opposite.
type Test struct {
	Block   *ir.Block
	Negated bool
}

func (t Test) opposite() Test { return Test{t.Block, !t.Negated} }

// If is a choice of two lists.
type If struct {
	Test       Test
	Then, Else []Node
}

// Loop repeats its body: while a test holds, or for ever if that has no block.
type Loop struct {
	Header *ir.Block
	While  Test
	Body   []Node
}

// Switch is the one at the end of a block.
type Switch struct {
	Block   *ir.Block
	Cases   []Case
	Default []Node
}

// Case is the values that lead to one successor.
type Case struct {
	Values []int64
	Body   []Node
}

func (Label) isNode()  {}
func (Code) isNode()   {}
func (Copies) isNode() {}
func (Exit) isNode()   {}
func (Jump) isNode()   {}
func (If) isNode()     {}
func (Loop) isNode()   {}
func (Switch) isNode() {}
