package modref

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxMustWrites bounds the addresses of one function that are looked at.
const maxMustWrites = 32

// Write is a store that every return of a function has made, at an offset from a parameter or a global.
type Write struct {
	// Param numbers the parameter, unless Global is set.
	Param        int64
	Global       *ir.Object
	Offset, Size int64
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
// a store is dropped only when nothing can tell. The nil MustMod knows no set.
type MustMod map[*ir.Func][]Write

// Of returns the set of f.
func (m MustMod) Of(f *ir.Func) []Write {
	writes, known := m[f]
	if known || m == nil || f.Blocks == nil || f.ReturnsTwice {
		return writes
	}
	// A recursive call finds nothing.
	m[f] = nil
	byOp := make([][]ir.Place, f.NumValues())
	for op := range f.Values() {
		// A store that a pass has added may put back what f has loaded, and the analysis knows nothing of that load.
		if !op.Speculative {
			byOp[op.ID] = m.Overwritten(op)
		}
	}
	for _, w := range outerPlaces(f, byOp) {
		ends := f.FollowPaths(func(op *ir.Value) ir.PathEnds {
			if Cover(byOp[op.ID], w) {
				return ir.PathMeets
			}
			return 0
		})
		if ends&ir.PathReturns == 0 {
			writes = append(writes, Write{w.Base.Int, w.Base.Obj, w.Offset, w.Size})
		}
	}
	m[f] = writes
	return writes
}

// outerPlaces returns the first places that a caller could name, among those that f writes on a way to a return.
func outerPlaces(f *ir.Func, byOp [][]ir.Place) []ir.Place {
	var places []ir.Place
	returning := f.Returning()
	for op := range f.Values() {
		for _, at := range byOp[op.ID] {
			outer := at.Base.Op == ir.OpParam || at.Base.Op == ir.OpAddr && at.Base.Obj.Kind == ir.Global
			if outer && returning[op.Block.ID] && len(places) < maxMustWrites && !slices.Contains(places, at) {
				places = append(places, at)
			}
		}
	}
	return places
}

// Overwritten returns what op has overwritten if it completes.
func (m MustMod) Overwritten(op *ir.Value) []ir.Place {
	if op.Op == ir.OpStore || op.Op == ir.OpMemCopy || op.Op == ir.OpMemZero {
		return []ir.Place{op.Block.Func.PlaceOf(op)}
	}
	if op.Body() == nil {
		return nil
	}
	var places []ir.Place
	for _, w := range m.Of(op.Body()) {
		if at, ok := w.AtCall(op); ok {
			places = append(places, at)
		}
	}
	return places
}

// Cover reports whether one of the places has all the bytes of another.
func Cover(places []ir.Place, at ir.Place) bool {
	return slices.ContainsFunc(places, func(p ir.Place) bool { return p.Covers(at) })
}
