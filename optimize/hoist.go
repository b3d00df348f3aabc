package optimize

// This pass moves loop-invariant arithmetic and loads to the preheader. Go does
// neither.
//
// A load moves if no χ in the loop may write it and it cannot fault there:
// it is in a named object, or the loop is sure to make it or one further into
// the same struct. Where another thread may write it, the loop must be sure to
// make that very load. Division stays, since it may trap. Pointer arithmetic moves
// only if it is sure to run, since ccgo may keep the result in a Go pointer,
// which must be valid.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// minHoistShare is the share of iterations in which an operation must run.
	minHoistShare = 0.2
	// maxCallShare is the number of calls per iteration past which keeping a
	// value is no gain, since Go saves and reloads it around each.
	maxCallShare = 0.5
	// maxHoisted bounds the values that one loop keeps.
	maxHoisted = 16
)

func hoistInvariants(j *job) {
	c := newLoopContext(j)
	if c == nil {
		return
	}
	for _, loop := range c.nest.Loops {
		l := c.inspect(loop)
		if l.callShare > maxCallShare && !j.onlyAsks() {
			continue
		}
		ends := slices.Concat(l.exiting, l.Latches())
		moved := 0
		for _, b := range loop.Blocks {
			always := l.dominatesAll(b, ends)
			if !always && l.share(b) < minHoistShare {
				continue
			}
			for _, v := range slices.Clone(b.Values) {
				if moved >= maxHoisted || !l.canHoist(v, always) {
					continue
				}
				if !l.allowHoist(v) {
					l.unmoved[v] = true
					continue
				}
				b.Values = slices.DeleteFunc(b.Values, func(other *ir.Value) bool { return other == v })
				for i, a := range v.Args {
					v.Args[i] = l.addressBefore(a)
				}
				v.Speculative = v.Speculative || v.Op == ir.OpLoad && !slices.Contains(l.certain, v)
				l.preheader.Append(v)
				moved++
			}
		}
	}
}

func (l *loopInfo) allowHoist(v *ir.Value) bool {
	if v.Op != ir.OpLoad {
		return l.allow(v.Pos, func() string { return "hoisted invariant arithmetic out of the loop" })
	}
	return l.allow(v.Pos, func() string { return "hoisted " + describeOperation(v) + " out of the loop" })
}

func (l *loopInfo) canHoist(v *ir.Value, always bool) bool {
	if _, isStep := v.ConstantStep(); isStep || v.Op.IsCompare() || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !l.invariant(a) }) {
		return false
	}
	switch v.Op {
	case ir.OpIndex:
		return always
	case ir.OpLoad:
		return isScalarAccess(v) && l.canHoistLoad(v)
	}
	return cannotTrap(v)
}

// cannotTrap reports whether v is arithmetic that may run where the source would not run it.
func cannotTrap(v *ir.Value) bool {
	switch v.Op {
	case ir.OpDiv, ir.OpRem:
		return v.Kind.IsFloat() || v.Args[1].Op == ir.OpConst && v.Args[1].Int != 0
	case ir.OpShl, ir.OpShr:
		return v.Args[1].Op != ir.OpConst || v.Args[1].Int >= 0
	}
	return v.Op.IsPure()
}

func (l *loopInfo) canHoistLoad(load *ir.Value) bool {
	access := l.view.Of(load)
	var writer *ir.Value
	l.begin()
	l.memory().Conflicts(l.Loop, access, nil, func(c aliasoracle.Conflict) bool {
		writer = c.At
		return false
	})
	if writer != nil {
		l.miss(load, writer, "in the loop it may be written by")
		return false
	}
	if !l.readable(access) {
		l.miss(load, nil, "before the loop it might fault or race")
		return false
	}
	return true
}
