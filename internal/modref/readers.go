package modref

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Restraint says how little a call does. Each level includes those before it.
type Restraint uint8

// The levels.
const (
	// Unrestrained may do anything.
	Unrestrained Restraint = iota
	// ReadsIfItReturns has effects only on paths that do not return, as after a failed assertion. So a repeat may go.
	ReadsIfItReturns
	// OnlyReads has no effect, but may never end. So it may move to where it is sure to be reached from.
	OnlyReads
	// ReadsAndEnds may go if its result is unused.
	ReadsAndEnds
)

// maxReads bounds the operations that a Reading lists.
const maxReads = 32

// Reading is what the result of a call depends on, besides its arguments.
type Reading struct {
	Restraint Restraint
	// Reads is empty if the call reads Anything.
	Reads    []Read
	Anything bool
	// IgnoresWrites is the promise of the attribute const. Such a function may still read what is set up before its first call.
	IgnoresWrites bool
}

// Read is a load, a copy or a call of the library, in whatever function.
type Read struct {
	// Op is the operation that the analysis saw.
	Op *ir.Value
	// Place is in the terms of the function at hand. It is zero if that has no name for the address.
	Place ir.Place
}

// atCall puts a read of the callee into the terms of its caller.
func (r Read) atCall(call *ir.Value) Read {
	base := r.Place.Base
	if base == nil || !isOuter(base) {
		return Read{Op: r.Op}
	}
	place, ok := Write{Param: base.Int, Global: base.Obj, Offset: r.Place.Offset, Size: r.Place.Size}.AtCall(call)
	if !ok || place.Base.Kind != ir.Ptr {
		return Read{Op: r.Op}
	}
	return Read{r.Op, place}
}

// IsConstant reports whether no write can change the result.
func (r Reading) IsConstant() bool {
	return r.IgnoresWrites || r.Restraint != Unrestrained && !r.Anything && len(r.Reads) == 0
}

func (r *Reading) include(other Reading) {
	r.Restraint = min(r.Restraint, other.Restraint)
	for _, read := range other.Reads {
		if !r.Anything && !slices.Contains(r.Reads, read) {
			r.Reads = append(r.Reads, read)
		}
	}
	r.Anything = r.Anything || other.Anything || len(r.Reads) > maxReads
	if r.Anything {
		r.Reads = nil
	}
}

// Readers remembers the Reading of each function. No rewrite gives a function an effect or a read that it did not have.
type Readers struct {
	models libc.Table
	// readings is nil if the bodies of callees are not to be looked at.
	readings map[*ir.Func]Reading
}

// NewReaders returns one that knows the library and the attributes, and, if asked, the program's functions.
func NewReaders(models libc.Table, followsCalls bool) Readers {
	r := Readers{models: models}
	if followsCalls {
		r.readings = map[*ir.Func]Reading{}
	}
	return r
}

// Of returns the Reading of a call. For any other operation it is Unrestrained.
func (r Readers) Of(call *ir.Value) Reading {
	if call.Op != ir.OpCall || call.Callee() == nil || call.Sig.ReturnsTwice {
		return Reading{}
	}
	callee := call.Callee()
	switch {
	case r.models.OnlyReads(call) && !r.models.IsInert(call):
		return Reading{Restraint: ReadsAndEnds, Reads: r.libraryReads(call)}
	case r.models.OnlyReads(call):
		return Reading{Restraint: ReadsAndEnds}
	case r.models.Library(call) != nil:
		return Reading{}
	case callee.Purity == ir.Const && callee.Canonical().Func == nil:
		return Reading{Restraint: ReadsAndEnds}
	}
	reading := r.ofBody(call.Body())
	reading.Reads = slices.Clone(reading.Reads)
	for i, read := range reading.Reads {
		reading.Reads[i] = read.atCall(call)
	}
	if callee.Purity >= ir.Pure {
		reading.Anything = reading.Anything || reading.Restraint < OnlyReads
		reading.Restraint = ReadsAndEnds
		reading.IgnoresWrites = callee.Purity == ir.Const
	}
	return reading
}

func (r Readers) libraryReads(call *ir.Value) []Read {
	args := call.Args[1:]
	size := ir.Unbounded
	if i := r.models.Of(call).Index(libc.Length); i >= 0 && args[i].Op == ir.OpConst && args[i].Int > 0 {
		size = min(args[i].Int, size)
	}
	var reads []Read
	for _, arg := range args {
		if arg.Kind == ir.Ptr {
			reads = append(reads, Read{call.Original(), ir.Place{Address: ir.Split(arg), Size: size}})
		}
	}
	return reads
}

func (r Readers) ofBody(f *ir.Func) Reading {
	if f == nil || r.readings == nil || f.Keep != "" || f.ReturnsTwice {
		return Reading{}
	}
	if _, known := r.readings[f]; !known {
		// A cycle of several functions may do anything.
		r.readings[f] = Reading{}
		r.readings[f] = r.summarize(f)
	}
	return r.readings[f]
}

func (r Readers) summarize(f *ir.Func) Reading {
	whole := Reading{Restraint: ReadsAndEnds}
	returning := f.Returning()
	if !returning[f.Entry().ID] {
		return Reading{}
	}
	for op := range f.Values() {
		if returning[op.Block.ID] {
			whole.include(r.ofOperation(f, op))
		}
		if whole.Restraint == Unrestrained {
			return Reading{}
		}
	}
	if slices.ContainsFunc(f.Calls(), func(call *ir.Value) bool { return call.Body() == f }) {
		// It calls itself with other pointers.
		for i := range whole.Reads {
			whole.Reads[i].Place = ir.Place{}
		}
	}
	if dom := f.Dominators(); !induction.CyclesEnd(f.Blocks, dom, dom.FindLoops()) {
		whole.Restraint = min(whole.Restraint, OnlyReads)
	}
	if slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return !returning[b.ID] }) {
		whole.Restraint = ReadsIfItReturns
	}
	return whole
}

func (r Readers) ofOperation(f *ir.Func, op *ir.Value) Reading {
	d, defines := r.models.Definition(op)
	switch {
	case op.Volatile || defines && !isLocal(d.To):
		return Reading{}
	case op.Body() == f:
		return Reading{Restraint: OnlyReads}
	case defines && (d.Value != nil || d.Byte != nil || d.From != nil && isLocal(d.From)), op.Op == ir.OpLoad && isLocal(op.Args[0]):
		return Reading{Restraint: ReadsAndEnds}
	case op.Flipped:
		// The analysis has no read for it.
		return Reading{Restraint: ReadsAndEnds, Anything: true}
	case defines:
		return Reading{Restraint: ReadsAndEnds, Reads: []Read{{Op: op.Original()}}}
	case op.Op == ir.OpLoad:
		return Reading{Restraint: ReadsAndEnds, Reads: []Read{{op.Original(), f.PlaceOf(op)}}}
	case op.HasEffect() && !op.IsRestrictMark():
		return r.Of(op)
	}
	return Reading{Restraint: ReadsAndEnds}
}

func isLocal(addr *ir.Value) bool {
	o := ir.RootObject(addr)
	return o != nil && o.Kind == ir.Local
}
