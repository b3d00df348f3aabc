package sema

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
)

func (c *checker) hasInstructions(n *cc.Asm) bool {
	return strings.TrimSpace(c.stringAt(c.Index(&n.Token3))) != ""
}

// fileScopeAssembly passes over directives, such as those for symbol versions, which define no code.
func (c *checker) fileScopeAssembly(n *cc.Asm) {
	if c.hasInstructions(n) {
		c.options.Warn(c.Pos(c.Index(&n.Token)), "assembly outside a function is ignored, and what it defines stays undefined")
	}
}

// assembly checks an asm statement without instructions, which only holds the optimizer
// back. Its outputs get the inputs that are tied to them.
func (c *checker) assembly(n *cc.Asm) *tree.Stmt {
	token := c.Index(&n.Token)
	if c.hasInstructions(n) {
		// The rest of the body is still checked, for the names that it declares.
		if c.function.Unsupported == nil {
			c.function.Unsupported = c.notSupported(token, tree.Assembly, "inline assembly")
		}
		return &tree.Stmt{Kind: tree.Sequence}
	}
	var effects, outputs []*tree.Expr
	section := n.AsmArgList
	for _, operand := range c.asmOperands(section) {
		output := c.expression(operand.syntax)
		c.requireModifiable(output)
		address := c.once(node(tree.Address, c.Target.PointerTo(output.Type), output.Token, output))
		if output.HasEffects {
			effects = append(effects, address)
			output = lvalue(tree.Deref, output.Type, output.Token, address)
		}
		if operand.isInMemory() {
			effects = append(effects, c.observed(address))
		}
		outputs = append(outputs, output)
	}
	if section != nil {
		section = section.AsmArgList
	}
	for _, operand := range c.asmOperands(section) {
		input := c.asmInput(operand)
		digit := strings.IndexAny(operand.constraint, "0123456789")
		if digit >= 0 {
			tied := int(operand.constraint[digit] - '0')
			if tied >= len(outputs) {
				c.fail(input.Token, "the constraint "+operand.constraint+" names no output")
			}
			input = c.assignment(outputs[tied], input, input.Token)
		}
		effects = append(effects, c.observed(input))
	}
	return &tree.Stmt{Kind: tree.Sequence, List: evaluations(append(effects, builtin(tree.Fence, c.void, token)))}
}

// asmInput returns the value of an input, or the address of one in memory.
func (c *checker) asmInput(operand asmOperand) *tree.Expr {
	if !operand.isInMemory() {
		return c.value(operand.syntax)
	}
	input := c.expression(operand.syntax)
	if !input.IsLvalue {
		return input
	}
	return node(tree.Address, c.Target.PointerTo(input.Type), input.Token, input)
}

// observed shows a pointer to unknown code. That is how programs keep a store that nothing else reads.
func (c *checker) observed(operand *tree.Expr) *tree.Expr {
	if operand.Type.Kind != ctypes.Pointer {
		return operand
	}
	return builtin(tree.Observe, c.void, operand.Token, operand)
}

func (o asmOperand) isInMemory() bool { return strings.TrimLeft(o.constraint, "=+&") == "m" }

type asmOperand struct {
	constraint string
	syntax     cc.ExpressionNode
}

func (c *checker) asmOperands(section *cc.AsmArgList) []asmOperand {
	if section == nil {
		return nil
	}
	var operands []asmOperand
	for l := section.AsmExpressionList; l != nil; l = l.AsmExpressionList {
		// To the parser, "r"(x) is a call.
		call, ok := l.AssignmentExpression.(*cc.PostfixExpression)
		if !ok || call.Case != cc.PostfixExpressionCall || len(syntax.Arguments(call)) != 1 {
			c.fail(c.Start(l.AssignmentExpression), "expected a constraint and an operand in parentheses")
		}
		operands = append(operands, asmOperand{c.stringAt(c.Start(call)), syntax.Arguments(call)[0]})
	}
	return operands
}
