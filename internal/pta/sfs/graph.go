package sfs

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/memssa"
)

// class is the cells, ascending, that the same loads and stores access.
type (
	class   []cells.ID
	classID = uint32
)

// accessed returns the cells that a load reads or a store writes.
func (s *solver) accessed(stmt *pta.Stmt) []cells.ID {
	switch {
	case stmt.Op == pta.Load && stmt.Dst != pta.Sink:
		return s.cells.Read(s.aux.Sets[stmt.Src], stmt.Size).Cells
	case stmt.Op == pta.Store:
		return s.cells.Written(stmt)
	}
	return nil
}

// partition finds the access equivalence classes, by splitting each class that
// an access cuts through. Cells of different frames never share one.
func (s *solver) partition() {
	labels := make([]int, len(s.cells.Cells))
	for id, c := range s.cells.Cells {
		if c.Owner != nil {
			labels[id] = 1 + int(c.Owner.ID)
		}
	}
	next := 1 + len(s.Procs)
	for _, p := range s.Procs {
		for i := range p.Stmts {
			var split map[int]int
			for _, id := range s.accessed(&p.Stmts[i]) {
				if split == nil {
					split = map[int]int{}
				}
				if split[labels[id]] == 0 {
					split[labels[id]] = next
					next++
				}
				labels[id] = split[labels[id]]
			}
		}
	}
	numbers := map[int]classID{}
	for id, label := range labels {
		if _, ok := numbers[label]; !ok {
			numbers[label] = classID(len(s.classes))
			s.classes = append(s.classes, nil)
		}
		s.classOf = append(s.classOf, numbers[label])
		s.classes[numbers[label]] = append(s.classes[numbers[label]], cells.ID(id))
	}
}

// procedure is the part of the graph for one pta.Proc.
type procedure struct {
	*pta.Proc
	// used and written are the classes that it or its callees access.
	used, written *roaring.Bitmap
	// classes lists used; a position in it is a variable of the SSA form.
	classes  []classID
	versions []version
	exits    []*memssa.Site
}

func (p *procedure) variable(c classID) (memssa.Var, bool) {
	i, ok := slices.BinarySearch(p.classes, c)
	return memssa.Var(i), ok
}

// before returns the version of c that site uses, or else the one on entry.
func (p *procedure) before(site *memssa.Site, c classID) *version {
	v, ok := p.variable(c)
	if !ok {
		return nil
	}
	if site != nil {
		if i, ok := slices.BinarySearchFunc(site.Mus, v, func(mu memssa.Mu, v memssa.Var) int { return int(mu.Var - v) }); ok {
			return &p.versions[site.Mus[i].Version]
		}
	}
	return &p.versions[v]
}

func (s *solver) classesOf(ids []cells.ID) *roaring.Bitmap {
	set := roaring.New()
	for _, id := range ids {
		set.Add(s.classOf[id])
	}
	return set
}

// shares reports whether a call from caller passes class c to callee.
func (s *solver) shares(c classID, caller, callee *pta.Proc) bool {
	owner, cycle := s.cells.Cells[s.classes[c][0]].Owner, s.graph.Cycle
	return owner == nil || cycle[owner.ID] > cycle[callee.ID] || cycle[owner.ID] == cycle[callee.ID] && cycle[caller.ID] == cycle[callee.ID]
}

// callClasses returns the classes that the callees of c use and write.
func (s *solver) callClasses(c *pta.Call) (used, written *roaring.Bitmap) {
	used = roaring.New()
	written = roaring.New()
	for _, callee := range s.graph.Callees[c.ID] {
		inner := s.procs[callee.ID]
		if c.Callback || inner == nil {
			continue
		}
		inner.used.Iterate(func(class classID) bool {
			if s.shares(class, c.Caller, callee) {
				used.Add(class)
				if inner.written.Contains(class) {
					written.Add(class)
				}
			}
			return true
		})
	}
	return used, written
}

func (s *solver) buildGraph(budget pta.Budget) {
	s.procs = make([]*procedure, len(s.Procs))
	for _, cycle := range s.graph.Cycles {
		used, written := roaring.New(), roaring.New()
		calls := 0
		for _, p := range cycle {
			for i := range p.Stmts {
				stmt := &p.Stmts[i]
				if stmt.Op == pta.Invoke {
					u, w := s.callClasses(stmt.Call)
					used.Or(u)
					written.Or(w)
					calls += min(1, len(s.graph.Callees[stmt.Call.ID]))
				} else if ids := s.accessed(stmt); len(ids) > 0 {
					used.Or(s.classesOf(ids))
					if stmt.Op == pta.Store {
						written.Or(s.classesOf(ids))
					}
				}
			}
		}
		classes := used.ToArray()
		tooLarge := calls*len(classes) > budget.Annotations
		if tooLarge {
			s.fallbacks = append(s.fallbacks, pta.Fallback{
				Analysis: "sfs", Scope: pta.CycleName(cycle), Reason: "more μ and χ than the annotation budget", To: "andersen",
			})
		}
		for _, p := range cycle {
			s.procs[p.ID] = &procedure{Proc: p, used: used, written: written, classes: classes}
		}
		for _, p := range cycle {
			s.addProcedure(s.procs[p.ID], tooLarge || p.Func.ReturnsTwice)
		}
	}
}

func (p *procedure) site(at *ir.Value, read, written *roaring.Bitmap) *memssa.Site {
	site := &memssa.Site{At: at}
	for _, c := range read.ToArray() {
		v, _ := p.variable(c)
		site.Mus = append(site.Mus, memssa.Mu{Var: v})
	}
	for _, c := range written.ToArray() {
		v, _ := p.variable(c)
		site.Chis = append(site.Chis, memssa.Chi{Var: v})
	}
	return site
}

func (s *solver) annotate(p *procedure, stmt *pta.Stmt) *memssa.Site {
	if len(p.classes) == 0 {
		return nil
	}
	if stmt.Op == pta.Invoke {
		used, written := s.callClasses(stmt.Call)
		return p.site(stmt.At, used, written)
	}
	switch ids := s.accessed(stmt); {
	case len(ids) == 0:
		return nil
	case stmt.Op == pta.Load:
		return p.site(stmt.At, s.classesOf(ids), roaring.New())
	default:
		return p.site(stmt.At, roaring.New(), s.classesOf(ids))
	}
}

func (s *solver) addProcedure(p *procedure, coarse bool) {
	form := memssa.New(p.Func, len(p.classes))
	var statements []*statement
	for i := range p.Stmts {
		st := &statement{Stmt: &p.Stmts[i], proc: p}
		if !coarse {
			st.site = s.annotate(p, st.Stmt)
		}
		if st.site != nil {
			form.Add(st.Block, st.site)
			s.stats.Annotations += len(st.site.Mus) + len(st.site.Chis)
		}
		statements = append(statements, st)
	}
	for _, b := range p.Func.Blocks {
		if b.Exit == ir.Return && !coarse {
			p.exits = append(p.exits, p.site(nil, p.written, roaring.New()))
			form.Add(b, p.exits[len(p.exits)-1])
		}
	}
	if len(p.classes) > 0 {
		form.Build(p.Func.Dominators())
	}
	p.versions = make([]version, len(form.Defs))
	for _, phis := range form.Phis {
		for _, phi := range phis {
			for _, arg := range phi.Args {
				s.connect(&p.versions[phi.New], &p.versions[arg])
			}
		}
	}
	for _, st := range statements {
		s.addStatement(st)
	}
	if coarse {
		s.seed(p)
	} else if s.graph.Entered[p.ID] {
		for _, n := range p.Inputs() {
			s.add(n, s.aux.Sets[n])
		}
	}
}

// seed gives p the auxiliary result. Its one version of each class serves as
// its entry, its exit and the μ of its calls.
func (s *solver) seed(p *procedure) {
	p.exits = []*memssa.Site{nil}
	s.coarse[p.Proc] = true
	for n := p.FirstNode; n < p.EndNode; n++ {
		s.add(n, s.aux.Sets[n])
	}
	for v, c := range p.classes {
		for i, id := range s.classes[c] {
			s.put(&p.versions[v], len(s.classes[c]), i, s.cells.Cells[id].Content)
		}
	}
}

func (s *solver) addStatement(st *statement) {
	use := func(n pta.Node) {
		if n != pta.Null && n != pta.Source {
			s.users[n] = append(s.users[n], st)
		}
	}
	switch {
	case st.Op == pta.Copy:
		s.flow(st.Dst, st.Src)
		return
	case st.Op == pta.Load && st.Dst == pta.Sink || st.Op == pta.Store && st.site == nil:
		return
	case st.Op == pta.Invoke:
		st.linked = map[*pta.Proc]bool{}
		use(st.Call.Target)
	case st.Op == pta.Store:
		use(st.Dst)
		for _, chi := range st.site.Chis {
			st.proc.versions[chi.Old].users = append(st.proc.versions[chi.Old].users, st)
		}
	case st.site != nil:
		for _, mu := range st.site.Mus {
			st.proc.versions[mu.Version].users = append(st.proc.versions[mu.Version].users, st)
		}
	}
	use(st.Src)
	s.schedule([]*statement{st})
}

func (s *solver) flow(to, from pta.Node) {
	if from != pta.Source {
		s.copies[from] = append(s.copies[from], to)
	}
	s.add(to, s.sets[from])
}

func (s *solver) connect(to, from *version) {
	if to != nil && from != nil && to != from {
		from.flows = append(from.flows, to)
		s.merge(to, from)
	}
}

// link adds the edges between a call and a callee, which is nil for unknown code.
func (s *solver) link(st *statement, target *pta.Proc) {
	st.Call.Bind(target, s.flow)
	caller := st.proc
	var callee *procedure
	if target != nil {
		callee = s.procs[target.ID]
		for v, c := range callee.classes {
			if s.shares(c, caller.Proc, target) {
				s.connect(&callee.versions[v], caller.before(st.site, c))
			}
		}
	}
	if st.site == nil {
		return
	}
	for _, chi := range st.site.Chis {
		c, after := caller.classes[chi.Var], &caller.versions[chi.New]
		if callee == nil || !callee.written.Contains(c) || !s.shares(c, caller.Proc, target) {
			s.connect(after, &caller.versions[chi.Old])
			continue
		}
		for _, exit := range callee.exits {
			s.connect(after, callee.before(exit, c))
		}
	}
}
