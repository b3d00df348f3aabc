package verify

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// objectTable says under which number the running program knows each object.
type objectTable struct {
	// ids merges the copies of a local, and the clones that cannot be told apart
	// at run time. The other slices are indexed by its values.
	ids        []pta.ObjID
	registered []bool
	escaped    []bool
	byOrigin   map[pta.Origin]pta.ObjID
	// steps numbers the calls on the paths of clones. Other calls of the same
	// functions have 0.
	steps map[*ir.Value]int
	// rows gives each allocation its place in clones.
	rows   map[*ir.Value]int
	clones []int
	// hiddenFrees is set when a block may be freed where there is no check.
	hiddenFrees bool
}

func (in *Instrumenter) numberObjects() {
	n := len(in.Objects)
	t := &in.objects
	*t = objectTable{
		ids: make([]pta.ObjID, n), registered: make([]bool, n), escaped: make([]bool, n),
		byOrigin: map[pta.Origin]pta.ObjID{}, steps: map[*ir.Value]int{}, rows: map[*ir.Value]int{},
	}
	trees := map[*ir.Value][]pta.ObjID{}
	for i, o := range in.Objects {
		if _, ok := t.byOrigin[o.Origin()]; !ok {
			t.byOrigin[o.Origin()] = pta.ObjID(i)
		}
		t.ids[i] = t.byOrigin[o.Origin()]
		t.registered[i] = in.registers(o)
		if o.Kind == pta.Heap && t.registered[i] {
			trees[o.Site] = append(trees[o.Site], pta.ObjID(i))
		}
	}
	for i, o := range in.Objects {
		if tree := trees[o.Site]; len(tree) > 0 && tree[0] == pta.ObjID(i) {
			in.addTree(tree)
		}
	}
	for i, id := range t.ids {
		t.escaped[id] = t.escaped[id] || in.Escaped[i]
	}
	in.surveyCalls()
}

func (in *Instrumenter) registers(o *pta.Object) bool {
	switch source := o.Source; {
	case isCarved(o):
		return instrumented(o.Proc.Func)
	case o.Kind == pta.Heap:
		m := !o.Promised && o.Site.Op == ir.OpCall && in.World.Models.Of(o.Site) != nil && o.Site.Kind == ir.Ptr &&
			!libc.IsAlloca(o.Site.Callee().Name) && !o.Site.Callee().Canonical().Defined
		return m && instrumented(o.Proc.Func)
	case o.Kind != pta.Global && o.Kind != pta.Stack && o.Kind != pta.Code, !source.Defined, source.Replaceable, source.Builtin, o.Size >= ir.Unbounded:
		return false
	case source.Owner != nil:
		return instrumented(source.Owner)
	}
	return in.definer(o.Source) != nil
}

// definer returns a unit that can name the global at its end.
func (in *Instrumenter) definer(o *ir.Object) *ir.Unit {
	if o.Kind == ir.Function && o.Func == nil {
		return nil
	}
	for _, u := range in.IR.Units {
		if u.Scope[o.Name] == o && (o.Kind != ir.Function || o.Func.Unit == u) {
			return u
		}
	}
	return nil
}

// addTree lists the clones of one site, whose root comes first.
func (in *Instrumenter) addTree(tree []pta.ObjID) {
	t := &in.objects
	t.rows[in.Objects[tree[0]].Site] = len(t.clones)
	if in.threads || slices.ContainsFunc(tree, func(id pta.ObjID) bool {
		return slices.ContainsFunc(in.Objects[id].Path, func(call *ir.Value) bool { return !in.followed(call) })
	}) {
		tree = tree[:1]
	}
	slices.SortStableFunc(tree, func(x, y pta.ObjID) int { return len(in.Objects[y].Path) - len(in.Objects[x].Path) })
	for _, id := range tree {
		t.ids[id], t.clones = id, append(t.clones, int(id), len(in.Objects[id].Path))
		for _, call := range in.Objects[id].Path {
			if t.steps[call] == 0 {
				t.steps[call] = len(t.steps) + 1
			}
			t.clones = append(t.clones, t.steps[call])
		}
	}
}

// followed reports whether the running program can tell that it is in the callee's
// copy for this call: no other way into the callee may go unrecorded.
func (in *Instrumenter) followed(call *ir.Value) bool {
	g := in.Graph()
	for _, p := range in.ProcsOf(call.Block.Func) {
		for _, c := range p.CallsAt(call) {
			if g.Unknown[c.ID] || slices.ContainsFunc(g.Callees[c.ID], func(callee *pta.Proc) bool {
				return slices.ContainsFunc(in.ProcsOf(callee.Func), func(twin *pta.Proc) bool {
					return g.Entered[twin.ID] || slices.ContainsFunc(g.Callers[twin.ID], func(c *pta.Call) bool { return !instrumented(c.Caller.Func) })
				})
			}) {
				return false
			}
		}
	}
	return true
}

func (in *Instrumenter) surveyCalls() {
	t, g := &in.objects, in.Graph()
	onPath := map[*ir.Func]bool{}
	for _, c := range in.Calls {
		for _, callee := range g.Callees[c.ID] {
			onPath[callee.Func] = onPath[callee.Func] || t.steps[c.At] > 0
		}
	}
	for _, c := range in.Calls {
		if t.steps[c.At] == 0 && slices.ContainsFunc(g.Callees[c.ID], func(callee *pta.Proc) bool { return onPath[callee.Func] }) {
			t.steps[c.At] = 0
		}
	}
	for _, c := range in.Calls {
		// longjmp leaves calls without their end being recorded.
		if c.At != nil && c.At.Op == ir.OpCall && c.At.Sig.ReturnsTwice {
			t.steps[c.At] = 0
		}
	}
	for _, p := range in.Procs {
		for _, a := range p.Accesses {
			if a.At.Op == ir.OpCall && !instrumented(p.Func) {
				m := in.World.Models.Of(a.At)
				t.hiddenFrees = t.hiddenFrees || m != nil && m.Index(libc.Frees) >= 0
			}
		}
	}
}
