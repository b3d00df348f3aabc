package optimize

// This pass gives a hot loop a second copy for the case that its stores miss the fields
// and bounds which it keeps loading, where the oracle cannot say so.
//
// The fast copy loads each such field once, before the loop, and keeps it in a variable.
// Every other store that may hit the field is tested: before the loop if its range is
// known there, and else where it stands. The field's own stores still go to memory, so that
// readers need no test, unless one is sure to be made and all readers can be tested before
// the loop; then it is stored where the fast copy ends.
// When a test fails, the run goes on in a plain copy from that very point.
//
// A field stays in memory if a call or a volatile access may write it, or if loading it
// early could fault or race. That includes a field found through a pointer which the
// first iteration may change before it loads it.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxVersionedSize bounds a loop times the number of copies that it may get.
	maxVersionedSize = 900
	// versionGrowthPercent and versionAllowance bound the growth of the whole program.
	versionGrowthPercent = 5
	versionAllowance     = 6000
)

// versioning is a loop whose tests are in place, and whose plain copy is still to be made.
type versioning struct {
	*versionPlan
	// fallback leads to the header when a test before the loop fails.
	fallback *ir.Block
	// checks holds the tests in the loop, each at the end of a block that goes on to its store.
	checks []*ir.Value
	// variables holds the address of the variable for each field, and firstLoads what fills it.
	variables, firstLoads map[*field]*ir.Value
}

func versionLoops(j *job) {
	// done holds the headers of the copies. A loop inside a fast one may know more fields.
	done := map[*ir.Block]bool{}
	if !j.f.ReturnsTwice && !j.onlyAsks() && storesInCycle(j.f) && versionOnce(j, done) && j.options.Confirm == nil {
		j.f.Tidy()
		versionOnce(j, done)
	}
}

func storesInCycle(f *ir.Func) bool {
	cyclic := f.Cyclic()
	return slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return cyclic[b.ID] && slices.ContainsFunc(b.Values, isTestable) })
}

func versionOnce(j *job, done map[*ir.Block]bool) (hasInnerLoops bool) {
	c := newLoopContext(j)
	if c == nil {
		return false
	}
	var chosen []*versioning
	for _, plan := range bestPlans(c, done) {
		if growth := plan.growth(); growth > j.versionBudget {
			j.miss(plan.fields[0].loads[0], nil, "a copy of its loop would exceed the limit on growth")
		} else if j.allow(plan.Latches()[0].Pos, plan.describe) {
			j.versionBudget -= growth
			chosen = append(chosen, &versioning{versionPlan: plan})
		}
	}
	if len(chosen) == 0 {
		return false
	}
	for _, v := range chosen {
		v.addTests()
	}
	nest := j.f.Dominators().FindLoops()
	var blocks []*ir.Block
	for _, v := range chosen {
		blocks = append(blocks, nest.Of(v.Header).Blocks...)
	}
	isolate(j.f, blocks)
	for _, v := range chosen {
		v.useVariables(v.addPlainCopy(nest, done))
		done[v.Header], hasInnerLoops = true, hasInnerLoops || !v.Innermost
	}
	j.f.ResolveCopies()
	j.f.Promote()
	return hasInnerLoops
}

// bestPlans picks, in each nest, the loops whose copies gain most.
func bestPlans(c *loopContext, done map[*ir.Block]bool) []*versionPlan {
	within := map[*ir.Loop][]*versionPlan{}
	for _, loop := range c.nest.Loops {
		best, gain := within[loop], 0.0
		for _, inner := range best {
			gain += inner.gain
		}
		if !done[loop.Header] {
			if plan := planVersion(c.inspect(loop)); plan != nil && plan.gain > gain {
				best = []*versionPlan{plan}
			}
		}
		within[loop.Parent] = append(within[loop.Parent], best...)
	}
	return within[nil]
}

func (p *versionPlan) describe() string {
	var fields, others []string
	for _, f := range p.fields {
		fields = append(fields, ir.Describe(f.loads[0].Args[0]))
	}
	where := "before it"
	for _, h := range p.hazards {
		if name := ir.Describe(h.accesses[0].Args[0]); !slices.Contains(others, name) {
			others = append(others, name)
		}
		if h.shape >= anchored {
			where = "before it and in it"
		}
	}
	return fmt.Sprintf("copied the loop to keep %s in variables, with tests %s that %s miss them",
		strings.Join(fields, ", "), where, strings.Join(others, ", "))
}

// growth is the size of the plain copies: one, and the rest of an iteration for each
// loop around a test.
func (p *versionPlan) growth() int {
	copies := 1
	for _, h := range p.hazards {
		if h.shape >= anchored {
			copies = max(copies, 2+p.nest.Depth(h.accesses[0].Block)-p.Depth)
		}
	}
	return copies * p.Size()
}

// plainCopy copies an isolated loop on demand. A run that enters a loop in the middle
// finishes that iteration in blocks of its own, so every loop keeps a single entry.
type plainCopy struct {
	nest   *ir.LoopNest
	root   *ir.Loop
	copies map[copyKey]*ir.Block
}

type copyKey struct {
	block *ir.Block
	// midway is the innermost loop whose iteration began in the fast copy, if any.
	midway *ir.Loop
}

// addPlainCopy returns the edges on which the fast copy ends.
func (v *versioning) addPlainCopy(nest *ir.LoopNest, done map[*ir.Block]bool) (ends []onEdge) {
	c := &plainCopy{nest: nest, root: nest.Of(v.Header), copies: map[copyKey]*ir.Block{}}
	header, edge := c.of(v.Header, nil), v.Header.PredIndex(v.fallback)
	for i, phi := range header.Phis {
		phi.Args = append(phi.Args, v.Header.Phis[i].Args[edge])
	}
	v.fallback.Redirect(v.Header, header)
	exits := make([]*ir.Block, len(v.checks))
	for i, check := range v.checks {
		exits[i] = c.of(check.Block.Succs[0], nest.Of(check.Block))
	}
	for i, check := range v.checks {
		check.Block.Exit, check.Block.Control = ir.If, check
		check.Block.AddEdge(exits[i])
	}
	for _, twin := range c.copies {
		done[twin] = true
	}
	for _, b := range c.root.Blocks {
		for _, s := range b.Succs {
			if !c.root.Contains(s) {
				ends = append(ends, onEdge{from: b, to: s})
			}
		}
	}
	return ends
}

func (c *plainCopy) of(b *ir.Block, midway *ir.Loop) *ir.Block {
	if !c.root.Contains(b) {
		return b
	}
	for midway != nil && (!midway.Contains(b) || midway.Header == b) {
		if midway = midway.Parent; midway == c.root.Parent {
			midway = nil
		}
	}
	if twin := c.copies[copyKey{b, midway}]; twin != nil {
		return twin
	}
	twin := b.Func.NewBlock()
	c.copies[copyKey{b, midway}] = twin
	values := map[*ir.Value]*ir.Value{}
	for _, phi := range b.Phis {
		values[phi] = b.Func.Clone(phi)
		values[phi].Block, values[phi].Args, twin.Phis = twin, nil, append(twin.Phis, values[phi])
	}
	copyOf := copyValues(b, twin, values)
	targets := map[*ir.Block]*ir.Block{}
	for _, s := range b.Succs {
		targets[s] = c.of(s, midway)
		twin.AddEdge(targets[s])
		for i, phi := range targets[s].Phis {
			phi.Args = append(phi.Args, copyOf(s.Phis[i].Args[s.PredIndex(b)]))
		}
	}
	for i := range twin.Cases {
		twin.Cases[i].Target = targets[twin.Cases[i].Target]
	}
	return twin
}

// useVariables turns the loop's own blocks into the fast copy.
func (v *versioning) useVariables(ends []onEdge) {
	f := v.f
	for _, field := range v.fields {
		variable := v.variables[field]
		for _, load := range field.loads {
			content := f.NewValue(ir.OpLoad, load.Kind, load.Pos, variable)
			load.Block.Insert(slices.Index(load.Block.Values, load), content)
			v.replaceLoad(load, content)
		}
		for _, store := range field.stores {
			store.Block.Insert(slices.Index(store.Block.Values, store), f.NewValue(ir.OpStore, ir.Void, store.Pos, variable, store.Args[1]))
		}
		if field.sunk {
			v.sink(field, ends)
		}
	}
	placeOnEdges(slices.DeleteFunc(ends, func(e onEdge) bool { return e.values == nil }))
}

func (v *versioning) sink(field *field, ends []onEdge) {
	for i := range ends {
		store := v.f.Clone(field.stores[0])
		content := v.f.NewValue(ir.OpLoad, store.AccessKind(), store.Pos, v.variables[field])
		store.Args, store.Speculative = []*ir.Value{v.firstLoads[field].Args[0], content}, true
		ends[i].values = append(ends[i].values, content, store)
	}
	for _, store := range field.stores {
		store.Remove()
	}
}
