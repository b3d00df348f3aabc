// Package report renders analysis results in source terms: as text, as DOT
// graphs and as one HTML page.
package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/steens"
)

// pointer is a named SSA value with its targets in all copies of its function.
type pointer struct {
	value   *ir.Value
	targets *pta.Set
	node    pta.Node
}

// pointersOf returns the parameters and named values of f that are pointers.
func pointersOf(r *pta.Result, f *ir.Func) []pointer {
	var list []pointer
	for _, v := range slices.Concat(f.Params, slices.Collect(f.Values())) {
		if v.Name == "" || v.Kind != ir.Ptr {
			continue
		}
		p := pointer{value: v}
		for _, proc := range slices.Backward(r.ProcsOf(f)) {
			p.node, _ = proc.NodeOf(v)
			p.targets = r.Union(p.targets, r.Sets[p.node])
		}
		list = append(list, p)
	}
	return list
}

// stored returns the pointers that each part of memory may hold, by its name.
// A local belongs to its function and any other object to nil.
func stored(r *pta.Result) map[*ir.Func]map[string]*pta.Set {
	contents := map[*ir.Func]map[string]*pta.Set{}
	bySlot := map[pta.Slot]*pta.Set{}
	for _, proc := range r.Procs {
		for _, s := range proc.Stmts {
			if s.Op == pta.Store && s.Src != pta.Source && r.Sets[s.Src] != nil {
				for l := range r.Sets[s.Dst].All() {
					slot := r.Slot(l, s.Size)
					bySlot[slot] = r.Union(bySlot[slot], r.Sets[s.Src])
				}
			}
		}
	}
	for _, slot := range slices.Sorted(maps.Keys(bySlot)) {
		span := r.Span(slot)
		var owner *ir.Func
		if o := r.Objects[span.Obj]; !o.HoldsPointers() {
			continue
		} else if o.Kind == pta.Stack {
			owner = o.Proc.Func
		}
		if contents[owner] == nil {
			contents[owner] = map[string]*pta.Set{}
		}
		name := r.DescribeSpan(span)
		set := r.Union(contents[owner][name], bySlot[slot])
		contents[owner][name] = r.WithUnknown(set, set.Unknown() || r.Escaped[span.Obj])
	}
	return contents
}

func writeHeading(out *strings.Builder, f *ir.Func) {
	fmt.Fprintf(out, "%s  // %s\n", f.Heading(), f.Pos.FileLine())
}

// PointsTo lists the targets of the pointer variables and of memory.
func PointsTo(r *pta.Result, funcs []*ir.Func) string {
	var out strings.Builder
	contents := stored(r)
	memory := func(owner *ir.Func) {
		for _, name := range slices.Sorted(maps.Keys(contents[owner])) {
			fmt.Fprintf(&out, "  %s -> %s\n", name, r.Format(contents[owner][name]))
		}
	}
	for _, f := range funcs {
		writeHeading(&out, f)
		for _, p := range pointersOf(r, f) {
			fmt.Fprintf(&out, "  %s (line %d) -> %s\n", p.value.Name, p.value.Pos.Line, r.Format(p.targets))
		}
		memory(f)
	}
	out.WriteString("globals and heap\n")
	memory(nil)
	return out.String()
}

// Levels lists the points-to level of each variable.
func Levels(r *pta.Result, levels *steens.Levels, funcs []*ir.Func) string {
	byOwner := map[*ir.Func]map[string]int{}
	note := func(owner *ir.Func, name string, level int) {
		if byOwner[owner] == nil {
			byOwner[owner] = map[string]int{}
		}
		byOwner[owner][name] = max(byOwner[owner][name], level)
	}
	word := r.IR.Target.PtrSize
	for id, o := range r.Objects {
		if o.Kind != pta.Global && o.Kind != pta.Stack || !o.Source.Defined || o.Source.Name == "" {
			continue
		}
		const maxWords = 64
		for offset := int64(0); offset == 0 || offset < min(o.Size, maxWords*word) && o.Source.Type.Kind == ir.Struct; offset += word {
			note(o.Source.Owner, o.Source.Name+o.Source.Type.ScalarAt(offset), levels.OfMemory(pta.ObjID(id), offset))
		}
	}
	var out strings.Builder
	list := func(owner *ir.Func) {
		for _, name := range slices.Sorted(maps.Keys(byOwner[owner])) {
			fmt.Fprintf(&out, "  ptl(%s) = %d\n", name, byOwner[owner][name])
		}
	}
	for _, f := range funcs {
		writeHeading(&out, f)
		for _, p := range pointersOf(r, f) {
			note(f, p.value.Name, levels.Of(p.node))
		}
		list(f)
	}
	out.WriteString("globals\n")
	list(nil)
	return out.String()
}

// call is one call site with the names of its callees.
type call struct {
	at      *ir.Value
	callees []string
}

func callsOf(r *pta.Result, f *ir.Func) []call {
	var list []call
	for v := range f.Values() {
		if v.Op != ir.OpCall {
			continue
		}
		c := call{at: v}
		if callee := v.Callee(); callee != nil {
			c.callees = append(c.callees, callee.Name)
		}
		for _, proc := range r.ProcsOf(f) {
			for _, site := range proc.CallsAt(v) {
				for _, callee := range r.Graph().Callees[site.ID] {
					c.callees = append(c.callees, callee.Func.Name)
				}
				if r.Graph().Unknown[site.ID] && v.Callee() == nil {
					c.callees = append(c.callees, pta.UnknownName)
				}
			}
		}
		slices.Sort(c.callees)
		c.callees = slices.Compact(c.callees)
		list = append(list, c)
	}
	return list
}

// Calls lists the callees of each call.
func Calls(r *pta.Result, funcs []*ir.Func) string {
	var out strings.Builder
	for _, f := range funcs {
		writeHeading(&out, f)
		for _, c := range callsOf(r, f) {
			how := "calls"
			if c.at.Callee() == nil {
				how = "calls through a pointer"
			}
			fmt.Fprintf(&out, "  line %d %s %s\n", c.at.Pos.Line, how, strings.Join(c.callees, ", "))
		}
	}
	return out.String()
}

// Set renders a mod or ref set.
func Set(r *pta.Result, set modref.Set) string {
	var names []string
	for _, slot := range set.Slots {
		names = append(names, r.DescribeSpan(r.Span(slot)))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if set.Escaped {
		names = append(names, pta.UnknownName)
	}
	return "{" + strings.Join(names, ", ") + "}"
}
