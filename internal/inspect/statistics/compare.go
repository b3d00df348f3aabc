package statistics

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"text/tabwriter"

	"github.com/levcc/levcc/aliasoracle"
)

// Comparison is one mode's row of levcc analyze -pta=a,b.
type Comparison struct {
	Figures
	// Fixed is the answers to the queries that the optimizer asks under basic.
	Fixed aliasoracle.Counts `json:"fixed_queries"`
	// Memory is what the analysis holds once it has finished.
	Memory float64 `json:"memory_mb"`
}

// LiveMegabytes returns the memory that the process holds.
func LiveMegabytes() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc) / (1 << 20)
}

// WriteComparison writes a table with a row for each mode.
func WriteComparison(out io.Writer, rows []Comparison) error {
	var text strings.Builder
	text.WriteString("mode\tqueries\tno-alias\tmean set\tone target\tloads removed\tstores removed\trewrites\ttime ms\tmemory MB\tfallbacks\t\n")
	for _, r := range rows {
		size, single := "-", "-"
		if p := r.Pointers; p != nil {
			size, single = fmt.Sprintf("%.1f", p.MeanSetSize), fmt.Sprintf("%d/%d", p.SingleTarget, p.IndirectCalls)
		}
		fmt.Fprintf(&text, "%s\t%d\t%.1f%%\t%s\t%s\t%d\t%d\t%d\t%d\t%.0f\t%d\t\n", r.Mode, r.Fixed.Total, percent(r.Fixed.No, r.Fixed.Total),
			size, single, r.Rewrites.LoadsRemoved, r.Rewrites.StoresRemoved, r.Rewrites.Total, r.Time.Analysis, r.Memory, len(r.Fallbacks))
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	if _, err := table.Write([]byte(text.String())); err != nil {
		return err
	}
	return table.Flush()
}
