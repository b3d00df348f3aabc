package pass

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/internal/pta/sfs"
	"github.com/levcc/levcc/optimize"
)

// statistics is -pta-stats. Its JSON keys are a promise to users.
type statistics struct {
	Mode  aliasoracle.Mode `json:"mode"`
	World string           `json:"world,omitempty"`
	Units struct {
		Total   int       `json:"total"`
		Read    int       `json:"read"`
		Skipped []skipped `json:"skipped,omitempty"`
	} `json:"units"`
	Queries struct {
		aliasoracle.Counts
		ByPass map[string]*aliasoracle.Counts `json:"by_pass,omitempty"`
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
		Skips     []skipped `json:"skips"`
	} `json:"functions"`
	Heap      heapStatistics `json:"heap"`
	Pointers  *precision     `json:"pointers,omitempty"`
	LevPA     *levpa.Stats   `json:"levpa,omitempty"`
	SFS       *sfs.Stats     `json:"sfs,omitempty"`
	Merging   *merging       `json:"eagermerge,omitempty"`
	Fallbacks []pta.Fallback `json:"fallbacks"`
	Time      struct {
		Frontend int64 `json:"frontend"`
		Analysis int64 `json:"analysis"`
		Optimize int64 `json:"optimize"`
		Emit     int64 `json:"emit"`
		Ccgo     int64 `json:"ccgo"`
	} `json:"time_ms"`
}

type skipped struct {
	Name     string `json:"name"`
	Position string `json:"position,omitempty"`
	Reason   string `json:"reason"`
}

type heapStatistics struct {
	Model      quda.Model   `json:"model"`
	Objects    int          `json:"objects"`
	Clones     int          `json:"clones"`
	Iterations int          `json:"iterations"`
	Rounds     []cloneRound `json:"rounds,omitempty"`
	quda.Stats
}

type cloneRound struct {
	Open     int   `json:"queries_open"`
	Answered int   `json:"queries_answered"`
	Cloned   int   `json:"objects_cloned"`
	Time     int64 `json:"time_ms"`
}

type merging struct {
	Merges int `json:"merges"`
	Splits int `json:"splits"`
	// Loss is the paper's measure: the share of pairs beyond Andersen's.
	Loss *float64 `json:"precision_loss_percent,omitempty"`
}

func (s *statistics) record(p *program, a *analysis, report *optimize.Report) {
	s.World = map[bool]string{false: "closed", true: "open"}[p.world.Open]
	s.Units.Read, s.Units.Total = len(p.Units), len(p.Units)+len(s.Units.Skipped)
	s.Queries.Counts, s.Queries.ByPass = a.oracle.Log.Counts, a.oracle.Log.ByPass
	if r := &s.Rewrites; report != nil {
		r.Total, r.LoadsRemoved, r.StoresRemoved, r.ByPass = report.Total, report.LoadsRemoved, report.StoresRemoved, report.ByPass
	}
	for _, f := range p.Funcs {
		if f.Expanded {
			continue
		}
		if s.Functions.Total++; f.Keep == "" {
			s.Functions.Optimized++
		} else {
			s.Functions.Skips = append(s.Functions.Skips, skipped{f.Name, f.Pos.FileLine(), f.Keep})
		}
	}
	s.Functions.Skipped = len(s.Functions.Skips)
	oracle := a.oracle
	if oracle.Result == nil {
		return
	}
	s.Fallbacks, s.SFS, s.Pointers = oracle.Result.Fallbacks, oracle.SFS, measure(oracle)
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

// discard notes that the optimized program was not used after all.
func (s *statistics) discard(why pta.Fallback) {
	s.Fallbacks = append(s.Fallbacks, why)
	s.Functions.Optimized, s.Functions.Skipped = 0, s.Functions.Total
	s.Rewrites.Total, s.Rewrites.LoadsRemoved, s.Rewrites.StoresRemoved, s.Rewrites.ByPass = 0, 0, 0, nil
}

// complete sets the mode, and makes the lists appear in JSON even when empty.
func (s *statistics) complete(mode aliasoracle.Mode, heap quda.Model) {
	s.Mode, s.Heap.Model = mode, heap
	s.Fallbacks, s.Functions.Skips = append([]pta.Fallback{}, s.Fallbacks...), append([]skipped{}, s.Functions.Skips...)
}

func (b *build) writeStatistics() error {
	s := &b.stats
	s.complete(b.options.mode(), b.options.heapModel(b.options.mode()))
	b.progress.show("")
	switch {
	case !b.options.stats:
		return nil
	case b.options.statsFile == "":
		return s.writeTable(b.stderr)
	}
	data, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(b.options.statsFile, append(data, '\n'), 0o644)
}

// rows returns the statistics as labels and texts.
func (s *statistics) rows() [][2]string {
	var rows [][2]string
	row := func(label, text string) { rows = append(rows, [2]string{label, text}) }
	row("mode", fmt.Sprintf("%s, heap %s, %s world", s.Mode, s.Heap.Model, cmp.Or(s.World, "any")))
	for _, u := range s.Units.Skipped {
		row("unit skipped", u.Reason)
	}
	row("functions", fmt.Sprintf("%d: %d optimized, %d skipped", s.Functions.Total, s.Functions.Optimized, s.Functions.Skipped))
	for _, f := range s.Functions.Skips {
		row("  skipped", fmt.Sprintf("%s: %s: %s", f.Position, f.Name, f.Reason))
	}
	q := s.Queries
	row("queries", fmt.Sprintf("%d: %d no, %d may, %d must", q.Total, q.No, q.May, q.Must))
	row("rewrites", fmt.Sprintf("%d: %d loads removed, %d stores removed", s.Rewrites.Total, s.Rewrites.LoadsRemoved, s.Rewrites.StoresRemoved))
	var passes []string
	for _, name := range slices.Sorted(maps.Keys(s.Rewrites.ByPass)) {
		passes = append(passes, fmt.Sprintf("%s %d", name, s.Rewrites.ByPass[name]))
	}
	if len(passes) > 0 {
		row("  by pass", strings.Join(passes, ", "))
	}
	if p := s.Pointers; p != nil {
		row("dereferences", fmt.Sprintf("%d: %d unknown, %.1f targets on average", p.Dereferences, p.Unknown, p.MeanSetSize))
		row("objects", fmt.Sprintf("%d: %d escaped, %d widened", p.Objects, p.Escaped, p.Widened))
		row("heap", fmt.Sprintf("%d objects, %d of them clones, %d iterations", s.Heap.Objects, s.Heap.Clones, s.Heap.Iterations))
	}
	if h := s.Heap; h.PromotionLimit > 0 {
		row("  contexts", fmt.Sprintf("%d copies of callees; %d functions promote more than %d statements", h.Copies, h.OverLimit, h.PromotionLimit))
	}
	for k, r := range s.Heap.Rounds {
		row(fmt.Sprintf("  k=%d", k), fmt.Sprintf("%d queries open, %d answered, %d objects cloned, %d ms", r.Open, r.Answered, r.Cloned, r.Time))
	}
	if l := s.LevPA; l != nil {
		row("levpa", fmt.Sprintf("%d levels, %d cells, %d spaces, %d μ/χ (%d pruned), %d atoms", l.Levels, l.Cells, l.Spaces, l.Annotations, l.Pruned, l.Atoms))
	}
	if f := s.SFS; f != nil {
		row("sfs", fmt.Sprintf("%d cells in %d classes, %d μ/χ", f.Cells, f.Classes, f.Annotations))
	}
	if m := s.Merging; m != nil {
		row("merging", fmt.Sprintf("%d merges, %d splits", m.Merges, m.Splits))
		if m.Loss != nil {
			row("  precision lost", fmt.Sprintf("%.2f%%", *m.Loss))
		}
	}
	for _, f := range s.Fallbacks {
		row("fallback", fmt.Sprintf("%s to %s for %s: %s", f.Analysis, f.To, f.Scope, f.Reason))
	}
	if len(s.Fallbacks) == 0 {
		row("fallbacks", "none")
	}
	t := s.Time
	row("time (ms)", fmt.Sprintf("frontend %d, analysis %d, optimize %d, emit %d, ccgo %d", t.Frontend, t.Analysis, t.Optimize, t.Emit, t.Ccgo))
	return rows
}

func (s *statistics) writeTable(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range s.rows() {
		if _, err := fmt.Fprintf(table, "%s\t%s\n", row[0], row[1]); err != nil {
			return err
		}
	}
	return table.Flush()
}
