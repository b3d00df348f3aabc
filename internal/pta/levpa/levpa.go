package levpa

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/internal/pta/steens"
)

// Options adjust the analysis.
type Options struct {
	Budget pta.Budget
	// KeepForms retains the SSA forms for printing and verifying.
	KeepForms bool
}

// Stats counts the work done.
type Stats struct {
	Levels          int `json:"levels"`
	CallGraphPasses int `json:"call_graph_passes"`
	Cells           int `json:"cells"`
	SharedCells     int `json:"shared_cells"`
	Spaces          int `json:"parameterized_spaces"`
	Annotations     int `json:"mu_chi"`
	Pruned          int `json:"mu_chi_pruned"`
	Atoms           int `json:"atoms"`
	// SetjmpCallers counts the functions that keep Andersen's result for that reason.
	SetjmpCallers int `json:"setjmp_callers"`
	// QueriesCutShort counts alias queries that ran out of Budget.ContextSteps.
	QueriesCutShort int `json:"queries_cut_short"`
}

// Analysis is a finished run.
type Analysis struct {
	Result *pta.Result
	Levels *steens.Levels
	Stats  Stats

	*pta.Program
	options Options
	aux     *pta.Result
	graph   *pta.CallGraph
	cells   *cells.Table
	conds   *cond.Table
	procs   []*procedure
	// nodes holds the symbolic value of each pointer, and levelOf its level.
	nodes   []value
	levelOf []int32
	// cellLevel and cyclic are by cell. A cyclic cell is accessed through a
	// pointer of its own level.
	cellLevel []int32
	cyclic    []bool
	level     int32
	steps     int

	confined  map[[2]*pta.Set]*pta.Set
	shapes    map[derefKey]*shape
	preimages map[preimageKey]*pta.Set
	summaries map[summaryKey]*summary
	origins   map[originsKey]*pta.Set
	possible  map[possibility]bool
	fallbacks []pta.Fallback
}

// procedure is the state of one pta.Proc across levels.
type procedure struct {
	*pta.Proc
	formals []*formal
	inputs  map[pta.Node]formalID
	// edges is by call, and callers lists the edges that lead here.
	edges   map[*pta.Call][]*edge
	callers []*edge
	// coarse is set when the procedure keeps the auxiliary result.
	coarse bool

	atoms   []atom
	atomIDs map[atom]cond.Cond
	derefs  map[derefKey]*deref
	dom     *ir.DomTree
	// spine is the last block that every return passes through.
	spine *ir.Block

	// body is the current level, and bodies all of them if forms are kept.
	body   *body
	bodies []*body
}

type formalID int32

// formal is a formal-in: a parameter, or the entry value of a variable.
type formal struct {
	node     pta.Node
	variable *variable
	level    int32
	// bound is the auxiliary result, and targets the paper's Ptr. unsure holds
	// the targets that some caller passes along with others.
	bound, targets, unsure *pta.Set
	// single is set when the formal is one pointer throughout an activation.
	single bool
}

// edge is a call with one of its callees.
type edge struct {
	call           *pta.Call
	caller, callee *procedure
	// actuals holds, by formal of the callee, its value in the caller's terms.
	actuals     []value
	substituted map[cond.Cond]cond.Cond
}

// Solve runs algorithm 1 over the program that aux solved.
func Solve(aux *pta.Result, options Options) *Analysis {
	levels := steens.Solve(aux.Program).Levels()
	for passes := 1; ; passes++ {
		a := newAnalysis(aux, levels, options)
		a.run()
		a.Stats.CallGraphPasses = passes
		if slices.EqualFunc(a.Result.Graph().Callees, a.graph.Callees, slices.Equal) {
			return a
		}
		aux = a.Result
	}
}

func newAnalysis(aux *pta.Result, levels *steens.Levels, options Options) *Analysis {
	a := &Analysis{
		Program: aux.Program, Levels: levels, options: options, aux: aux, graph: aux.Graph(),
		cells: levelledCells(aux, levels), conds: cond.NewTable(options.Budget.ConditionSize),
		nodes: make([]value, aux.NumNodes), levelOf: make([]int32, aux.NumNodes),
		confined: map[[2]*pta.Set]*pta.Set{}, summaries: map[summaryKey]*summary{},
		shapes: map[derefKey]*shape{}, preimages: map[preimageKey]*pta.Set{},
		origins: map[originsKey]*pta.Set{}, possible: map[possibility]bool{},
	}
	a.Stats = Stats{Levels: levels.Highest + 1, Cells: len(a.cells.Cells), SharedCells: a.cells.Untracked}
	for n := range a.NumNodes {
		a.levelOf[n] = int32(levels.Of(n))
	}
	a.nodes[pta.Source] = known(aux.Sets[pta.Source])
	for _, c := range a.cells.Cells {
		a.cellLevel = append(a.cellLevel, a.levelOf[c.Stored])
	}
	a.cyclic = make([]bool, len(a.cellLevel))
	for _, proc := range a.Procs {
		a.procs = append(a.procs, a.newProcedure(proc))
	}
	for _, c := range a.Calls {
		for _, callee := range a.graph.Callees[c.ID] {
			if !c.Callback {
				e := &edge{call: c, caller: a.procs[c.Caller.ID], callee: a.procs[callee.ID]}
				e.caller.edges[c] = append(e.caller.edges[c], e)
				e.callee.callers = append(e.callee.callers, e)
			}
		}
	}
	return a
}

// levelledCells returns the cells that satisfy the paper's conditions 1 and 2.
// One fails them only where Andersen's result has widened a pointer to a whole
// object whose members Steensgaard's keeps apart.
func levelledCells(aux *pta.Result, levels *steens.Levels) *cells.Table {
	table, excluded := cells.New(aux, nil), map[pta.Span]bool{}
	for _, proc := range aux.Procs {
		for i := range proc.Stmts {
			s := &proc.Stmts[i]
			pointer, ok := accessed(s)
			if !ok {
				continue
			}
			for _, id := range table.Read(aux.Sets[pointer], s.Size).Cells {
				if c := table.Cells[id]; levels.Of(pointer) < levels.Of(c.Stored) {
					excluded[c.Span] = true
				}
			}
			if s.Op == pta.Store && aux.Sets[s.Src] != nil {
				for _, id := range table.Written(s) {
					if c := table.Cells[id]; levels.Of(s.Src) != levels.Of(c.Stored) {
						excluded[c.Span] = true
					}
				}
			}
		}
	}
	if len(excluded) == 0 {
		return table
	}
	return cells.New(aux, excluded)
}

func (a *Analysis) newProcedure(proc *pta.Proc) *procedure {
	p := &procedure{
		Proc: proc, coarse: proc.Func.ReturnsTwice, inputs: map[pta.Node]formalID{}, edges: map[*pta.Call][]*edge{},
		atomIDs: map[atom]cond.Cond{}, derefs: map[derefKey]*deref{},
	}
	for _, n := range proc.Inputs() {
		f := &formal{node: n, level: a.levelOf[n], bound: a.aux.Sets[n], single: n != proc.Rest}
		if a.graph.Entered[proc.ID] {
			f.targets = f.bound
			f.unsure = f.bound
		}
		p.inputs[n] = p.addFormal(f)
		a.nodes[n] = dependent(p.inputs[n])
	}
	for _, param := range proc.Func.Params {
		if n, ok := proc.NodeOf(param); ok && param.Kind == ir.Struct && param.Type.Size > proc.Func.Target.PtrSize {
			p.formals[p.inputs[n]].single = false
		}
	}
	for i := range proc.Stmts {
		if pointer, ok := accessed(&proc.Stmts[i]); ok {
			for _, id := range a.cells.Read(a.aux.Sets[pointer], proc.Stmts[i].Size).Cells {
				a.cyclic[id] = a.cyclic[id] || a.levelOf[pointer] <= a.cellLevel[id]
			}
		}
	}
	return p
}

func (p *procedure) addFormal(f *formal) formalID {
	p.formals = append(p.formals, f)
	return formalID(len(p.formals) - 1)
}

// accessed returns the pointer through which s moves a pointer.
func accessed(s *pta.Stmt) (pta.Node, bool) {
	if s.Op == pta.Load {
		return s.Src, s.Dst != pta.Sink
	}
	return s.Dst, s.Op == pta.Store && s.Src != pta.Source
}

func (a *Analysis) run() {
	cycles := make([][]*procedure, len(a.graph.Cycles))
	for i, cycle := range a.graph.Cycles {
		for _, proc := range cycle {
			cycles[i] = append(cycles[i], a.procs[proc.ID])
		}
	}
	for a.level = int32(a.Levels.Highest); a.level >= 0; a.level-- {
		for _, cycle := range cycles {
			a.bottomUp(cycle)
		}
		for _, cycle := range slices.Backward(cycles) {
			a.topDown(cycle)
		}
	}
	if a.conds.Weakened > 0 {
		a.fallbacks = append(a.fallbacks, pta.Fallback{
			Analysis: "levpa", Scope: fmt.Sprintf("%d context conditions", a.conds.Weakened),
			Reason: "larger than the condition budget", To: "true",
		})
	}
	a.finish()
}

// bottomUp is algorithm 3 for one node of the call graph.
func (a *Analysis) bottomUp(cycle []*procedure) {
	a.chooseVariables(cycle)
	annotations := 0
	for _, p := range cycle {
		annotations += a.annotate(p)
		if annotations > a.options.Budget.Annotations {
			a.giveUp(cycle, "more μ and χ than the annotation budget")
			return
		}
	}
	a.Stats.Annotations += annotations
	a.steps = 0
	queue, queued := slices.Clone(cycle), map[*procedure]bool{}
	for _, p := range cycle {
		queued[p] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		queued[p] = false
		changed := a.infer(p)
		if a.steps > a.options.Budget.Evaluations && !p.coarse {
			a.giveUp(cycle, "more steps than the evaluation budget")
			return
		}
		for _, e := range p.callers {
			if changed && a.graph.Cycle[e.caller.ID] == a.graph.Cycle[p.ID] && !queued[e.caller] {
				queued[e.caller] = true
				queue = append(queue, e.caller)
			}
		}
	}
	for _, p := range cycle {
		a.retire(p)
	}
}

// giveUp leaves a cycle with the auxiliary result from this level down.
func (a *Analysis) giveUp(cycle []*procedure, reason string) {
	scope := pta.CycleName(a.graph.Cycles[a.graph.Cycle[cycle[0].ID]])
	a.fallbacks = append(a.fallbacks, pta.Fallback{
		Analysis: "levpa", Scope: fmt.Sprintf("%s, from level %d", scope, a.level), Reason: reason, To: "andersen",
	})
	for _, p := range cycle {
		p.coarse = true
	}
	a.bottomUp(cycle)
}

// finish resolves every pointer over all contexts.
func (a *Analysis) finish() {
	r := &pta.Result{
		Program: a.Program, Sets: slices.Clone(a.aux.Sets), Escaped: a.aux.Escaped, Contexts: a,
		Fallbacks: slices.Clone(a.aux.Fallbacks), Coarse: map[*pta.Proc]bool{},
	}
	for _, f := range a.fallbacks {
		if !slices.Contains(r.Fallbacks, f) {
			r.Fallbacks = append(r.Fallbacks, f)
		}
	}
	covered := map[[2]*pta.Set]bool{}
	for _, p := range a.procs {
		a.Stats.Atoms += len(p.atoms)
		r.Coarse[p.Proc] = p.coarse
		if p.Func.ReturnsTwice {
			a.Stats.SetjmpCallers++
		}
		for n := p.FirstNode; n < p.EndNode; n++ {
			pair := [2]*pta.Set{r.Sets[n], a.resolve(p, a.nodes[n], r.Sets[n])}
			if _, ok := covered[pair]; !ok {
				// Offsets added in another order can round differently.
				covered[pair] = pair[0] == pair[1] || a.aux.Covers(pair[0], pair[1])
			}
			if covered[pair] {
				r.Sets[n] = pair[1]
			}
		}
	}
	r.Trim()
	a.Result = r
}
