package aliasoracle

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/quda"
)

// This file gathers, for heap cloning, the queries that end in "may".

// listener is the state while they are gathered.
type listener struct {
	open map[pta.OpenQuery]bool
	// heard holds the questions whose pairs are among those.
	heard map[pairKey]bool
	// among, if not nil, holds the only functions that may have new ones.
	among map[*ir.Func]bool
	// fresh lists the open ones that have not yet been put to selected, which is nil if no function may wait.
	fresh    []pta.OpenQuery
	selected *quda.Selected
	// wanted holds the answers of Wants, and waiting the functions that are left for after the next cloning.
	wanted, waiting map[*ir.Func]bool
	// examined holds the procedures of which a client wants all targets.
	examined map[*pta.Proc]bool
}

// OpenQueries calls ask, and returns the pairs behind its "may" answers, in some functions or for nil
// in all. Those queries stay out of the Log. If mayWait is set, it passes over the functions whose
// heap objects are all to be cloned anyway, and returns those.
func (o *Oracle) OpenQueries(among map[*ir.Func]bool, mayWait bool, ask func(*Oracle)) (open []pta.OpenQuery, waiting map[*ir.Func]bool) {
	log := o.Log
	o.Log = Log{}
	l := &listener{
		open: map[pta.OpenQuery]bool{}, heard: map[pairKey]bool{}, among: among,
		wanted: map[*ir.Func]bool{}, waiting: map[*ir.Func]bool{}, examined: map[*pta.Proc]bool{},
	}
	if mayWait {
		l.selected = o.Cloning.NewSelected()
	}
	o.listener = l
	ask(o)
	o.Log = log
	o.listener = nil
	// It would keep the copies that were asked about, and summaries of callees that are still to be optimized.
	o.dropCache()
	return slices.Collect(maps.Keys(l.open)), l.waiting
}

// Wants reports whether the queries about f are of any use. While open ones are gathered, most are not.
func (o *Oracle) Wants(f *ir.Func) bool {
	l := o.listener
	if l == nil || l.among != nil && !l.among[f] {
		return l == nil
	}
	if _, known := l.wanted[f]; !known {
		if l.mayWait(f) {
			l.waiting[f] = true
		}
		l.wanted[f] = !l.waiting[f] && o.Cloning.MayGain(f)
	}
	return l.wanted[f]
}

func (l *listener) mayWait(f *ir.Func) bool {
	if l.selected == nil {
		return false
	}
	l.selected.Add(l.fresh)
	l.fresh = nil
	return l.selected.Covers(f)
}

func (o *Oracle) leaveOpen(q pta.OpenQuery) {
	if l := o.listener; l != nil && !l.open[q] {
		l.open[q] = true
		l.fresh = append(l.fresh, q)
	}
}

// isNew reports whether open queries are gathered, and those of the question are not among them yet.
func (v *View) isNew(question pairKey) bool {
	l := v.oracle.listener
	if l == nil || l.heard[question] {
		return false
	}
	l.heard[question] = true
	return true
}

// maxOpenCopies bounds the copies of each operation that are paired, unless they run together.
const maxOpenCopies = 8

func someOf[T procAccess | *pta.Proc](copies []T) []T {
	return copies[:min(len(copies), maxOpenCopies)]
}

// leavePairsOpen notes that the accesses of two operations may meet.
func (v *View) leavePairsOpen(xs, ys *targets, together bool) {
	if !v.isNew(pairKey{a: xs, b: ys, together: together}) {
		return
	}
	if together {
		for x, y := range inOneCopy(xs, ys) {
			v.oracle.leaveOpen(pta.OpenQuery{A: x.Access, B: y.Access})
		}
		return
	}
	for _, x := range someOf(xs.each) {
		for _, y := range someOf(ys.each) {
			v.oracle.leaveOpen(pta.OpenQuery{A: x.Access, B: y.Access})
		}
	}
}

// leaveCallsOpen notes that the callees may write, or read, what an operation accesses.
func (v *View) leaveCallsOpen(t *targets, callees modref.Callees, write, together bool) {
	if !v.isNew(pairKey{a: t, call: callees.Call, write: write, together: together}) {
		return
	}
	accesses := t.each
	if !together {
		accesses = someOf(accesses)
		callees.Procs = someOf(callees.Procs)
	}
	for _, x := range accesses {
		if together {
			callees.Procs = []*pta.Proc{x.proc}
		}
		for c := range callees.All() {
			v.oracle.leaveOpen(pta.OpenQuery{Kind: pta.OpenCall, A: x.Access, Call: c, B: pta.Access{Write: write}})
		}
	}
}

// leaveProgramOpen notes that something in the program may read what a writes, or write what a reads.
func (v *View) leaveProgramOpen(a Access) {
	t := v.oracle.targetsOf(a)
	if !v.isNew(pairKey{a: t}) {
		return
	}
	for _, x := range t.each {
		v.oracle.leaveOpen(pta.OpenQuery{Kind: pta.OpenProgram, A: x.Access, B: pta.Access{Write: !a.Write}})
	}
}
