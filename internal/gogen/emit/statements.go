package emit

import (
	"go/token"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gogen/registers"
	"github.com/levcc/levcc/internal/gogen/trees"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// code adds the statements of the block.
func (b block) code(out []gotree.Stmt) []gotree.Stmt {
	// The function's opening does these two for the entry.
	if b.in != b.Entry() && b.Frame.GuardsIn(b.in) {
		out = append(out, b.guard())
	}
	if b.in != b.Entry() && b.Frame.StartsIn(b.in) {
		out = append(out, b.enterLateFrame(b.in)...)
	}
	if b.Polls[b.in] {
		out = append(out, b.poll(b.in)...)
	}
	for _, v := range b.in.Values {
		if !b.IsFolded(v) {
			out = append(out, b.saving(registers.CallSite{Block: b.in, Statement: v}, b.statements(v)...)...)
		}
	}
	return out
}

// saving puts around the statements of a call those that save and restore variables.
func (f *function) saving(at registers.CallSite, call ...gotree.Stmt) []gotree.Stmt {
	var variables, slots []gotree.Expr
	for _, save := range f.Saves[at] {
		variables = append(variables, f.variables[save.Variable])
		slots = append(slots, f.variables[save.Slot])
	}
	if len(variables) == 0 {
		return call
	}
	return slices.Concat([]gotree.Stmt{gotree.AssignAll(slots, variables)}, call, []gotree.Stmt{gotree.AssignAll(variables, slots)})
}

// statements returns the one for the root of a tree, with those that must stand beside it.
func (b block) statements(v *ir.Value) []gotree.Stmt {
	out := append(b.at(nil, v.Pos), b.statement(v))
	switch {
	case trees.IsVolatileBlock(v):
		barrier := []gotree.Stmt{gotree.Do(b.helpers.Call("barrier"))}
		return slices.Concat(barrier, out, barrier)
	case b.OwnList(v) > 0:
		return append(out, b.free(gotree.Int(b.OwnList(v))))
	case b.EndsBlock(v):
		return append(out, blockEnd(b.variable(v)))
	}
	return out
}

func (b block) statement(v *ir.Value) gotree.Stmt {
	switch {
	case v.Op == ir.OpStore:
		return b.store(v)
	case v.Op == ir.OpMemCopy:
		return b.copyBytes(v)
	case v.Op == ir.OpMemZero:
		return b.clearBytes(v)
	case v.Op == ir.OpRelease:
		return b.free(b.arraySize(v.Args[1]))
	case v.Op == ir.OpCall && v.Sig.ReturnsTwice:
		return b.setjmp(v)
	case b.VariableOf(v) == nil:
		return b.discard(b.operation(v))
	case b.VariableOf(v).IsSingle && !b.isDeclared[b.variable(v)]:
		return b.define(v)
	}
	return gotree.Assign(b.variable(v), b.inTypedContext(b.operation(v)))
}

func (b block) define(v *ir.Value) gotree.Stmt {
	value := b.operation(v)
	if b.hasTypedConstant(value) {
		return gotree.Var(b.variable(v), scalarType(v.Kind), b.inTypedContext(value))
	}
	return gotree.Define(b.variable(v), value)
}

// discard makes a statement of an expression.
func (f *function) discard(value gotree.Expr) gotree.Stmt {
	switch x := value.(type) {
	case gotree.CallExpr:
		return gotree.Do(x)
	case gotree.Conversion:
		return f.discard(x.X)
	}
	return gotree.Do(f.helpers.Call("discard", value))
}

// blockEnd returns a test that changes nothing, since a NaN stays what it is.
func blockEnd(root gotree.Name) gotree.Stmt {
	return gotree.When(gotree.Infix(root, token.NEQ, root),
		gotree.Comment("Keeps Go from moving the root."),
		gotree.Update(root, token.ADD, root))
}

// poll returns what looks for signals every 256th time, at the start of b or else of the function.
func (f *function) poll(b *ir.Block) []gotree.Stmt {
	look := func(helper string) []gotree.Stmt {
		return f.saving(registers.CallSite{Block: b}, gotree.Do(f.helpers.Call(helper, f.thread)))
	}
	if !f.program.Threaded {
		// In this order, Go tests and counts in memory, and needs no register.
		calls := f.helpers.Name("calls")
		return []gotree.Stmt{gotree.When(gotree.Infix(calls, token.EQL, zero), look("poll_anew")...), gotree.Update(calls, token.SUB, one)}
	}
	if f.turns == "" {
		f.turns = f.fresh("turns")
		f.declare(f.turns, gotypes.Basic(ir.U8))
	}
	return []gotree.Stmt{gotree.If{
		Init: gotree.Update(f.turns, token.ADD, one), Condition: gotree.Infix(f.turns, token.EQL, zero), Then: look(plan.PollIntrinsic),
	}}
}
