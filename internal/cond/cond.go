// Package cond holds context conditions: monotone Boolean functions, as BDDs.
//
// It wraps rudd once. A condition is a small handle, true and false cost
// nothing, and every operation is remembered, since each node that rudd returns
// costs an allocation and a finalizer.
//
// Those finalizers would change rudd's reference counts from another goroutine,
// while its operations take no lock. A Table never gives a node back, so it
// removes the finalizer from each that it receives.
package cond

import (
	"runtime"
	"strings"

	"github.com/dalzilio/rudd"
)

// Cond is a condition in a Table. Its zero value is True.
type Cond int32

// The constants.
const (
	True Cond = iota
	False
)

// MaxAtoms is the number of variables, which rudd fixes in advance. Conditions
// of different procedures never meet, so each procedure uses all of them.
const MaxAtoms = 1 << 14

// newNodeWork is what a new node costs, in visits to one.
const newNodeWork = 128

// entry is a BDD node: high where the atom holds, else low.
type entry struct {
	node      rudd.Node
	atom      int32
	low, high Cond
	// size bounds the nodes below this one, counting shared ones again.
	size int
}

type operation struct {
	op   rudd.Operator
	a, b Cond
}

// Table owns the conditions. A result too large for it is weakened to True,
// which is sound because every condition says when something may happen.
type Table struct {
	// Weakened counts the conditions replaced by True.
	Weakened int
	// Work estimates the time taken so far, in visits to a node.
	Work int

	bdd     *rudd.BDD
	entries []entry
	byNode  map[int]Cond
	results map[operation]Cond
	maxSize int
}

// NewTable returns a table for conditions of up to maxSize nodes.
func NewTable(maxSize int) *Table {
	return &Table{entries: make([]entry, 2), byNode: map[int]Cond{0: False, 1: True}, results: map[operation]Cond{}, maxSize: maxSize}
}

// Atom returns the condition that variable i holds.
func (t *Table) Atom(i int) Cond {
	if t.bdd == nil {
		// New fails only on a variable count that is out of range.
		t.bdd, _ = rudd.New(MaxAtoms, rudd.Nodesize(4*MaxAtoms), rudd.Cachesize(MaxAtoms))
	}
	if i >= MaxAtoms {
		t.Weakened++
		return True
	}
	return t.intern(t.bdd.Ithvar(i))
}

func (t *Table) intern(node rudd.Node) Cond {
	if *node > 1 {
		// The two constants are variables of rudd, and have none.
		runtime.SetFinalizer(node, nil)
	}
	c, ok := t.byNode[*node]
	if !ok {
		e := entry{node: node, atom: int32(t.bdd.Label(node)), low: t.intern(t.bdd.Low(node)), high: t.intern(t.bdd.High(node))}
		e.size = min(1+t.entries[e.low].size+t.entries[e.high].size, 1<<30)
		t.Work += newNodeWork
		c = Cond(len(t.entries))
		t.entries = append(t.entries, e)
		t.byNode[*node] = c
	}
	return c
}

func (t *Table) apply(op rudd.Operator, a, b Cond) Cond {
	key := operation{op, min(a, b), max(a, b)}
	c, ok := t.results[key]
	if ok {
		return c
	}
	t.Work += min(t.entries[a].size, t.maxSize) + min(t.entries[b].size, t.maxSize)
	node := t.bdd.Apply(t.entries[a].node, t.entries[b].node, op)
	if node != nil {
		c = t.intern(node)
	}
	if node == nil || t.bdd.Errored() || t.entries[c].size > t.maxSize && t.nodes(c, map[Cond]bool{}) > t.maxSize {
		t.Weakened++
		c = True
	}
	t.results[key] = c
	return c
}

func (t *Table) nodes(c Cond, seen map[Cond]bool) int {
	if c <= False || seen[c] {
		return 0
	}
	seen[c] = true
	return 1 + t.nodes(t.entries[c].low, seen) + t.nodes(t.entries[c].high, seen)
}

// And returns a ∧ b.
func (t *Table) And(a, b Cond) Cond {
	switch {
	case a == True || a == b || b == False:
		return b
	case b == True || a == False:
		return a
	}
	return t.apply(rudd.OPand, a, b)
}

// Or returns a ∨ b.
func (t *Table) Or(a, b Cond) Cond {
	switch {
	case a == False || a == b || b == True:
		return b
	case b == False || a == True:
		return a
	}
	return t.apply(rudd.OPor, a, b)
}

// Holds evaluates c.
func (t *Table) Holds(c Cond, atom func(int) bool) bool {
	for c > False {
		if e := &t.entries[c]; atom(int(e.atom)) {
			c = e.high
		} else {
			c = e.low
		}
	}
	return c == True
}

// Substitute replaces each atom of c by a condition, remembering results in
// memo. As c is monotone, a node is low ∨ (atom ∧ high).
func (t *Table) Substitute(c Cond, atom func(int) Cond, memo map[Cond]Cond) Cond {
	if c <= False {
		return c
	}
	result, ok := memo[c]
	if !ok {
		e := t.entries[c]
		result = atom(int(e.atom))
		if result != False {
			result = t.And(result, t.Substitute(e.high, atom, memo))
		}
		if result != True {
			result = t.Or(result, t.Substitute(e.low, atom, memo))
		}
		memo[c] = result
	}
	return result
}

// maxTerms keeps the text of a condition readable.
const maxTerms = 16

// Format renders c as a disjunction of conjunctions.
func (t *Table) Format(c Cond, atom func(int) string) string {
	if c <= False {
		return [...]string{"true", "false"}[c]
	}
	var terms []string
	var visit func(c Cond, prefix []string, conjunction Cond)
	covered := False
	visit = func(c Cond, prefix []string, conjunction Cond) {
		switch e := t.entries[c]; {
		case c == False || len(terms) > maxTerms:
		case t.Or(covered, t.And(conjunction, c)) == covered:
			// No path from here adds a term, and there may be exponentially many.
		case c != True:
			visit(e.low, prefix, conjunction)
			visit(e.high, append(prefix[:len(prefix):len(prefix)], atom(int(e.atom))), t.And(conjunction, t.Atom(int(e.atom))))
		default:
			covered = t.Or(covered, conjunction)
			terms = append([]string{strings.Join(prefix, " ∧ ")}, terms...)
		}
	}
	visit(c, nil, True)
	if len(terms) > maxTerms {
		terms[0] = "…"
	}
	return strings.Join(terms, " ∨ ")
}
