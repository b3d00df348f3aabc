package plan

// Go computes the address of a global anew for each subscript, and again wherever paths meet. This file
// makes it a variable before the loop, which then competes for a register as any other does.

import "github.com/levcc/levcc/internal/ir"

// maxTableLoop is the size past which a loop has no registers to spare.
const maxTableLoop = 400

// tableUse is a loop, and the address of a global or a string that it subscripts.
type tableUse struct {
	loop    *ir.Loop
	address *ir.Value
}

func (p *Program) holdTables(fn *Function) {
	if p.Registers.Integer == 0 || !p.Flat || fn.ReturnsTwice || !fn.subscriptsTable() {
		return
	}
	dom := fn.Dominators()
	held := map[tableUse]*ir.Value{}
	for _, loop := range dom.FindLoops().Loops {
		if !loop.Innermost || loop.Size() > maxTableLoop {
			continue
		}
		for _, b := range loop.Blocks {
			for _, v := range b.Values {
				// A subscript that stays the same is one that Go might take ahead of its test.
				if !isInTable(v) || !changesIn(loop, v.Args[1], maxInvariantDepth) {
					continue
				}
				key := tableUse{loop, v.Args[0]}
				if held[key] == nil {
					held[key] = dom.Idom(loop.Header).Append(fn.NewValue(ir.OpConvert, ir.Ptr, v.Pos, key.address))
				}
				v.Args[0] = held[key]
			}
		}
	}
}

func isInTable(v *ir.Value) bool {
	return v.Op == ir.OpIndex && v.Args[0].Op == ir.OpAddr && !IsLocal(v.Args[0])
}

func (fn *Function) subscriptsTable() bool {
	for v := range fn.Values() {
		if isInTable(v) {
			return true
		}
	}
	return false
}
