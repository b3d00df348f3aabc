package induction

import "github.com/levcc/levcc/internal/ir"

// MaxStep bounds the step of a counter and a constant stride, so that products with them cannot overflow.
const MaxStep = 1 << 16

// Loop answers questions about one loop, for as long as its blocks stay as they are.
type Loop struct {
	*ir.Loop
	dom         *ir.DomTree
	isInvariant func(*ir.Value) bool
	evolutions  map[*ir.Value]Evolution
}

// In returns the analysis of a loop, in which only what is defined outside is invariant.
func In(loop *ir.Loop, dom *ir.DomTree) *Loop {
	return Assuming(loop, dom, func(v *ir.Value) bool { return !loop.Contains(v.Block) })
}

// Assuming is In for a caller that knows more values to be invariant, or will make them so.
func Assuming(loop *ir.Loop, dom *ir.DomTree, isInvariant func(*ir.Value) bool) *Loop {
	return &Loop{Loop: loop, dom: dom, isInvariant: isInvariant}
}

// Variable is an induction variable.
type Variable struct {
	// Next is what Phi becomes on every back edge.
	Phi, Next *ir.Value
	// Step is what an iteration adds, in bytes for a pointer. If Amount is set, it adds Step times that invariant.
	Step   int64
	Amount *ir.Value
}

// Variable returns the induction variable that phi is, if it is one.
func (l *Loop) Variable(phi *ir.Value) (Variable, bool) {
	if phi.Op != ir.OpPhi || phi.Block != l.Header || !canCount(phi.Kind) {
		return Variable{}, false
	}
	next := l.nextOf(phi)
	if next == nil {
		return Variable{}, false
	}
	from, step := Offset(next)
	if from == phi {
		return Variable{Phi: phi, Next: next, Step: step}, true
	}
	if next.Op != ir.OpAdd && next.Op != ir.OpIndex || next.Args[0] != phi || !l.isInvariant(next.Args[1]) {
		return Variable{}, false
	}
	variable := Variable{Phi: phi, Next: next, Step: 1, Amount: next.Args[1]}
	if next.Op == ir.OpIndex {
		variable.Step = next.Int
	}
	return variable, true
}

// canCount reports whether the IR has arithmetic of the kind that is exact.
func canCount(kind ir.Kind) bool { return kind == ir.Ptr || kind.IsInt() && kind.Bits() >= 32 }

// nextOf returns the one value that a φ of the header gets on all back edges, or nil.
func (l *Loop) nextOf(phi *ir.Value) *ir.Value {
	var next *ir.Value
	for i, a := range phi.Args {
		if !l.Contains(l.Header.Preds[i]) {
			continue
		}
		if next != nil && a != next {
			return nil
		}
		next = a
	}
	return next
}

// Start returns what a φ of the header holds in the first iteration, or nil if that depends on the entry.
func (l *Loop) Start(phi *ir.Value) *ir.Value {
	var start *ir.Value
	for i, a := range phi.Args {
		if l.Contains(l.Header.Preds[i]) {
			continue
		}
		if start != nil && a != start {
			return nil
		}
		start = a
	}
	return start
}

// Offset splits an integer or a pointer into another value and a constant that is added to it.
func Offset(v *ir.Value) (from *ir.Value, offset int64) {
	if !v.Kind.IsInt() {
		at := ir.Split(v)
		return at.Base, at.Offset
	}
	if v.Op != ir.OpAdd && v.Op != ir.OpSub || v.Args[1].Op != ir.OpConst {
		return v, 0
	}
	offset = ir.IntKind(v.Kind.Bits()/8, true).Wrap(v.Args[1].Int)
	if v.Op == ir.OpSub {
		offset = -offset
	}
	return v.Args[0], offset
}

// isSmall reports whether n is within MaxStep of zero.
func isSmall(n int64) bool { return -MaxStep < n && n < MaxStep }
