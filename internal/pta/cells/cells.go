// Package cells picks the memory variables of a flow-sensitive analysis from a
// flow-insensitive result.
//
// A cell holds the pointers that were stored through one slot. A load reads
// every cell that it overlaps, so cells need not be disjoint. A cell is not
// tracked, and keeps its flow-insensitive contents, where program order says
// nothing: in escaped memory, and in memory that callbacks, signal handlers or
// other threads share.
package cells

import (
	"slices"

	"github.com/levcc/levcc/internal/pta"
)

// ID indexes Table.Cells.
type ID int32

// Cell is a tracked memory variable.
type Cell struct {
	pta.Span
	// Content is all that the auxiliary analysis lets the cell hold.
	Content *pta.Set
	// Strong marks one concrete pointer, which a store can replace.
	Strong bool
	// Owner is the procedure whose frame holds the cell, if any.
	Owner *pta.Proc
	// Stored is some node that is stored in the cell.
	Stored pta.Node
}

// Touched is the memory under an access.
type Touched struct {
	Cells []ID
	// Rest is what a load gets from outside the tracked cells.
	Rest *pta.Set
}

// Table is the cells of a program.
type Table struct {
	Aux   *pta.Result
	Cells []Cell
	// Untracked counts the cells, outside escaped memory, that hold known
	// pointers and are shared or excluded.
	Untracked int

	bySlot   map[pta.Slot]ID
	byObject map[pta.ObjID][]ID
	fixed    map[pta.ObjID][]Cell
	touched  map[sizedSet]*Touched
	written  map[sizedSet][]ID
	contents map[sizedSet]*pta.Set
}

type sizedSet struct {
	set  *pta.Set
	size int64
}

// New finds the cells. Those that excluded accepts, if it is set, stay untracked.
func New(aux *pta.Result, excluded func(pta.Span) bool) *Table {
	t := &Table{
		Aux: aux, bySlot: map[pta.Slot]ID{}, byObject: map[pta.ObjID][]ID{},
		fixed: map[pta.ObjID][]Cell{}, touched: map[sizedSet]*Touched{}, written: map[sizedSet][]ID{}, contents: map[sizedSet]*pta.Set{},
	}
	candidates := t.collect()
	shared := sharedObjects(aux)
	for _, c := range candidates {
		o := aux.Objects[c.Obj]
		switch {
		case c.Content.Len() > 0 && (shared[c.Obj] || excluded != nil && excluded(c.Span)):
			t.Untracked++
			fallthrough
		case c.Content.Len() == 0 || !c.varies || o.Kind == pta.VarArgs:
			t.fixed[c.Obj] = append(t.fixed[c.Obj], c.Cell)
			continue
		}
		if c.tainted {
			t.fixed[c.Obj] = append(t.fixed[c.Obj], Cell{Span: c.Span, Content: aux.Sets[pta.Source]})
		}
		c.Strong = c.Exact() && c.Size == aux.IR.Target.PtrSize && aux.Unique(c.Obj)
		if o.Kind == pta.Stack {
			c.Owner = o.Proc
		}
		id := ID(len(t.Cells))
		t.Cells = append(t.Cells, c.Cell)
		t.bySlot[c.slot] = id
		t.byObject[c.Obj] = append(t.byObject[c.Obj], id)
	}
	return t
}

type candidate struct {
	Cell
	slot pta.Slot
	// varies is set when more than a static initializer writes the cell, and
	// tainted when numbers are written to it.
	varies, tainted bool
}

func (t *Table) collect() []*candidate {
	aux := t.Aux
	var list []*candidate
	bySlot := map[pta.Slot]*candidate{}
	for _, stores := range aux.AllStores() {
		for l := range stores.Targets.All() {
			if id := aux.ObjectOf(l); aux.Escaped[id] || !aux.Objects[id].HoldsPointers() {
				continue
			}
			slot := aux.Slot(l, stores.Size)
			c := bySlot[slot]
			if c == nil {
				c = &candidate{Cell: Cell{Span: aux.Span(slot)}, slot: slot}
				bySlot[slot] = c
				list = append(list, c)
			}
			c.Content = aux.Union(c.Content, stores.Content)
			c.Stored = max(c.Stored, stores.Stored)
			c.varies = c.varies || stores.Varies
			c.tainted = c.tainted || stores.Numbers
		}
	}
	return list
}

// sharedObjects returns the objects that code entered from outside accesses and
// that other code may reach too.
func sharedObjects(aux *pta.Result) []bool {
	g, seen := aux.Graph(), map[*pta.Set]bool{}
	shared := make([]bool, len(aux.Objects))
	for _, p := range aux.Procs {
		for _, a := range p.Accesses {
			if set := aux.Sets[a.Addr]; g.Reentrant[p.ID] && !seen[set] {
				seen[set] = true
				_, rest := aux.Extends(set, func(base *pta.Set) bool { return seen[base] })
				for l := range rest.All() {
					shared[aux.ObjectOf(l)] = aux.Shared(aux.ObjectOf(l))
				}
			}
		}
	}
	return shared
}

// Read returns the memory that an access through a pointer overlaps.
func (t *Table) Read(targets *pta.Set, size int64) *Touched {
	key := sizedSet{targets, size}
	if known := t.touched[key]; known != nil {
		return known
	}
	aux := t.Aux
	touched := &Touched{Rest: aux.WithUnknown(nil, targets.Unknown())}
	base, rest := aux.Extends(targets, func(base *pta.Set) bool {
		// Longer lists would take as long to copy as to make.
		known := t.touched[sizedSet{base, size}]
		return known != nil && len(known.Cells) == 0
	})
	if base != nil {
		touched.Rest = t.Read(base, size).Rest
	}
	listed := map[ID]bool{}
	for l := range rest.All() {
		span := aux.SpanAt(l, size)
		if aux.Escaped[span.Obj] && aux.Objects[span.Obj].HoldsPointers() {
			touched.Rest = aux.WithUnknown(touched.Rest, true)
		}
		for _, c := range t.fixed[span.Obj] {
			if span.Overlaps(c.Span) {
				touched.Rest = aux.Union(touched.Rest, c.Content)
			}
		}
		for _, id := range t.byObject[span.Obj] {
			if !listed[id] && span.Overlaps(t.Cells[id].Span) {
				listed[id] = true
				touched.Cells = append(touched.Cells, id)
			}
		}
	}
	t.touched[key] = touched
	return touched
}

// Content returns all that the memory under an access may hold, whatever its type.
func (t *Table) Content(targets *pta.Set, size int64) *pta.Set {
	key := sizedSet{targets, size}
	content, ok := t.contents[key]
	if !ok {
		touched := t.Read(targets, size)
		content = touched.Rest
		for _, id := range touched.Cells {
			content = t.Aux.Union(content, t.Cells[id].Content)
		}
		t.contents[key] = content
	}
	return content
}

// Written returns the cells that the store s writes in the auxiliary result,
// in ascending order. Do not change the list.
func (t *Table) Written(s *pta.Stmt) []ID {
	if s.Src == pta.Source {
		return nil
	}
	key := sizedSet{t.Aux.Sets[s.Dst], s.Size}
	list, ok := t.written[key]
	if ok {
		return list
	}
	_, rest := t.Aux.Extends(key.set, func(base *pta.Set) bool {
		known, ok := t.written[sizedSet{base, s.Size}]
		return ok && len(known) == 0
	})
	for l := range rest.All() {
		if len(t.byObject[t.Aux.ObjectOf(l)]) == 0 {
			continue
		}
		if id, ok := t.bySlot[t.Aux.Slot(l, s.Size)]; ok {
			list = append(list, id)
		}
	}
	slices.Sort(list)
	t.written[key] = slices.Compact(list)
	return t.written[key]
}

// Replaces reports whether a store of size bytes through a pointer with the
// targets is sure to overwrite the cell, if it happens at all.
func (t *Table) Replaces(id ID, targets *pta.Set, size int64) bool {
	only, ok := targets.Only()
	return t.Cells[id].Strong && (targets == nil || ok && t.Aux.SpanAt(only, size) == t.Cells[id].Span)
}

// Outlives reports whether the cell can hold anything while p is not running,
// or while an outer activation of p is.
func (t *Table) Outlives(id ID, p *pta.Proc) bool {
	g, owner := t.Aux.Graph(), t.Cells[id].Owner
	return owner == nil || g.Cycle[owner.ID] > g.Cycle[p.ID] || g.Cycle[owner.ID] == g.Cycle[p.ID] && g.Recursive[p.ID]
}

// Name describes a cell in source terms.
func (t *Table) Name(id ID) string { return t.Aux.DescribeSpan(t.Cells[id].Span) }
