package cond

import "testing"

func TestSubstituteAndFormat(t *testing.T) {
	table := NewTable(100)
	a, b, c := table.Atom(0), table.Atom(1), table.Atom(2)
	name := func(i int) string { return string(rune('a' + i)) }
	both := table.Substitute(table.And(a, table.Or(b, c)), func(i int) Cond { return []Cond{c, False, b}[i] }, map[Cond]Cond{})
	if got := table.Format(both, name); got != "b ∧ c" {
		t.Errorf("got %s", got)
	}
	if table.Or(a, table.And(a, b)) != a {
		t.Error("equal conditions have different handles")
	}
}

func TestLargeConditionBecomesTrue(t *testing.T) {
	table := NewTable(1)
	if table.And(table.Atom(0), table.Atom(1)) != True || table.Weakened != 1 {
		t.Error("a condition past the limit was kept, or not counted")
	}
}
