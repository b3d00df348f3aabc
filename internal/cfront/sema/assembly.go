package sema

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/assembly"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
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

// asmStatement is one whose operands are being checked.
type asmStatement struct {
	*checker
	token           int
	outputs, inputs []asmOperand
	effects         []*tree.Expr
}

// assembly checks an asm statement. One without instructions only holds the optimizer back.
func (c *checker) assembly(n *cc.Asm) *tree.Stmt {
	a := &asmStatement{checker: c, token: c.Index(&n.Token)}
	meaning := assembly.Read(c.stringAt(c.Index(&n.Token3)), c.Parser.GOARCH)
	if meaning.Kind == assembly.Unknown {
		return a.refuse()
	}
	a.readOperands(n.AsmArgList)
	if !a.perform(meaning) {
		return a.refuse()
	}
	if !c.hasInstructions(n) || meaning.Kind == assembly.Barrier || meaning.Kind == assembly.Identify || a.clobbersMemory() {
		a.holdOptimizerBack()
	}
	return &tree.Stmt{Kind: tree.Sequence, List: evaluations(a.effects)}
}

// refuse lets the rest of the body be checked, for the names that it declares.
func (a *asmStatement) refuse() *tree.Stmt {
	if a.function.Unsupported == nil {
		refusal := a.notSupported(a.token, tree.Assembly, "inline assembly")
		for _, condition := range a.Conditions(a.token) {
			refusal.Err = fmt.Errorf("%w\n%s: note: it is compiled because of %s", refusal.Err, condition.Place, condition.Text)
		}
		a.function.Unsupported = refusal
	}
	return &tree.Stmt{Kind: tree.Sequence}
}

// readOperands evaluates each once, and then gives the outputs the inputs that are tied to them.
func (a *asmStatement) readOperands(section *cc.AsmArgList) {
	a.outputs = a.asmOperands(section)
	for i, operand := range a.outputs {
		output := a.expression(operand.syntax)
		if output.Type.Kind != ctypes.Array {
			a.requireModifiable(output)
		}
		address := a.once(node(tree.Address, a.Target.PointerTo(output.Type), output.Token, output))
		// Its address must not depend on another output.
		if output.HasEffects || output.Op != tree.Name && output.BitField() == nil {
			a.effects = append(a.effects, address)
			output = lvalue(tree.Deref, output.Type, output.Token, address)
		}
		a.outputs[i].value = output
		if operand.isInMemory() {
			a.outputs[i].address = address
		}
	}
	if section != nil {
		a.inputs = a.asmOperands(section.AsmArgList)
	}
	for i, operand := range a.inputs {
		a.inputs[i].value = a.once(a.asmInput(operand))
		a.effects = append(a.effects, a.inputs[i].value)
	}
	for _, input := range a.inputs {
		a.tie(input)
	}
}

// tie obeys a constraint that puts an input where an output is: by its position or name, or in the same register of x86.
func (a *asmStatement) tie(input asmOperand) {
	name := strings.Trim(regexp.MustCompile(`\[\w+\]|\d+`).FindString(input.constraint), "[]")
	for i, output := range a.outputs {
		if isAmong(input.constraint, "a b c d S D") && output.constraint == "="+input.constraint {
			name = strconv.Itoa(i)
		}
	}
	if name == "" {
		return
	}
	if a.output(name) == nil {
		a.fail(input.value.Token, "the constraint "+input.constraint+" names no output")
	}
	output := a.output(name).Type
	if (output.IsFloating() || input.value.Type.IsFloating()) && output.Kind != input.value.Type.Kind {
		a.unsupported(input.value.Token, tree.Assembly, "an asm that ties a floating-point number to another type")
	}
	a.set(a.output(name), input.value)
}

func (a *asmStatement) set(output, value *tree.Expr) {
	a.effects = append(a.effects, a.assignment(output, value, a.token))
}

// output returns the one with a position or a name, or nil.
func (a *asmStatement) output(name string) *tree.Expr {
	for i, operand := range a.outputs {
		if name != "" && (operand.name == name || strconv.Itoa(i) == name) {
			return operand.value
		}
	}
	return nil
}

// read returns the integer that an instruction finds in an operand, or nil.
func (a *asmStatement) read(o assembly.Operand) *tree.Expr {
	var value *tree.Expr
	if o.Name == "" {
		value = a.constant(o.Number, a.int, a.token)
	} else if a.output(o.Name) != nil {
		value = a.rvalue(a.output(o.Name))
	}
	for i, input := range a.inputs {
		isNamed := o.Name != "" && (input.name == o.Name || strconv.Itoa(len(a.outputs)+i) == o.Name)
		if !input.isInMemory() && (isNamed || o.Name == assembly.CountRegister && input.constraint == "c") {
			value = input.value
		}
	}
	if value == nil || !value.Type.IsInteger() {
		return nil
	}
	return value
}

// perform reports whether the operands suit the instruction.
func (a *asmStatement) perform(m assembly.Meaning) bool {
	switch m.Kind {
	case assembly.Hint, assembly.Barrier:
		return true
	case assembly.Trap:
		a.effects = append(a.effects, a.trap(a.token))
		return true
	case assembly.Identify:
		for _, output := range a.outputs {
			if !output.value.Type.IsInteger() || strings.HasPrefix(output.constraint, "+") && !isAmong(output.constraint, "+a +b +c +d") {
				return false
			}
			a.set(output.value, a.constant(0, a.int, a.token))
		}
		return true
	}
	result, source, count := a.output(m.Result.Name), a.read(m.Source), a.read(m.Count)
	if len(a.outputs) != 1 || result == nil || source == nil || count == nil || !result.Type.IsInteger() {
		return false
	}
	size := cmp.Or(m.Size, result.Type.Size())
	// A result of 32 bits clears the rest of its register, and a narrower one keeps it.
	isPartial := size < result.Type.Size() && (size < 4 || strings.Contains(a.outputs[0].constraint, "m"))
	isCount := m.Kind == assembly.HighestBit || m.Kind == assembly.LowestBit
	if isPartial || size > 8 || size > source.Type.Size() || size < 2 && m.Kind == assembly.ReverseBytes || isCount && size < 4 {
		return false
	}
	source = a.once(a.convert(source, a.Target.Integer(size, false)))
	value := a.compute(m.Kind, source, count)
	if isCount {
		// With no bit to find, the result keeps what it held.
		value = a.choice(a.tested(source), a.convert(value, result.Type.Unqualified()), a.rvalue(result), a.token)
	}
	a.set(result, value)
	return true
}

// compute takes an unsigned value of the instruction's width.
func (a *asmStatement) compute(kind assembly.Kind, x, count *tree.Expr) *tree.Expr {
	lastBit := a.constant(8*x.Type.Size()-1, a.int, a.token)
	switch kind {
	case assembly.ReverseBytes:
		return builtin(tree.ReverseBytes, x.Type, a.token, x)
	case assembly.HighestBit:
		return a.arithmetic(ir.OpSub, lastBit, builtin(tree.LeadingZeros, a.int, a.token, x), a.token)
	case assembly.LowestBit:
		return builtin(tree.TrailingZeros, a.int, a.token, x)
	}
	count = a.once(a.convert(count, a.int))
	opposite := a.arithmetic(ir.OpSub, a.constant(0, a.int, a.token), count, a.token)
	left, right := count, opposite
	if kind == assembly.RotateRight {
		left, right = opposite, count
	}
	high := a.arithmetic(ir.OpShl, x, a.arithmetic(ir.OpAnd, left, lastBit, a.token), a.token)
	low := a.arithmetic(ir.OpShr, x, a.arithmetic(ir.OpAnd, right, lastBit, a.token), a.token)
	return a.convert(a.arithmetic(ir.OpOr, high, low, a.token), x.Type)
}

func (a *asmStatement) clobbersMemory() bool {
	open := a.token
	for a.Kind(open) != '(' {
		open++
	}
	for token := range a.Closing(open) - open {
		if a.Text(open+token) == `"memory"` {
			return true
		}
	}
	return slices.ContainsFunc(a.outputs, asmOperand.isInMemory)
}

// holdOptimizerBack shows the operands' pointers to unknown code, which is how programs keep a store that nothing else reads.
func (a *asmStatement) holdOptimizerBack() {
	for _, output := range a.outputs {
		if output.isInMemory() {
			a.effects = append(a.effects, builtin(tree.Observe, a.void, a.token, output.address))
		}
	}
	for _, input := range a.inputs {
		if input.value.Type.Kind == ctypes.Pointer {
			a.effects = append(a.effects, builtin(tree.Observe, a.void, a.token, input.value))
		}
	}
	a.effects = append(a.effects, builtin(tree.Fence, a.void, a.token))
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

func (o asmOperand) isInMemory() bool { return strings.TrimLeft(o.constraint, "=+&") == "m" }

type asmOperand struct {
	name, constraint string
	syntax           cc.ExpressionNode
	// value is an output's lvalue, and address is set if that must be in memory.
	value, address *tree.Expr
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
		operand := asmOperand{constraint: c.stringAt(c.Start(call)), syntax: syntax.Arguments(call)[0]}
		if l.AsmIndex != nil {
			operand.name = c.Text(c.Start(l.AsmIndex) + 1)
		}
		operands = append(operands, operand)
	}
	return operands
}
