package statistics

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

// Precision measures a points-to result.
type Precision struct {
	Objects int `json:"objects"`
	Escaped int `json:"escaped"`
	// Widened counts objects with more distinct offsets than are tracked.
	Widened int `json:"widened"`
	// Dereferences counts the loads and stores through pointers, but for those without a target, which never run.
	Dereferences int `json:"dereferences"`
	Unknown      int `json:"unknown"`
	// MeanSetSize counts objects; an unknown pointer has all escaped ones.
	MeanSetSize   float64 `json:"mean_set_size"`
	IndirectCalls int     `json:"indirect_calls"`
	SingleTarget  int     `json:"single_target_calls"`
	// The shares that no fallback and no setjmp kept from the chosen analysis.
	FullFunctions    float64 `json:"functions_in_full_percent"`
	FullDereferences float64 `json:"dereferences_in_full_percent"`
	Losses           []Loss  `json:"losses,omitempty"`
	// Allocators names the functions and hooks whose calls -pta-allocator or -pta-api vouches for.
	Allocators []string     `json:"allocators,omitempty"`
	Handles    []HandleType `json:"handles,omitempty"`
}

// HandleType tells whether the handles of one type of -pta-api stay apart from escaped memory.
type HandleType struct {
	Name   string `json:"name"`
	Sealed bool   `json:"sealed"`
	// Reason says why they do not, and Position where that shows, if at one place.
	Reason   string `json:"reason,omitempty"`
	Position string `json:"position,omitempty"`
}

// libcStream is the tag of FILE, which headers leave incomplete too.
const libcStream = "_IO_FILE"

func handleTypes(r *pta.Result) []HandleType {
	var types []HandleType
	for _, pool := range r.Pools() {
		t := HandleType{Name: pool.Type, Sealed: pool.Unsealed == "", Reason: pool.Unsealed}
		if pool.At != nil {
			t.Position = pool.At.Pos.FileLine()
		}
		if pool.Unsealed != pta.NeverMade && pool.Type != libcStream {
			types = append(types, t)
		}
	}
	return types
}

func promisedAllocators(r *pta.Result) []string {
	var names []string
	for _, c := range r.Calls {
		if c.At.Op == ir.OpCall && c.At.Sig.Allocator != nil {
			names = append(names, c.At.Sig.Allocator.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func percent(part, whole int) float64 {
	if whole == 0 {
		return 100
	}
	return 100 * float64(part) / float64(whole)
}

// objectsIn counts the distinct sites and variables of a set.
func objectsIn(r *pta.Result, set *pta.Set, escaped int) int {
	objects := map[pta.Origin]bool{}
	for l := range set.All() {
		if id := r.ObjectOf(l); !set.Unknown() || !r.Escaped[id] {
			objects[r.Objects[id].Origin()] = true
		}
	}
	if set.Unknown() {
		return len(objects) + escaped
	}
	return len(objects)
}

func measure(oracle *aliasoracle.Oracle) *Precision {
	r := oracle.Result
	p := &Precision{Objects: len(r.Objects), Widened: len(r.Widened), Losses: findLosses(r), Handles: handleTypes(r), Allocators: promisedAllocators(r)}
	escaped := map[pta.Origin]bool{}
	for id, o := range r.Objects {
		if r.Escaped[id] {
			p.Escaped++
			escaped[o.Origin()] = true
		}
	}
	sizes := map[*pta.Set]int{}
	var functions, fullFunctions, fullDereferences, targets int
	for _, proc := range r.Procs {
		if proc != r.ProcsOf(proc.Func)[0] || proc.Func.Synthetic {
			continue
		}
		before := p.Dereferences
		for _, a := range proc.Accesses {
			if a.At.Op == ir.OpCall || a.Named {
				continue
			}
			set := oracle.Accessed(aliasoracle.Access{At: a.At, Write: a.Write})
			if set == nil {
				continue
			}
			if _, ok := sizes[set]; !ok {
				sizes[set] = objectsIn(r, set, len(escaped))
			}
			p.Dereferences++
			targets += sizes[set]
			if set.Unknown() {
				p.Unknown++
			}
		}
		functions++
		if !r.Coarse[proc] {
			fullFunctions++
			fullDereferences += p.Dereferences - before
		}
		for _, c := range proc.Calls {
			if c.Direct == nil && c.Target != pta.Source && !c.Callback {
				p.IndirectCalls++
				if oracle.Callees(c.At, 1) != nil {
					p.SingleTarget++
				}
			}
		}
	}
	p.MeanSetSize = float64(targets) / float64(max(p.Dereferences, 1))
	p.FullFunctions, p.FullDereferences = percent(fullFunctions, functions), percent(fullDereferences, p.Dereferences)
	return p
}

// pairs counts the points-to pairs of a result, as the EagerMerge paper does.
func pairs(r *pta.Result) int {
	escaped := 0
	for _, is := range r.Escaped {
		if is {
			escaped++
		}
	}
	total, sizes := 0, map[*pta.Set]int{}
	for _, set := range r.Sets[pta.Sink+1:] {
		if _, ok := sizes[set]; !ok {
			sizes[set] = objectsIn(r, set, escaped)
		}
		total += sizes[set]
	}
	return total
}

// MeasureMerging describes a run of EagerMerge. With loss it solves the program
// again, exactly, to compare.
func MeasureMerging(oracle *aliasoracle.Oracle, loss bool, budget pta.Budget) *Merging {
	m := &Merging{Merges: oracle.Andersen.Merges, Splits: oracle.Andersen.Splits}
	if !loss {
		return m
	}
	if exact, _ := andersen.Solve(oracle.Result.Program, andersen.Options{}, budget.Propagation); exact != nil {
		m.Loss = new(percent(pairs(oracle.Result)-pairs(exact), max(pairs(exact), 1)))
	}
	return m
}
