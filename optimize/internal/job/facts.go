package job

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// Frequencies are the expected runs of a block per call of its function.
const (
	Cold = 0.02
	Warm = 0.2
	Hot  = 1.5
)

// Facts is what is known of a function in one state. Each fact is computed when it is first needed.
type Facts struct {
	job       *Job
	dom       *ir.DomTree
	loops     *ir.LoopNest
	frequency []float64
	cyclic    []bool
	view      *aliasoracle.View
	memory    *aliasoracle.Memory
}

// Facts returns those of the function as it now is.
func (j *Job) Facts() *Facts {
	if j.facts == nil {
		j.facts = &Facts{job: j}
	}
	return j.facts
}

// Dominators returns the dominator tree.
func (f *Facts) Dominators() *ir.DomTree {
	if f.dom == nil {
		f.dom = f.job.Func.Dominators()
	}
	return f.dom
}

// Loops returns the loop nest.
func (f *Facts) Loops() *ir.LoopNest {
	if f.loops == nil {
		f.loops = f.Dominators().FindLoops()
	}
	return f.loops
}

// IsCyclic reports whether b can run twice in one call.
func (f *Facts) IsCyclic(b *ir.Block) bool {
	if f.cyclic == nil {
		f.cyclic = f.job.Func.Cyclic()
	}
	return f.cyclic[b.ID]
}

// Frequency guesses how often b runs in one call.
func (f *Facts) Frequency(b *ir.Block) float64 {
	if f.frequency == nil {
		f.frequency = f.Dominators().Frequencies(f.Loops())
	}
	return f.frequency[b.ID]
}

// EdgeFrequency guesses how often the edge between two blocks is taken.
func (f *Facts) EdgeFrequency(from, to *ir.Block) float64 {
	if len(to.Preds) == 1 {
		return f.Frequency(to)
	}
	// What does not go to a block with one predecessor is left for the joins.
	left := f.Frequency(from)
	joins := 0
	for _, s := range from.Succs {
		if len(s.Preds) == 1 {
			left -= f.Frequency(s)
		} else {
			joins++
		}
	}
	isRare := func(s *ir.Block) bool { return f.Frequency(s) < left/float64(joins) }
	switch {
	case joins == 1 || !slices.ContainsFunc(from.Succs, isRare):
		return max(left, 0) / float64(joins)
	case isRare(to):
		// So is the exit of a loop.
		return f.Frequency(to)
	}
	return left
}

// View returns the oracle's answers about the function. There are none before the analysis.
func (f *Facts) View() *aliasoracle.View {
	j := f.job
	if f.view == nil {
		f.view = j.run.Oracle.For(j.Func, j.pass)
		f.view.Disregard(j.obstacle())
	}
	f.view.Serve(j.pass)
	return f.view
}

// Memory returns the function's memory SSA.
func (f *Facts) Memory() *aliasoracle.Memory {
	view := f.View()
	if f.memory == nil {
		f.memory = view.Memory(f.Dominators())
		f.job.check(f.memory.Form().Verify)
	}
	return f.memory
}
