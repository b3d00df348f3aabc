package sema

import (
	"cmp"
	"math"
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

// Initializer is what an object, or a part of one, starts with. Later items of the source
// have replaced those that they override. What it leaves out is zero.
type Initializer struct {
	Type *ctypes.Type
	// Value, if set, is all of it: a value of the type, or a String for an array.
	Value *Expr
	// Parts is in the order of Index.
	Parts []*Initializer

	// Index says which element or member a part is, and Field is that member.
	Index int64
	Field *ctypes.Field

	isEvaluated bool
}

// Offset returns how many bytes of its array or record come before a part.
func (i *Initializer) Offset() int64 {
	if i.Field != nil {
		return i.Field.Offset
	}
	return i.Index * i.Type.Size()
}

// length returns how many parts there can be.
func (i *Initializer) length() int64 {
	switch {
	case i.Type.IsRecord():
		return int64(len(i.Type.Record.Fields))
	case i.Type.Len == ctypes.Unknown:
		return math.MaxInt64
	}
	return i.Type.Len
}

// usedLength returns the length that an array gets from its initializer.
func (i *Initializer) usedLength() int64 {
	switch {
	case i.Value != nil:
		return i.Value.Type.Len
	case len(i.Parts) == 0:
		return 0
	}
	return i.Parts[len(i.Parts)-1].Index + 1
}

func (i *Initializer) find(index int64) (at int, found bool) {
	return slices.BinarySearchFunc(i.Parts, index, func(part *Initializer, index int64) int { return cmp.Compare(part.Index, index) })
}

func (i *Initializer) newPart(index int64) *Initializer {
	if !i.Type.IsRecord() {
		return &Initializer{Type: i.Type.Elem, Index: index}
	}
	field := i.Type.Record.Fields[index]
	return &Initializer{Type: field.Type, Index: index, Field: field}
}

func (i *Initializer) clear() {
	i.Value = nil
	i.Parts = nil
}

// copyFrom makes i start as other does.
func (i *Initializer) copyFrom(other *Initializer) {
	i.Value = other.Value
	i.Parts = nil
	for _, part := range other.Parts {
		copied := i.newPart(part.Index)
		copied.copyFrom(part)
		i.Parts = append(i.Parts, copied)
	}
}

// characterOf returns an element of an array that a string initializes.
func (c *checker) characterOf(array *Initializer, index int64) *Initializer {
	part := array.newPart(index)
	literal := array.Value
	if index < literal.Type.Len {
		size := part.Type.Size()
		part.Value = c.constant(int64(c.Target.Number(literal.Bytes[index*size:][:size])), part.Type.Unqualified(), literal.Token)
	}
	return part
}

// enter returns a part of whole, to be initialized. As in gcc, the other characters of a string
// stay, and the other members of a struct's value do not.
func (c *checker) enter(whole *Initializer, index int64) *Initializer {
	if whole.Value != nil && whole.Value.Op == String {
		for i := range min(whole.usedLength(), whole.length()) {
			whole.Parts = append(whole.Parts, c.characterOf(whole, i))
		}
	}
	whole.Value = nil
	at, found := whole.find(index)
	switch {
	case found:
		return whole.Parts[at]
	case whole.Type.Kind == ctypes.Union:
		whole.Parts = []*Initializer{whole.newPart(index)}
		return whole.Parts[0]
	}
	whole.Parts = slices.Insert(whole.Parts, at, whole.newPart(index))
	return whole.Parts[at]
}

// initialize gives a variable its initializer. known is that expression, if it is checked already.
func (c *checker) initialize(symbol *Symbol, n *cc.Initializer, known *Expr) {
	c.beginInitializer(symbol, func(root *Initializer) {
		if n.Case != cc.InitializerExpr {
			c.bracedInitializer(root, n.InitializerList, symbol.IsStatic)
			return
		}
		if known == nil {
			known = c.expression(n.AssignmentExpression)
		}
		if root.Type.Kind == ctypes.Array && !takesWhole(root.Type, known) {
			c.fail(known.Token, "the array "+quoted(symbol.Name)+" needs a list in braces, or a string of its kind")
		}
		c.setWhole(root, known, symbol.IsStatic)
	})
}

// beginInitializer has fill build the initializer of a variable or a compound literal.
func (c *checker) beginInitializer(symbol *Symbol, fill func(root *Initializer)) {
	t := symbol.Type
	isOpen := t.Kind == ctypes.Array && !t.IsComplete()
	if t.HasVariableSize() {
		c.fail(symbol.Token, "an object of variable size cannot have an initializer")
	}
	if !isOpen {
		c.requireSize(symbol)
	}
	root := &Initializer{Type: t}
	fill(root)
	if isOpen {
		symbol.Type = ctypes.ArrayOf(t.Elem, root.usedLength())
		symbol.Type.Aligned = t.Aligned
		root.Type = symbol.Type
	}
	symbol.Init = root
	if symbol.IsStatic {
		c.makeStatic(symbol)
	} else if flexiblePart(root) != nil {
		c.fail(symbol.Token, "only a static object can initialize a flexible array member")
	}
}

// flexiblePart returns the initializer of a struct's flexible array member, if it has elements.
func flexiblePart(root *Initializer) *Initializer {
	if root.Type.Kind != ctypes.Struct || len(root.Parts) == 0 {
		return nil
	}
	last := root.Parts[len(root.Parts)-1]
	if last.Type.IsComplete() || last.usedLength() == 0 {
		return nil
	}
	return last
}

// takesWhole reports whether e initializes all of an object of type t, and not its first member.
func takesWhole(t *ctypes.Type, e *Expr) bool {
	switch {
	case t.Kind == ctypes.Array && e.Op == String:
		return t.Elem.IsInteger() && t.Elem.Kind != ctypes.Bool && t.Elem.Size() == e.Type.Elem.Size()
	case t.Kind == ctypes.Array:
		return e.Op == Literal && ctypes.CompatibleUnqualified(t, e.Type)
	case t.IsRecord():
		return t.Record == e.Type.Record
	}
	return true
}

func (c *checker) setWhole(target *Initializer, e *Expr, isStatic bool) {
	target.clear()
	switch {
	case target.Type.Kind == ctypes.Array && e.Op == String:
		target.Value = e
	case target.Type.Kind == ctypes.Array:
		target.copyFrom(e.Symbol.Init)
	default:
		target.Value = c.assigned(c.rvalue(e), target.Type, "the initializer")
		known := c.knownAggregate(target.Value)
		if isStatic && known != nil {
			target.copyFrom(known)
		}
	}
}

// knownAggregate returns the initializer of the literal or the const variable that e reads, or nil.
func (c *checker) knownAggregate(e *Expr) *Initializer {
	if e.Op == Once {
		e = e.X
	}
	if e.Op != Load || !e.Type.IsRecord() {
		return nil
	}
	return evaluator{c, true}.initializerOf(e.X)
}

// once returns an expression that is evaluated only where it is first met.
func (c *checker) once(e *Expr) *Expr { return node(Once, e.Type, e.Token, e) }
