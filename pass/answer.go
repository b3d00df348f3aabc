package pass

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Answer is what the analysis knows about a Question. Positions are FILE:LINE, and
// those of calls FILE:LINE:COLUMN.
type Answer struct {
	Position string `json:"position"`
	Function string `json:"function"`
	// Alias is "no", "may" or "must" for two expressions, and empty for one.
	Alias    string    `json:"alias,omitempty"`
	Pointers []Pointer `json:"pointers"`
	// Contexts splits the answer by caller, where the analysis can.
	Contexts []Context `json:"contexts,omitempty"`
}

// Pointer is an expression with all that it may point to.
type Pointer struct {
	Expression string   `json:"expression"`
	Targets    []Target `json:"targets"`
}

// Target is a place in memory.
type Target struct {
	Name string `json:"name"`
	// Kind is "global", "local", "heap", "function", "string", "varargs", "libc",
	// or "unknown" for anything whose address has escaped.
	Kind string `json:"kind"`
	// Position is the declaration or the allocation.
	Position string `json:"position,omitempty"`
	// CallPath is the calls that led to the allocation, innermost first.
	CallPath []string `json:"call_path,omitempty"`
	// Why leads from the expression back to the target, a "POSITION: step" each.
	Why []string `json:"why,omitempty"`
}

// Context is the answer for the calls that pass through CallPath, innermost first.
type Context struct {
	CallPath []string `json:"call_path"`
	Alias    string   `json:"alias,omitempty"`
	// Targets holds the names for each expression.
	Targets [][]string `json:"targets"`
}

func positions(calls []*ir.Value) []string {
	var list []string
	for _, call := range calls {
		list = append(list, call.Pos.String())
	}
	return list
}

func answerFor(q Question, oracle *aliasoracle.Oracle, at *ir.Value, pointers []*ir.Value) *Answer {
	answer := &Answer{Position: at.Pos.FileLine(), Function: at.Block.Func.Name, Pointers: []Pointer{}}
	if len(pointers) == 2 {
		answer.Alias = oracle.Pointers(at, pointers[0], pointers[1]).String()
	}
	r := oracle.Result
	if r == nil {
		return answer
	}
	var tracer *report.Tracer
	if q.Why {
		tracer = report.NewTracer(r)
	}
	for i, v := range pointers {
		answer.Pointers = append(answer.Pointers, Pointer{q.Expressions[i], targetsOf(r, oracle.Targets(at, v), func(l *pta.Loc) []string {
			if tracer == nil {
				return nil
			}
			return tracer.Why(at.Block.Func, v, l)
		})})
	}
	for _, c := range oracle.Contexts(at, pointers) {
		context := Context{CallPath: positions(c.Path)}
		for _, set := range c.Targets {
			context.Targets = append(context.Targets, r.Names(set))
		}
		if context.Alias = answer.Alias; c.Disjoint {
			context.Alias = aliasoracle.No.String()
		}
		answer.Contexts = append(answer.Contexts, context)
	}
	return answer
}

func targetsOf(r *pta.Result, set *pta.Set, why func(*pta.Loc) []string) []Target {
	targets := []Target{}
	for l := range set.All() {
		o := r.Objects[r.ObjectOf(l)]
		target := Target{Name: r.Describe(r.Region(l)), Kind: o.Kind.String(), CallPath: positions(o.Path), Why: why(&l)}
		if o.Site != nil {
			target.Position = o.Site.Pos.FileLine()
		} else if o.Source != nil {
			target.Position = o.Source.Pos.FileLine()
		}
		targets = append(targets, target)
	}
	order := func(x, y Target) int { return cmp.Or(cmp.Compare(x.Name, y.Name), cmp.Compare(x.Position, y.Position)) }
	slices.SortStableFunc(targets, order)
	if targets = slices.CompactFunc(targets, func(x, y Target) bool { return order(x, y) == 0 }); set.Unknown() {
		targets = append(targets, Target{Name: pta.UnknownName, Kind: "unknown", Why: why(nil)})
	}
	return targets
}

// String renders the answer as levcc query prints it.
func (a *Answer) String() string {
	var out strings.Builder
	if fmt.Fprintf(&out, "%s: in %s", a.Position, a.Function); a.Alias != "" {
		fmt.Fprintf(&out, ": %s alias", a.Alias)
	}
	for _, p := range a.Pointers {
		if fmt.Fprintf(&out, "\n%s points to", p.Expression); len(p.Targets) == 0 {
			out.WriteString(" nothing: it is null, uninitialized or never reached")
		}
		for _, t := range p.Targets {
			fmt.Fprintf(&out, "\n  %s  (%s)", t.Name, t.origin())
			for _, step := range t.Why {
				out.WriteString("\n    " + step)
			}
		}
	}
	for _, c := range a.Contexts {
		if fmt.Fprintf(&out, "\ncalled at %s:", strings.Join(c.CallPath, ", from ")); c.Alias != "" {
			fmt.Fprintf(&out, " %s alias", c.Alias)
		}
		for i, names := range c.Targets {
			fmt.Fprintf(&out, "\n  %s -> {%s}", a.Pointers[i].Expression, strings.Join(names, ", "))
		}
	}
	return out.String()
}

func (t Target) origin() string {
	switch {
	case t.Kind == "unknown":
		return "anything whose address has escaped"
	case t.Kind == "heap":
		return "heap, allocated at " + strings.Join(append([]string{t.Position}, t.CallPath...), ", called at ")
	case t.Position == "":
		return t.Kind
	}
	return t.Kind + ", " + t.Position
}
