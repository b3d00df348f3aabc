package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// dot builds a directed graph for Graphviz.
type dot struct {
	lines []string
	seen  map[string]bool
}

func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", "").Replace(strings.ToValidUTF8(text, "?")) + `"`
}

func (d *dot) add(line string) {
	if d.seen == nil {
		d.seen = map[string]bool{}
	}
	if !d.seen[line] {
		d.seen[line], d.lines = true, append(d.lines, "  "+line+";\n")
	}
}

func (d *dot) edge(from, to, attributes string) { d.add(quote(from) + " -> " + quote(to) + attributes) }

func (d *dot) render(name string) string {
	return "digraph " + name + " {\n  rankdir=LR;\n  node [shape=box];\n" + strings.Join(d.lines, "") + "}\n"
}

// CallGraph draws the calls; those through a pointer are dashed.
func CallGraph(r *pta.Result, funcs []*ir.Func) string {
	var d dot
	for _, f := range funcs {
		d.add(quote(f.Name))
		for _, c := range callsOf(r, f) {
			style := ""
			if c.at.Callee() == nil {
				style = " [style=dashed]"
			}
			for _, callee := range c.callees {
				d.edge(f.Name, callee, style)
			}
		}
	}
	return d.render("calls")
}

// PointsToGraph draws what PointsTo lists.
func PointsToGraph(r *pta.Result, funcs []*ir.Func) string {
	var d dot
	edges := func(from string, targets *pta.Set) {
		for _, to := range r.Names(targets) {
			d.edge(from, to, "")
		}
	}
	contents := stored(r)
	for _, f := range append(slices.Clip(funcs), nil) {
		for _, name := range slices.Sorted(maps.Keys(contents[f])) {
			edges(name, contents[f][name])
		}
		if f == nil {
			continue
		}
		for _, p := range pointersOf(r, f) {
			d.add(quote(f.Name+": "+p.value.Name) + " [shape=ellipse]")
			edges(f.Name+": "+p.value.Name, p.targets)
		}
	}
	return d.render("points_to")
}

// TreeGraph draws the heap cloning trees.
func TreeGraph(r *pta.Result) string {
	f := newForest(r)
	var d dot
	for id, o := range r.Objects {
		if o.Kind == pta.Heap {
			d.add(fmt.Sprintf("o%d [label=%s]", id, quote(f.label(pta.ObjID(id)))))
			for _, child := range f.children[pta.ObjID(id)] {
				d.add(fmt.Sprintf("o%d -> o%d", id, child))
			}
		}
	}
	return d.render("heap_cloning_trees")
}
