// Package statistics gathers what -pta-stats reports, and writes it as a table or as JSON.
package statistics

import (
	"cmp"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/internal/pta/sfs"
	"github.com/levcc/levcc/optimize"
)

// Figures is -pta-stats. Its JSON keys are a promise to users.
type Figures struct {
	Mode  aliasoracle.Mode `json:"mode"`
	World string           `json:"world,omitempty"`
	Units struct {
		Total   int       `json:"total"`
		Read    int       `json:"read"`
		Skipped []Skipped `json:"skipped,omitempty"`
	} `json:"units"`
	GoUses  []GoUse `json:"go_uses,omitempty"`
	Queries struct {
		aliasoracle.Counts
		ByPass map[string]*aliasoracle.Counts `json:"by_pass,omitempty"`
		NoBy   aliasoracle.Earned             `json:"no_by"`
		// Unasked is the answers that memory SSA gave without a query. They are not among the others.
		Unasked aliasoracle.Earned `json:"unasked"`
	} `json:"queries"`
	Rewrites struct {
		Total         int            `json:"total"`
		LoadsRemoved  int            `json:"loads_removed"`
		StoresRemoved int            `json:"stores_removed"`
		ByPass        map[string]int `json:"by_pass,omitempty"`
	} `json:"rewrites"`
	Functions struct {
		Total     int       `json:"total"`
		Optimized int       `json:"optimized"`
		Skipped   int       `json:"skipped"`
		Skips     []Skipped `json:"skips"`
	} `json:"functions"`
	// ByFunction has the functions that -pta-func picks.
	ByFunction  ByFunction     `json:"by_function,omitempty"`
	Blockers    []Blocker      `json:"blockers,omitempty"`
	Heap        Heap           `json:"heap"`
	Pointers    *Precision     `json:"pointers,omitempty"`
	LevPA       *levpa.Stats   `json:"levpa,omitempty"`
	SFS         *sfs.Stats     `json:"sfs,omitempty"`
	Merging     *Merging       `json:"eagermerge,omitempty"`
	Fallbacks   []pta.Fallback `json:"fallbacks"`
	Suggestions []Suggestion   `json:"suggestions,omitempty"`
	Lost        []Lost         `json:"lost,omitempty"`
	Time        struct {
		Frontend int64 `json:"frontend"`
		Analysis int64 `json:"analysis"`
		Optimize int64 `json:"optimize"`
		Emit     int64 `json:"emit"`
		Ccgo     int64 `json:"ccgo"`
	} `json:"time_ms"`
}

// Skipped is a unit or function that is not optimized.
type Skipped struct {
	Name     string `json:"name"`
	Position string `json:"position,omitempty"`
	Reason   string `json:"reason"`
}

// GoUse is a C symbol that a Go file beside the output names.
type GoUse struct {
	Name     string `json:"name"`
	GoName   string `json:"go_name"`
	Position string `json:"position"`
}

// Heap describes the heap model.
type Heap struct {
	Model      quda.Model   `json:"model"`
	Objects    int          `json:"objects"`
	Clones     int          `json:"clones"`
	Iterations int          `json:"iterations"`
	Rounds     []CloneRound `json:"rounds,omitempty"`
	quda.Stats
}

// CloneRound is one update of the analysis with new clones.
type CloneRound struct {
	Open int `json:"queries_open"`
	// Answered counts the queries that are settled either way, and Disproved those with "no".
	Answered  int   `json:"queries_answered"`
	Disproved int   `json:"queries_disproved"`
	Cloned    int   `json:"objects_cloned"`
	Time      int64 `json:"time_ms"`
}

// Merging describes a run of EagerMerge.
type Merging struct {
	Merges int `json:"merges"`
	Splits int `json:"splits"`
	// Loss is the paper's measure: the share of pairs beyond Andersen's.
	Loss *float64 `json:"precision_loss_percent,omitempty"`
}

// Record takes the figures of an analysis, and of the rewrites unless report is nil.
func (s *Figures) Record(p *ir.Program, open bool, oracle *aliasoracle.Oracle, report *optimize.Report) {
	s.World = "closed"
	if open {
		s.World = "open"
	}
	s.Units.Read, s.Units.Total = len(p.Units), len(p.Units)+len(s.Units.Skipped)
	s.Queries.Counts = oracle.Log.Counts
	s.Queries.ByPass = oracle.Log.ByPass
	s.Queries.NoBy = oracle.Log.Earned
	s.Queries.Unasked = oracle.Log.Unasked
	if r := &s.Rewrites; report != nil {
		r.Total = report.Total
		r.LoadsRemoved = report.LoadsRemoved
		r.StoresRemoved = report.StoresRemoved
		r.ByPass = report.ByPass
		s.Blockers = findBlockers(oracle.Result, report.Remarks)
	}
	for _, f := range p.Funcs {
		if f.Expanded && f.Keep == "" || f.Synthetic {
			continue
		}
		s.Functions.Total++
		reason := cmp.Or(f.Keep, f.Unoptimized)
		if reason == "" {
			s.Functions.Optimized++
		} else {
			s.Functions.Skips = append(s.Functions.Skips, Skipped{f.Name, f.Pos.FileLine(), reason})
		}
	}
	s.Functions.Skipped = len(s.Functions.Skips)
	if oracle.Result == nil {
		return
	}
	s.Fallbacks = oracle.Result.Fallbacks
	s.SFS = oracle.SFS
	s.Pointers = measure(oracle)
	for _, o := range oracle.Result.Objects {
		if o.Kind == pta.Heap {
			s.Heap.Objects, s.Heap.Clones = s.Heap.Objects+1, s.Heap.Clones+min(len(o.Path), 1)
		}
	}
	if oracle.Cloning != nil {
		s.Heap.Stats = oracle.Cloning.Stats
	}
	if oracle.LevPA != nil {
		// A copy, so that the analysis can be freed before ccgo runs.
		s.LevPA = new(oracle.LevPA.Stats)
	}
}

// Discard notes that the optimized program was not used after all.
func (s *Figures) Discard(why pta.Fallback) {
	s.Fallbacks = append(s.Fallbacks, why)
	s.Functions.Optimized, s.Functions.Skipped = 0, s.Functions.Total
	s.Rewrites.Total = 0
	s.Rewrites.LoadsRemoved = 0
	s.Rewrites.StoresRemoved = 0
	s.Rewrites.ByPass = nil
}

// Complete sets the mode, and makes the lists appear in JSON even when empty.
func (s *Figures) Complete(mode aliasoracle.Mode, heap quda.Model) {
	s.Mode, s.Heap.Model = mode, heap
	s.Fallbacks, s.Functions.Skips = append([]pta.Fallback{}, s.Fallbacks...), append([]Skipped{}, s.Functions.Skips...)
}
