package statistics

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
	"github.com/levcc/levcc/internal/pta"
)

// Suggestion is a flag that may help, and what it would promise.
type Suggestion struct {
	Flag    string `json:"flag"`
	Promise string `json:"promise"`
}

// Guesses is what the source suggests, before any rewrite hides it.
type Guesses struct {
	header, handle string
	allocators     []*promise.Candidate
}

// Guess looks at a program as the front end has left it.
func Guess(p *ir.Program, world pta.World) Guesses {
	g := Guesses{allocators: promise.LikelyAllocators(p)}
	if world.Open && world.API == nil {
		g.header, g.handle = promise.LikelyHeader(p)
	}
	return g
}

// Suggestions leaves out the hooks whose targets the analysis has found. r may be nil.
func (g Guesses) Suggestions(r *pta.Result) []Suggestion {
	if r == nil {
		return nil
	}
	var list []Suggestion
	if g.header != "" {
		list = append(list, Suggestion{"-pta-api=" + g.header, "Go uses only what that declares, and never looks behind a handle such as struct " + g.handle + " *"})
	}
	unknown := map[ir.Pos]bool{}
	for _, c := range r.Calls {
		unknown[c.At.Pos] = unknown[c.At.Pos] || r.Graph().Unknown[c.ID]
	}
	var names []string
	for _, c := range g.allocators {
		if len(c.Calls) == 0 || slices.ContainsFunc(c.Calls, func(at ir.Pos) bool { return unknown[at] }) {
			names = append(append(names, c.String()), c.Deallocators...)
		}
	}
	if len(names) > 0 {
		slices.Sort(names)
		list = append(list, Suggestion{"-pta-allocator=" + strings.Join(slices.Compact(names), ","), "these only hand out blocks and take them back"})
	}
	return list
}
