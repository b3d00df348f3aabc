package modref

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// maxMustWrites bounds the addresses of one function that are looked at.
const maxMustWrites = 32

// Write is a store that every return of a function has made, at an offset from a parameter or a global.
type Write struct {
	// Param numbers the parameter, unless Global is set.
	Param        int64
	Global       *ir.Object
	Offset, Size int64
	// Frees is set if the function frees the block there instead, unless the pointer is null.
	Frees bool
}

// AtCall returns the bytes of w in the terms of a caller. It fails if the call lacks the argument.
func (w Write) AtCall(call *ir.Value) (ir.Place, bool) {
	at := ir.Place{Size: w.Size}
	switch {
	case w.Global != nil:
		at.Base = call.Block.Func.Addr(w.Global)
	case int(w.Param)+1 < len(call.Args):
		at.Address = ir.Split(call.Args[w.Param+1])
	default:
		return at, false
	}
	at.Offset += w.Offset
	return at, true
}

// Base returns the pointer that w is an offset from, in its own function f.
func (w Write) Base(f *ir.Func) *ir.Value {
	if w.Global != nil {
		return f.Addr(w.Global)
	}
	return f.Params[w.Param]
}

// Name renders a write of f in source terms.
func (w Write) Name(f *ir.Func) string {
	if w.Global != nil {
		return w.Global.Name + w.Global.Type.ScalarAt(w.Offset)
	}
	var untyped *ir.Type
	return "*" + f.Params[w.Param].String() + untyped.ScalarAt(w.Offset)
}

// MustMod remembers the must-mod set of each function. Rewrites of the function keep that valid:
// a store is dropped only when nothing can tell.
type MustMod struct {
	models libc.Table
	// sets is nil if the bodies of callees are not to be looked at.
	sets map[*ir.Func][]Write
}

// NewMustMod returns one that knows what single operations and the library do, and, if asked, the program's functions.
func NewMustMod(models libc.Table, followsCalls bool) MustMod {
	m := MustMod{models: models}
	if followsCalls {
		m.sets = map[*ir.Func][]Write{}
	}
	return m
}

// Of returns the set of f.
func (m MustMod) Of(f *ir.Func) []Write {
	writes, known := m.sets[f]
	if known || m.sets == nil || f.Blocks == nil || f.ReturnsTwice {
		return writes
	}
	// A recursive call finds nothing.
	m.sets[f] = nil
	m.sets[f] = append(m.overwrittenBy(f), m.freedBy(f)...)
	return m.sets[f]
}

func (m MustMod) overwrittenBy(f *ir.Func) (writes []Write) {
	byOp := make([][]ir.Place, f.NumValues())
	for op := range f.Values() {
		// A store that a pass has added may put back what f has loaded, and the analysis knows nothing of that load.
		if !op.Speculative {
			byOp[op.ID] = m.Overwritten(op)
		}
	}
	for _, w := range outerPlaces(f, byOp) {
		if comesBeforeReturn(f, nil, func(op *ir.Value) bool { return Cover(byOp[op.ID], w) }) {
			writes = append(writes, Write{Param: w.Base.Int, Global: w.Base.Obj, Offset: w.Offset, Size: w.Size})
		}
	}
	return writes
}

func (m MustMod) freedBy(f *ir.Func) (writes []Write) {
	var params []*ir.Value
	for _, call := range f.Calls() {
		for _, root := range m.Freed(call) {
			if root.Op == ir.OpParam && !slices.Contains(params, root) {
				params = append(params, root)
			}
		}
	}
	for _, param := range params {
		if comesBeforeReturn(f, param, func(op *ir.Value) bool { return slices.Contains(m.Freed(op), param) }) {
			writes = append(writes, Write{Param: param.Int, Frees: true})
		}
	}
	return writes
}

// comesBeforeReturn reports whether every path to a return has a wanted operation, given that the pointer, if any, is not null.
func comesBeforeReturn(f *ir.Func, pointer *ir.Value, wanted func(*ir.Value) bool) bool {
	ends := f.FollowPathsUnlessNull(pointer, func(op *ir.Value) ir.PathEnds {
		if wanted(op) {
			return ir.PathMeets
		}
		return 0
	})
	return ends&ir.PathReturns == 0
}

// outerPlaces returns the first places that a caller could name, among those that f writes on a way to a return.
func outerPlaces(f *ir.Func, byOp [][]ir.Place) []ir.Place {
	var places []ir.Place
	returning := f.Returning()
	for op := range f.Values() {
		for _, at := range byOp[op.ID] {
			if isOuter(at.Base) && returning[op.Block.ID] && len(places) < maxMustWrites && !slices.Contains(places, at) {
				places = append(places, at)
			}
		}
	}
	return places
}

// isOuter reports whether a caller has a name for the pointer.
func isOuter(v *ir.Value) bool {
	return v.Op == ir.OpParam || v.Op == ir.OpAddr && v.Obj.Kind == ir.Global
}

// Overwritten returns what op has overwritten if it completes.
func (m MustMod) Overwritten(op *ir.Value) []ir.Place {
	if op.Op == ir.OpStore || op.Op == ir.OpMemCopy || op.Op == ir.OpMemZero {
		return []ir.Place{op.Block.Func.PlaceOf(op)}
	}
	if d, ok := m.models.Definition(op); ok && d.IsSized() {
		return []ir.Place{d.Place()}
	}
	return m.byCallee(op, false)
}

// Freed returns the ir.Root of each block that op has freed if it completes.
func (m MustMod) Freed(op *ir.Value) []*ir.Value {
	if m.models.IsFree(op) {
		return []*ir.Value{ir.Root(op.Args[1])}
	}
	var roots []*ir.Value
	for _, at := range m.byCallee(op, true) {
		roots = append(roots, ir.Root(at.Base))
	}
	return roots
}

func (m MustMod) byCallee(op *ir.Value, frees bool) []ir.Place {
	if op.Body() == nil {
		return nil
	}
	var places []ir.Place
	for _, w := range m.Of(op.Body()) {
		if at, ok := w.AtCall(op); ok && w.Frees == frees {
			places = append(places, at)
		}
	}
	return places
}

// Cover reports whether one of the places has all the bytes of another.
func Cover(places []ir.Place, at ir.Place) bool {
	return slices.ContainsFunc(places, func(p ir.Place) bool { return p.Covers(at) })
}
