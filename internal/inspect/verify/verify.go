// Package verify instruments a program so that it checks the pointer analysis
// while it runs: -pta-verify.
//
// The running program registers its globals, its address-taken locals and its
// heap blocks, the last under their clone's call path. Strings, libc's memory,
// alloca and whatever a function that keeps its source makes are unregistered:
// an address in no registered object passes if the prediction has such a thing.
package verify

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// Instrumenter adds the checks to one program.
type Instrumenter struct {
	*pta.Result
	threads bool
	// jumps is set if the program calls setjmp.
	jumps    bool
	objects  objectTable
	tables   tables
	tags     tagTable
	contexts contextTable
	runtime  map[string]*ir.Object
}

// New returns an Instrumenter for the result. Call paths are not followed if the
// program may have threads.
func New(r *pta.Result, threads bool) *Instrumenter {
	in := &Instrumenter{Result: r, threads: threads, runtime: map[string]*ir.Object{}, tables: newTables()}
	in.numberObjects()
	in.jumps = slices.ContainsFunc(r.IR.Funcs, func(f *ir.Func) bool { return f.ReturnsTwice })
	if !threads {
		in.tags = newTagTable(r.IR)
	}
	return in
}

func instrumented(f *ir.Func) bool { return f.Keep == "" && !f.Source().Synthetic && f.Blocks != nil }

// Callees returns the functions of the runtime that the checks call.
func (in *Instrumenter) Callees() []*ir.Object {
	return slices.SortedFunc(maps.Values(in.runtime), func(a, b *ir.Object) int { return strings.Compare(a.Name, b.Name) })
}

// emitter builds the operations of one block anew.
type emitter struct {
	*Instrumenter
	f    *ir.Func
	list []*ir.Value
	at   ir.Pos
	// captured holds the locals that a pointer may lead to, and runs is that of newRuns.
	captured map[*ir.Object]bool
	runs     *ir.Object
}

func (e *emitter) add(op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	e.list = append(e.list, e.f.NewValue(op, kind, e.at, args...))
	return e.list[len(e.list)-1]
}

func (e *emitter) number(n int) *ir.Value { return e.f.Const(ir.I32, int64(n)) }

func (e *emitter) call(name string, result ir.Kind, args ...*ir.Value) *ir.Value {
	name = "__levcc_" + name
	if e.runtime[name] == nil {
		e.runtime[name] = &ir.Object{Kind: ir.Function, Name: name}
	}
	call := e.add(ir.OpCall, result, append([]*ir.Value{e.f.Addr(e.runtime[name])}, args...)...)
	call.Sig = &ir.Signature{Result: e.f.ScalarType(result)}
	for _, a := range args {
		call.Sig.Params = append(call.Sig.Params, e.f.ScalarType(a.Kind))
	}
	return call
}

func (e *emitter) converted(v *ir.Value, kind ir.Kind) *ir.Value {
	if v.Kind == kind {
		return v
	}
	return e.add(ir.OpConvert, kind, v)
}

func (e *emitter) callWithLine(name string, x, y *ir.Value) {
	e.call(name, ir.Void, x, y, e.number(e.tables.file(e.at.File())), e.number(int(e.at.Line)))
}

// Confirm makes the program check that load reads value.
func (in *Instrumenter) Confirm(load, value *ir.Value) {
	// Bytes that were never set may be taken for any constant.
	if load.PartOfCopy && value.Op == ir.OpConst {
		return
	}
	e := &emitter{Instrumenter: in, f: load.Block.Func, at: load.Pos}
	name, kind := "same", ir.U64
	if load.Kind.IsFloat() {
		name, kind = "same_float", ir.F64
	}
	e.callWithLine(name, e.converted(load, kind), e.converted(value, kind))
	load.Block.Insert(slices.Index(load.Block.Values, load)+1, e.list...)
}

// Instrument adds the checks of addresses and callees, and the registrations.
func (in *Instrumenter) Instrument() {
	for _, f := range in.IR.Funcs {
		if !instrumented(f) {
			continue
		}
		captured := f.CapturedLocals()
		locals := slices.DeleteFunc(slices.Clone(f.Locals), func(o *ir.Object) bool { return !captured[o] })
		runs := in.newRuns(f)
		for _, b := range f.Blocks {
			e := &emitter{Instrumenter: in, f: f, at: f.Pos, captured: captured, runs: runs}
			if b == f.Entry() {
				e.clearRuns()
				e.register("static", staticsIn(f))
				e.register("local", locals)
				e.arrive()
			}
			for _, v := range b.Values {
				e.operation(v)
			}
			for _, o := range locals {
				if b.Exit == ir.Return {
					e.call("forget", ir.Void, f.Addr(o))
				}
			}
			if b.Exit == ir.Return {
				e.depart(b)
			}
			b.Values = nil
			b.Insert(0, e.list...)
		}
	}
}

// staticsIn returns the static locals of f, and those of the functions whose statics inlining has brought there.
func staticsIn(f *ir.Func) []*ir.Object {
	statics := slices.Clone(f.Source().Statics)
	for o := range f.Addresses() {
		if o.Kind == ir.Global && o.Owner != nil && !slices.Contains(statics, o) {
			statics = append(statics, o.Owner.Statics...)
		}
	}
	return statics
}

func (e *emitter) register(how string, objects []*ir.Object) {
	for _, o := range objects {
		if id, ok := e.objects.byOrigin[pta.Origin{Source: cmp.Or(o.Origin, o)}]; ok && e.objects.registered[id] {
			e.call(how, ir.Void, e.f.Addr(o), e.f.Const(ir.U64, o.Type.Size), e.number(int(id)))
		}
	}
}

// isAnalyzed reports whether v stands where the analysis saw it. A load that a pass has taken from a copy is checked with that copy.
func (in *Instrumenter) isAnalyzed(v *ir.Value) bool {
	origin, source := v.Original(), v.Block.Func.Source()
	isAdded := v.Speculative || v.PartOfCopy && origin.Op != ir.OpLoad
	return !isAdded && origin.Block.Func == source && in.ProcsOf(source)[0].Knows(origin)
}

func (e *emitter) operation(v *ir.Value) {
	e.at = v.Pos
	if !e.isAnalyzed(v) {
		e.list = append(e.list, v)
		return
	}
	e.beginRun(v)
	defer e.endRun(v)
	defer e.checkTypes(v)
	defer e.holdSlot(v)
	switch v.Op {
	case ir.OpMemCopy:
		e.check(v, v.Args[1], false)
		fallthrough
	case ir.OpLoad, ir.OpStore, ir.OpMemZero, ir.OpAtomicAdd:
		e.check(v, v.Args[0], v.Op != ir.OpLoad)
	case ir.OpCall:
		e.programCall(v)
		return
	}
	e.list = append(e.list, v)
}

// check compares a pointer that v writes, reads or calls through with its targets in all
// copies of the function.
func (e *emitter) check(v, pointer *ir.Value, write bool) {
	if ir.RootObject(pointer) != nil {
		return
	}
	var targets *pta.Set
	for _, p := range e.ProcsOf(e.f.Source()) {
		for _, a := range p.AccessesAt(v.Original()) {
			if a.Write == write {
				targets = e.Union(targets, e.Sets[a.Addr])
			}
		}
		for _, c := range p.CallsAt(v.Original()) {
			if v.Op == ir.OpCall {
				targets = e.Union(targets, e.Sets[c.Target])
			}
		}
	}
	e.callWithLine("check", pointer, e.number(e.prediction(targets)))
}

func (e *emitter) programCall(v *ir.Value) {
	e.check(v, v.Args[0], false)
	model, freed := e.World.Models.Of(v), e.f.Const(ir.Ptr, 0)
	if model != nil && model.Index(libc.Frees) == 0 && v.Args[1].Kind == ir.Ptr {
		freed = v.Args[1]
		if model.Result != libc.Resized {
			e.call("forget", ir.Void, freed)
		}
	}
	if fn := v.Callee(); fn != nil && strings.HasSuffix(fn.Name, "longjmp") {
		e.call("unwind", ir.Void)
	}
	if v.Sig.Allocator != nil {
		e.beforeAllocator(v)
	}
	var entered *ir.Value
	if step, ok := e.objects.steps[v.Original()]; ok {
		entered = e.call("enter", ir.I32, e.number(step))
	}
	e.emitCall(v)
	if entered != nil {
		e.call("leave", ir.Void, entered)
	}
	if v.Sig.Allocator != nil {
		e.afterAllocator(v)
	} else if row, ok := e.objects.rows[v.Original()]; ok {
		e.call("allocated", ir.Void, v, freed, e.number(row))
	}
}
