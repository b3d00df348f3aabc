package pass

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/inspect/query"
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

// String renders the answer as levcc query prints it.
func (a *Answer) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s: in %s", a.Position, a.Function)
	if a.Alias != "" {
		fmt.Fprintf(&out, ": %s alias", a.Alias)
	}
	for _, p := range a.Pointers {
		fmt.Fprintf(&out, "\n%s points to", p.Expression)
		if len(p.Targets) == 0 {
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
		fmt.Fprintf(&out, "\ncalled at %s:", strings.Join(c.CallPath, ", from "))
		if c.Alias != "" {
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

func publicAnswer(a *query.Answer) *Answer {
	answer := &Answer{Position: a.Position, Function: a.Function, Alias: a.Alias, Pointers: []Pointer{}}
	for _, p := range a.Pointers {
		pointer := Pointer{Expression: p.Expression, Targets: []Target{}}
		for _, t := range p.Targets {
			pointer.Targets = append(pointer.Targets, Target(t))
		}
		answer.Pointers = append(answer.Pointers, pointer)
	}
	for _, c := range a.Contexts {
		answer.Contexts = append(answer.Contexts, Context(c))
	}
	return answer
}
