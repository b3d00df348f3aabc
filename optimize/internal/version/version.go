package version

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxVersionedSize bounds a loop times the number of copies that it may get.
const maxVersionedSize = 900

// Versioner is the pass.
type Versioner struct{ budget job.Budget }

// New returns the pass for one program.
func New() *Versioner { return &Versioner{job.Budget{Percent: 5, Allowance: 6000}} }

// versioning is a loop whose tests are in place, and whose plain copy is still to be made.
type versioning struct {
	*plan
	// fallback leads to the header when a test before the loop fails.
	fallback *ir.Block
	// checks holds the tests in the loop, each at the end of a block that goes on to its store.
	checks []*ir.Value
	// variables holds the address of the variable for each field, and firstLoads what fills it.
	variables, firstLoads map[*field]*ir.Value
}

// Run is the pass on one function.
func (p *Versioner) Run(j *job.Job) {
	if j.Func.ReturnsTwice || !storesInCycle(j) {
		return
	}
	// done holds the headers of the copies. A loop inside a fast one may know more fields.
	done := map[*ir.Block]bool{}
	chosen := p.versionOnce(j, done)
	if !j.Confirms() && slices.ContainsFunc(chosen, func(v *versioning) bool { return !v.Innermost }) {
		j.Tidy()
		p.versionOnce(j, done)
	}
}

func storesInCycle(j *job.Job) bool {
	return slices.ContainsFunc(j.Func.Blocks, func(b *ir.Block) bool {
		return j.Facts().IsCyclic(b) && slices.ContainsFunc(b.Values, (*ir.Value).IsPlainWrite)
	})
}

// versionOnce returns the loops that it has copied.
func (p *Versioner) versionOnce(j *job.Job, done map[*ir.Block]bool) []*versioning {
	if !j.PrepareLoops() {
		return nil
	}
	var chosen []*versioning
	for _, plan := range bestPlans(j, done) {
		if !p.budget.Allows(j, plan.growth()) {
			j.Miss(plan.fields[0].loads[0], nil, "a copy of its loop would exceed the limit on growth")
		} else if j.Allow(plan.Latches()[0].Pos, plan.describe()) {
			p.budget.Spend(plan.growth())
			chosen = append(chosen, &versioning{plan: plan})
		}
	}
	if len(chosen) == 0 {
		return nil
	}
	for _, v := range chosen {
		v.addGuards()
	}
	// The guards have added blocks to the loops.
	j.Reshape()
	nest := j.Facts().Loops()
	var blocks []*ir.Block
	for _, v := range chosen {
		blocks = append(blocks, nest.Of(v.Header).Blocks...)
	}
	edit.Isolate(j.Func, blocks)
	for _, v := range chosen {
		for _, twin := range v.addPlainCopy(nest) {
			done[twin] = true
		}
		v.useVariables(edit.Exits(nest.Of(v.Header)))
		done[v.Header] = true
	}
	j.Promote()
	return chosen
}

// addPlainCopy leads every failed test into a copy of the loop, and returns the new blocks.
func (v *versioning) addPlainCopy(nest *ir.LoopNest) []*ir.Block {
	plain := edit.CopyLoopFor(nest.Of(v.Header), v.fallback)
	// The copies are made while the checks are still jumps, so they have none.
	failures := make([]*ir.Block, len(v.checks))
	for i, check := range v.checks {
		failures[i] = plain.Of(check.Block.Succs[0], nest.Of(check.Block))
	}
	for i, check := range v.checks {
		check.Block.Exit = ir.If
		check.Block.Control = check
		check.Block.AddEdge(failures[i])
	}
	return plain.Blocks()
}

// bestPlans picks, in each nest, the loops whose copies gain most.
func bestPlans(j *job.Job, done map[*ir.Block]bool) []*plan {
	within := map[*ir.Loop][]*plan{}
	for _, loop := range j.Facts().Loops().Loops {
		best, gain := within[loop], 0.0
		for _, inner := range best {
			gain += inner.gain
		}
		if !done[loop.Header] {
			if p := newPlan(j, loop); p != nil && p.gain > gain {
				best = []*plan{p}
			}
		}
		within[loop.Parent] = append(within[loop.Parent], best...)
	}
	return within[nil]
}

func (p *plan) describe() string {
	var fields, others []string
	for _, f := range p.fields {
		fields = append(fields, ir.Describe(f.loads[0].Args[0]))
	}
	where := "before it"
	for _, h := range p.hazards {
		if name := ir.Describe(h.accesses[0].Args[0]); !slices.Contains(others, name) {
			others = append(others, name)
		}
		if h.shape.isTestedInLoop() {
			where = "before it and in it"
		}
	}
	return fmt.Sprintf("copied the loop to keep %s in variables, with tests %s that %s miss them",
		strings.Join(fields, ", "), where, strings.Join(others, ", "))
}

// growth is the size of the plain copies: one, and the rest of an iteration for each
// loop around a test.
func (p *plan) growth() int {
	copies := 1
	for _, h := range p.hazards {
		if h.shape.isTestedInLoop() {
			copies = max(copies, 2+p.Facts.Loops().Depth(h.accesses[0].Block)-p.Depth)
		}
	}
	return copies * p.Size()
}

// useVariables turns the loop's own blocks into the fast copy, which ends on those edges.
func (v *versioning) useVariables(exits []edit.Edge) {
	for _, field := range v.fields {
		variable := v.variables[field]
		for _, load := range field.loads {
			v.job.ReplaceLoad(load, edit.Before(load).Op(ir.OpLoad, load.Kind, variable))
		}
		for _, store := range field.stores {
			edit.Before(store).Op(ir.OpStore, ir.Void, variable, store.Args[1])
		}
		if field.sunk {
			v.sink(field, exits)
		}
	}
	edit.PlaceOnEdges(exits)
}

func (v *versioning) sink(field *field, exits []edit.Edge) {
	f := v.job.Func
	for i := range exits {
		store := f.Clone(field.stores[0])
		content := f.NewValue(ir.OpLoad, store.AccessKind(), store.Pos, v.variables[field])
		store.Args = []*ir.Value{v.firstLoads[field].Args[0], content}
		store.Speculative = true
		exits[i].Values = append(exits[i].Values, content, store)
	}
	for _, store := range field.stores {
		store.Remove()
	}
}
