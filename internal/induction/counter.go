package induction

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Counter is an induction variable with a small constant step, that moves towards a bound.
// The loop goes on while "Tested Op Bound" holds.
type Counter struct {
	Variable
	// Tested is Phi plus a constant.
	Tested, Bound *ir.Value
	Op            ir.Op
}

// Counter returns the first counter that every iteration tests, outside any inner loop.
func (l *Loop) Counter() (Counter, bool) {
	var always []*ir.Block
	for b := l.dom.CommonOf(l.Latches()); l.Contains(b); b = l.dom.Idom(b) {
		always = append(always, b)
	}
	for _, b := range slices.Backward(always) {
		c, ok := l.CounterAt(b)
		if ok && l.Owns(b) {
			return c, true
		}
	}
	return Counter{}, false
}

// CounterAt returns the counter by which the block leaves the loop, if it has one.
func (l *Loop) CounterAt(b *ir.Block) (Counter, bool) {
	if b.Exit != ir.If || l.Contains(b.Succs[0]) == l.Contains(b.Succs[1]) {
		return Counter{}, false
	}
	c := comparisonOf(b)
	if !canCount(c.Tested.Kind) {
		return Counter{}, false
	}
	if !l.Contains(b.Succs[0]) {
		c.Op = c.Op.Negated()
	}
	if l.isInvariant(c.Tested) {
		c = Counter{Tested: c.Bound, Bound: c.Tested, Op: c.Op.Swapped()}
	}
	phi, _ := Offset(c.Tested)
	variable, ok := l.Variable(phi)
	if !ok || variable.Amount != nil || !isSmall(variable.Step) || !l.isInvariant(c.Bound) {
		return Counter{}, false
	}
	c.Variable = variable
	return c, c.nearsBound()
}

// comparisonOf returns the test under which a branch takes its first successor.
func comparisonOf(b *ir.Block) Counter {
	test := b.Control
	if test.Op.IsCompare() {
		return Counter{Tested: test.Args[0], Bound: test.Args[1], Op: test.Op}
	}
	return Counter{Tested: test, Bound: b.Func.Const(test.Kind, 0), Op: ir.OpNe}
}

func (c Counter) nearsBound() bool {
	switch c.Op {
	case ir.OpLt, ir.OpLe:
		return c.Step > 0
	case ir.OpGt, ir.OpGe:
		return c.Step < 0
	}
	return c.Op == ir.OpNe && c.Step != 0
}

// Pace is how far the counter moves in an iteration, whether up or down.
func (c Counter) Pace() int64 { return max(c.Step, -c.Step) }

// TestsOwnValue reports whether the test is of the variable itself, before or after its step.
func (c Counter) TestsOwnValue() bool { return c.Tested == c.Phi || c.Tested == c.Next }

// Trips returns how often the counter's test runs, if that is a constant up to the limit.
func (l *Loop) Trips(c Counter, limit int) (int, bool) {
	start := l.Start(c.Phi)
	if start == nil || start.Op != ir.OpConst || c.Bound.Op != ir.OpConst {
		return 0, false
	}
	f := l.Header.Func
	_, offset := Offset(c.Tested)
	for trip := range limit {
		tested := f.Const(start.Kind, start.Int+offset+int64(trip)*c.Step)
		goesOn := f.Fold(&ir.Value{Op: c.Op, Kind: ir.I32, Args: []*ir.Value{tested, c.Bound}})
		if goesOn.IsConst(0) {
			return trip + 1, true
		}
	}
	return 0, false
}
