package cprint

// Go cannot fold an address into an instruction across a conversion from uintptr,
// which ccgo puts in every access. It can fold unsafe.Add(nil, address). ccgo
// writes that for an offset from a pointer variable that --goptr has made a Go
// pointer, so each function gets one such variable, holding null.
//
// This is for amd64 alone: on arm64 Go may then pair a load with one that the
// program does not reach. And it is not for addresses of locals, which --goptr
// keeps off the frame only while they never become numbers.

import (
	"fmt"

	"github.com/levcc/levcc/internal/ir"
)

// Flat says which accesses of a program are printed as offsets from null.
type Flat struct {
	// onStack holds the parameters and φs that the address of a local may reach.
	onStack map[*ir.Value]bool
}

// NewFlat follows the addresses of locals as --goptr does: through variables and
// the direct calls within a unit.
func NewFlat(program *ir.Program) *Flat {
	flat := &Flat{onStack: map[*ir.Value]bool{}}
	flows := map[*ir.Value][]*ir.Value{}
	var work []*ir.Value
	flow := func(to, from *ir.Value) {
		if root := ir.Root(from); isLocal(root) {
			work = append(work, to)
		} else if from.Kind == ir.Ptr && (root.Op == ir.OpPhi || root.Op == ir.OpParam) {
			flows[root] = append(flows[root], to)
		}
	}
	pinned := pinnedPointers(program)
	for _, f := range program.Funcs {
		for v := range f.Values() {
			for i, a := range v.Args {
				if to := receiver(f, v, i); to != nil && !pinned[to] {
					flow(to, a)
				}
			}
		}
	}
	for ; len(work) > 0; work = work[1:] {
		if v := work[0]; !flat.onStack[v] {
			flat.onStack[v], work = true, append(work, flows[v]...)
		}
	}
	return flat
}

func isLocal(v *ir.Value) bool { return v.Op == ir.OpAddr && v.Obj.Kind == ir.Local }

// receiver returns the variable that operand i of v is assigned to, or nil.
func receiver(f *ir.Func, v *ir.Value, i int) *ir.Value {
	if v.Op == ir.OpPhi {
		return v
	}
	if v.Op == ir.OpCall && i > 0 {
		if callee := v.Callee().Body(); callee != nil && callee.Unit == f.Unit && i <= len(callee.Params) {
			return callee.Params[i-1]
		}
	}
	return nil
}

// pinnedPointers returns the parameters and φs that --goptr leaves alone, because
// their value may be stored, returned or passed out of the unit.
func pinnedPointers(program *ir.Program) map[*ir.Value]bool {
	sources := map[*ir.Value][]*ir.Value{}
	var work []*ir.Value
	use := func(a, to *ir.Value) {
		switch root := ir.Root(a); {
		case a.Kind != ir.Ptr || root.Op != ir.OpPhi && root.Op != ir.OpParam:
		case to == nil:
			work = append(work, root)
		default:
			sources[to] = append(sources[to], root)
		}
	}
	for _, f := range program.Funcs {
		for v := range f.Values() {
			for i, a := range v.Args {
				if !v.AddressesOnly(i) {
					use(a, receiver(f, v, i))
				}
			}
		}
		for _, b := range f.Blocks {
			if b.Exit == ir.Return && b.Control != nil {
				use(b.Control, nil)
			}
		}
	}
	pinned := map[*ir.Value]bool{}
	for ; len(work) > 0; work = work[1:] {
		if v := work[0]; !pinned[v] {
			pinned[v], work = true, append(work, sources[v]...)
		}
	}
	return pinned
}

func (flat *Flat) mayBeLocal(v *ir.Value) bool {
	root := ir.Root(v)
	return flat != nil && (isLocal(root) || flat.onStack[root])
}

// flatPlace renders the scalar at addr as an offset from null, or returns "".
func (p *printer) flatPlace(addr *ir.Value, t *ir.Type) string {
	if p.flat == nil || !p.f.GoPointers || t.Kind == ir.Struct || p.flat.mayBeLocal(addr) || ir.Split(addr).Base.Op == ir.OpConst {
		return ""
	}
	if p.null == "" {
		// The braces keep ccgo from counting the local as a frame lost to recursion.
		p.null = p.fresh("mem")
		p.variables = append(p.variables, fmt.Sprintf("char %[1]s, *%[2]s = {&%[1]s}; %[2]s = 0;", p.fresh("root"), p.null))
	}
	return fmt.Sprintf("(*(%s)(%s + %s))", p.declare(p.f.ScalarType(t.Kind), "*"), p.null, p.number(addr))
}

// number renders an address as an integer. ccgo makes a function call of a
// constant that is added to a pointer, and none of one added to a number.
func (p *printer) number(addr *ir.Value) string {
	at := ir.Split(addr)
	text := "(" + p.scalar(ir.U64) + ")" + p.opaque(at.Base)
	switch {
	case at.Offset > 0:
		return "(" + text + " + " + p.constant(&ir.Value{Kind: ir.U64, Int: at.Offset}) + ")"
	case at.Offset < 0:
		return "(" + text + " - " + p.constant(&ir.Value{Kind: ir.U64, Int: -at.Offset}) + ")"
	}
	return text
}
