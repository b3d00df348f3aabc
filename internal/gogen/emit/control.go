package emit

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/levcc/levcc/internal/gogen/structure"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// list returns the statements for some nodes.
func (f *function) list(nodes []structure.Node) (out []gotree.Stmt) {
	lastLabel := -1
	for i, n := range nodes {
		if _, ok := n.(structure.Label); ok {
			lastLabel = i
		}
	}
	for i, n := range nodes {
		switch n := n.(type) {
		case structure.Label:
			out = append(out, f.label(n.Block))
		case structure.Code:
			if i < lastLabel {
				f.declareAhead(n.Block)
			}
			out = block{f, n.Block}.code(out)
		case structure.Copies:
			out = block{f, n.From}.copies(out, n.To)
		case structure.Exit:
			out = block{f, n.Block}.exit(out)
		case structure.Jump:
			out = append(out, f.jump(n))
		case structure.If:
			out = f.at(out, n.Test.Block.Pos)
			out = append(out, gotree.If{Condition: f.test(n.Test), Then: f.list(n.Then), Else: f.list(n.Else)})
		case structure.Loop:
			out = f.at(out, cmp.Or(n.While.Block, n.Header).Pos)
			out = append(out, gotree.For{Condition: f.test(n.While), Body: f.list(n.Body)})
		case structure.Switch:
			out = f.at(out, n.Block.Pos)
			out = append(out, f.switchStatement(n))
		}
	}
	return out
}

// declareAhead moves the declarations in b to the top of the function, as Go lets no goto pass one.
func (f *function) declareAhead(b *ir.Block) {
	for _, v := range b.Values {
		if variable := f.VariableOf(v); variable != nil && variable.IsSingle {
			f.declare(f.variables[variable], f.typeOf(v))
		}
	}
}

func (f *function) jump(j structure.Jump) gotree.Stmt {
	switch j.Keyword {
	case token.BREAK:
		return gotree.Break()
	case token.CONTINUE:
		return gotree.Continue()
	}
	return gotree.Goto(f.label(j.To))
}

// test returns nil for a test without a block.
func (f *function) test(t structure.Test) gotree.Expr {
	if t.Block == nil {
		return nil
	}
	return block{f, t.Block}.condition(t.Block.Control, t.Negated)
}

// switchStatement joins the cases in a row that do the same.
func (f *function) switchStatement(n structure.Switch) gotree.Stmt {
	control := n.Block.Control
	kind := f.tagKind(n.Block)
	s := gotree.Switch{Tag: conversion(block{f, n.Block}.nonConstant(control), control.Kind, kind)}
	for _, c := range n.Cases {
		body := f.list(c.Body)
		if len(s.Cases) == 0 || !doTheSame(s.Cases[len(s.Cases)-1].Body, body) {
			s.Cases = append(s.Cases, gotree.Case{Body: body})
		}
		last := &s.Cases[len(s.Cases)-1]
		for _, value := range c.Values {
			last.Values = append(last.Values, f.integer(kind, control.Kind.Wrap(value)))
		}
	}
	if len(n.Default) > 0 {
		s.Cases = append(s.Cases, gotree.Case{Body: f.list(n.Default)})
	}
	return s
}

// minJumpTable is the fewest cases of which Go makes a table.
const minJumpTable = 8

// tagKind returns the kind in which a switch compares. Without a sign, the index of a jump table needs no extension.
func (f *function) tagKind(b *ir.Block) ir.Kind {
	isNegative := func(c ir.Case) bool { return ir.I32.Wrap(c.Value) < 0 }
	if f.program.Flat && b.Control.Kind == ir.I32 && len(b.Cases) >= minJumpTable && !slices.ContainsFunc(b.Cases, isNegative) {
		return ir.U32
	}
	return b.Control.Kind
}

// doTheSame reports whether two lists are the same but for their positions. Labels and declarations never are.
func doTheSame(a, b []gotree.Stmt) bool {
	return slices.EqualFunc(a, b, func(x, y gotree.Stmt) bool { return isLine(x) && isLine(y) || gotree.Equal(x, y) })
}

func (b block) copies(out []gotree.Stmt, to *ir.Block) []gotree.Stmt {
	for _, c := range b.Copies(b.in, to) {
		if b.variables[c.To] == "" {
			b.nameVariable(c.To, "")
		}
		if c.Temporary != nil {
			out = append(out, gotree.Assign(b.variables[c.To], b.variables[c.Temporary]))
		} else {
			out = append(out, gotree.Assign(b.variables[c.To], b.as(c.Value, b.typeOf(c.To.Value))))
		}
	}
	return out
}

// exit adds the end of a block without successors.
func (b block) exit(out []gotree.Stmt) []gotree.Stmt {
	statements := []gotree.Stmt{panicWith("unreachable")}
	if b.in.Exit == ir.Return {
		statements = b.leave()
	} else if b.FinalLongjmp(b.in) != nil {
		statements = []gotree.Stmt{gotree.Return(nil)}
	}
	for _, s := range statements {
		out = append(b.at(out, b.in.Pos), s)
	}
	return out
}

// leave returns the statements of a return.
func (b block) leave() (out []gotree.Stmt) {
	var result gotree.Expr
	if value := b.in.Control; value != nil {
		result = b.as(value, b.GoSig.Result)
		// The result may be read from the frame, and a signal handler may run when that is freed.
		if b.ReturnsTwice || b.Frame.MayExistIn(b.in) && b.IsFolded(value) {
			out = append(out, gotree.Assign(b.resultVariable(), result))
			result = b.result
		}
	}
	switch {
	case b.ReturnsTwice:
		// This leaves only the closure.
		result = nil
	case b.Frame.ExistsIn(b.in):
		out = append(out, b.leaveFrame())
	case b.Frame.MayExistIn(b.in):
		out = append(out, gotree.When(gotree.Infix(b.frameBase, token.NEQ, zero), b.leaveFrame()))
	}
	return append(out, gotree.Return(result))
}
