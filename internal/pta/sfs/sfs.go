// Package sfs is the staged flow-sensitive analysis of Hardekopf and Lin,
// "Flow-Sensitive Pointer Analysis for Millions of Lines of Code" (CGO 2011).
//
//	paper                      here
//	AUX                        the result passed to Solve
//	address-taken variable     cells.Cell
//	access equivalence class   class
//	def-use graph              version.flows, version.users, solver.users
//	IN, OUT                    version.contents
//
// The graph spans the program: a call's μ leads to the callee's entry, and the
// callee's returns lead to the call's χ. A class that a callee does not touch
// passes it by. The edges of an indirect call are added when the flow-sensitive
// result finds the callee, the second option of the paper's section IV-D. A store
// passes nothing on until its pointer has a target, which keeps strong updates
// monotone. A caller of setjmp keeps the auxiliary result.
package sfs

import (
	"slices"

	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/memssa"
)

// Stats counts the work done.
type Stats struct {
	Cells       int `json:"cells"`
	Classes     int `json:"access_classes"`
	Annotations int `json:"mu_chi"`
}

// version is one definition of a class.
type version struct {
	// contents is indexed like the class's cells, and nil while all are empty.
	contents []*pta.Set
	flows    []*version
	users    []*statement
	queued   bool
}

// statement is a constraint with its place in the graph.
type statement struct {
	*pta.Stmt
	proc   *procedure
	site   *memssa.Site
	queued bool
	// linked holds the callees whose edges exist; nil stands for unknown code.
	linked map[*pta.Proc]bool
}

type solver struct {
	*pta.Program
	aux     *pta.Result
	graph   *pta.CallGraph
	cells   *cells.Table
	classes []class
	classOf []classID
	procs   []*procedure

	sets []*pta.Set
	// copies and users are the def-use edges of each top-level pointer.
	copies [][]pta.Node
	users  [][]*statement

	statements []*statement
	nodes      []pta.Node
	versions   []*version
	stats      Stats
	fallbacks  []pta.Fallback
	coarse     map[*pta.Proc]bool
}

// Solve refines aux.
func Solve(aux *pta.Result, budget pta.Budget) (*pta.Result, Stats) {
	s := &solver{
		Program: aux.Program, aux: aux, graph: aux.Graph(), cells: cells.New(aux, nil), coarse: map[*pta.Proc]bool{},
		sets: make([]*pta.Set, aux.NumNodes), copies: make([][]pta.Node, aux.NumNodes), users: make([][]*statement, aux.NumNodes),
	}
	for n := pta.Source; n < aux.FirstOwned; n++ {
		if n != pta.Sink {
			s.sets[n] = aux.Sets[n]
		}
	}
	s.partition()
	s.buildGraph(budget)
	s.stats.Cells = len(s.cells.Cells)
	s.stats.Classes = len(s.classes)
	for len(s.statements)+len(s.nodes)+len(s.versions) > 0 {
		s.drain()
	}
	r := &pta.Result{Program: s.Program, Sets: s.sets, Escaped: aux.Escaped, Coarse: s.coarse, Fallbacks: slices.Concat(aux.Fallbacks, s.fallbacks)}
	r.Trim()
	return r, s.stats
}

// drain works through one generation of each worklist.
func (s *solver) drain() {
	statements := s.statements
	s.statements = nil
	for _, st := range statements {
		st.queued = false
		s.process(st)
	}
	for ; len(s.nodes) > 0; s.nodes = s.nodes[1:] {
		n := s.nodes[0]
		for _, to := range s.copies[n] {
			s.add(to, s.sets[n])
		}
		s.schedule(s.users[n])
	}
	for ; len(s.versions) > 0; s.versions = s.versions[1:] {
		v := s.versions[0]
		v.queued = false
		for _, to := range v.flows {
			s.merge(to, v)
		}
		s.schedule(v.users)
	}
}

func (s *solver) schedule(list []*statement) {
	for _, st := range list {
		if !st.queued {
			st.queued = true
			s.statements = append(s.statements, st)
		}
	}
}

func (s *solver) add(n pta.Node, set *pta.Set) {
	if n < s.FirstOwned {
		return
	}
	if grown := s.Union(s.sets[n], set); grown != s.sets[n] {
		s.sets[n] = grown
		s.nodes = append(s.nodes, n)
	}
}

func (s *solver) put(v *version, size, i int, set *pta.Set) {
	if set == nil {
		return
	}
	if v.contents == nil {
		v.contents = make([]*pta.Set, size)
	}
	if grown := s.Union(v.contents[i], set); grown != v.contents[i] {
		v.contents[i] = grown
		if !v.queued {
			v.queued = true
			s.versions = append(s.versions, v)
		}
	}
}

func (s *solver) merge(to, from *version) {
	for i, set := range from.contents {
		s.put(to, len(from.contents), i, set)
	}
}

func (s *solver) process(st *statement) {
	switch st.Op {
	case pta.Addr:
		s.add(st.Dst, s.Single(st.Loc))
	case pta.Shift:
		s.add(st.Dst, s.MoveAll(s.sets[st.Src], st.Step))
		if st.Weak {
			s.add(st.Dst, s.cells.Aux.Sets[st.Dst])
		}
	case pta.Load:
		s.load(st)
	case pta.Store:
		s.store(st)
	case pta.Invoke:
		s.call(st)
	}
}

func (s *solver) load(st *statement) {
	if st.Pool != pta.Null {
		s.add(st.Dst, s.aux.Sets[st.Dst])
		return
	}
	touched := s.cells.Read(s.sets[st.Src], st.Size)
	result := touched.Rest
	for _, id := range touched.Cells {
		class := s.classOf[id]
		if v := st.proc.before(st.site, class); v != nil && v.contents != nil {
			i, _ := slices.BinarySearch(s.classes[class], id)
			result = s.Union(result, v.contents[i])
		}
	}
	s.add(st.Dst, result)
}

func (s *solver) store(st *statement) {
	targets := s.sets[st.Dst]
	if targets == nil && !st.Weak {
		return
	}
	hit := map[cells.ID]bool{}
	for _, id := range s.cells.Read(targets, st.Size).Cells {
		hit[id] = true
	}
	for _, chi := range st.site.Chis {
		class := s.classes[st.proc.classes[chi.Var]]
		in, out := &st.proc.versions[chi.Old], &st.proc.versions[chi.New]
		for i, id := range class {
			if hit[id] {
				s.put(out, len(class), i, s.sets[st.Src])
			}
			if in.contents != nil && (st.Weak || !s.cells.Replaces(id, targets, st.Size)) {
				s.put(out, len(class), i, in.contents[i])
			}
		}
	}
}

func (s *solver) call(st *statement) {
	callees, unknown := s.Targets(st.Call, s.sets[st.Call.Target])
	if unknown || st.Call.Callback {
		callees = append(callees, nil)
	}
	for _, callee := range callees {
		// The auxiliary result leaves out escaped callees, which unknown code covers.
		if !st.linked[callee] && (callee == nil || !st.Call.Callback && slices.Contains(s.graph.Callees[st.Call.ID], callee)) {
			st.linked[callee] = true
			s.link(st, callee)
		} else if !st.linked[callee] && !st.linked[nil] {
			st.linked[nil] = true
			s.link(st, nil)
		}
	}
}
