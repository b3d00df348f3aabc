package sema

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

const storageOrder = "scalar_storage_order"

// isAmong reports whether a list of words has the word.
func isAmong(word, list string) bool {
	for known := range strings.FieldsSeq(list) {
		if known == word {
			return true
		}
	}
	return false
}

type attributes []source.Attribute

// takeAttributes returns those that stand before any token from first to last.
func (c *checker) takeAttributes(first, last int) attributes {
	list := c.TakeAttributes(first, last)
	for _, attribute := range list {
		switch name := attribute.Name; {
		case isAmong(name, source.ObeyedAttributes) || isAmong(name, source.HarmlessAttributes):
		case isAmong(name, source.RefusedAttributes):
			c.unsupported(attribute.Token, tree.OtherFeature, "the attribute "+name)
		default:
			c.options.Warn(c.Pos(attribute.Token), "unknown attribute "+name+" is ignored")
		}
	}
	return list
}

// reportStrayAttributes reports those that belong to no declaration and no type.
func (c *checker) reportStrayAttributes() {
	for _, attribute := range c.takeAttributes(0, c.End()) {
		if isAmong(attribute.Name, source.ObeyedAttributes) {
			c.options.Warn(c.Pos(attribute.Token), "the attribute "+attribute.Name+" means nothing here, and is ignored")
		}
	}
}

func (list attributes) find(name string) *source.Attribute {
	for i := range slices.Backward(list) {
		if list[i].Name == name {
			return &list[i]
		}
	}
	return nil
}

func (list attributes) has(name string) bool { return list.find(name) != nil }

// argument returns the first token of an attribute's only argument.
func (c *checker) argument(attribute *source.Attribute) int {
	if len(attribute.Arguments) != 1 {
		c.fail(attribute.Token, "the attribute "+attribute.Name+" takes one argument")
	}
	return attribute.Arguments[0].Start
}

func (c *checker) numberArgument(attribute *source.Attribute) int64 {
	c.argument(attribute)
	syntax, err := c.Expression(attribute.Arguments[0], func(name string) bool { return c.scope.lookUp(name).typedef != nil })
	if err != nil {
		panic(refusal{err})
	}
	return c.smallConstant(c.value(syntax), "the argument of the attribute "+attribute.Name)
}

// stringAt returns the narrow string that starts at a token.
func (c *checker) stringAt(token int) string {
	if !c.IsString(token) {
		c.fail(token, "expected a string")
	}
	return strings.TrimSuffix(c.stringLiteral(token).Bytes, "\x00")
}

// biggestAlignment is what aligned means without an argument.
const biggestAlignment = 16

// alignment returns the most that the attributes ask for, or 0.
func (c *checker) alignment(list attributes) int64 {
	most := int64(0)
	for i, attribute := range list {
		switch {
		case attribute.Name != "aligned":
		case len(attribute.Arguments) == 0:
			most = max(most, biggestAlignment)
		default:
			most = max(most, c.validAlignment(attribute.Token, c.numberArgument(&list[i])))
		}
	}
	return most
}

// alignmentOfType is alignment for a type, of whose attributes the last one counts.
func (c *checker) alignmentOfType(list attributes) int64 {
	last := list.find("aligned")
	if last == nil {
		return 0
	}
	return c.alignment(attributes{*last})
}

func (c *checker) validAlignment(token int, align int64) int64 {
	if align < 0 || align&(align-1) != 0 || align > ctypes.MaxAlignment {
		c.fail(token, "the requested alignment is too large, or no power of 2")
	}
	return align
}

// retyped applies the attributes that make another type of whatever is declared.
func (c *checker) retyped(t *ctypes.Type, list attributes) *ctypes.Type {
	mode := list.find("mode")
	if mode != nil {
		t = c.withMode(t, mode).Qualified(t.Qualifiers)
	}
	vector := list.find("vector_size")
	if vector != nil {
		t = c.vectorOf(t, vector)
	}
	return t
}

// withTypeAttributes applies those that change a typedef or a type name.
func (c *checker) withTypeAttributes(t *ctypes.Type, list attributes) *ctypes.Type {
	if len(list) == 0 {
		return t
	}
	if c.reversesBytes(list) {
		c.unsupported(list.find(storageOrder).Token, tree.OtherFeature, "the attribute "+storageOrder+" on a typedef")
	}
	t = c.retyped(t, list).Copy()
	if list.has("aligned") {
		t.Aligned = c.alignmentOfType(list)
	}
	t.MayAlias = t.MayAlias || list.has("may_alias")
	t.Transparent = t.Transparent || list.has("transparent_union")
	return t
}

func (c *checker) vectorOf(t *ctypes.Type, attribute *source.Attribute) *ctypes.Type {
	if t.Kind == ctypes.Pointer || t.Kind == ctypes.Array || t.Kind == ctypes.Function {
		derived := t.Copy()
		derived.Typedef = nil
		derived.Elem = c.vectorOf(t.Elem, attribute)
		return derived
	}
	size := c.numberArgument(attribute)
	if !t.IsReal() && t.Kind != ctypes.Opaque || size <= 0 || size%t.Size() != 0 {
		c.fail(attribute.Token, "invalid vector of "+spelled(t))
	}
	return &ctypes.Type{Kind: ctypes.Vector, Qualifiers: t.Qualifiers, Elem: t.Unqualified(), Len: size / t.Size()}
}

// modeSize returns the size of an integer mode, or 0.
func (c *checker) modeSize(mode string) int64 {
	switch mode {
	case "byte":
		return 1
	case "word", "pointer", "unwind_word":
		return c.Target.SizeT.Size()
	}
	rank := slices.Index([]string{"QI", "HI", "SI", "DI", "TI"}, mode)
	if rank < 0 {
		return 0
	}
	return 1 << rank
}

func (c *checker) withMode(t *ctypes.Type, attribute *source.Attribute) *ctypes.Type {
	mode := source.Plain(c.Text(c.argument(attribute)))
	size := c.modeSize(mode)
	switch {
	case size > 0 && t.IsInteger():
		return c.Target.Integer(size, t.IsSigned())
	case size == t.Size() && t.Kind == ctypes.Pointer:
		return t
	case size > 0:
		c.fail(attribute.Token, "the mode "+mode+" does not suit "+spelled(t))
	case mode == "SF" && t.IsFloating():
		return c.Target.Basic(ctypes.Float)
	case mode == "DF" && t.IsFloating():
		return c.Target.Basic(ctypes.Double)
	case mode == "SC" && t.Kind == ctypes.Complex:
		return ctypes.ComplexOf(c.Target.Basic(ctypes.Float))
	case mode == "DC" && t.Kind == ctypes.Complex:
		return ctypes.ComplexOf(c.Target.Basic(ctypes.Double))
	case mode == "TF" || mode == "XF":
		return c.Target.Float128()
	case mode == "TC" || mode == "XC":
		return ctypes.ComplexOf(c.Target.Float128())
	}
	c.unsupported(attribute.Token, tree.OtherFeature, "the mode "+mode)
	return nil
}

// applyToSymbol notes what the attributes of one declaration say of a function or a variable.
func (c *checker) applyToSymbol(symbol *tree.Symbol, list attributes) {
	for i, attribute := range list {
		switch attribute.Name {
		case "weak":
			symbol.Weak = true
		case "alias":
			symbol.Alias = c.stringAt(c.argument(&list[i]))
		case "visibility":
			symbol.Visibility = c.stringAt(c.argument(&list[i]))
		case "noinline", "noipa":
			symbol.NoInline = true
		case "cold":
			symbol.Cold = true
		case "always_inline":
			symbol.AlwaysInline = true
		case "gnu_inline":
			symbol.GNUInline = true
		case "malloc":
			// With arguments it only names the function that frees.
			symbol.Allocates = symbol.Allocates || len(attribute.Arguments) == 0
		case "pure":
			symbol.Purity = max(symbol.Purity, ir.Pure)
		case "const":
			symbol.Purity = ir.Const
		case "constructor", "destructor":
			if symbol.IsFunction() {
				addHook(symbol, tree.Hook{AtExit: attribute.Name == "destructor", Priority: c.priority(&list[i])})
			}
		case "section":
			c.applySection(symbol, &list[i])
		}
	}
	weakref := list.find("weakref")
	if weakref != nil {
		c.makeWeakReference(symbol, weakref)
	}
	symbol.Align = max(symbol.Align, c.alignment(list))
}

func (c *checker) applySection(symbol *tree.Symbol, section *source.Attribute) {
	hook, isRun := tree.HookOfSection(c.stringAt(c.argument(section)))
	if isRun && !symbol.IsFunction() {
		addHook(symbol, hook)
	}
}

func (c *checker) priority(attribute *source.Attribute) int64 {
	if len(attribute.Arguments) == 0 {
		return tree.LastPriority
	}
	priority := c.numberArgument(attribute)
	if priority < 0 || priority > tree.LastPriority {
		c.fail(attribute.Token, "the priority of a "+attribute.Name+" must be from 0 to 65535")
	}
	return priority
}

// addHook keeps one for the start and one for the exit, however many declarations repeat them.
func addHook(symbol *tree.Symbol, hook tree.Hook) {
	for i, earlier := range symbol.Hooks {
		if earlier.AtExit == hook.AtExit {
			symbol.Hooks[i].Priority = min(earlier.Priority, hook.Priority)
			return
		}
	}
	symbol.Hooks = append(symbol.Hooks, hook)
}

// makeWeakReference turns a static name into another name for an external symbol.
func (c *checker) makeWeakReference(symbol *tree.Symbol, weakref *source.Attribute) {
	if len(weakref.Arguments) > 0 {
		symbol.Alias = c.stringAt(c.argument(weakref))
	}
	if symbol.Alias == "" {
		c.fail(weakref.Token, "the attribute weakref needs a target")
	}
	symbol.LinkName = symbol.Alias
	symbol.Alias = ""
	symbol.Weak = true
	symbol.Linkage = tree.External
}
