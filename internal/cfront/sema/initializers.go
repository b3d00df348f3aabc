package sema

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// characterOf returns an element of an array that a string initializes.
func (c *checker) characterOf(array *tree.Initializer, index int64) *tree.Initializer {
	part := array.NewPart(index)
	literal := array.Value
	if index < literal.Type.Len {
		size := part.Type.Size()
		part.Value = c.constant(int64(ir.NumberIn([]byte(literal.Bytes[index*size:][:size]), c.Target.LittleEndian)), part.Type.Unqualified(), literal.Token)
	}
	return part
}

// enter returns a part of whole, to be initialized. As in gcc, the other characters of a string
// stay, and the other members of a struct's value do not.
func (c *checker) enter(whole *tree.Initializer, index int64) *tree.Initializer {
	if whole.Value != nil && whole.Value.Op == tree.String {
		for i := range min(whole.UsedLen(), whole.Len()) {
			whole.Parts = append(whole.Parts, c.characterOf(whole, i))
		}
	}
	whole.Value = nil
	at, found := whole.Find(index)
	switch {
	case found:
		return whole.Parts[at]
	case whole.Type.Kind == ctypes.Union:
		whole.Parts = []*tree.Initializer{whole.NewPart(index)}
		return whole.Parts[0]
	}
	whole.Parts = slices.Insert(whole.Parts, at, whole.NewPart(index))
	return whole.Parts[at]
}

// initialize gives a variable its initializer. known is that expression, if it is checked already.
func (c *checker) initialize(symbol *tree.Symbol, n *cc.Initializer, known *tree.Expr) {
	c.beginInitializer(symbol, func(root *tree.Initializer) {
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
func (c *checker) beginInitializer(symbol *tree.Symbol, fill func(root *tree.Initializer)) {
	t := symbol.Type
	isOpen := t.Kind == ctypes.Array && !t.IsComplete()
	if t.HasVariableSize() {
		c.fail(symbol.Token, "an object of variable size cannot have an initializer")
	}
	if !isOpen {
		c.requireSize(symbol)
	}
	root := &tree.Initializer{Type: t}
	fill(root)
	if isOpen {
		symbol.Type = ctypes.ArrayOf(t.Elem, root.UsedLen())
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
func flexiblePart(root *tree.Initializer) *tree.Initializer {
	if root.Type.Kind != ctypes.Struct || len(root.Parts) == 0 {
		return nil
	}
	last := root.Parts[len(root.Parts)-1]
	if last.Type.IsComplete() || last.UsedLen() == 0 {
		return nil
	}
	return last
}

// takesWhole reports whether e initializes all of an object of type t, and not its first member.
func takesWhole(t *ctypes.Type, e *tree.Expr) bool {
	switch {
	case t.Kind == ctypes.Array && e.Op == tree.String:
		return t.Elem.IsInteger() && t.Elem.Kind != ctypes.Bool && t.Elem.Size() == e.Type.Elem.Size()
	case t.Kind == ctypes.Array:
		return e.Op == tree.Literal && ctypes.CompatibleUnqualified(t, e.Type)
	case t.IsRecord():
		return t.Record == e.Type.Record
	}
	return true
}

func (c *checker) setWhole(target *tree.Initializer, e *tree.Expr, isStatic bool) {
	target.Clear()
	switch {
	case target.Type.Kind == ctypes.Array && e.Op == tree.String:
		target.Value = e
	case target.Type.Kind == ctypes.Array:
		target.CopyFrom(e.Symbol.Init)
	default:
		target.Value = c.assigned(c.rvalue(e), target.Type, "the initializer")
		known := c.knownAggregate(target.Value)
		if isStatic && known != nil {
			target.CopyFrom(known)
		}
	}
}

// knownAggregate returns the initializer of the literal or the const variable that e reads, or nil.
func (c *checker) knownAggregate(e *tree.Expr) *tree.Initializer {
	if e.Op == tree.Once {
		e = e.X
	}
	if e.Op != tree.Load || !e.Type.IsRecord() {
		return nil
	}
	return evaluator{c, true}.initializerOf(e.X)
}

// once returns an expression that is evaluated only where it is first met.
func (c *checker) once(e *tree.Expr) *tree.Expr { return node(tree.Once, e.Type, e.Token, e) }
