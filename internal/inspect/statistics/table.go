package statistics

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
)

// Rows returns the statistics as labels and texts.
func (s *Figures) Rows() [][2]string {
	var rows [][2]string
	row := func(label, text string) { rows = append(rows, [2]string{label, text}) }
	row("mode", fmt.Sprintf("%s, heap %s, %s world", s.Mode, s.Heap.Model, cmp.Or(s.World, "any")))
	for _, b := range s.Blockers {
		row("blocker", b.String())
		row("  stops", fmt.Sprintf("%d rewrites, to loop depth %d, as at %s", b.Rewrites, b.Depth, b.Example))
		if b.Help != "" {
			row("  to mend", b.Help)
		}
	}
	for _, u := range s.Units.Skipped {
		row("unit skipped", u.Reason)
	}
	for _, use := range s.GoUses {
		row("used by Go", fmt.Sprintf("%s: %s, as %s", use.Position, use.Name, use.GoName))
	}
	row("functions", fmt.Sprintf("%d: %d optimized, %d skipped", s.Functions.Total, s.Functions.Optimized, s.Functions.Skipped))
	for _, f := range s.Functions.Skips {
		row("  skipped", fmt.Sprintf("%s: %s: %s", f.Position, f.Name, f.Reason))
	}
	q := s.Queries
	row("queries", fmt.Sprintf("%d: %d no, %d may, %d must", q.Total, q.No, q.May, q.Must))
	row("  no by", describeEarned(q.NoBy))
	row("  not asked", describeEarned(q.Unasked))
	row("rewrites", fmt.Sprintf("%d: %d loads removed, %d stores removed", s.Rewrites.Total, s.Rewrites.LoadsRemoved, s.Rewrites.StoresRemoved))
	var passes []string
	for _, name := range slices.Sorted(maps.Keys(s.Rewrites.ByPass)) {
		passes = append(passes, fmt.Sprintf("%s %d", name, s.Rewrites.ByPass[name]))
	}
	if len(passes) > 0 {
		row("  by pass", strings.Join(passes, ", "))
	}
	rows = append(rows, s.ByFunction.rows()...)
	if p := s.Pointers; p != nil {
		row("dereferences", fmt.Sprintf("%d: %d unknown, %.1f targets on average", p.Dereferences, p.Unknown, p.MeanSetSize))
		row("objects", fmt.Sprintf("%d: %d escaped, %d widened", p.Objects, p.Escaped, p.Widened))
		if len(p.Allocators) > 0 {
			row("  allocators", strings.Join(p.Allocators, ", "))
		}
		for _, handle := range p.Handles {
			row("  handle", handle.describe())
		}
		for _, loss := range p.Losses {
			row("  "+loss.Effect, fmt.Sprintf("%s: %d, such as %s: %s", loss.Position, loss.Objects, loss.Example, loss.Reason))
			if loss.Help != "" {
				row("    to mend", loss.Help)
			}
		}
		row("heap", fmt.Sprintf("%d objects, %d of them clones, %d iterations", s.Heap.Objects, s.Heap.Clones, s.Heap.Iterations))
	}
	if h := s.Heap; h.PromotionLimit > 0 {
		row("  contexts", fmt.Sprintf("%d copies of callees; %d functions promote more than %d statements", h.Copies, h.OverLimit, h.PromotionLimit))
	}
	for k, r := range s.Heap.Rounds {
		row(fmt.Sprintf("  k=%d", k), fmt.Sprintf("%d queries open, %d disproved, %d given up, %d objects cloned, %d ms", r.Open, r.Disproved, r.Answered-r.Disproved, r.Cloned, r.Time))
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
	for _, suggestion := range s.Suggestions {
		row("try", suggestion.Flag+", if "+suggestion.Promise)
	}
	t := s.Time
	row("time (ms)", fmt.Sprintf("frontend %d, analysis %d, optimize %d, emit %d, ccgo %d", t.Frontend, t.Analysis, t.Optimize, t.Emit, t.Ccgo))
	return rows
}

func describeEarned(e aliasoracle.Earned) string {
	return fmt.Sprintf("%d local rules, %d points-to sets, %d heap clones, %d flow, %d context", e.Local, e.PointsTo, e.HeapClone, e.Flow, e.Context)
}

func (t HandleType) describe() string {
	switch {
	case t.Sealed:
		return t.Name + " is sealed"
	case t.Position == "":
		return t.Name + " escapes: " + t.Reason
	}
	return fmt.Sprintf("%s escapes, as used at %s: %s", t.Name, t.Position, t.Reason)
}

// WriteTable writes the statistics for people.
func (s *Figures) WriteTable(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range s.Rows() {
		if _, err := fmt.Fprintf(table, "%s\t%s\n", row[0], row[1]); err != nil {
			return err
		}
	}
	return table.Flush()
}

// WriteJSON writes the figures of one mode, or a list of them, to a file.
func WriteJSON[T *Figures | []Comparison](file string, figures T) error {
	data, err := json.MarshalIndent(figures, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(file, append(data, '\n'), 0o644)
}
