package statistics

import (
	"cmp"
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Loss is a source line at which the analysis loses track of memory.
type Loss struct {
	Position string `json:"position"`
	// Effect is "escape" or "widen".
	Effect string `json:"effect"`
	// Objects counts variables, functions and allocation sites, of which Example names one.
	Objects int    `json:"objects"`
	Example string `json:"example"`
	Reason  string `json:"reason"`
	Help    string `json:"help"`
}

// lossesShown is how many lines are listed for each effect.
const lossesShown = 4

// lossTable holds the objects behind each loss, which has no count or example yet.
type lossTable map[Loss]map[pta.Origin]pta.ObjID

func (t lossTable) add(r *pta.Result, loss Loss, id pta.ObjID) {
	o := r.Objects[id]
	isPredefined := o.Source != nil && o.Source.Pos.File() == "<builtin>"
	if o.Kind == pta.Text || o.Kind == pta.Library || isPredefined {
		return
	}
	if t[loss] == nil {
		t[loss] = map[pta.Origin]pta.ObjID{}
	}
	if _, ok := t[loss][o.Origin()]; !ok {
		t[loss][o.Origin()] = id
	}
}

func (t lossTable) worst(r *pta.Result) []Loss {
	var list []Loss
	for loss, objects := range t {
		loss.Objects, loss.Example = len(objects), r.Name(slices.Min(slices.Collect(maps.Values(objects))))
		list = append(list, loss)
	}
	slices.SortFunc(list, func(a, b Loss) int {
		return cmp.Or(b.Objects-a.Objects, cmp.Compare(a.Position, b.Position), cmp.Compare(a.Reason, b.Reason))
	})
	return list[:min(len(list), lossesShown)]
}

// findLosses returns the lines that make the most objects escape, then those that widen the most.
func findLosses(r *pta.Result) []Loss {
	escapes, explainer := lossTable{}, &Explainer{Result: r}
	for id := range r.Leaks {
		if r.Escaped[id] {
			how := explainer.howEscaped(id)
			escapes.add(r, Loss{Position: cmp.Or(how.Position, "the program"), Effect: "escape", Reason: how.Reason, Help: how.Help}, id)
		}
	}
	return append(escapes.worst(r), widenings(r).worst(r)...)
}

func explain(r *pta.Result, leak pta.Leak) (reason, help string) {
	const types = "keep numbers and pointers in separate members; if they are, -pta-assume=strict-aliasing,member-bounds may tell them apart"
	switch at := leak.At; {
	case at == nil && r.World.Open:
		return "outside code can name it", "make it static, or give -pta-world=closed and -pta-entry"
	case at == nil:
		return "code that levcc does not see can name it", "define it in C, and hide or keep fewer functions"
	case leak.Op == pta.Store:
		return "a pointer is stored through one of unknown origin", "mend the lines that make other memory escape; this follows from them"
	case leak.Op == pta.Load && at.Op == ir.OpCall:
		return at.Args[0].String() + " reads memory that may hold pointers as bytes", types
	case leak.Op == pta.Load:
		return "memory that may hold pointers is read as a number", types
	case at.Op == ir.OpConvert:
		return "a pointer is converted to a number", "keep it a pointer, and subtract pointers to get an offset"
	case at.Op == ir.OpPtrDiff:
		return "a distance that may lie between two objects is used as an index", "subtract only pointers into one array, and rebase as fresh + (p - old)"
	case at.Op != ir.OpCall:
		return "a pointer is used as a number", types
	case leak.Op == pta.Shift:
		return at.Sig.Allocator.Name + " is given a block that no named allocator has made", "name its allocator in -pta-allocator too"
	case at.Callee() == nil:
		return "a pointer is passed through a function pointer of unknown origin", "call the function directly, or mend what makes the function pointer's holder escape"
	case at.Callee().Body() != nil:
		return "the call and " + at.Callee().Name + " disagree about what is a pointer, or it may be replaced", "give it one prototype, and no weak definition"
	case r.World.Models.Of(at) != nil:
		return at.Callee().Name + " may print an address", "use a literal format, without %p"
	}
	return "a pointer is passed to " + leak.At.Callee().Name + ", which may keep it", "compile its source with the program, or pass it a copy that holds no pointers"
}

// widenings finds the indexes after which a pointer may be at any byte, or at any of
// several members, of an object that is used as a struct.
func widenings(r *pta.Result) lossTable {
	type move struct {
		set  *pta.Set
		step pta.Step
	}
	table := lossTable{}
	structs := structObjects(r)
	widened := map[move][]pta.ObjID{}
	for _, p := range r.Procs {
		for _, s := range p.Stmts {
			if s.Op != pta.Shift || s.At.Op != ir.OpIndex || s.Step.N > r.IR.Target.PtrSize {
				continue
			}
			key := move{r.Sets[s.Src], s.Step}
			ids, ok := widened[key]
			if !ok {
				for l := range key.set.All() {
					if from := r.Region(l); structs[from.Obj] && from.Period == 0 && r.Region(r.Move(l, s.Step)).Period > 0 {
						ids = append(ids, from.Obj)
					}
				}
				widened[key] = ids
			}
			for _, id := range ids {
				table.add(r, Loss{
					Position: s.At.Pos.FileLine(), Effect: "widen", Reason: "an index may take this pointer to any member of a struct",
					Help: "subscript the member array itself, allocate arrays apart from structs, or give -pta-assume=member-bounds",
				}, id)
			}
		}
	}
	return table
}

// structObjects marks the objects in which some member is selected.
func structObjects(r *pta.Result) []bool {
	structs, seen := make([]bool, len(r.Objects)), map[*pta.Set]bool{}
	for _, p := range r.Procs {
		for _, s := range p.Stmts {
			if set := r.Sets[s.Src]; s.Op == pta.Shift && s.At.Op == ir.OpField && s.At.Type != nil && !seen[set] {
				seen[set] = true
				for l := range set.All() {
					structs[r.ObjectOf(l)] = true
				}
			}
		}
	}
	return structs
}
