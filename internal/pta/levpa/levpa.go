package levpa

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/graph"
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
	// edgesOf is by call.
	edgesOf [][]*edge
	// nodes holds the symbolic value of each pointer, levelOf its level, and vertexOf its place
	// among the pointers of its procedure at that level.
	nodes    []value
	levelOf  []int32
	vertexOf []vertex
	// cellLevel and cyclic are by cell. A cyclic cell is accessed through a
	// pointer of its own level.
	cellLevel []int32
	cyclic    []bool

	// level is being solved. The agenda holds the procedures that it has yet to visit, and census
	// the cells of the recursion cycle at hand.
	level  int32
	agenda queue
	census *census
	// edgeBuffer saves making a list of def-use edges for each body.
	edgeBuffer []graph.Edge[vertex]
	// steps counts the work done, of at most limit.
	steps, limit int

	covered   map[[2]*pta.Set]bool
	confined  map[[2]*pta.Set]*pta.Set
	shapes    map[derefKey]*shape
	preimages map[preimageKey]*pta.Set
	summaries map[summaryKey]*summary
	origins   map[originsKey]*pta.Set
	possible  map[possibility]bool
}

// procedure is the state of one pta.Proc across levels.
type procedure struct {
	*pta.Proc
	formals []*formal
	inputs  map[pta.Node]formalID
	// position is its index in its recursion cycle.
	position int32
	// callers lists the edges that lead here.
	callers []*edge
	// coarse is set when the procedure keeps the auxiliary result.
	coarse bool

	atoms   []atom
	atomIDs map[atom]cond.Cond
	derefs  map[derefKey]*deref
	dom     *ir.DomTree
	// spine is the last block that every return passes through.
	spine *ir.Block

	// body is the current level, or nil, and exported its variables that callers can see.
	body     *body
	exported []*variable
	// forms holds the finished levels, if they are kept.
	forms []*body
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
	// stmt is the index of the call among the statements, and step the call while its caller is being solved.
	stmt int32
	step *step
	// actuals holds, by formal of the callee, its value in the caller's terms.
	actuals     []value
	substituted map[cond.Cond]cond.Cond
}

// Solve runs algorithm 1 over the program that aux solved.
func Solve(aux *pta.Result, options Options) *Analysis {
	levels := steens.Solve(aux.Program).Levels()
	insensitive := aux
	var s scope
	for passes := 1; ; {
		a := newAnalysis(aux, levels, options, s)
		failed := a.solve(aux, insensitive, s)
		if failed != nil {
			s = a.narrowed(s, *failed)
			continue
		}
		a.Stats.CallGraphPasses = passes
		if sameCallees(a.Result, aux) {
			return a
		}
		aux = a.Result
		passes++
	}
}

// sameCallees reports whether two results give each call the same callees.
func sameCallees(x, y *pta.Result) bool {
	return !slices.ContainsFunc(x.Calls, func(c *pta.Call) bool {
		return x.Sets[c.Target] != y.Sets[c.Target] && !slices.Equal(x.Graph().Callees[c.ID], y.Graph().Callees[c.ID])
	})
}

func newAnalysis(aux *pta.Result, levels *steens.Levels, options Options, s scope) *Analysis {
	aux = aux.WithDispatchers()
	a := &Analysis{
		census: &census{}, Program: aux.Program, Levels: levels, options: options, aux: aux, graph: aux.Graph(),
		conds: cond.NewTable(options.Budget.ConditionSize), limit: s.limit(aux.Program, options.Budget),
		nodes: make([]value, aux.NumNodes), vertexOf: make([]vertex, aux.NumNodes), levelOf: nodeLevels(aux, levels),
		edgesOf: make([][]*edge, len(aux.Calls)), covered: map[[2]*pta.Set]bool{},
		confined: map[[2]*pta.Set]*pta.Set{}, summaries: map[summaryKey]*summary{},
		shapes: map[derefKey]*shape{}, preimages: map[preimageKey]*pta.Set{},
		origins: map[originsKey]*pta.Set{}, possible: map[possibility]bool{},
	}
	a.chooseCells(s)
	a.Stats = Stats{Levels: levels.Highest + 1, Cells: len(a.cells.Cells), SharedCells: a.cells.Untracked}
	for n := pta.Source; n < aux.FirstOwned; n++ {
		if n != pta.Sink {
			a.nodes[n] = known(aux.Sets[n])
		}
	}
	for _, c := range a.cells.Cells {
		a.cellLevel = append(a.cellLevel, a.levelOf[c.Stored])
	}
	a.findCyclicCells()
	for _, proc := range a.Procs {
		p := a.newProcedure(proc)
		p.coarse = proc.Func.ReturnsTwice || s.reach == nothing
		a.procs = append(a.procs, p)
	}
	for _, cycle := range a.graph.Cycles {
		for i, proc := range cycle {
			a.procs[proc.ID].position = int32(i)
		}
	}
	for _, p := range a.procs {
		a.addEdges(p)
	}
	return a
}

// nodeLevels returns the level of each node. A dispatcher's nodes have those of its callers' operands.
func nodeLevels(aux *pta.Result, levels *steens.Levels) []int32 {
	levelOf := make([]int32, aux.NumNodes)
	for _, p := range aux.Procs {
		if !p.IsDispatcher() {
			for n := p.FirstNode; n < p.EndNode; n++ {
				levelOf[n] = int32(levels.Of(n))
			}
			continue
		}
		for _, c := range aux.Graph().Callers[p.ID] {
			c.BindArguments(p, func(own, arg pta.Node) { levelOf[own] = max(levelOf[own], levelOf[arg]) })
			c.BindResult(p, func(result, own pta.Node) { levelOf[own] = max(levelOf[own], levelOf[result]) })
		}
	}
	return levelOf
}

func (a *Analysis) addEdges(p *procedure) {
	for i := range p.Stmts {
		c := p.Stmts[i].Call
		if c == nil || c.Callback {
			continue
		}
		for _, callee := range a.graph.Callees[c.ID] {
			e := &edge{call: c, caller: p, callee: a.procs[callee.ID], stmt: int32(i)}
			a.edgesOf[c.ID] = append(a.edgesOf[c.ID], e)
			e.callee.callers = append(e.callee.callers, e)
		}
	}
}

// edgesAt returns the edges of a statement, which has none unless it is a call.
func (a *Analysis) edgesAt(s *pta.Stmt) []*edge {
	if s.Call == nil {
		return nil
	}
	return a.edgesOf[s.Call.ID]
}

// chooseCells tracks the cells in the scope that satisfy the paper's conditions 1 and 2.
// One fails them only where Andersen's result has widened a pointer to a whole
// object whose members Steensgaard's keeps apart.
func (a *Analysis) chooseCells(s scope) {
	a.cells = cells.New(a.aux, s.excludes)
	unlevelled := map[pta.Span]bool{}
	a.eachKindOfAccess(func(stmt *pta.Stmt, pointer pta.Node) {
		for _, id := range a.cells.Read(a.aux.Sets[pointer], stmt.Size).Cells {
			if c := &a.cells.Cells[id]; a.levelOf[pointer] < a.levelOf[c.Stored] {
				unlevelled[c.Span] = true
			}
		}
		if stmt.Op != pta.Store || a.aux.Sets[stmt.Src] == nil {
			return
		}
		for _, id := range a.cells.Written(stmt) {
			if c := &a.cells.Cells[id]; a.levelOf[stmt.Src] != a.levelOf[c.Stored] {
				unlevelled[c.Span] = true
			}
		}
	})
	if len(unlevelled) > 0 {
		a.cells = cells.New(a.aux, func(span pta.Span) bool { return unlevelled[span] || s.excludes(span) })
	}
}

// eachKindOfAccess calls visit for the statements that move a pointer to or from memory, but for
// only one of those that differ in nothing that levels depend on. It stops once the budget is spent.
func (a *Analysis) eachKindOfAccess(visit func(s *pta.Stmt, pointer pta.Node)) {
	type kind struct {
		op                 pta.Op
		targets            *pta.Set
		size               int64
		dstLevel, srcLevel int32
		empty              bool
	}
	if len(a.cells.Cells) == 0 {
		return
	}
	seen := map[kind]bool{}
	for _, proc := range a.Procs {
		for i := range proc.Stmts {
			s := &proc.Stmts[i]
			pointer, ok := accessed(s)
			if !ok {
				continue
			}
			k := kind{s.Op, a.aux.Sets[pointer], s.Size, a.levelOf[s.Dst], a.levelOf[s.Src], a.aux.Sets[s.Src] == nil}
			if !seen[k] && !a.exhausted() {
				seen[k] = true
				a.steps += cellSteps * len(a.cells.Read(k.targets, s.Size).Cells)
				visit(s, pointer)
			}
		}
	}
}

func (a *Analysis) findCyclicCells() {
	a.cyclic = make([]bool, len(a.cellLevel))
	a.eachKindOfAccess(func(s *pta.Stmt, pointer pta.Node) {
		for _, id := range a.cells.Read(a.aux.Sets[pointer], s.Size).Cells {
			a.cyclic[id] = a.cyclic[id] || a.levelOf[pointer] <= a.cellLevel[id]
		}
	})
}

func (a *Analysis) newProcedure(proc *pta.Proc) *procedure {
	p := &procedure{Proc: proc, inputs: map[pta.Node]formalID{}, atomIDs: map[atom]cond.Cond{}, derefs: map[derefKey]*deref{}}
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

// solve fills in the result over the program of aux, or else tells why it could not. It must lie within the flow-insensitive
// one. It need not lie within that of an earlier pass, which may have tracked a cell that now holds no known pointer.
func (a *Analysis) solve(aux, insensitive *pta.Result, s scope) *failure {
	lasted := a.run()
	if !lasted {
		return &failure{reason: "more steps than the evaluation budget"}
	}
	r := &pta.Result{Program: aux.Program, Sets: slices.Clone(aux.Sets), Escaped: aux.Escaped, Contexts: a, Coarse: map[*pta.Proc]bool{}}
	for _, p := range a.procs[:len(aux.Procs)] {
		a.Stats.Atoms += len(p.atoms)
		r.Coarse[p.Proc] = p.coarse
		if p.Func.ReturnsTwice {
			a.Stats.SetjmpCallers++
		}
		for n := p.FirstNode; n < p.EndNode && !p.coarse; n++ {
			r.Sets[n] = a.resolve(p, a.nodes[n], aux.Sets[n])
			if !a.covers(insensitive.Sets[n], r.Sets[n]) {
				reason := fmt.Sprintf("internal error: a pointer in %s has targets that Andersen's result lacks", p.Func.Name)
				return &failure{reason: reason, internal: true}
			}
		}
	}
	r.Fallbacks = slices.Clone(aux.Fallbacks)
	for _, f := range slices.Concat(s.fallbacks, a.weakenedConditions()) {
		if !slices.Contains(r.Fallbacks, f) {
			r.Fallbacks = append(r.Fallbacks, f)
		}
	}
	r.Trim()
	a.Result = r
	return nil
}

// covers is pta.Result.Covers, remembered.
func (a *Analysis) covers(wide, narrow *pta.Set) bool {
	if wide == narrow {
		return true
	}
	pair := [2]*pta.Set{wide, narrow}
	answer, ok := a.covered[pair]
	if !ok {
		answer = a.aux.Covers(wide, narrow)
		a.covered[pair] = answer
	}
	return answer
}
