package aliasoracle

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/steens"
	"github.com/levcc/levcc/memssa"
)

// Levels returns the points-to levels.
func (o *Oracle) Levels() *steens.Levels {
	if o.LevPA != nil {
		return o.LevPA.Levels
	}
	return steens.Solve(o.Result.Program).Levels()
}

// Forms returns the one memory SSA that a pass gets for f as it now is.
func (o *Oracle) Forms(f *ir.Func) []memssa.Labelled {
	return []memssa.Labelled{o.For(f, "").Memory(f.Dominators()).labelled()}
}

// MemorySSA renders the Forms of f.
func (o *Oracle) MemorySSA(f *ir.Func) string { return memssa.Print(f, o.Forms(f)...) }

// names returns distinct names for the regions, in source terms.
func (m *Memory) names() func(memssa.Var) string {
	names, count := make([]string, len(m.regions)), map[string]int{}
	for v, r := range m.regions {
		name := m.nameOf(r)
		names[v] = name + strings.Repeat("'", count[name])
		count[name]++
	}
	return func(v memssa.Var) string { return names[v] }
}

// maxListed bounds the parts of a region that its name lists.
const maxListed = 4

func (m *Memory) nameOf(r *region) string {
	if r.anywhere {
		return "<memory>"
	}
	var parts []string
	for _, o := range r.locals {
		parts = append(parts, cmp.Or(o.Name, "<temporary>"))
	}
	for _, cell := range r.cells {
		for l := range cell.targets.All() {
			parts = append(parts, m.view.result.DescribeSpan(m.view.result.SpanAt(l, cell.size)))
		}
		if cell.targets.Unknown() {
			parts = append(parts, pta.UnknownName)
		}
	}
	slices.Sort(parts)
	parts = slices.Compact(parts)
	if len(parts) > maxListed {
		parts = append(parts[:maxListed], fmt.Sprintf("and %d more", len(parts)-maxListed))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
