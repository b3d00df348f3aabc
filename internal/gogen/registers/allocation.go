package registers

import (
	"slices"

	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gogen/trees"
	"github.com/levcc/levcc/internal/ir"
)

// Variable is a Go variable.
type Variable struct {
	// Name is the one that the source has for it, if any.
	Name string
	// Value is one of those that it holds, and gives its type.
	Value *ir.Value
	// IsSingle is set if one statement assigns it, and could declare it.
	IsSingle bool
}

// Save is a variable, and the one in memory that holds its value during a call.
type Save struct{ Variable, Slot *Variable }

// CallSite is a statement that calls, or if it has none, the poll of a block.
type CallSite struct {
	Block     *ir.Block
	Statement *ir.Value
}

// Allocation says where the values of a function are.
type Allocation struct {
	*trees.Forest
	// Variables lists those for values, the parameters first.
	Variables []*Variable
	// Thread and FrameBase stand for the *libc.TLS, and for the address of the frame. They have no Value.
	Thread, FrameBase *Variable
	// InMemory lists the variables that Go must keep out of registers.
	InMemory []*Variable
	// Slots lists the variables that calls save others in, and Saves says which call does what.
	Slots []Save
	Saves map[CallSite][]Save

	// variable is by value ID.
	variable []*Variable
	// predIndex holds the index of each edge among the predecessors of a block with φs.
	predIndex map[edge]int
}

type edge struct{ from, to *ir.Block }

// Allocate gives a variable to each parameter, and to each root of a tree that is used.
func Allocate(forest *trees.Forest, available plan.Registers) *Allocation {
	a := &Allocation{
		Forest: forest, Thread: &Variable{}, FrameBase: &Variable{}, Saves: map[CallSite][]Save{},
		variable: make([]*Variable, forest.NumValues()), predIndex: map[edge]int{},
	}
	for _, b := range a.Blocks {
		if len(b.Phis) == 0 {
			continue
		}
		for i, pred := range b.Preds {
			a.predIndex[edge{pred, b}] = i
		}
	}
	values := slices.Clone(a.Params)
	for v := range a.Values() {
		if !a.IsFolded(v) && a.IsUsed(v) {
			values = append(values, v)
		}
	}
	c := a.coalesce(values)
	for _, v := range values {
		w := c.webOf(v)
		if w.variable == nil {
			isSingle := w.size == 1 && v.Op != ir.OpPhi && v.Op != ir.OpParam && a.staysInLoop(v, c.liveness)
			w.variable = &Variable{Name: w.name, Value: v, IsSingle: isSingle}
			a.Variables = append(a.Variables, w.variable)
		}
		a.variable[v.ID] = w.variable
	}
	if a.Frequency != nil {
		a.relievePressure(c, values, available)
	}
	return a
}

// VariableOf returns the variable that holds v, or nil.
func (a *Allocation) VariableOf(v *ir.Value) *Variable {
	if int(v.ID) >= len(a.variable) {
		return nil
	}
	return a.variable[v.ID]
}

// staysInLoop reports whether the uses of v are written within the braces that its definition is.
func (a *Allocation) staysInLoop(v *ir.Value, l *liveness) bool {
	loop := a.Loops.Of(v.Block)
	return loop == nil || !slices.ContainsFunc(l.uses[v.ID], func(use point) bool { return !loop.Contains(use.block) })
}

// eachIncoming visits the φs of to, each with its operand for the edge.
func (a *Allocation) eachIncoming(from, to *ir.Block, visit func(phi, operand *ir.Value)) {
	if len(to.Phis) == 0 {
		return
	}
	i := a.predIndex[edge{from, to}]
	for _, phi := range to.Phis {
		visit(phi, phi.Args[i])
	}
}
