package verify

// A check of an address goes by its targets in all calling contexts. This file checks what the oracle knows
// beyond that, whichever pass would ask: that an operation spares an access in the same call of their function.
// Every access stamps its bytes with the time, and each call of the function keeps when its operations last ran.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// maxPairDistance bounds the operations between two that are paired, which keeps the work linear in a function's size.
const maxPairDistance = 128

// runWords is the size of the runtime's struct run.
const runWords = 3

// separation says that op does not write, or read, what a load or a store accesses.
type separation struct {
	access, op *ir.Value
	write      bool
}

// separated is an operation that has separations.
type separated struct {
	// number is its place among those of its function, and row that of its separations in contextTable.rows.
	number, row int
	separations []separation
}

type contextTable struct {
	operations map[*ir.Value]*separated
	counts     map[*ir.Func]int
	// rows holds, for each such operation, a count and then the runtime's struct separation for each.
	rows []int
}

// Separate adds the checks of calling contexts. It must come before Instrument, and does nothing if there may be threads.
func (in *Instrumenter) Separate(oracle *aliasoracle.Oracle) {
	in.contexts = contextTable{operations: map[*ir.Value]*separated{}, counts: map[*ir.Func]int{}}
	for _, f := range in.IR.Funcs {
		if instrumented(f) && f.Unoptimized == "" && !in.threads {
			in.addSeparations(f, in.findSeparations(oracle, f))
		}
	}
}

func (in *Instrumenter) findSeparations(oracle *aliasoracle.Oracle, f *ir.Func) []separation {
	view := oracle.For(f, "")
	memory := view.Memory(f.Dominators())
	operations := slices.DeleteFunc(slices.Collect(f.Values()), func(v *ir.Value) bool {
		return memory.Site(v) == nil || !in.isAnalyzed(v) || v.Volatile || !isStamped(v) && (v.Op != ir.OpCall || in.World.Models.Library(v) != nil)
	})
	var found []separation
	for i, v := range operations {
		if v.Op != ir.OpLoad && v.Op != ir.OpStore || !in.hasOwnBytes(oracle.Accessed(view.Of(v))) {
			continue
		}
		for _, op := range operations[max(i-maxPairDistance, 0):min(i+maxPairDistance, len(operations))] {
			// A store and a load are one pair, which is listed at the store.
			mayWrite := op.Op != ir.OpLoad && (op.Op != ir.OpStore || v.Op == ir.OpStore)
			if mayWrite && memory.ApartByContext(op, view.Of(v), true) {
				found = append(found, separation{v, op, true})
			}
			mayRead := op.Op != ir.OpStore && op.Op != ir.OpMemZero && v.Op == ir.OpStore
			if mayRead && memory.ApartByContext(op, view.Of(v), false) {
				found = append(found, separation{v, op, false})
			}
		}
	}
	return found
}

// hasOwnBytes reports whether the running program can tell when the bytes at the targets pass to another object.
func (in *Instrumenter) hasOwnBytes(targets *pta.Set) bool {
	for l := range targets.All() {
		if in.Objects[in.ObjectOf(l)].Promised {
			return false
		}
	}
	return targets.Len() > 0 && !targets.Unknown()
}

func (in *Instrumenter) addSeparations(f *ir.Func, separations []separation) {
	t := &in.contexts
	var operations []*separated
	for _, s := range separations {
		for _, v := range []*ir.Value{s.access, s.op} {
			if t.operations[v] == nil {
				t.operations[v] = &separated{number: len(operations)}
				operations = append(operations, t.operations[v])
			}
			t.operations[v].separations = append(t.operations[v].separations, s)
		}
	}
	t.counts[f] = len(operations)
	for _, o := range operations {
		o.row = len(t.rows)
		t.rows = append(t.rows, len(o.separations))
		for _, s := range o.separations {
			t.rows = append(t.rows, t.operations[s.access].number, t.operations[s.op].number, int(boolean(s.write)),
				int(f.AccessSize(s.access)), in.tables.file(s.access.Pos.File()), int(s.access.Pos.Line))
		}
	}
}

func isStamped(v *ir.Value) bool {
	return v.Op == ir.OpLoad || v.Op == ir.OpStore || v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero
}

// newRuns returns the local in which f keeps the last run of each operation that has separations, or nil.
func (in *Instrumenter) newRuns(f *ir.Func) *ir.Object {
	words := int64(runWords * in.contexts.counts[f])
	if words == 0 {
		return nil
	}
	return f.NewLocal("runs", &ir.Type{Kind: ir.Array, Size: 8 * words, Align: 8, Elem: f.ScalarType(ir.U64), Len: words}, f.Pos)
}

func (e *emitter) clearRuns() {
	if e.runs != nil {
		e.add(ir.OpMemZero, ir.Void, e.f.Addr(e.runs)).Int = e.runs.Type.Size
	}
}

// beginRun comes before the operation v.
func (e *emitter) beginRun(v *ir.Value) {
	if o := e.contexts.operations[v]; o != nil {
		address := e.f.Const(ir.Ptr, 0)
		if v.Op != ir.OpCall {
			address = v.Args[0]
		}
		e.call("begin_run", ir.Void, e.f.Addr(e.runs), e.number(o.number), e.number(o.row), address)
	}
	if len(e.contexts.rows) == 0 || !isStamped(v) || e.isPrivate(v) {
		return
	}
	size := e.f.Const(ir.U64, e.f.AccessSize(v))
	e.call("stamp", ir.Void, v.Args[0], size, e.number(int(boolean(v.Op != ir.OpLoad))))
	if v.Op == ir.OpMemCopy {
		e.call("stamp", ir.Void, v.Args[1], size, e.number(0))
	}
}

// isPrivate reports whether v accesses a local that no pointer leads to.
func (e *emitter) isPrivate(v *ir.Value) bool {
	o := ir.RootObject(v.Args[0])
	return v.Op != ir.OpMemCopy && o != nil && o.Kind == ir.Local && !e.captured[o]
}

func (e *emitter) endRun(v *ir.Value) {
	if o := e.contexts.operations[v]; o != nil {
		e.call("end_run", ir.Void, e.f.Addr(e.runs), e.number(o.number), e.number(o.row))
	}
}
