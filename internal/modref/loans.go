package modref

// A pointer may be lent to a function if nothing can use it once the call is over. This file follows one parameter
// through every value that is computed from it. What is not listed here as harmless counts as keeping it.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Loan is what a function does with a pointer parameter, and with the pointers that it computes from it.
type Loan struct {
	// Kept, unless it is empty, says how the pointer may outlive the call at KeptAt. The other fields then mean nothing.
	Kept   string
	KeptAt ir.Pos
	// Returns is set if the result may come from the pointer, as at ReturnedAt.
	Returns    bool
	ReturnedAt ir.Pos
	// ReturnsOthers is set if the result may be another pointer, null aside.
	ReturnsOthers bool
	// Reads is about what the memory held before the call.
	Reads, Writes bool
	// ReadsText is set if the C library may read it up to a NUL.
	ReadsText bool
	// Compares is set if it may be compared with a pointer from elsewhere, null aside.
	Compares bool
	// Scans is set if that may happen after a step, as in a loop that runs up to the other pointer.
	Scans bool
	// Width is how many bytes from the pointer on hold all accesses, or ir.Unbounded.
	Width int64
}

// maxRevisions ends the growth of a width in a recursion that steps its pointer.
const maxRevisions = 16

// Loans works out those of a program as they are asked for.
type Loans struct {
	models libc.Table
	// reached returns the functions that a call may run, and whether there may be others.
	reached func(call *ir.Value) ([]*ir.Object, bool)
	known   map[*ir.Value]*loanState
	queue   []*loanState
}

type loanState struct {
	Loan
	function  *ir.Func
	parameter *ir.Value
	// dependents pass their own parameters on to this one.
	dependents []*loanState
	revisions  int
}

// NewLoans returns the loans of a program that no longer changes.
func NewLoans(models libc.Table, reached func(*ir.Value) ([]*ir.Object, bool)) *Loans {
	return &Loans{models: models, reached: reached, known: map[*ir.Value]*loanState{}}
}

// Of returns the loan of a parameter.
func (l *Loans) Of(f *ir.Func, parameter int) Loan {
	asked := l.stateOf(f, parameter)
	for ; len(l.queue) > 0; l.queue = l.queue[1:] {
		l.revise(l.queue[0])
	}
	return asked.Loan
}

// stateOf starts from a function that does nothing, which is right for the calls within a recursion.
func (l *Loans) stateOf(f *ir.Func, parameter int) *loanState {
	value := f.Params[parameter]
	if l.known[value] == nil {
		l.known[value] = &loanState{function: f, parameter: value}
		l.revise(l.known[value])
	}
	return l.known[value]
}

func (l *Loans) revise(s *loanState) {
	if s.Kept != "" {
		return
	}
	w := &loanWalk{Loans: l, state: s, Loan: s.Loan, offsets: map[*ir.Value]int64{}, mixed: map[*ir.Value]bool{}}
	w.run()
	if w.Loan == s.Loan {
		return
	}
	s.Loan = w.Loan
	s.revisions++
	if s.revisions > maxRevisions {
		s.Width = ir.Unbounded
	}
	l.queue = append(l.queue, s.dependents...)
}

// loanWalk follows one parameter through its function.
type loanWalk struct {
	*Loans
	Loan
	state *loanState
	users [][]*ir.Value
	// dominators is nil until it is needed.
	dominators *ir.DomTree
	// offsets has, for each value that comes from the parameter, the most bytes by which it lies past it.
	offsets map[*ir.Value]int64
	// derived lists those values, some of them twice, and mixed holds the ones that may also point elsewhere.
	derived []*ir.Value
	mixed   map[*ir.Value]bool
}

func (w *loanWalk) run() {
	f := w.state.function
	if f.Blocks == nil || f.ReturnsTwice {
		w.keep(f.Pos, "passes it to a function that calls setjmp or has no body")
		return
	}
	w.users = f.Users()
	w.derive(w.state.parameter, 0)
	for i := 0; i < len(w.derived) && w.Kept == ""; i++ {
		for _, user := range w.users[w.derived[i].ID] {
			w.visit(w.derived[i], user)
		}
	}
	w.findMixed()
	w.checkDistances()
	w.checkReturns()
}

func (w *loanWalk) keep(pos ir.Pos, how string) {
	if w.Kept == "" {
		w.Kept = how
		w.KeptAt = pos
	}
}

func (w *loanWalk) isDerived(v *ir.Value) bool {
	_, found := w.offsets[v]
	return found
}

func (w *loanWalk) derive(v *ir.Value, offset int64) {
	old, found := w.offsets[v]
	if found && offset <= old {
		return
	}
	if found {
		// It may be stepped in a loop.
		offset = ir.Unbounded
	}
	w.offsets[v] = offset
	w.derived = append(w.derived, v)
}

// past returns the offset some bytes after v. A step back may leave the memory that the caller knows of.
func (w *loanWalk) past(v *ir.Value, bytes int64) int64 {
	if bytes < 0 || bytes >= ir.Unbounded {
		return ir.Unbounded
	}
	return min(w.offsets[v]+bytes, ir.Unbounded)
}

func (w *loanWalk) access(v *ir.Value, size int64, reads, writes bool) {
	w.Reads = w.Reads || reads
	w.Writes = w.Writes || writes
	w.Width = max(w.Width, w.past(v, size))
}

// compare notes that v meets a pointer from elsewhere.
func (w *loanWalk) compare(v *ir.Value) {
	w.Compares = true
	w.Scans = w.Scans || w.offsets[v] != 0
}

// visit takes a nil user for the exit of a block, which checkReturns looks at.
func (w *loanWalk) visit(v, user *ir.Value) {
	if user == nil {
		return
	}
	for i, arg := range user.Args {
		if arg == v {
			w.visitOperand(v, user, i)
		}
	}
}

func (w *loanWalk) visitOperand(v, user *ir.Value, i int) {
	f := w.state.function
	switch op := user.Op; {
	case op == ir.OpPhi || op == ir.OpCopy || op == ir.OpConvert && user.Kind == ir.Ptr:
		w.derive(user, w.offsets[v])
	case i == 0 && (op == ir.OpField || op == ir.OpArray || op == ir.OpIndex):
		w.derive(user, w.past(v, longestStep(user)))
	case op == ir.OpLoad || op == ir.OpMemCopy && i == 1:
		w.access(v, f.AccessSize(user), !w.followsStore(user), false)
	case i == 0 && (op == ir.OpStore || op == ir.OpMemCopy || op == ir.OpMemZero):
		w.access(v, f.AccessSize(user), false, true)
	case op == ir.OpAtomicAdd:
		w.access(v, f.AccessSize(user), true, true)
	case op == ir.OpStore:
		w.keep(user.Pos, "stores it in "+ir.Describe(user.Args[0]))
	case op == ir.OpCall && i > 0:
		w.visitArgument(v, user, i-1)
	case op == ir.OpCall || op == ir.OpPtrDiff || op.IsCompare():
	case op == ir.OpConvert && w.onlyTested(v, user):
	default:
		w.keep(user.Pos, "turns it into a number")
	}
}

// followsStore reports whether a load gets what the function itself has put behind the parameter, as in *out = p; (*out)->n = 0.
func (w *loanWalk) followsStore(load *ir.Value) bool {
	parameter, f := w.state.parameter, w.state.function
	if load.Op != ir.OpLoad || load.Args[0] != parameter {
		return false
	}
	if w.dominators == nil {
		w.dominators = f.Dominators()
	}
	return slices.ContainsFunc(w.users[parameter.ID], func(store *ir.Value) bool {
		if store == nil || store.Op != ir.OpStore || store.Args[0] != parameter || f.AccessSize(store) < f.AccessSize(load) {
			return false
		}
		if store.Block == load.Block {
			return slices.Index(load.Block.Values, store) < slices.Index(load.Block.Values, load)
		}
		return w.dominators.Dominates(store.Block, load.Block)
	})
}

// longestStep returns the most bytes that pointer arithmetic adds.
func longestStep(v *ir.Value) int64 {
	if step, ok := v.ConstantStep(); ok {
		return step
	}
	if array := v.Args[0]; v.InBounds && array.Op == ir.OpArray && array.Type != nil && array.Type.Size < ir.Unbounded {
		return array.Type.Size - v.Int
	}
	return ir.Unbounded
}

// maxAlignment is the largest that a test of an address may be for. So few bits lead to no memory.
const maxAlignment = 4096

// onlyTested reports whether an address as a number is only compared, or asked for its alignment.
func (w *loanWalk) onlyTested(pointer, number *ir.Value) bool {
	isSmall := func(v *ir.Value) bool { return v.Op == ir.OpConst && v.Int >= 0 && v.Int <= maxAlignment }
	return !slices.ContainsFunc(w.users[number.ID], func(user *ir.Value) bool {
		switch {
		case user == nil:
			return true
		case user.Op == ir.OpConvert && user.Kind.IsInt():
			return !w.onlyTested(pointer, user)
		case user.Op == ir.OpAnd:
			return !slices.ContainsFunc(user.Args, isSmall)
		case user.Op == ir.OpRem:
			return !isSmall(user.Args[1])
		case user.Op.IsCompare():
			w.compare(pointer)
			return false
		}
		return true
	})
}

// isWithin reports whether v is null, or sure to come from the parameter.
func (w *loanWalk) isWithin(v *ir.Value) bool {
	return v.IsConst(0) || w.isDerived(v) && !w.mixed[v]
}

func (w *loanWalk) findMixed() {
	for changed := true; changed; {
		changed = false
		for _, v := range w.derived {
			if !w.mixed[v] && w.takesInOthers(v) {
				w.mixed[v] = true
				changed = true
			}
		}
	}
}

func (w *loanWalk) takesInOthers(v *ir.Value) bool {
	switch v.Op {
	case ir.OpParam:
		return false
	case ir.OpPhi:
		return slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !w.isWithin(a) })
	case ir.OpCall:
		return slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return w.mixed[a] })
	}
	return v.Strays || !w.isWithin(v.Args[0])
}

// checkDistances looks at where the pointer meets others. A distance to another object leads from there to the parameter's.
func (w *loanWalk) checkDistances() {
	for _, v := range w.derived {
		for _, user := range w.users[v.ID] {
			isOutside := func(a *ir.Value) bool { return !w.isDerived(a) || w.mixed[a] }
			switch {
			case user == nil:
			case user.Op == ir.OpPtrDiff && slices.ContainsFunc(user.Args, isOutside):
				w.keep(user.Pos, "takes its distance to a pointer that may lead elsewhere")
			case user.Op.IsCompare() && !user.Args[0].IsConst(0) && !user.Args[1].IsConst(0):
				if slices.ContainsFunc(user.Args, isOutside) {
					w.compare(v)
				}
			}
		}
	}
}

func (w *loanWalk) checkReturns() {
	for _, b := range w.state.function.Blocks {
		if b.Exit != ir.Return || b.Control == nil {
			continue
		}
		w.ReturnsOthers = w.ReturnsOthers || !w.isWithin(b.Control)
		if w.isDerived(b.Control) && !w.Returns {
			w.Returns = true
			w.ReturnedAt = b.Pos
		}
	}
}
