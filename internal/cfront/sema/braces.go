package sema

// This file walks a list in braces, after C11 6.7.9.

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// listWalk is the state for the outermost pair of braces.
type listWalk struct {
	*checker
	isStatic bool
	// repeated holds the expressions under a range of elements, which are met again.
	repeated map[*cc.Initializer]*tree.Expr
	// token starts the current item.
	token int
	// ranges counts those around the current item.
	ranges int
}

// position is the part of an aggregate that comes next.
type position struct {
	whole *tree.Initializer
	next  int64
}

// cursor is a position in the aggregate that the braces are for, and in each part of it whose
// own braces are left out.
type cursor []position

func (c *checker) bracedInitializer(target *tree.Initializer, list *cc.InitializerList, isStatic bool) {
	walk := &listWalk{checker: c, isStatic: isStatic}
	walk.braces(target, list)
}

func isAggregate(t *ctypes.Type) bool { return t.Kind == ctypes.Array || t.IsRecord() }

func (w *listWalk) braces(target *tree.Initializer, list *cc.InitializerList) {
	target.Clear()
	if list == nil || list.Initializer == nil {
		return
	}
	if !isAggregate(target.Type) {
		w.scalarInBraces(target, list)
		return
	}
	at := cursor{{whole: target}}
	if target.Type.Kind == ctypes.Array && list.Designation == nil && w.startsWithString(list.Initializer) {
		e := w.item(list.Initializer)
		if takesWhole(target.Type, e) {
			w.setWhole(target, e, w.isStatic)
			return
		}
	}
	open := w.startOfItem(list) - 1
	for ; list != nil && list.Initializer != nil; list = list.InitializerList {
		w.token = w.startOfItem(list)
		at = w.placeNumbers(at, w.token)
		if list.Designation == nil {
			at = w.place(at, list.Initializer)
		} else {
			at = w.designated(cursor{{whole: target}}, list.Designation.DesignatorList, list.Initializer)
		}
	}
	w.placeNumbers(at, w.Closing(open))
}

func (w *listWalk) startOfItem(list *cc.InitializerList) int {
	start := w.Start(list.Initializer)
	if list.Designation != nil {
		start = w.Start(list.Designation)
	}
	if w.Kind(start-1) != '{' && w.Kind(start-1) != ',' {
		w.fail(start, "expected an item of an initializer")
	}
	return start
}

// placeNumbers places the items before a token that the syntax tree lacks.
func (w *listWalk) placeNumbers(at cursor, token int) cursor {
	for _, item := range w.NumbersBefore(token) {
		var part *tree.Initializer
		at, part = w.next(at)
		at = w.placeValue(at, part, w.signedNumber(item))
	}
	return at
}

func (w *listWalk) signedNumber(item source.Span) *tree.Expr {
	e := w.number(w.Text(item.End-1), item.End-1)
	if w.Kind(item.Start) == '-' {
		return w.unaryArithmetic(e, item.Start)
	}
	return e
}

func (w *listWalk) startsWithString(n *cc.Initializer) bool {
	if n.Case != cc.InitializerExpr {
		return false
	}
	primary, ok := syntax.Bare(n.AssignmentExpression).(*cc.PrimaryExpression)
	return ok && (primary.Case == cc.PrimaryExpressionString || primary.Case == cc.PrimaryExpressionLString)
}

func (w *listWalk) scalarInBraces(target *tree.Initializer, list *cc.InitializerList) {
	w.requireComputable(target.Type, w.Start(list.Initializer))
	switch {
	case list.Designation != nil:
		w.fail(w.Start(list.Designation), "a designator needs an array, a struct or a union, not "+spelled(target.Type))
	case list.Initializer.Case == cc.InitializerExpr:
		w.setWhole(target, w.item(list.Initializer), w.isStatic)
	default:
		w.braces(target, list.Initializer.InitializerList)
	}
}

// item checks the expression of an item, once.
func (w *listWalk) item(n *cc.Initializer) *tree.Expr {
	if w.ranges == 0 {
		return w.expression(n.AssignmentExpression)
	}
	if w.repeated == nil {
		w.repeated = map[*cc.Initializer]*tree.Expr{}
	}
	if w.repeated[n] == nil {
		e := w.expression(n.AssignmentExpression)
		if e.HasEffects {
			e = w.once(w.rvalue(e))
		}
		w.repeated[n] = e
	}
	return w.repeated[n]
}

// isPastEnd passes over bit-fields without names.
func (p *position) isPastEnd() bool {
	t := p.whole.Type
	for t.IsRecord() && p.next < p.whole.Len() && t.Record.Fields[p.next].IsPadding() {
		p.next++
	}
	return p.next >= p.whole.Len()
}

// take returns the part at the cursor, and moves on.
func (w *listWalk) take(at cursor) *tree.Initializer {
	p := &at[len(at)-1]
	part := w.enter(p.whole, p.next)
	if part.Field != nil {
		w.noteMember(p.whole.Type.Record, part.Field, w.token)
	}
	p.next++
	if p.whole.Type.Kind == ctypes.Union {
		p.next = p.whole.Len()
	}
	return part
}

// next returns the part that the next item is for, or nil. gcc drops an item that is too many.
func (w *listWalk) next(at cursor) (cursor, *tree.Initializer) {
	for at[len(at)-1].isPastEnd() {
		if len(at) == 1 {
			return at, nil
		}
		at = at[:len(at)-1]
	}
	return at, w.take(at)
}

// place gives an item to the part at the cursor.
func (w *listWalk) place(at cursor, n *cc.Initializer) cursor {
	at, part := w.next(at)
	if n.Case == cc.InitializerExpr {
		return w.placeValue(at, part, w.item(n))
	}
	if part == nil {
		w.checkUnused(n.InitializerList)
		return at
	}
	w.braces(part, n.InitializerList)
	return at
}

// checkUnused checks the expressions of a list that nothing takes.
func (w *listWalk) checkUnused(list *cc.InitializerList) {
	for ; list != nil && list.Initializer != nil; list = list.InitializerList {
		if list.Initializer.Case == cc.InitializerExpr {
			w.item(list.Initializer)
		}
		w.checkUnused(list.Initializer.InitializerList)
	}
}

// placeValue gives an expression to a part, or to the first within it that takes one of its type.
func (w *listWalk) placeValue(at cursor, part *tree.Initializer, e *tree.Expr) cursor {
	if part == nil {
		return at
	}
	for !takesWhole(part.Type, e) {
		at = append(at, position{whole: part})
		if at[len(at)-1].isPastEnd() {
			return at
		}
		part = w.take(at)
	}
	w.setWhole(part, e, w.isStatic)
	return at
}

// designated follows the designators from the aggregate at the cursor, and places the item.
func (w *listWalk) designated(at cursor, list *cc.DesignatorList, n *cc.Initializer) cursor {
	onward := func(at cursor) cursor {
		if list.DesignatorList == nil {
			return w.place(at, n)
		}
		return w.designated(append(at, position{whole: w.take(at)}), list.DesignatorList, n)
	}
	designator := list.Designator
	if designator.Case == cc.DesignatorField || designator.Case == cc.DesignatorField2 {
		return onward(w.seekMember(at, designator))
	}
	first, last := w.indexes(at[len(at)-1].whole, designator)
	if first < last {
		w.ranges++
		defer func() { w.ranges-- }()
	}
	var end cursor
	for index := first; index <= last; index++ {
		at[len(at)-1].next = index
		end = onward(at)
	}
	return end
}

func (w *listWalk) seekMember(at cursor, n *cc.Designator) cursor {
	token := w.Index(&n.Token)
	if n.Case == cc.DesignatorField {
		token = w.Index(&n.Token2)
	}
	t := at[len(at)-1].whole.Type
	var path []*ctypes.Field
	if t.IsRecord() {
		path = t.Record.Find(w.Text(token))
	}
	if path == nil {
		w.fail(token, spelled(t)+" has no member named "+quoted(w.Text(token)))
	}
	for i, field := range path {
		if i > 0 {
			at = append(at, position{whole: w.take(at)})
		}
		at[len(at)-1].next = int64(field.Index)
	}
	return at
}

func (w *listWalk) indexes(array *tree.Initializer, n *cc.Designator) (first, last int64) {
	token := w.Index(&n.Token)
	if array.Type.Kind != ctypes.Array {
		w.fail(token, "an index in an initializer needs an array, not "+spelled(array.Type))
	}
	first = w.smallConstant(w.value(n.ConstantExpression), "an index in an initializer")
	last = first
	if n.Case == cc.DesignatorIndex2 {
		last = w.smallConstant(w.value(n.ConstantExpression2), "an index in an initializer")
	}
	if first < 0 || last < first || last >= array.Len() || last >= w.maxLength(array.Type.Elem) {
		w.fail(token, "an index in an initializer is outside the array")
	}
	return first, last
}
