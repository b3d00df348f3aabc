package values

// This pass looks up in a table what a run of tests on one character comes to, as in c == ' ' || c == '\t' || ...
// It follows the tests for each of 256 values. Those that the most tests lead to one place then go there at once.
// Any other value takes the tests as before, unless all of those lead to one place too.
//
// A skipped block only computes, and nothing outside it uses what it computes.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	characterCount = 256
	// lookUpCost is the tests that a look-up costs as much as, and minSavedTests those that it must save for each character.
	lookUpCost, minSavedTests = 2, 1
	// minPrintable is the tests against printable characters that make a wider number a character.
	minPrintable = 3
	// maxSkippedBlocks bounds the tests that are followed.
	maxSkippedBlocks = 40
)

// route is an edge by which some characters leave the tests.
type route struct{ from, to *ir.Block }

// sameAs reports whether it makes no difference which of two edges is taken.
func (r route) sameAs(other route) bool {
	return r.to == other.to && r.to.GetsSameFrom(r.from, other.from)
}

// class is the characters that take the same route.
type class struct {
	route
	members [characterCount]byte
	// saved counts the tests of its printable members.
	saved int
}

// classifier follows the tests that start in head.
type classifier struct {
	head      *ir.Block
	character *ir.Value
	// isShared marks, by value ID, what another block uses.
	isShared []bool
	followed map[*ir.Block]bool
}

// LookUpClasses is the pass classes.
func LookUpClasses(j *job.Job) {
	isShared := usedByOtherBlocks(j.Func)
	returning := j.Func.Returning()
	done := map[*ir.Block]bool{}
	for _, head := range slices.Clone(j.Func.Blocks) {
		if head.Exit != ir.If || done[head] || !returning[head.ID] || head.Guess != ir.NoGuess {
			continue
		}
		c := &classifier{head: head, character: testedCharacter(head.Control), isShared: isShared, followed: map[*ir.Block]bool{head: true}}
		if c.character == nil || !slices.ContainsFunc(head.Succs, c.onlyTests) {
			continue
		}
		classes := c.classes()
		if !c.testsText() || !pays(classes) || !j.Allow(head.Pos, "looked up the outcome of the tests in a table") {
			continue
		}
		c.lookUp(classes)
		for b := range c.followed {
			done[b] = true
		}
	}
}

func usedByOtherBlocks(f *ir.Func) []bool {
	isShared := make([]bool, f.NumValues())
	for v := range f.Values() {
		for _, a := range v.Args {
			isShared[a.ID] = isShared[a.ID] || a.Block != v.Block || v.Op == ir.OpPhi
		}
	}
	for _, b := range f.Blocks {
		if b.Control != nil && b.Control.Block != b {
			isShared[b.Control.ID] = true
		}
	}
	return isShared
}

// testedCharacter returns the integer that a control compares with a constant, or nil.
func testedCharacter(control *ir.Value) *ir.Value {
	if !control.Op.IsCompare() || control.Args[1].Op != ir.OpConst {
		return nil
	}
	v := control.Args[0]
	for isStepOfTest(v) {
		v = v.Args[0]
	}
	if !v.Kind.IsInt() || v.IsConstant() {
		return nil
	}
	return v
}

// isStepOfTest reports whether v is arithmetic with which a test of a character may start.
func isStepOfTest(v *ir.Value) bool {
	if v.Op == ir.OpConvert {
		return v.Args[0].Kind.IsInt() && v.Kind.Bits() >= v.Args[0].Kind.Bits()
	}
	return (v.Op == ir.OpAdd || v.Op == ir.OpSub || v.Op == ir.OpOr) && v.Args[1].Op == ir.OpConst
}

func (c *classifier) onlyTests(b *ir.Block) bool {
	isNeeded := func(v *ir.Value) bool { return !v.CannotTrap() || int(v.ID) >= len(c.isShared) || c.isShared[v.ID] }
	return b.Exit == ir.If && b != c.head && len(b.Phis) == 0 && testedCharacter(b.Control) == c.character && !slices.ContainsFunc(b.Values, isNeeded)
}

// evaluate returns what a control that tests the character is, for one of its values.
func (c *classifier) evaluate(v, character *ir.Value) *ir.Value {
	switch {
	case v == c.character:
		return character
	case v.Op == ir.OpConst:
		return v
	}
	return c.head.Func.FoldWith(v, func(a *ir.Value) *ir.Value { return c.evaluate(a, character) })
}

// follow returns where a character leaves the tests, and after how many.
func (c *classifier) follow(character int64) (leaving route, tests int) {
	value := &ir.Value{Op: ir.OpConst, Kind: c.character.Kind, Int: c.character.Kind.Wrap(character)}
	leaving.to = c.head
	for tests == 0 || tests < maxSkippedBlocks && c.onlyTests(leaving.to) {
		b := leaving.to
		c.followed[b] = true
		leaving = route{b, b.Taken(c.evaluate(b.Control, value))}
		tests++
	}
	return leaving, tests
}

// classes has first the one that saves the most.
func (c *classifier) classes() (classes []*class) {
	for character := range int64(characterCount) {
		leaving, tests := c.follow(character)
		i := slices.IndexFunc(classes, func(known *class) bool { return known.sameAs(leaving) })
		if i < 0 {
			i = len(classes)
			classes = append(classes, &class{route: leaving})
		}
		classes[i].members[character] = 1
		if character >= ' ' && character <= '~' {
			classes[i].saved += tests
		}
	}
	slices.SortStableFunc(classes, func(x, y *class) int { return y.saved - x.saved })
	return classes
}

// testsText reports whether the number is a byte, or is compared with printable characters. A count is mostly small, and soon decided.
func (c *classifier) testsText() bool {
	printable := 0
	for b := range c.followed {
		if compared := b.Control.Args[1].Int; compared >= ' ' && compared <= '~' {
			printable++
		}
	}
	return c.character.Kind.Bits() == 8 || printable >= minPrintable
}

func pays(classes []*class) bool {
	const printable = '~' - ' ' + 1
	saved := classes[0].saved
	if len(classes) == 2 {
		saved += classes[1].saved
	}
	return len(classes) > 1 && saved >= (lookUpCost+minSavedTests)*printable
}

func (c *classifier) lookUp(classes []*class) {
	first := c.enter(classes[0].route)
	var others *ir.Block
	if len(classes) == 2 {
		others = c.enter(classes[1].route)
	}
	tests := c.head.SplitAt(len(c.head.Values))
	c.followed[tests] = true
	b := edit.AtEnd(c.head).At(tests.Pos)
	index := b.Convert(c.character, ir.IntKind(c.character.Kind.Bits()/8, false))
	if index.Kind != ir.U8 {
		b.Require(b.WithConstant(ir.OpLt, index, characterCount), tests)
	}
	b.Block.Branch(isMember(b, index, classes[0].members), first, cmp.Or(others, tests))
}

// isMember returns the test that a table has something for a character.
func isMember(b *edit.Builder, character *ir.Value, members [characterCount]byte) *ir.Value {
	byteType := b.Func.ScalarType(ir.U8)
	table := &ir.Object{
		Kind: ir.String, Name: "table", Bytes: string(members[:]), Pos: b.Pos, Defined: true,
		Type: &ir.Type{Kind: ir.Array, Elem: byteType, Len: characterCount, Size: characterCount, Align: 1},
	}
	return b.WithConstant(ir.OpNe, b.Load(b.Advance(b.Func.Addr(table), character, 1), byteType), 0)
}

// enter returns a new block that goes on as the route does.
func (c *classifier) enter(r route) *ir.Block {
	b := c.head.Func.NewBlock()
	b.Pos = r.from.Pos
	b.JumpTo(r.to)
	edit.Entering(r.to, r.from).ExtendPhis(r.to)
	return b
}
