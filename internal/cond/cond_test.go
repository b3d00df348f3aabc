package cond

import (
	"runtime"
	"strconv"
	"strings"
	"testing"
)

func TestSubstituteAndFormat(t *testing.T) {
	table := NewTable(100)
	a := table.Atom(0)
	b := table.Atom(1)
	c := table.Atom(2)
	name := func(i int) string { return string(rune('a' + i)) }
	both := table.Substitute(table.And(a, table.Or(b, c)), func(i int) Cond { return []Cond{c, False, b}[i] }, map[Cond]Cond{})
	if got := table.Format(both, name); got != "b ∧ c" {
		t.Errorf("got %s", got)
	}
	if table.Or(a, table.And(a, b)) != a {
		t.Error("equal conditions have different handles")
	}
}

// Its diagram has 8^15 paths.
func TestFormatOfManyLongTerms(t *testing.T) {
	const terms, length = 15, 8
	table := NewTable(2048)
	either := False
	for term := range terms {
		all := True
		for i := range length {
			all = table.And(all, table.Atom(term*length+i))
		}
		either = table.Or(either, all)
	}
	text := table.Format(either, strconv.Itoa)
	if strings.Count(text, "∨") != terms-1 || strings.Count(text, "∧") != terms*(length-1) {
		t.Errorf("got %s", text)
	}
}

func TestLargeConditionBecomesTrue(t *testing.T) {
	table := NewTable(1)
	if table.And(table.Atom(0), table.Atom(1)) != True || table.Weakened != 1 {
		t.Error("a condition past the limit was kept, or not counted")
	}
}

// Under -race this fails if a finalizer touches the table while it is in use.
func TestCollectionsLeaveTheTableAlone(t *testing.T) {
	table := NewTable(100)
	for i := range 3000 {
		if i%100 == 0 {
			runtime.GC()
		}
		a, b := table.Atom(i%50), table.Atom(50+i/50)
		if either := table.Or(table.And(a, b), table.Atom(200)); table.Or(either, table.And(b, a)) != either {
			t.Fatalf("round %d: equal conditions have different handles", i)
		}
	}
}
