package report

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/pta"
)

// forest is the heap cloning trees: the allocation sites, and each object's clones.
type forest struct {
	*pta.Result
	roots    []pta.ObjID
	children map[pta.ObjID][]pta.ObjID
}

func newForest(r *pta.Result) forest {
	f := forest{Result: r, children: map[pta.ObjID][]pta.ObjID{}}
	for id, o := range r.Objects {
		switch {
		case o.Kind != pta.Heap:
		case len(o.Path) == 0:
			f.roots = append(f.roots, pta.ObjID(id))
		default:
			f.children[o.Parent] = append(f.children[o.Parent], pta.ObjID(id))
		}
	}
	return f
}

func (f forest) label(id pta.ObjID) string {
	o := f.Objects[id]
	if len(o.Path) == 0 {
		return f.Name(id) + " in " + o.Proc.Func.Name
	}
	call := o.Path[len(o.Path)-1]
	return fmt.Sprintf("via %s in %s", call.Pos, call.Block.Func.Name)
}

// Trees draws the heap cloning tree of each allocation site.
func Trees(r *pta.Result) string {
	f := newForest(r)
	var out strings.Builder
	var draw func(id pta.ObjID, depth int)
	draw = func(id pta.ObjID, depth int) {
		out.WriteString(strings.Repeat("  ", depth) + f.label(id) + "\n")
		for _, child := range f.children[id] {
			draw(child, depth+1)
		}
	}
	for _, root := range f.roots {
		draw(root, 0)
	}
	return out.String()
}
