package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// Answer is the oracle's verdict.
type Answer uint8

// The answers. Must means the very same bytes.
const (
	No Answer = iota
	May
	Must
)

func (a Answer) String() string { return [...]string{"no", "may", "must"}[a] }

// Access is Size bytes at Addr that the operation At reads or writes.
type Access struct {
	At    *ir.Value
	Addr  *ir.Value
	Size  int64
	Write bool
}

// Place returns the bytes of a.
func (a Access) Place() ir.Place { return ir.Place{Address: ir.Split(a.Addr), Size: a.Size} }

// Narrowed returns a for other bytes, which its operation must access whenever the question matters.
// Those may be a part of a, or lie at another name for its address.
func (a Access) Narrowed(to ir.Place) Access {
	if to != a.Place() {
		a.Addr = &ir.Value{Op: ir.OpField, Kind: ir.Ptr, Int: to.Offset, Args: []*ir.Value{to.Base}}
		a.Size = to.Size
	}
	return a
}

// View answers the queries of one pass about one function. It is valid while
// the pass captures no further address of a variable.
type View struct {
	oracle *Oracle
	// result is that of the oracle's analysis, or nil.
	result *pta.Result
	f      *ir.Func
	pass   string
	// taken holds the objects whose address f, as it now is, uses other than to access them.
	taken map[*ir.Object]bool
	// captures is filled in when it is first needed.
	captures *localCaptures
	// obstacle is set by Disregard.
	obstacle *Obstacle
	// contextsSettled is set in a view for a query whose contexts the conditions of memory SSA have told apart.
	contextsSettled bool
	// mixesContexts is set in a view that takes two operations to run under any two call paths.
	mixesContexts bool
}

// For returns the view for a pass over f.
func (o *Oracle) For(f *ir.Func, pass string) *View {
	taken := map[*ir.Object]bool{}
	f.EachCaptured(func(object *ir.Object) { taken[object] = true })
	return &View{oracle: o, result: o.Result, f: f, pass: pass, taken: taken, captures: &localCaptures{}}
}

// through returns a view of the same function that answers from another oracle.
func (v *View) through(o *Oracle) *View {
	return &View{oracle: o, result: o.Result, f: v.f, taken: v.taken, captures: v.captures}
}

// Serve counts further queries for another pass.
func (v *View) Serve(pass string) { v.pass = pass }

// Of returns what a load reads, or what a store, copy or fill writes. The last two may be calls.
func (v *View) Of(op *ir.Value) Access {
	if op.Op == ir.OpCall {
		_, write := v.ownAccesses(op)
		return write
	}
	return Access{At: op, Addr: op.Args[0], Size: v.f.AccessSize(op), Write: op.Op != ir.OpLoad}
}

// SourceOf returns what a load or a copy reads.
func (v *View) SourceOf(op *ir.Value) Access {
	read, _ := v.ownAccesses(op)
	return read
}

// Callees is Oracle.Callees.
func (v *View) Callees(call *ir.Value, limit int) []*ir.Object { return v.oracle.Callees(call, limit) }

func (v *View) models() libc.Table { return v.oracle.config.World.Models }

func (v *View) isInert(call *ir.Value) bool { return v.models().IsInert(call) }
