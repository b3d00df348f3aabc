package statistics

import (
	"cmp"
	"maps"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize"
)

// Explanation is a cause of "may" in source terms.
type Explanation struct {
	// Position is FILE:LINE, if the cause has one.
	Position string `json:"position,omitempty"`
	Reason   string `json:"reason"`
	// Help is empty if nothing is known to help.
	Help string `json:"help,omitempty"`
}

func (e Explanation) String() string {
	if e.Position == "" {
		return e.Reason
	}
	return e.Position + ": " + e.Reason
}

// Explainer puts causes into words.
type Explainer struct {
	// Result is nil if no analysis has run.
	Result  *pta.Result
	origins map[pta.Node]report.Origin
	// exposures holds a return or a store that shows each object to the outside.
	exposures map[pta.ObjID]Explanation
}

// Explain returns the words for a cause.
func (e *Explainer) Explain(cause aliasoracle.Cause) Explanation {
	r := e.Result
	switch cause.Kind {
	case aliasoracle.SamePointer:
		return Explanation{Reason: "both start from one address, and their offsets may meet"}
	case aliasoracle.SameObject:
		return Explanation{Position: declaration(r.Objects[cause.Object]), Reason: "both may touch " + r.Name(cause.Object)}
	case aliasoracle.EscapedObject:
		return e.escape(cause.Object)
	case aliasoracle.UnknownPointer:
		return e.unknownPointer(cause.Pointer)
	case aliasoracle.UnknownCode:
		return Explanation{Position: declaration(r.Objects[cause.Object]), Reason: "unknown code may run there, or another thread, and call a function that touches " + r.Name(cause.Object)}
	case aliasoracle.Unordered:
		return Explanation{Reason: "a longjmp or another thread may come in between"}
	}
	if r == nil {
		return Explanation{Reason: "the local rules cannot tell", Help: "pick a pointer analysis with -pta"}
	}
	return Explanation{Reason: "the analysis has no targets for one of the two: it never runs, or a pass has made it"}
}

func declaration(o *pta.Object) string {
	switch {
	case o.Site != nil:
		return o.Site.Pos.FileLine()
	case o.Source != nil && o.Source.Pos != ir.Pos{}:
		return o.Source.Pos.FileLine()
	}
	return ""
}

func (e *Explainer) escape(id pta.ObjID) Explanation {
	found := e.howEscaped(id)
	found.Position = cmp.Or(found.Position, declaration(e.Result.Objects[id]))
	found.Reason = e.Result.Name(id) + " escapes: " + found.Reason
	return found
}

func (e *Explainer) howEscaped(id pta.ObjID) Explanation {
	r := e.Result
	o := r.Objects[id]
	leak, isTraced := r.Leaks[id]
	isNamed := o.Source != nil && (r.World.CanName(o.Source) || !o.Source.Defined || o.Source.Replaceable)
	switch {
	case o.Kind == pta.Library:
		return Explanation{Reason: "it is the C library's own memory"}
	case !isTraced:
		return Explanation{Position: declaration(o), Reason: "-pta=andersen or levpa can tell where"}
	case leak.At != nil || isNamed:
		var found Explanation
		found.Reason, found.Help = explain(r, leak)
		if leak.At != nil {
			found.Position = leak.At.Pos.FileLine()
		}
		return found
	}
	if e.exposures == nil {
		e.findExposures()
	}
	return cmp.Or(e.exposures[id], Explanation{Position: declaration(o), Reason: "memory that outside code can reach may hold a pointer to it"})
}

func (e *Explainer) findExposures() {
	r := e.Result
	e.exposures = map[pta.ObjID]Explanation{}
	seen := map[*pta.Set]bool{}
	expose := func(set *pta.Set, how func() Explanation) {
		if seen[set] {
			return
		}
		seen[set] = true
		found := how()
		for l := range set.All() {
			e.exposures[r.ObjectOf(l)] = cmp.Or(e.exposures[r.ObjectOf(l)], found)
		}
	}
	for _, p := range r.Procs {
		if p.Result.Words > 0 && p.Result.First > pta.Sink && r.Graph().Entered[p.ID] {
			expose(r.Sets[p.Result.First], func() Explanation {
				return Explanation{returnOf(p.Func).FileLine(), p.Func.Name + " returns a pointer to it, and outside code may call that", outsideHelp(r, p.Func.Name)}
			})
		}
	}
	for _, p := range r.Procs {
		for _, s := range p.Stmts {
			if s.Op == pta.Store && s.At != nil && s.At.Op == ir.OpStore && r.MayEscape(r.Sets[s.Dst]) {
				expose(r.Sets[s.Src], func() Explanation {
					return Explanation{Position: s.At.Pos.FileLine(), Reason: "a pointer to it is stored in " + ir.Describe(s.At.Args[0]) + ", which outside code can reach"}
				})
			}
		}
	}
}

func returnOf(f *ir.Func) ir.Pos {
	for _, b := range f.Blocks {
		if b.Exit == ir.Return {
			return cmp.Or(b.Pos, f.Pos)
		}
	}
	return f.Pos
}

func outsideHelp(r *pta.Result, what string) string {
	if !r.World.Open || r.World.API != nil {
		return ""
	}
	return "name the headers that Go uses in -pta-api; that helps unless they declare " + what + " with pointers that Go may look behind"
}

func (e *Explainer) unknownPointer(pointer pta.Node) Explanation {
	if e.origins == nil {
		e.origins = report.NewTracer(e.Result).Origins()
	}
	origin, isKnown := e.origins[pointer]
	switch {
	case !isKnown || origin.At == ir.Pos{}:
		return Explanation{Reason: "a pointer is of unknown origin"}
	case origin.Text == "":
		return e.escape(origin.Holder)
	case origin.IsParameter:
		return Explanation{origin.At.FileLine(), origin.Text + " with any pointer", outsideHelp(e.Result, "this function")}
	}
	return Explanation{Position: origin.At.FileLine(), Reason: "a pointer is of unknown origin: " + origin.Text}
}

// Blocker is a cause, with the rewrites that it stands in the way of.
type Blocker struct {
	Explanation
	Rewrites int `json:"rewrites"`
	// Depth is the greatest loop depth among them, and Example the position of one at that depth.
	Depth   int    `json:"loop_depth"`
	Example string `json:"example"`

	weight int
}

const (
	blockersShown = 5
	// A rewrite counts loopWeight times as much for each loop around it, up to maxWeighedDepth.
	loopWeight, maxWeighedDepth = 4, 4
)

// findBlockers returns the causes that block the most rewrites in the deepest loops.
func findBlockers(r *pta.Result, remarks []optimize.Remark) []Blocker {
	explainer := &Explainer{Result: r}
	found := map[Explanation]Blocker{}
	for _, miss := range remarks {
		// No fact about pointers would part two accesses through the same one.
		if miss.Cause.Kind == 0 || miss.Cause.Kind == aliasoracle.SamePointer {
			continue
		}
		why := explainer.Explain(miss.Cause)
		b := found[why]
		if b.Rewrites == 0 || miss.Depth > b.Depth {
			b.Explanation = why
			b.Depth = miss.Depth
			b.Example = miss.Pos.FileLine()
		}
		b.Rewrites++
		weight := 1
		for range min(miss.Depth, maxWeighedDepth) {
			weight *= loopWeight
		}
		b.weight += weight
		found[why] = b
	}
	list := slices.SortedFunc(maps.Values(found), func(a, b Blocker) int { return cmp.Or(b.weight-a.weight, cmp.Compare(a.String(), b.String())) })
	return list[:min(len(list), blockersShown)]
}
