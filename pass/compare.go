package pass

import (
	"encoding/json"
	"fmt"
	"runtime"
	"strings"
	"text/tabwriter"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/optimize"
)

// comparison is one mode's row of levcc analyze -pta=a,b.
type comparison struct {
	statistics
	// Fixed is the answers to the queries that the optimizer asks under basic.
	Fixed aliasoracle.Counts `json:"fixed_queries"`
	// Memory is what the analysis holds once it has finished.
	Memory float64 `json:"memory_mb"`
}

func liveMegabytes() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc) / (1 << 20)
}

// compareMode reads the program anew, since counting rewrites changes it.
func (b *build) compareMode(mode aliasoracle.Mode) (comparison, error) {
	b.stats = statistics{}
	p, err := b.loadForAnalysis(false)
	if err != nil {
		return comparison{}, err
	}
	optimize.Prepare(p.Program, p.world.Models)
	baseline := aliasoracle.New(p.Program, b.oracleConfig(p, aliasoracle.Basic))
	baseline.Log.Keep = true
	b.ask(p, baseline)

	before := liveMegabytes()
	a := b.analyze(p, mode, func(oracle *aliasoracle.Oracle) { b.ask(p, oracle) })
	row := comparison{Memory: max(0, liveMegabytes()-before), Fixed: a.oracle.Replay(baseline.Log.Queries)}
	done := b.phase("optimizing", &b.stats.Time.Optimize)
	report := optimize.Run(p.Program, a.oracle, optimize.Options{Off: b.options.off, Limit: b.options.bisect})
	done()
	b.stats.record(p, a, report)
	b.stats.complete(mode, b.options.heapModel(mode))
	row.statistics = b.stats
	return row, nil
}

func (b *build) compare() error {
	var rows []comparison
	for _, mode := range b.options.modes {
		row, err := b.compareMode(mode)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	b.progress.show("")
	if b.options.statsFile != "" {
		data, err := json.MarshalIndent(rows, "", "  ")
		if err == nil {
			err = atomicfile.Write(b.options.statsFile, append(data, '\n'), 0o644)
		}
		if err != nil {
			return err
		}
	}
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
	table := tabwriter.NewWriter(b.stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	if _, err := table.Write([]byte(text.String())); err != nil {
		return err
	}
	return table.Flush()
}
