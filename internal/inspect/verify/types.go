package verify

import (
	"github.com/levcc/levcc/internal/ir"
)

// tagTable lists the tags of -pta-assume=strict-aliasing for the running program. It is
// empty unless their checks are on.
type tagTable struct {
	// rows holds, for each tag, its length and then a kind and a member for each part.
	// The row at 0 is for no tag, and so is member 0.
	rows    []int
	numbers map[*ir.Tag]int
	members map[ir.Part]int
}

func newTagTable(program *ir.Program) tagTable {
	t := tagTable{rows: []int{0}, numbers: map[*ir.Tag]int{}, members: map[ir.Part]int{}}
	for _, f := range program.Funcs {
		for v := range f.Values() {
			if v.Tag != nil && t.numbers[v.Tag] == 0 {
				t.add(v.Tag)
			}
		}
	}
	return t
}

func (t *tagTable) add(tag *ir.Tag) {
	t.numbers[tag], t.rows = len(t.rows), append(t.rows, len(tag.Parts))
	for _, part := range tag.Parts {
		if part.Member != "" && t.members[part] == 0 {
			t.members[part] = len(t.members) + 1
		}
		t.rows = append(t.rows, int(part.Kind), t.members[part])
	}
}

// checkTypes follows the operation v with what keeps track of the types in memory.
func (e *emitter) checkTypes(v *ir.Value) {
	if len(e.tags.numbers) == 0 {
		return
	}
	size := func() *ir.Value { return e.f.Const(ir.U64, e.f.AccessSize(v)) }
	switch tag := e.number(e.tags.numbers[v.Tag]); v.Op {
	case ir.OpLoad:
		if v.Tag != nil && v.Kind != ir.Struct && !v.PartOfCopy {
			e.call("read_as", ir.Void, v.Args[0], size(), tag, e.number(e.tables.file(e.at.File())), e.number(int(e.at.Line)))
		}
	case ir.OpStore, ir.OpMemCopy, ir.OpMemZero, ir.OpAtomicAdd:
		e.call("written_as", ir.Void, v.Args[0], size(), tag)
	case ir.OpCall:
		if callee := v.Callee().Body(); callee == nil || !instrumented(callee) {
			e.call("forget_types", ir.Void)
		}
	}
}
