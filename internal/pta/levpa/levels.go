package levpa

// This file is the loop over the levels. Each level visits only the procedures and statements
// that have to do with it, so a program with many levels costs no more than one with few.

import (
	"slices"

	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/memssa"
)

// body is a procedure at one level.
type body struct {
	proc  *procedure
	level int32
	// nodes lists its pointers of this level, and stmts the indexes of the statements that may matter.
	nodes []pta.Node
	stmts []int32

	variables []*variable
	ofCell    map[cells.ID]memssa.Var
	// steps lists the statements that do matter.
	steps []step
	// form is nil when there are no variables.
	form  *memssa.Form
	exits []*memssa.Site
	// versions holds the value of each SSA version of the variables.
	versions []value
	system
	// passed lists the formal-ins of callees that have got a value.
	passed []binding
}

type binding struct {
	edge   *edge
	formal formalID
}

// divide returns the bodies by level. Calls that matter only for their callees' variables join them later.
func (a *Analysis) divide() [][]*body {
	bodies := make([][]*body, a.Levels.Highest+1)
	for _, p := range a.procs {
		at := func(level int32) *body {
			if list := bodies[level]; len(list) == 0 || list[len(list)-1].proc != p {
				bodies[level] = append(list, &body{proc: p, level: level})
			}
			return bodies[level][len(bodies[level])-1]
		}
		for n := p.FirstNode; n < p.EndNode; n++ {
			b := at(a.levelOf[n])
			a.vertexOf[n] = vertex(len(b.nodes))
			b.nodes = append(b.nodes, n)
		}
		for i := range int32(len(p.Stmts)) {
			a.eachLevel(&p.Stmts[i], func(level int32) {
				b := at(level)
				if len(b.stmts) == 0 || b.stmts[len(b.stmts)-1] != i {
					b.stmts = append(b.stmts, i)
				}
			})
		}
	}
	return bodies
}

// eachLevel calls visit for the levels of the pointers and cells that s defines.
func (a *Analysis) eachLevel(s *pta.Stmt, visit func(level int32)) {
	defines := func(to, _ pta.Node) {
		if to >= a.FirstOwned {
			visit(a.levelOf[to])
		}
	}
	switch s.Op {
	case pta.Invoke:
		if a.graph.Unknown[s.Call.ID] {
			s.Call.BindResult(nil, defines)
		}
		for _, e := range a.edgesAt(s) {
			s.Call.Bind(e.callee.Proc, defines)
		}
	case pta.Store:
		written := a.cells.Written(s)
		a.steps += len(written)
		for _, id := range written {
			visit(a.cellLevel[id])
		}
	default:
		defines(s.Dst, s.Src)
	}
}

// run solves the levels from the highest down, and reports whether the budget has lasted.
func (a *Analysis) run() bool {
	if a.exhausted() {
		return false
	}
	for level, bodies := range slices.Backward(a.divide()) {
		a.level = int32(level)
		for _, b := range bodies {
			a.activate(b)
		}
		var solved [][]*procedure
		for len(a.agenda) > 0 {
			solved = append(solved, a.bottomUp(a.nextCycle()))
			if a.exhausted() {
				return false
			}
		}
		for _, cycle := range slices.Backward(solved) {
			a.topDown(cycle)
		}
		for _, p := range slices.Concat(solved...) {
			p.body = nil
			p.exported = nil
		}
	}
	return !a.exhausted()
}

// activate makes b the body of its procedure, and puts that on the agenda.
func (a *Analysis) activate(b *body) {
	b.proc.body = b
	a.agenda.push(priority{int32(a.graph.Cycle[b.proc.ID]), b.proc.position})
}

// nextCycle takes the procedures of one recursion cycle off the agenda, callees first.
func (a *Analysis) nextCycle() []*procedure {
	var cycle []*procedure
	index := a.agenda[0][0]
	for len(a.agenda) > 0 && a.agenda[0][0] == index {
		entry := a.agenda.pop()
		cycle = append(cycle, a.procs[a.graph.Cycles[index][entry[1]].ID])
	}
	return cycle
}

// wholeCycle returns all procedures of p's recursion cycle, each with a body.
func (a *Analysis) wholeCycle(p *procedure) []*procedure {
	var cycle []*procedure
	for _, proc := range a.graph.Cycles[a.graph.Cycle[p.ID]] {
		member := a.procs[proc.ID]
		if member.body == nil {
			member.body = &body{proc: member, level: a.level}
		}
		cycle = append(cycle, member)
	}
	return cycle
}

// involveCallers makes the calls of p matter at this level, if they can see any of its variables.
func (a *Analysis) involveCallers(p *procedure) {
	if len(p.exported) == 0 {
		return
	}
	for _, e := range p.callers {
		if e.caller.body == nil {
			a.activate(&body{proc: e.caller, level: a.level})
		}
		e.caller.body.stmts = append(e.caller.body.stmts, e.stmt)
	}
}

func (b *body) sortStatements() {
	slices.Sort(b.stmts)
	b.stmts = slices.Compact(b.stmts)
}

// bottomUp is algorithm 3 for the procedures of one recursion cycle that have to do with this
// level. It returns those, and the others that their variables have drawn in.
func (a *Analysis) bottomUp(cycle []*procedure) []*procedure {
	a.census = a.takeCensus(cycle)
	if len(a.census.order) > 0 {
		cycle = a.wholeCycle(cycle[0])
		a.steps += variableSteps * len(cycle) * len(a.census.order)
		if a.exhausted() {
			return cycle
		}
		for _, p := range cycle {
			a.chooseVariables(p.body, a.census)
			a.involveCallers(p)
		}
	}
	for _, p := range cycle {
		if p.coarse {
			p.body.sortStatements()
			a.inferCoarsely(p.body)
			continue
		}
		a.annotate(p.body)
		if a.exhausted() {
			return cycle
		}
		a.generate(p.body)
	}
	a.inferCycle(cycle)
	for _, p := range cycle {
		a.retire(p.body)
	}
	return cycle
}

// inferCycle solves the procedures of a cycle. When a transfer function changes, the calls that
// apply it go back on their worklists.
func (a *Analysis) inferCycle(cycle []*procedure) {
	work := newFIFO(cycle)
	for len(work.list) > 0 && !a.exhausted() {
		p := work.next()
		if p.coarse {
			continue
		}
		changed := a.infer(p.body)
		if !changed {
			continue
		}
		for _, e := range p.callers {
			// Only the calls in this cycle have their steps by now.
			if e.step != nil {
				e.caller.body.schedule(e.step.index)
				work.add(e.caller)
			}
		}
	}
}

// retire drops what only the bottom-up phase needed.
func (a *Analysis) retire(b *body) {
	if a.options.KeepForms && b.form != nil {
		b.proc.forms = append(b.proc.forms, &body{variables: b.variables, form: b.form})
	}
	for _, s := range b.steps {
		for _, e := range a.edgesAt(s.Stmt) {
			e.step = nil
		}
	}
	*b = body{passed: b.passed}
}

// topDown is lines 6 to 20 of algorithm 6 for one recursion cycle: it gives the formal-ins of
// this level their targets. The callers are done.
func (a *Analysis) topDown(cycle []*procedure) {
	work := newFIFO(cycle)
	for len(work.list) > 0 {
		p := work.next()
		for _, x := range p.body.passed {
			callee := x.edge.callee
			grew := a.propagate(x)
			if grew && a.graph.Cycle[callee.ID] == a.graph.Cycle[p.ID] {
				work.add(callee)
			}
		}
	}
}

func (a *Analysis) propagate(x binding) bool {
	a.steps++
	f := x.edge.callee.formals[x.formal]
	passed := a.resolve(x.edge.caller, x.edge.actuals[x.formal], f.bound)
	if _, must := passed.Only(); !must {
		f.unsure = a.Union(f.unsure, passed)
	}
	before := f.targets
	f.targets = a.Union(before, passed)
	return f.targets != before
}
