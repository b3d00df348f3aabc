package modref

import (
	"iter"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Callees is one call in some copies of its function. A volatile access counts as a call of what may run meanwhile.
type Callees struct {
	Result *pta.Result
	Call   *ir.Value
	Procs  []*pta.Proc
}

// All yields the calls that the analysis has for it.
func (c Callees) All() iter.Seq[*pta.Call] {
	return func(yield func(*pta.Call) bool) {
		for _, p := range c.Procs {
			for _, call := range p.CallsAt(c.Call) {
				if !yield(call) {
					return
				}
			}
		}
	}
}

// MayTouch reports whether they may write, or read, so many bytes at the targets.
func (c Callees) MayTouch(targets *pta.Set, size int64, write bool) bool {
	for call := range c.All() {
		direct, outside := c.Result.CalleesTouch(call, targets, size, write)
		if direct || outside {
			return true
		}
	}
	return false
}

// MayTouchAs is MayTouch for the accesses that C's type rule lets meet one with the tag.
func (c Callees) MayTouchAs(tag *ir.Tag, targets *pta.Set, size int64, write bool) bool {
	for call := range c.All() {
		if !c.Result.TypesSpare(call, targets, size, tag, write) {
			return true
		}
	}
	return false
}

// MayTouchAny reports whether they may write, or read, any memory at all that an access with the tag could be.
func (c Callees) MayTouchAny(tag *ir.Tag, write bool) bool {
	return slices.ContainsFunc(c.Procs, func(p *pta.Proc) bool {
		calls := p.CallsAt(c.Call)
		return len(p.AccessesAt(c.Call)) > 0 || len(calls) != 1 || !c.Result.SparesAll(calls[0], tag, write)
	})
}

// Functions returns all that the call may reach, or nil if they are not known or more than the limit.
func (c Callees) Functions(limit int) []*ir.Object {
	var functions []*ir.Object
	graph := c.Result.Graph()
	for call := range c.All() {
		if call.Callback {
			continue
		}
		if graph.Unknown[call.ID] {
			return nil
		}
		for _, callee := range graph.Callees[call.ID] {
			if !slices.Contains(functions, callee.Func.Obj) {
				functions = append(functions, callee.Func.Obj)
			}
			if len(functions) > limit {
				return nil
			}
		}
	}
	return functions
}
