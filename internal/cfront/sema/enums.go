package sema

import (
	"math/big"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/constant"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
)

func (c *checker) enumSpecifier(n *cc.EnumSpecifier) *ctypes.Type {
	keyword := c.Index(&n.Token)
	enum := &ctypes.Enum{AtFileScope: c.atFileScope(), Underlying: c.Target.Basic(ctypes.UnsignedInt), Stored: c.int}
	t := &ctypes.Type{Kind: ctypes.Enumeration, Enum: enum}
	tag := c.Next(keyword)
	if c.Kind(tag) == rune(cc.IDENTIFIER) {
		enum.Tag = c.Text(tag)
		t = c.taggedType(tag, t.Kind, n.EnumeratorList != nil, func() *ctypes.Type { return t })
		enum = t.Enum
	}
	if n.EnumTypeSpecifier != nil {
		start := c.Start(n.EnumTypeSpecifier.SpecifierQualifierList)
		c.fixUnderlying(enum, c.typeSpecifiers(n.EnumTypeSpecifier.SpecifierQualifierList, start, start).base, start)
	}
	if n.EnumeratorList == nil {
		c.takeAttributes(tag, tag)
		return t
	}
	if len(enum.Enumerators) > 0 {
		c.fail(keyword, "redefinition of "+spelled(t))
	}
	enum.Token = keyword
	for l := n.EnumeratorList; l != nil; l = l.EnumeratorList {
		if l.Enumerator != nil {
			c.enumerator(enum, l.Enumerator)
		}
	}
	c.completeEnum(t, c.bodyAttributes(keyword, c.Find(keyword, "{")))
	c.noteTagged(t)
	return t
}

func (c *checker) fixUnderlying(enum *ctypes.Enum, t *ctypes.Type, token int) {
	if !t.IsInteger() {
		c.fail(token, "an enum cannot have the underlying type "+spelled(t))
	}
	enum.Underlying = c.Target.Basic(t.Underlying().Kind)
	enum.Stored = enum.Underlying
	enum.Fixed = true
	enum.Complete = true
}

func (c *checker) enumerator(enum *ctypes.Enum, n *cc.Enumerator) {
	token := c.Index(&n.Token)
	enumerator := &ctypes.Enumerator{Name: c.Text(token), Token: token, Value: new(big.Int), Type: c.int}
	if n.Case == cc.EnumeratorExpr {
		e := c.value(n.ConstantExpression)
		enumerator.Value = c.integerConstant(e, "the value of "+quoted(enumerator.Name))
		enumerator.Type = c.Target.Promoted(e.Type)
	} else if len(enum.Enumerators) > 0 {
		previous := enum.Enumerators[len(enum.Enumerators)-1]
		enumerator.Value.Add(previous.Value, big.NewInt(1))
		enumerator.Type = previous.Type
		if !constant.Fits(enumerator.Value, previous.Type) {
			c.fail(token, "the value of "+quoted(enumerator.Name)+" overflows")
		}
	}
	if enum.Fixed {
		enumerator.Type = enum.Underlying
	} else if constant.Fits(enumerator.Value, c.int) {
		enumerator.Type = c.int
	}
	enum.Enumerators = append(enum.Enumerators, enumerator)
	c.bindNew(token, binding{enumerator: enumerator})
	if !c.Enumerators[enumerator.Name].AtFileScope {
		c.Enumerators[enumerator.Name] = source.Enumerator{AtFileScope: c.atFileScope(), Value: enumerator.Value.String()}
	}
}

func (c *checker) completeEnum(t *ctypes.Type, list attributes) {
	enum := t.Enum
	enum.Complete = true
	if !enum.Fixed {
		c.chooseUnderlying(enum, list)
	}
	for _, enumerator := range enum.Enumerators {
		if !constant.Fits(enumerator.Value, enum.Underlying) {
			c.fail(enumerator.Token, "the value of "+quoted(enumerator.Name)+" does not fit its enum")
		}
		if enumerator.Type != c.int {
			enumerator.Type = t
		}
	}
}

func (c *checker) chooseUnderlying(enum *ctypes.Enum, list attributes) {
	signed := false
	for _, enumerator := range enum.Enumerators {
		signed = signed || enumerator.Value.Sign() < 0
	}
	size := c.int.Size()
	mode := list.find("mode")
	enum.Fixed = mode != nil || list.has("packed")
	if mode != nil {
		size = c.withMode(c.int, mode).Size()
	} else if enum.Fixed {
		size = 1
	}
	allInts := true
	for _, enumerator := range enum.Enumerators {
		for mode == nil && size < 8 && !constant.Fits(enumerator.Value, c.Target.Integer(size, signed)) {
			size *= 2
		}
		allInts = allInts && enumerator.Type == c.int
	}
	enum.Underlying = c.Target.Integer(size, signed)
	if enum.Fixed || !allInts || c.Config.UnsignedEnums {
		enum.Stored = enum.Underlying
	}
}
