package pass

import (
	"maps"
	"slices"
	"time"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// analysis is a finished pointer analysis.
type analysis struct {
	mode   aliasoracle.Mode
	oracle *aliasoracle.Oracle
}

// analyze runs the analysis, and clones heap objects until none of the queries
// that ask makes can gain. Only then is the oracle fit for rewrites.
func (b *build) analyze(p *program, mode aliasoracle.Mode, ask func(*aliasoracle.Oracle)) *analysis {
	defer b.phase("analyzing", &b.stats.Time.Analysis)()
	c := &cloner{ask: ask, cancelled: b.cancelled, started: time.Now()}
	c.oracle = aliasoracle.New(p.Program, b.oracleConfig(p, mode))
	c.run(mode == aliasoracle.LevPA || mode == aliasoracle.SFS)
	if result := c.oracle.Result; result != nil {
		b.stats.Heap.Iterations = max(len(c.rounds), 1)
		b.stats.Heap.Rounds = c.rounds
		if b.tamper != nil {
			b.tamper(result)
		}
	}
	if mode == aliasoracle.EagerMerge {
		b.stats.Merging = statistics.MeasureMerging(c.oracle, b.options.precision, pta.DefaultBudget(b.options.budget))
	}
	return &analysis{mode, c.oracle}
}

// cloner is the loop of figure 2 in the QUDA paper.
type cloner struct {
	oracle    *aliasoracle.Oracle
	ask       func(*aliasoracle.Oracle)
	cancelled func() error
	rounds    []statistics.CloneRound
	started   time.Time
}

// maxWaits bounds how often a function is left for after the next cloning, since that takes an update each time.
const maxWaits = 4

func (c *cloner) canClone() bool {
	return c.oracle.Cloning != nil && c.oracle.Cloning.CanClone() && c.cancelled() == nil
}

func (c *cloner) run(flowSensitive bool) {
	// An answered query lets the optimizer go on to ask others.
	var among map[*ir.Func]bool
	for asked := 0; c.canClone(); asked++ {
		_, among = c.settle(among, asked < maxWaits)
		if len(among) == 0 {
			break
		}
	}
	if c.cancelled() != nil {
		return
	}
	c.oracle.Refine()
	for flowSensitive && c.canClone() {
		if cloned, _ := c.settle(nil, false); !cloned {
			break
		}
		c.oracle.Refine()
	}
	if c.oracle.Cloning != nil {
		c.oracle.Cloning.Finish()
	}
}

// settle has the optimizer ask once, about some functions or for nil all, and clones until
// those queries are stable. It returns the functions to ask about next: those that have waited, and those in which some were disproved.
func (c *cloner) settle(among map[*ir.Func]bool, mayWait bool) (cloned bool, next map[*ir.Func]bool) {
	queries, next := c.oracle.OpenQueries(among, mayWait, c.ask)
	selection := c.oracle.Cloning.Select(deepestFirst(queries))
	if len(c.rounds) == 0 {
		c.endRound(statistics.CloneRound{Open: selection.Questions})
	}
	cloning := c.oracle.Cloning
	for levels := 1; len(selection.Objects) > 0; cloned = true {
		clones, procs := cloning.Clones(), len(cloning.Procs)
		open := selection.Questions
		c.oracle.Clone(selection.Objects, levels)
		if !cloning.Selects() {
			return true, nil
		}
		selection = cloning.Select(cloning.InCopies(selection.Open, procs))
		round := statistics.CloneRound{
			Open: selection.Questions, Answered: open - selection.Questions, Disproved: selection.Disproved, Cloned: cloning.Clones() - clones,
		}
		// A long chain of wrappers would otherwise take an update for each link.
		levels *= 2
		if round.Answered > 0 || round.Cloned == 0 {
			levels = 1
		}
		maps.Copy(next, selection.Gainers)
		c.endRound(round)
	}
	return cloned, next
}

func (c *cloner) endRound(round statistics.CloneRound) {
	round.Time = time.Since(c.started).Milliseconds()
	c.started = time.Now()
	c.rounds = append(c.rounds, round)
}

// deepestFirst orders queries by loop depth, which decides who gets the last of
// the budget.
func deepestFirst(open []pta.OpenQuery) []pta.OpenQuery {
	nests := map[*ir.Func]*ir.LoopNest{}
	depth := func(q pta.OpenQuery) int {
		block := q.A.At.Block
		if nests[block.Func] == nil {
			nests[block.Func] = block.Func.Dominators().FindLoops()
		}
		return nests[block.Func].Depth(block)
	}
	type ranked struct {
		// key goes on past the depth, to make the order the same in every run.
		key   [7]int64
		query pta.OpenQuery
	}
	list := make([]ranked, 0, len(open))
	for _, q := range open {
		key := [...]int64{-int64(depth(q)), int64(q.A.Addr), int64(q.B.Addr), q.A.Size, q.B.Size, int64(q.Kind), 0}
		if q.Call != nil {
			key[6] = 2 * int64(q.Call.ID)
		}
		if q.Kind != pta.OpenPair && q.B.Write {
			key[6]++
		}
		list = append(list, ranked{key, q})
	}
	slices.SortFunc(list, func(x, y ranked) int { return slices.Compare(x.key[:], y.key[:]) })
	var queries []pta.OpenQuery
	for _, r := range slices.CompactFunc(list, func(x, y ranked) bool { return x.key == y.key }) {
		queries = append(queries, r.query)
	}
	return queries
}
