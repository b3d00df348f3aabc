package memory

// This file finds, for loads.go, the value that a callee is sure to leave at a place. It puts a load
// before each return of a throwaway copy, and forwards those. What stands in the way only in some calling
// contexts becomes a condition, which each call must rule out.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	// maxExitValues bounds the places that are looked up in one callee, each in a copy of it.
	maxExitValues = 16
	// maxCallDepth bounds the calls between a callee and its store.
	maxCallDepth = 8
	// maxFormulaDepth bounds the arithmetic that a caller repeats in place of a load.
	maxFormulaDepth = 2
)

// exitValues holds those of one callee. An entry is nil if the value is not known.
type exitValues map[exitKey]*exitValue

type exitKey struct {
	modref.Write
	kind ir.Kind
}

// exitValue is a formula in the parameters of a copy of the callee. It holds in the contexts where none of the conditions does.
type exitValue struct {
	formula *ir.Value
	unless  []cond.Cond
}

// stored is an exitValue after one call.
type stored struct{ call, formula *ir.Value }

func (s stored) build(b *edit.Builder, kind ir.Kind) *ir.Value {
	return b.Reinterpret(s.inCaller(b, s.formula), kind)
}

func (s stored) inCaller(b *edit.Builder, v *ir.Value) *ir.Value {
	if leaf := argumentFor(s.call, v); leaf != nil {
		return leaf
	}
	twin := b.Func.Clone(v)
	twin.Name = ""
	twin.Pos = b.Pos
	twin.Activation = 0
	for i, a := range v.Args {
		twin.Args[i] = s.inCaller(b, a)
	}
	return b.Put(twin)
}

func (s stored) describe() string { return "what " + s.call.Callee().Name + " has stored" }

// argumentFor returns what a parameter, a constant or a static address of the callee is at a call. For any other value it returns nil.
func argumentFor(call, v *ir.Value) *ir.Value {
	switch f := call.Block.Func; {
	case v.Op == ir.OpParam:
		return call.Args[v.Int+1].Resolved()
	case v.Op == ir.OpConst:
		return f.Const(v.Kind, v.Int)
	case v.Op == ir.OpAddr && v.Obj.Kind != ir.Local:
		return f.Addr(v.Obj)
	}
	return nil
}

func (s *walk) storedByCallee(call *ir.Value) source {
	callee := call.Body()
	if callee == nil || callee == s.rewriting || s.hopeful || !job.MayRewrite(callee) || !call.Matches(callee.Sig) {
		return nil
	}
	write, ok := s.view.WriteInCallee(call, s.place)
	if !ok {
		return nil
	}
	key := exitKey{write, ir.IntKind(s.place.Size, false)}
	if s.isOwn() {
		key.kind = s.access.At.Kind
	}
	exit := s.exitValueOf(callee, key)
	mayHold := func(when cond.Cond) bool {
		_, possible := s.memory.AtCall(call, when)
		return possible
	}
	if exit == nil || slices.ContainsFunc(exit.unless, mayHold) {
		return nil
	}
	s.crossed = true
	if leaf := argumentFor(call, exit.formula); leaf != nil {
		return partOf(s.job.Func.Target, leaf, s.place, s.place)
	}
	return stored{call, exit.formula}
}

func (w *forwarder) exitValueOf(callee *ir.Func, key exitKey) *exitValue {
	if w.exits[callee] == nil {
		w.exits[callee] = exitValues{}
	}
	exits := w.exits[callee]
	if exit, known := exits[key]; known || len(exits) == maxExitValues {
		return exit
	}
	// A recursive call finds nothing.
	exits[key] = nil
	exit := &exitValue{}
	for _, rewrite := range w.job.ConditionalRewrites(callee, func(trial *job.Job) { exit.formula = w.forwardToExits(trial, key) }) {
		exit.unless = append(exit.unless, rewrite.Unless)
	}
	if exit.formula != nil {
		exits[key] = exit
	}
	return exits[key]
}

// forwardToExits returns the one formula that the place holds at every return of the copy, or nil.
func (p *Loads) forwardToExits(trial *job.Job, key exitKey) *ir.Value {
	probes := addProbes(trial, key)
	if probes == nil {
		return nil
	}
	w := p.newForwarder(trial, removing)
	for _, probe := range probes {
		trial.BeginCandidate()
		found := w.newSearch(w.accesses[probe]).run()
		if found == nil || !trial.Allow(probe.Pos, "") {
			return nil
		}
		probe.Replace(found.build(edit.Before(probe), probe.Kind))
	}
	trial.Tidy()
	var formula *ir.Value
	for _, b := range trial.Func.Blocks {
		if b.Exit != ir.Return {
			continue
		}
		if formula != nil && b.Control != formula || !isFormula(b.Control, maxFormulaDepth) {
			return nil
		}
		formula = b.Control
	}
	return formula
}

// addProbes makes the copy return what the place holds.
func addProbes(trial *job.Job, key exitKey) []*ir.Value {
	f := trial.Func
	writer, calls := findWriter(trial.Facts().View(), f, key.Write)
	if writer == nil {
		return nil
	}
	activation := writer.Activation
	if calls != nil {
		activation = f.NewActivation(pathOf(calls, writer))
	}
	var probes []*ir.Value
	trial.Reshape()
	for _, block := range f.Blocks {
		if block.Exit != ir.Return {
			continue
		}
		b := edit.AtEnd(block)
		block.Control = b.Derived(writer, ir.OpLoad, key.kind, b.Offset(key.Base(f), key.Offset))
		block.Control.Flipped = true
		block.Control.Activation = activation
		probes = append(probes, block.Control)
	}
	return probes
}

// findWriter returns a definition of all that f is sure to write, which tells the oracle where that is, and the calls that lead to it.
func findWriter(view *aliasoracle.View, f *ir.Func, write modref.Write) (writer *ir.Value, calls []*ir.Value) {
	for range maxCallDepth {
		place := ir.Place{Address: ir.Address{Base: write.Base(f), Offset: write.Offset}, Size: write.Size}
		operations := slices.Collect(f.Values())
		i := slices.IndexFunc(operations, func(op *ir.Value) bool { return !op.Flipped && modref.Cover(view.Overwritten(op), place) })
		if i < 0 {
			break
		}
		f = operations[i].Body()
		if f == nil {
			return operations[i], calls
		}
		write, _ = view.WriteInCallee(operations[i], place)
		calls = append(calls, operations[i])
	}
	return nil, nil
}

// pathOf returns the ir.Func.Path that op would have if the calls that lead to it were inlined.
func pathOf(calls []*ir.Value, op *ir.Value) []*ir.Value {
	var path []*ir.Value
	for _, call := range calls {
		path = append(append(path, call.Block.Func.Path(call.Activation)...), call.Original())
	}
	return append(path, op.Block.Func.Path(op.Activation)...)
}

func isFormula(v *ir.Value, depth int) bool {
	if v.Op == ir.OpParam || v.Op == ir.OpConst || v.Op == ir.OpAddr && v.Obj.Kind != ir.Local {
		return true
	}
	// Pointer arithmetic has properties that hold only where it stands.
	isArithmetic := v.CannotTrap() && v.Op != ir.OpIndex && v.Op != ir.OpPtrDiff
	return depth > 0 && isArithmetic && !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !isFormula(a, depth-1) })
}
