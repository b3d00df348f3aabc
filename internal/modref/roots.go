package modref

import (
	"math/bits"

	"github.com/levcc/levcc/internal/ir"
)

// Roots has a bit for each traced address that a pointer may be computed from.
type Roots uint64

const (
	// MaxRoots is how many addresses can be traced at once.
	MaxRoots = 61
	// Untraced is any other parameter or address.
	Untraced Roots = 1 << MaxRoots
	// Loaded is a pointer from memory, unknown code or a number. It may be any that was captured.
	Loaded Roots = Untraced << 1
	// Indexed is a pointer that has moved by a number, which may be the distance to one that was captured.
	Indexed Roots = Loaded << 1
	// AllRoots may be anything.
	AllRoots = ^Roots(0)
	// others is the bits that stand for no traced address.
	others = Untraced | Loaded | Indexed
)

// Trace holds the roots of the pointers in one function.
type Trace struct {
	captures *Captures
	// leaf gives those of a parameter or an address, and byID those of a φ or a call.
	leaf func(*ir.Value) Roots
	byID []Roots
}

// Trace follows the parameters and addresses of f to which leaf gives a bit.
func (c *Captures) Trace(f *ir.Func, leaf func(*ir.Value) Roots) *Trace {
	t := &Trace{c, leaf, make([]Roots, f.NumValues())}
	var merges []*ir.Value
	for v := range f.Values() {
		if v.Kind == ir.Ptr && (v.Op == ir.OpPhi || v.Op == ir.OpCall) {
			merges = append(merges, v)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, v := range merges {
			if gained := t.merged(v) &^ t.byID[v.ID]; gained != 0 {
				t.byID[v.ID] |= gained
				changed = true
			}
		}
	}
	return t
}

func (t *Trace) merged(v *ir.Value) Roots {
	if v.Op == ir.OpCall {
		returns := t.captures.atCall(v).returns
		return t.OfArguments(v, returns) | returns&others
	}
	var all Roots
	for _, a := range v.Args {
		all |= t.Of(a)
	}
	return all
}

// OfArguments returns the roots of those arguments of a call that have their bit set.
func (t *Trace) OfArguments(call *ir.Value, which Roots) Roots {
	var all Roots
	for i, a := range call.Args[1:] {
		if i >= MaxRoots || which&(1<<i) != 0 {
			all |= t.Of(a)
		}
	}
	return all
}

// Of returns the roots of any value. One that is newer than the trace may have all.
func (t *Trace) Of(pointer *ir.Value) Roots {
	switch v := ir.Split(pointer).Base; {
	case v.Kind != ir.Ptr:
		return Loaded
	case v.Op == ir.OpParam || v.Op == ir.OpAddr:
		return t.leaf(v)
	case v.InBounds:
		return t.Of(v.Args[0])
	case v.Op == ir.OpIndex:
		return t.Of(v.Args[0]) | Indexed
	case v.Op != ir.OpPhi && v.Op != ir.OpCall:
		return Loaded
	case int(v.ID) < len(t.byID):
		return t.byID[v.ID]
	}
	return AllRoots
}

// CapturedBy returns the traced addresses that other code may know once v has run.
func (t *Trace) CapturedBy(v *ir.Value) Roots {
	var captured Roots
	switch v.Op {
	case ir.OpPhi, ir.OpCopy, ir.OpIndex:
	case ir.OpCall:
		captured = t.Of(v.Args[0]) | t.OfArguments(v, t.captures.atCall(v).captures)
	case ir.OpPtrDiff:
		// The distance between two objects leads from one to the other.
		if both := (t.Of(v.Args[0]) | t.Of(v.Args[1])) &^ Indexed; bits.OnesCount64(uint64(both)) > 1 {
			captured = both
		}
	default:
		for i, a := range v.Args {
			if a.Kind == ir.Ptr && !v.AddressesOnly(i) {
				captured |= t.Of(a)
			}
		}
	}
	return captured &^ others
}
