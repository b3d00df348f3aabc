package aliasoracle

// While the block of a restrict pointer runs, an object that is written, and accessed
// through something based on that pointer, is accessed in no other way. So an access that
// is surely based on it misses one that surely is not, if either writes and both are made
// in the same run of the block.
//
// What is based on what is settled before any rewrite of a function with restrict pointers, since
// merging equal pointers would hide it. An operation that is inlined later is traced through the arguments of its calls.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/modref"
)

// sources has a bit for each parameter of a function, then for each restrict pointer.
type sources uint64

const (
	maxTracedParams = 63 - ir.MaxRestricts
	// opaque is a pointer from memory, a call or a number. It may be based on any that leaks.
	opaque sources = 1 << 63
)

// basis is what a pointer may be based on, and what it is on every path.
type basis struct{ may, must sources }

// lineage holds the bases in one function.
type lineage struct {
	// operands is by operation.
	operands map[*ir.Value][]basis
	// copies holds, for a fill or a copy that the library makes, those of its destination and of any source.
	copies map[*ir.Value][2]basis
	// leaks holds the sources that get into memory, numbers or the result.
	leaks     sources
	restricts []*ir.Restrict
}

// lineages is nil in a program without restrict.
type lineages map[*ir.Func]*lineage

func findLineages(program *ir.Program, models libc.Table) lineages {
	if !slices.ContainsFunc(program.Funcs, func(f *ir.Func) bool { return len(f.Restricts) > 0 }) {
		return nil
	}
	all := lineages{}
	for _, f := range program.Funcs {
		all.of(f, models)
	}
	return all
}

func restrictBit(i int) sources { return 1 << (maxTracedParams + i) }

func (all lineages) of(f *ir.Func, models libc.Table) *lineage {
	if l := all[f]; l != nil {
		return l
	}
	// Until it is known, which a recursive call will see, everything leaks.
	l := &lineage{operands: map[*ir.Value][]basis{}, copies: map[*ir.Value][2]basis{}, leaks: ^sources(0), restricts: f.Restricts}
	all[f] = l
	if f.Blocks == nil || f.ReturnsTwice || len(f.Params) > maxTracedParams {
		l.restricts = nil
		return l
	}
	bases, leaks := basesIn(f, l.restricts), sources(0)
	for v := range f.Values() {
		if d, ok := fillOrCopy(models, v); ok {
			l.copies[v] = [2]basis{bases[d.To.ID], bases[cmp.Or(d.From, d.To).ID]}
		}
		for i, a := range v.Args {
			if isSite(v) {
				l.operands[v] = append(l.operands[v], bases[a.ID])
			}
			if a.Kind == ir.Ptr && all.leaks(v, i, bases, models) {
				leaks |= bases[a.ID].may
			}
		}
	}
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			leaks |= bases[b.Control.ID].may
		}
	}
	l.leaks = leaks
	return l
}

// fillOrCopy returns what a call of the library writes, if it reads nothing but the source of that.
func fillOrCopy(models libc.Table, op *ir.Value) (libc.Definition, bool) {
	d, ok := models.Definition(op)
	return d, ok && op.Op == ir.OpCall && (d.Byte != nil || d.From != nil)
}

// basesIn returns the basis of each pointer, by ID.
func basesIn(f *ir.Func, restricts []*ir.Restrict) []basis {
	bases, own := make([]basis, f.NumValues()), make([]sources, f.NumValues())
	for i, param := range f.Params {
		bases[param.ID] = basis{1 << i, 1 << i}
	}
	for i, r := range restricts {
		for _, use := range r.Uses {
			own[use.ID] = restrictBit(i)
		}
	}
	for v := range f.Values() {
		if v.Kind == ir.Ptr {
			bases[v.ID].must = ^sources(0)
		}
	}
	for changed := true; changed; {
		changed = false
		for v := range f.Values() {
			b := basis{may: opaque}
			switch {
			case v.Kind != ir.Ptr:
				continue
			case v.Op == ir.OpPhi:
				b = basis{must: ^sources(0)}
				for _, a := range v.Args {
					b = basis{b.may | bases[a.ID].may, b.must & bases[a.ID].must}
				}
			case v.Op == ir.OpField || v.Op == ir.OpArray || v.Op == ir.OpIndex:
				b = basis{bases[v.Args[0].ID].may | own[v.ID], bases[v.Args[0].ID].must | own[v.ID]}
			case v.Op == ir.OpCall:
				for _, a := range v.Args {
					b.may |= bases[a.ID].may
				}
			}
			changed = changed || b != bases[v.ID]
			bases[v.ID] = b
		}
	}
	return bases
}

func (all lineages) leaks(v *ir.Value, i int, bases []basis, models libc.Table) bool {
	switch {
	case v.Op == ir.OpPtrDiff:
		return bases[v.Args[i].ID].may&^bases[v.Args[1-i].ID].must != 0
	case v.Op == ir.OpPhi || v.Op == ir.OpIndex || v.AddressesOnly(i):
		return false
	case v.Op != ir.OpCall || i == 0:
		return true
	}
	if m := models.Library(v); m != nil {
		return strings.ContainsAny(m.Uses, string([]libc.Use{libc.Compares, libc.EndPointer, libc.Prints, libc.Scans}))
	}
	callee := v.Body()
	return callee == nil || i > len(callee.Params) || callee.Params[i-1].Kind != ir.Ptr || all.of(callee, models).leaks&(1<<(i-1)) != 0
}

// begins reports whether a block with a restrict pointer begins at op.
func (all lineages) begins(op *ir.Value) bool {
	if origin := op.Original(); all != nil && origin.Block != nil && all[origin.Block.Func] != nil {
		return slices.ContainsFunc(all[origin.Block.Func].restricts, func(r *ir.Restrict) bool { return r.Entry == origin })
	}
	return false
}

// traced is the addresses of an operation, with the inlined calls that lead to it.
type traced struct {
	// steps is those calls, and then the operation.
	steps    []*ir.Value
	operands []basis
}

func (m *Memory) trace(op *ir.Value, write bool) (t traced, ok bool) {
	all, origin := m.view.oracle.restricts, op.Original()
	t.steps = append(slices.Clip(m.view.f.Path(op.Activation)), origin)
	if op.Speculative || op.Flipped {
		return t, false
	}
	for _, step := range t.steps {
		if step.Block == nil || all[step.Block.Func] == nil || all[step.Block.Func].operands[step] == nil {
			return t, false
		}
	}
	t.operands = all[origin.Block.Func].operands[origin]
	// The origin may since have been replaced, so its operands tell what it was.
	ends, isCopy := all[origin.Block.Func].copies[origin]
	switch call := len(t.operands) > 2; {
	case isCopy && write:
		t.operands = ends[:1]
	case isCopy:
		t.operands = ends[1:]
	case op.Op == ir.OpCall || call && !write:
		t.operands = t.operands[1:]
	case call || len(t.operands) == 2 && !write:
		t.operands = t.operands[1:2]
	default:
		t.operands = t.operands[:1]
	}
	return t, true
}

// based reports whether a pointer of step i may be, and whether it must be, based on a
// source of the function at level.
func (all lineages) based(steps []*ir.Value, i int, b basis, level int, source sources) (may, must bool) {
	leaked := all[steps[level].Block.Func].leaks&source != 0
	for ; i > level; i-- {
		may = may || leaked && b.may&opaque != 0
		b = b.inCaller(all[steps[i-1].Block.Func].operands[steps[i-1]][1:])
	}
	return may || leaked && b.may&opaque != 0 || b.may&source != 0, b.must&source != 0
}

// inCaller puts the arguments of a call in the place of the callee's parameters.
func (b basis) inCaller(arguments []basis) basis {
	var outer basis
	for param, argument := range arguments {
		if b.may&(1<<param) == 0 {
			continue
		}
		outer.may |= argument.may
		if b.must&(1<<param) != 0 {
			outer.must |= argument.must
		}
	}
	return outer
}

// allBased is based for the addresses of an operation together.
func (all lineages) allBased(t traced, level int, source sources) (may, must bool) {
	must = true
	for _, b := range t.operands {
		oneMay, oneMust := all.based(t.steps, len(t.steps)-1, b, level, source)
		may = may || oneMay
		must = must && oneMust
	}
	return may, must
}

// shareRestrict reports whether x and y may be based on one restrict pointer. Programs copy
// such a pointer into another of the same block, and gcc then takes no promise from either.
func (all lineages) shareRestrict(x, y traced, level int) bool {
	for i := range all[x.steps[level].Block.Func].restricts {
		mayX, _ := all.allBased(x, level, restrictBit(i))
		if mayY, _ := all.allBased(y, level, restrictBit(i)); mayX && mayY {
			return true
		}
	}
	return false
}

// promisedApart reports whether restrict keeps what op writes, or reads, off a.
func (m *Memory) promisedApart(a Access, op *ir.Value, write bool, loop *ir.Loop) bool {
	if len(m.entries) == 0 || op.Volatile || op.Op > ir.OpCall {
		return false
	}
	_, isCopy := fillOrCopy(m.view.models(), op)
	runsCode := op.Op == ir.OpCall && !isCopy
	// What a call lets run may read after the block has ended.
	if runsCode && !write && m.view.Reading(op).Restraint < modref.OnlyReads {
		return false
	}
	x, okX := m.trace(a.At, a.Write)
	y, okY := m.trace(op, write)
	all := m.view.oracle.restricts
	for level := 0; okX && okY && level < min(len(x.steps), len(y.steps)) && slices.Equal(x.steps[:level], y.steps[:level]); level++ {
		f := x.steps[level].Block.Func
		if y.steps[level].Block.Func != f || all.shareRestrict(x, y, level) {
			continue
		}
		for i, r := range all[f].restricts {
			if !r.Covers(x.steps[level]) || !r.Covers(y.steps[level]) {
				continue
			}
			mayX, mustX := all.allBased(x, level, restrictBit(i))
			mayY, mustY := all.allBased(y, level, restrictBit(i))
			if runsCode {
				mayY = mayY || all[f].leaks&restrictBit(i) != 0
				mustY = false
			}
			if (mustX && !mayY || mustY && !mayX) && m.runsOnce(r, x.steps[:level], loop) {
				return true
			}
		}
	}
	return false
}

// runsOnce reports whether the block of r, reached by the path, begins at most once in a
// call of the function, or else not at all in the loop.
func (m *Memory) runsOnce(r *ir.Restrict, path []*ir.Value, loop *ir.Loop) bool {
	entries := slices.DeleteFunc(slices.Clone(m.entries), func(op *ir.Value) bool {
		return op.Original() != r.Entry || !slices.Equal(m.view.f.Path(op.Activation), path)
	})
	if loop != nil {
		return len(entries) > 0 && !slices.ContainsFunc(entries, func(op *ir.Value) bool { return loop.Contains(op.Block) })
	}
	return len(entries) == 1 && !m.isCyclic(entries[0].Block)
}
