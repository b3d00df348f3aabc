package sema

import (
	"math/big"
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/constant"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// barrier is a region into which nothing may jump.
type barrier struct {
	outer *barrier
	what  string
}

type pendingGoto struct {
	token int
	label *tree.Label
	from  *barrier
}

type computedGoto struct {
	statement *tree.Stmt
	from      *barrier
}

// jumpTargets says what break, continue and case belong to.
type jumpTargets struct {
	inLoop   bool
	inSwitch *tree.Stmt
	// atSwitch is the barrier around that switch.
	atSwitch *barrier
}

func (c *checker) addBarrier(what string) {
	if c.function != nil {
		c.function.within = &barrier{c.function.within, what}
	}
}

func (c *checker) checkJump(token int, from, to *barrier) {
	if !from.isWithin(to) {
		c.fail(token, "this jumps into "+to.what)
	}
}

// isWithin reports whether a place has all the barriers around it that another has.
func (b *barrier) isWithin(other *barrier) bool {
	for b != nil && b != other {
		b = b.outer
	}
	return b == other
}

func (c *checker) declareLabels(n *cc.LabelDeclaration) {
	if c.scope.labels == nil {
		c.scope.labels = map[string]*tree.Label{}
	}
	for l := n.IdentifierList; l != nil; l = l.IdentifierList {
		if c.scope.labels[l.Token2.SrcStr()] != nil {
			c.fail(c.Index(&l.Token2), "duplicate label "+quoted(l.Token2.SrcStr()))
		}
		c.scope.labels[l.Token2.SrcStr()] = &tree.Label{Name: l.Token2.SrcStr(), Token: c.Index(&l.Token2)}
	}
}

func (c *checker) labelNamed(token int) *tree.Label {
	name := c.Text(token)
	if c.function == nil {
		c.fail(token, "the label "+quoted(name)+" is used outside a function")
	}
	for s := c.scope; s != nil; s = s.visible {
		if s.labels[name] != nil {
			return s.labels[name]
		}
	}
	if c.function.labels[name] == nil {
		c.function.labels[name] = &tree.Label{Name: name, Token: token}
	}
	return c.function.labels[name]
}

// firstLabelAddress is above the small numbers that programs tell from addresses.
const firstLabelAddress = 1 << 15

// labelAddress checks gcc's &&label.
func (c *checker) labelAddress(token int) *tree.Expr {
	label := c.labelNamed(token)
	if label.Address == 0 {
		c.function.addressed = append(c.function.addressed, label)
		label.Address = firstLabelAddress + c.labelAddresses
		c.labelAddresses++
	}
	return c.constant(label.Address, c.Target.PointerTo(c.void), token)
}

func (c *checker) checkGotos() {
	c.function.HasGotos = len(c.function.gotos)+len(c.function.computedGotos) > 0
	for _, jump := range c.function.gotos {
		c.requireDefined(jump.label, jump.token)
		c.checkJump(jump.token, jump.from, c.function.defined[jump.label])
	}
	for _, label := range c.function.addressed {
		c.requireDefined(label, label.Token)
	}
	c.findDestinations()
}

// findDestinations tells each computed goto the labels that it may reach.
func (c *checker) findDestinations() {
	shared := map[*barrier]*tree.Destinations{}
	for _, label := range c.function.addressed {
		shared[c.function.defined[label]] = &tree.Destinations{}
	}
	for within, destinations := range shared {
		destinations.Labels = slices.DeleteFunc(slices.Clone(c.function.addressed), func(label *tree.Label) bool { return !within.isWithin(c.function.defined[label]) })
	}
	for _, jump := range c.function.computedGotos {
		within := jump.from
		for within != nil && shared[within] == nil {
			within = within.outer
		}
		jump.statement.Destinations = shared[within]
	}
}

func (c *checker) requireDefined(label *tree.Label, token int) {
	if _, ok := c.function.defined[label]; !ok {
		c.fail(token, "the label "+quoted(label.Name)+" is used but not defined")
	}
}

func (c *checker) labeled(n *cc.LabeledStatement) *tree.Stmt {
	token := c.Index(&n.Token)
	statement := &tree.Stmt{Kind: tree.Labeled, Token: token}
	if n.Case == cc.LabeledStatementLabel {
		statement.Label = c.labelNamed(token)
	} else {
		statement.Label = c.caseLabel(n, token)
	}
	if _, ok := c.function.defined[statement.Label]; ok {
		c.fail(token, "duplicate label "+quoted(statement.Label.Name))
	}
	c.function.defined[statement.Label] = c.function.within
	statement.Body = c.statement(n.Statement)
	return statement
}

func (c *checker) caseLabel(n *cc.LabeledStatement, token int) *tree.Label {
	owner := c.function.inSwitch
	if owner == nil {
		c.fail(token, c.Text(token)+" is not within a switch")
	}
	c.checkJump(token, c.function.atSwitch, c.function.within)
	valueOf := func(n cc.ExpressionNode) *big.Int {
		return constant.Wrap(c.integerConstant(c.value(n), "a case label"), owner.X.Type)
	}
	label := &tree.Label{Token: token}
	if n.Case != cc.LabeledStatementDefault {
		label.Low = valueOf(n.ConstantExpression)
		label.High = label.Low
	}
	if n.Case == cc.LabeledStatementRange {
		label.High = valueOf(n.ConstantExpression2)
	}
	if label.Low == nil || label.Low.Cmp(label.High) <= 0 {
		owner.Cases = append(owner.Cases, label)
	}
	return label
}

func (c *checker) switchStatement(n *cc.SelectionStatement) *tree.Stmt {
	statement := &tree.Stmt{Kind: tree.Switch, Token: c.Index(&n.Token), X: c.promoted(c.value(n.ExpressionList))}
	if !statement.X.Type.IsInteger() {
		c.fail(statement.Token, "a switch needs an integer, not "+spelled(statement.X.Type))
	}
	if statement.X.Type.Bits > 0 {
		statement.X = c.convert(statement.X, c.Target.Basic(statement.X.Type.Kind))
	}
	outer := c.function.jumpTargets
	c.function.inSwitch = statement
	c.function.atSwitch = c.function.within
	statement.Body = c.statement(n.Statement)
	c.function.jumpTargets = outer
	c.checkCases(statement.Cases)
	return statement
}

func (c *checker) checkCases(cases []*tree.Label) {
	var valued []*tree.Label
	for i, label := range cases {
		if label.Low != nil {
			valued = append(valued, label)
		} else if len(valued) < i {
			c.fail(label.Token, "the switch has more than one default")
		}
	}
	slices.SortStableFunc(valued, func(x, y *tree.Label) int { return x.Low.Cmp(y.Low) })
	for i := 1; i < len(valued); i++ {
		x, y := valued[i-1], valued[i]
		if x.High.Cmp(y.Low) >= 0 {
			c.fail(max(x.Token, y.Token), "duplicate case value "+y.Low.String()+"; the other one is at "+c.Pos(min(x.Token, y.Token)).FileLine())
		}
	}
}
