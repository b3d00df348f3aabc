package sema

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// valueType returns the type of e after the conversions of C11 6.3.2.1.
func (c *checker) valueType(e *tree.Expr) *ctypes.Type {
	if e.BitField() != nil {
		return c.Target.BitFieldValue(e.Field)
	}
	return c.Target.Decayed(e.Type).Unqualified()
}

// rvalue reads what e designates.
func (c *checker) rvalue(e *tree.Expr) *tree.Expr {
	switch {
	case !e.Designates():
		c.requireComputable(e.Type, e.Token)
		return e
	case e.Type.Kind == ctypes.Array || e.Type.Kind == ctypes.Function:
		return node(tree.Decay, c.valueType(e), e.Token, e)
	case e.Type.Kind != ctypes.Void && !e.Type.IsComplete():
		c.fail(e.Token, "a value cannot have the incomplete type "+spelled(e.Type))
	}
	c.requireAccessible(e)
	return node(tree.Load, c.valueType(e), e.Token, e)
}

// maxAtomicSize is the most that Go can access in one step.
const maxAtomicSize = 8

func (c *checker) requireAccessible(e *tree.Expr) {
	c.requireComputable(e.Type, e.Token)
	size := e.Type.Size()
	if e.Type.Is(ctypes.Atomic) && (size > maxAtomicSize || size&(size-1) != 0) {
		c.unsupported(e.Token, tree.WideAtomics, "an atomic access to "+spelled(e.Type.Unqualified())+", whose size is not 1, 2, 4 or 8,")
	}
}

func (c *checker) requireComputable(t *ctypes.Type, token int) {
	switch {
	case t.Kind == ctypes.Enumeration && !t.IsComplete():
		c.fail(token, "a value cannot have the incomplete type "+spelled(t))
	case t.Kind == ctypes.Vector:
		c.unsupported(token, tree.Vectors, "the vector type "+spelled(t))
	case t.Part().Kind == ctypes.Opaque || t.Kind == ctypes.Complex && t.Elem.Size() > 8:
		c.unsupported(token, tree.OtherFeature, "the type "+spelled(t))
	case t.IsRecord() && t.HasVariableSize():
		c.unsupported(token, tree.OtherFeature, "a copy of a struct or union with a member of variable length")
	}
}

// convert converts a value, which the caller knows to be allowed.
func (c *checker) convert(e *tree.Expr, t *ctypes.Type) *tree.Expr {
	t = t.Unqualified()
	if e.Type == t || t.IsRecord() {
		return e
	}
	c.requireComputable(t, e.Token)
	return node(tree.Convert, t, e.Token, e)
}

func (c *checker) promoted(e *tree.Expr) *tree.Expr { return c.convert(e, c.Target.Promoted(e.Type)) }

// convertible reports whether gcc converts between the types, if only with a warning.
func convertible(from, to *ctypes.Type) bool {
	switch {
	case from.IsArithmetic() && to.IsArithmetic():
		return true
	case from.Kind == ctypes.Pointer:
		return to.Kind == ctypes.Pointer || to.IsInteger()
	case to.Kind == ctypes.Pointer:
		return from.IsInteger()
	}
	return to.IsRecord() && from.Record == to.Record
}

// assigned converts a value as by assignment. context names what takes it.
func (c *checker) assigned(e *tree.Expr, t *ctypes.Type, context string) *tree.Expr {
	c.noteConversion(e, t)
	return c.assignedUnseen(e, t, context)
}

// assignedUnseen is assigned where the conversion tells the program nothing about a layout.
func (c *checker) assignedUnseen(e *tree.Expr, t *ctypes.Type, context string) *tree.Expr {
	c.requireComputable(t, e.Token)
	if !convertible(e.Type, t) {
		c.fail(e.Token, "incompatible types: "+context+" needs "+spelled(t.Unqualified())+", not "+spelled(e.Type))
	}
	return c.convert(e, t)
}

func (c *checker) cast(e *tree.Expr, t *ctypes.Type, token int) *tree.Expr {
	t = t.Unqualified()
	c.requireComputable(t, token)
	if t.Kind == ctypes.Union && e.Type.Record != t.Record {
		for _, field := range t.Record.Fields {
			if !field.IsBitField && ctypes.CompatibleUnqualified(field.Type, e.Type) {
				return c.unionWith(t, field, e)
			}
		}
	}
	switch {
	case t.Kind != ctypes.Void && !convertible(e.Type, t):
		c.fail(token, "cannot convert "+spelled(e.Type)+" to "+spelled(t))
	case t.IsRecord():
		return e
	case t.IsInteger() && e.Type.IsFloating():
		// gcc saturates a constant that is out of range.
		return c.folded(node(tree.Convert, t, e.Token, e))
	}
	c.noteConversion(e, t)
	cast := node(tree.Convert, t, e.Token, e)
	cast.IsCast = true
	return cast
}

// unionWith returns the value of a union whose member is e.
func (c *checker) unionWith(t *ctypes.Type, field *ctypes.Field, e *tree.Expr) *tree.Expr {
	member := &tree.Initializer{Type: field.Type, Field: field, Index: int64(field.Index), Value: c.convert(e, field.Type)}
	literal := lvalue(tree.Literal, t, e.Token)
	literal.Symbol = &tree.Symbol{Type: t, Token: e.Token, Init: &tree.Initializer{Type: t, Parts: []*tree.Initializer{member}}}
	return c.rvalue(literal)
}
