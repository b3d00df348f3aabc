package pass

// This file is levcc analyze -pta-lost. It optimizes the program again with one kind of fact switched off at a time.

import (
	"errors"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/optimize"
)

// setting is an analysis with a heap model.
type setting struct {
	mode aliasoracle.Mode
	heap quda.Model
}

func (b *build) reportLost() error {
	if len(b.options.modes) > 1 || b.options.mode() != aliasoracle.LevPA {
		return errors.New("-pta-lost takes -pta=levpa apart, and no other mode")
	}
	heap := b.options.heapModel(aliasoracle.LevPA)
	full, insensitive := setting{aliasoracle.LevPA, heap}, setting{aliasoracle.Andersen, heap}
	sites, flow := setting{aliasoracle.LevPA, quda.Site}, setting{aliasoracle.SFS, heap}
	made := map[setting][]optimize.Remark{}
	// The full analysis comes last, and leaves its statistics.
	for _, s := range []setting{sites, insensitive, flow, full} {
		remarks, err := b.rewritesUnder(s)
		if err != nil {
			return err
		}
		made[s] = remarks
	}
	b.stats.Lost = []statistics.Lost{
		statistics.Compare("clones", made[full], made[sites]),
		// LevPA cannot have contexts without flow, so flow is judged where there are none.
		statistics.Compare("flow", made[flow], made[insensitive]),
		statistics.Compare("contexts", made[full], made[flow]),
	}
	if err := b.writeStatistics(); err != nil {
		return err
	}
	return statistics.WriteLost(b.stdout, b.stats.Lost, b.options.funcs.MatchString)
}

func (b *build) rewritesUnder(s setting) ([]optimize.Remark, error) {
	b.stats = statistics.Figures{}
	b.options.heap = s.heap
	p, err := b.loadForAnalysis()
	if err != nil {
		return nil, err
	}
	optimizer := b.newOptimizer(p)
	optimizer.Prepare()
	b.inlineEarly(optimizer)
	a := b.analyze(p, s.mode, optimizer.Rehearse)
	if b.options.stats && s.mode == aliasoracle.LevPA {
		a.oracle.Explain()
	}
	report := optimizer.Finish(a.oracle)
	b.stats.Record(p.Program, p.world.Open, a.oracle, report)
	return report.Remarks, firstLoss(p)
}
