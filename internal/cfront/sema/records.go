package sema

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// recordSpecifier checks a struct or union specifier. isAlone is set for the form "struct tag;".
func (c *checker) recordSpecifier(n *cc.StructOrUnionSpecifier, isAlone bool) *ctypes.Type {
	keyword := c.Index(&n.StructOrUnion.Token)
	record := &ctypes.Record{IsUnion: n.StructOrUnion.Case == cc.StructOrUnionUnion, AtFileScope: c.atFileScope(), Token: -1}
	t := record.Type()
	open := c.Next(keyword)
	if c.Kind(open) != '{' {
		tag := open
		record.Tag = c.Text(tag)
		open = c.Next(tag)
		t = c.taggedType(tag, t.Kind, isAlone || c.Kind(open) == '{', record.Type)
		if c.Kind(open) != '{' {
			// gcc passes over these.
			c.takeAttributes(tag, tag)
			if isAlone {
				c.noteTagged(t)
			}
			return t
		}
	}
	if t.Record.Token >= 0 {
		c.fail(keyword, "redefinition of "+spelled(t))
	}
	t.Record.Token = keyword
	c.defineRecord(t.Record, n.StructDeclarationList, open)
	c.noteTagged(t)
	return t
}

// noteMember is told of each member that an expression names or an initializer reaches.
func (c *checker) noteMember(record *ctypes.Record, field *ctypes.Field, token int) {
	if field.Width > 64 && (field.Width < 128 || field.Shift != 0) {
		c.unsupported(token, tree.OtherFeature, "a bit-field of more than 64 bits")
	}
	c.noteOpened(record, token)
}

func (c *checker) noteOpened(record *ctypes.Record, token int) {
	if c.function != nil && !slices.ContainsFunc(c.function.Opened, func(use tree.RecordUse) bool { return use.Record == record }) {
		c.function.Opened = append(c.function.Opened, tree.RecordUse{Record: record, Token: token})
	}
}

func (c *checker) noteTagged(t *ctypes.Type) {
	if c.atFileScope() {
		c.current.Tagged = append(c.current.Tagged, t)
	}
}

// bodyAttributes returns those of a definition: between its keyword and its braces, and after them.
func (c *checker) bodyAttributes(keyword, open int) attributes {
	following := c.Next(c.Closing(open))
	return slices.Concat(c.takeAttributes(keyword+1, open), c.takeAttributes(following, following))
}

func (c *checker) defineRecord(record *ctypes.Record, members *cc.StructDeclarationList, open int) {
	var fields []*ctypes.Field
	for ; members != nil; members = members.StructDeclarationList {
		if members.StructDeclaration != nil {
			fields = append(fields, c.memberDeclaration(members.StructDeclaration)...)
		}
	}
	record.Fields = fields
	c.checkMembers(record)
	list := c.bodyAttributes(record.Token, open)
	record.MayAlias = list.has("may_alias")
	record.Transparent = list.has("transparent_union")
	c.obeyPragmas(c.Closing(open))
	record.IsReversed = c.reversesBytes(list)
	c.Target.Complete(record, ctypes.Packing{
		Packed: list.has("packed"), Aligned: c.alignmentOfType(list), Limit: c.packs.limit,
		AsGCC: c.options.GCCLayout || record.IsReversed || slices.ContainsFunc(fields, func(f *ctypes.Field) bool { return f.Type.HasVariableSize() }),
	})
	if record.Size < 0 || slices.ContainsFunc(fields, func(f *ctypes.Field) bool { return f.Offset < 0 || f.Offset+f.Type.Size() < 0 }) {
		c.fail(record.Token, spelled(record.Type())+" is too large")
	}
	c.noteUnion(record)
	c.noteOpened(record, record.Token)
}

func (c *checker) checkMembers(record *ctypes.Record) {
	c.checkDistinct(record, map[string]bool{})
	for i, field := range record.Fields {
		switch {
		case field.Type.IsComplete():
		case record.IsUnion:
			c.fail(field.Token, "a union cannot have a flexible array member")
		case i < len(record.Fields)-1:
			c.fail(field.Token, "a flexible array member must come last")
		case !slices.ContainsFunc(record.Fields[:i], func(f *ctypes.Field) bool { return !f.IsPadding() }):
			c.fail(field.Token, "a flexible array member cannot be the only one")
		}
	}
}

func (c *checker) checkDistinct(record *ctypes.Record, seen map[string]bool) {
	for _, field := range record.Fields {
		switch {
		case field.Name == "" && field.Type.IsRecord():
			c.checkDistinct(field.Type.Record, seen)
		case field.Name != "" && seen[field.Name]:
			c.fail(field.Token, "duplicate member "+quoted(field.Name))
		}
		seen[field.Name] = true
	}
}

func (c *checker) memberDeclaration(n *cc.StructDeclaration) []*ctypes.Field {
	if n.StaticAssertDeclaration != nil {
		c.staticAssertion(n.StaticAssertDeclaration)
		return nil
	}
	start := c.Start(n)
	if n.StructDeclaratorList == nil {
		s := c.typeSpecifiers(n.SpecifierQualifierList, start, c.Find(start, ";"))
		if !s.definesUntaggedType {
			return nil
		}
		return []*ctypes.Field{{Type: s.base, Token: start, Aligned: s.alignas}}
	}
	s := c.typeSpecifiers(n.SpecifierQualifierList, start, c.Start(n.StructDeclaratorList.StructDeclarator))
	var fields []*ctypes.Field
	for l := n.StructDeclaratorList; l != nil; l = l.StructDeclaratorList {
		fields = append(fields, c.member(s, l.StructDeclarator))
	}
	return fields
}

func (c *checker) member(s *specifiers, n *cc.StructDeclarator) *ctypes.Field {
	start := c.Start(n)
	d := declarator{token: start}
	if n.Declarator != nil {
		d = c.flatten(n.Declarator)
	}
	var width *tree.Expr
	if n.Case == cc.StructDeclaratorBitField {
		width = c.value(n.ConstantExpression)
	}
	member := c.declare(s, d, start, c.Find(start, ",;"))
	field := &ctypes.Field{
		Name: member.name, Token: member.token, Type: c.retyped(member.typ, member.attributes),
		Aligned: max(s.alignas, c.alignment(member.attributes)), Packed: member.attributes.has("packed"),
	}
	switch t := field.Type; {
	case t.Kind == ctypes.Function:
		c.fail(field.Token, "the member "+quoted(field.Name)+" is declared as a function")
	case !t.IsComplete() && t.Kind != ctypes.Array:
		c.fail(field.Token, "the member "+quoted(field.Name)+" has the incomplete type "+spelled(t))
	case t.IsVariablyModified() && c.atFileScope():
		c.fail(field.Token, "the length of the array "+quoted(field.Name)+" is not constant")
	case s.alignas > 0 && (width != nil || s.alignas < t.Align()):
		c.fail(field.Token, "_Alignas cannot be on a bit-field, or lower an alignment")
	case width != nil:
		c.makeBitField(field, width)
	}
	return field
}

func (c *checker) makeBitField(field *ctypes.Field, width *tree.Expr) {
	field.IsBitField = true
	field.Width = c.smallConstant(width, "the width of a bit-field")
	switch {
	case !field.Type.IsInteger() || field.Type.Is(ctypes.Atomic):
		c.fail(field.Token, "a bit-field cannot have the type "+spelled(field.Type))
	case field.Width < 0 || field.Width == 0 && field.Name != "":
		c.fail(field.Token, "the width of the bit-field "+quoted(field.Name)+" is not positive")
	case field.Width > field.Type.Width():
		c.fail(field.Token, "the bit-field "+quoted(field.Name)+" is wider than its type")
	}
}
