package cprint

import "github.com/levcc/levcc/internal/ir"

// Printer prints the functions of one program.
type Printer struct {
	// Flat prints accesses as offsets from null; see flat.go.
	Flat bool
	// onStack holds the parameters and φs that the address of a local may reach.
	onStack map[*ir.Value]bool
	// merged holds the locals whose address may reach a φ.
	merged map[*ir.Object]bool
}

// New follows the addresses of locals as ccgo's --goptr does: through variables
// and the direct calls within a unit.
func New(program *ir.Program) *Printer {
	forward, backward := map[*ir.Value][]*ir.Value{}, map[*ir.Value][]*ir.Value{}
	var locals, phis []*ir.Value
	pinned := pinnedPointers(program)
	for _, f := range program.Funcs {
		for v := range f.Values() {
			for i, a := range v.Args {
				root, to := ir.Root(a), receiver(f, v, i)
				if to == nil || pinned[to] || a.Kind != ir.Ptr || !isLocal(root) && !isVariable(root) {
					continue
				}
				if forward[root], backward[to] = append(forward[root], to), append(backward[to], root); isLocal(root) {
					locals = append(locals, root)
				}
				if to.Op == ir.OpPhi {
					phis = append(phis, to)
				}
			}
		}
	}
	p := &Printer{onStack: reachable(locals, forward), merged: map[*ir.Object]bool{}}
	for v := range reachable(phis, backward) {
		if isLocal(v) {
			p.merged[v.Obj] = true
		}
	}
	return p
}

func reachable(work []*ir.Value, edges map[*ir.Value][]*ir.Value) map[*ir.Value]bool {
	reached := map[*ir.Value]bool{}
	for ; len(work) > 0; work = work[1:] {
		if v := work[0]; !reached[v] {
			reached[v], work = true, append(work, edges[v]...)
		}
	}
	return reached
}

func isVariable(v *ir.Value) bool { return v.Op == ir.OpPhi || v.Op == ir.OpParam }

func isLocal(v *ir.Value) bool { return v.Op == ir.OpAddr && v.Obj.Kind == ir.Local }

// receiver returns the variable that operand i of v is assigned to, or nil.
func receiver(f *ir.Func, v *ir.Value, i int) *ir.Value {
	if v.Op == ir.OpPhi {
		return v
	}
	if v.Op == ir.OpCall && i > 0 {
		if callee := v.Callee().Body(); callee != nil && callee.Unit == f.Unit && callee.GoPointers && i <= len(callee.Params) &&
			v.Sig.Unwrapped == callee.Sig.Unwrapped {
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
		case a.Kind != ir.Ptr || !isVariable(root):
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
	return reachable(work, sources)
}

func (program *Printer) mayBeLocal(v *ir.Value) bool {
	root := ir.Root(v)
	return isLocal(root) || program.onStack[root]
}

// keepAlive returns a statement that reads o on a path never taken. Go 1.26 drops
// a store through a choice of two pointers if one is to a local that is never read.
func (p *printer) keepAlive(o *ir.Object) string {
	return "{ static char __levcc_never; if (__levcc_never) __levcc_never = *" + p.handle(p.f.Addr(o)) + "; }"
}
