package memssa

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
)

// Labelled is a form with the words to print it.
type Labelled struct {
	*Form
	Name func(Var) string
	// Condition may be nil where all conditions are true.
	Condition func(cond.Cond) string
	// IsMust, unless it is nil, is stricter than Chi.Must.
	IsMust func(Chi) bool
}

// ConditionText renders the condition of a μ or χ.
func (l Labelled) ConditionText(c cond.Cond) string {
	if l.Condition == nil {
		return "true"
	}
	return l.Condition(c)
}

// Print renders f as in the LevPA paper, with each μ above its statement and
// each χ below. The forms must have distinct variables.
func Print(f *ir.Func, forms ...Labelled) string {
	notes := notes{above: map[*ir.Value][]string{}, below: map[*ir.Value][]string{}, phis: map[*ir.Block][]string{}, exits: map[*ir.Block][]string{}}
	for _, form := range forms {
		notes.add(form)
	}
	var out strings.Builder
	lines := func(list []string) {
		for _, text := range list {
			fmt.Fprintf(&out, "            %s\n", text)
		}
	}
	fmt.Fprintf(&out, "%s  // %s\n", f.Heading(), f.Pos.FileLine())
	for _, b := range f.Blocks {
		fmt.Fprintf(&out, "%s:\n", b)
		for _, phi := range b.Phis {
			fmt.Fprintf(&out, "        %s\n", phi.Statement())
		}
		lines(notes.phis[b])
		for _, v := range b.Values {
			lines(notes.above[v])
			fmt.Fprintf(&out, "  %-6s%s\n", fmt.Sprintf("L%d:", v.Pos.Line), v.Statement()+v.Gloss())
			lines(notes.below[v])
		}
		lines(notes.exits[b])
		fmt.Fprintf(&out, "        %s\n", b.ExitStatement())
	}
	return out.String()
}

type notes struct {
	above, below map[*ir.Value][]string
	phis, exits  map[*ir.Block][]string
}

func (n notes) add(form Labelled) {
	version := form.VersionNames()
	condition := form.ConditionText
	for _, b := range form.Func.Blocks {
		for _, phi := range form.Phis[b.ID] {
			args := make([]string, len(phi.Args))
			for i, a := range phi.Args {
				args[i] = version[a]
			}
			n.phis[b] = append(n.phis[b], fmt.Sprintf("%s = φ(%s)", version[phi.New], strings.Join(args, ", ")))
		}
		for _, site := range form.Sites[b.ID] {
			for _, mu := range site.Mus {
				if text := fmt.Sprintf("μ(%s, %s)", version[mu.Version], condition(mu.Cond)); site.At == nil {
					n.exits[b] = append(n.exits[b], text)
				} else {
					n.above[site.At] = append(n.above[site.At], text)
				}
			}
			for _, chi := range site.Chis {
				certainty := "may"
				if chi.Must {
					certainty = "must"
				}
				text := fmt.Sprintf("%s = χ(%s, %s, %s)", version[chi.New], version[chi.Old], condition(chi.Cond), certainty)
				n.below[site.At] = append(n.below[site.At], text)
			}
		}
	}
}

// VersionNames numbers each variable's versions in printing order, from 1.
func (l Labelled) VersionNames() []string {
	names := make([]string, len(l.Defs))
	count := make([]int, l.vars)
	next := func(version Version) {
		v := l.Defs[version].Var
		count[v]++
		names[version] = fmt.Sprintf("%s_%d", l.Name(v), count[v])
	}
	for v := range Version(l.vars) {
		next(v)
	}
	for _, b := range l.Func.Blocks {
		for _, phi := range l.Phis[b.ID] {
			next(phi.New)
		}
		for _, site := range l.Sites[b.ID] {
			for _, chi := range site.Chis {
				next(chi.New)
			}
		}
	}
	return names
}
