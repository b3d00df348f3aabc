package sema

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
)

// specifiers is what a declaration says before its declarators.
type specifiers struct {
	token int
	base  *ctypes.Type
	// storage is "typedef", "extern", "static", "auto", "register" or "".
	storage                     string
	isInline, isThreadLocal     bool
	alignas                     int64
	attributes                  attributes
	isAuto, definesUntaggedType bool

	// isAlone is set if no declarator follows.
	isAlone    bool
	qualifiers ctypes.Qualifiers
	// keywords lists those that make up an arithmetic type.
	keywords  []string
	isComplex bool
}

// declarationSpecifiers checks those that start at a token. end is the token after them.
func (c *checker) declarationSpecifiers(n *cc.DeclarationSpecifiers, start, end int) *specifiers {
	s := &specifiers{token: start, isAlone: c.Kind(end) == ';'}
	for ; n != nil; n = n.DeclarationSpecifiers {
		switch {
		case n.StorageClassSpecifier != nil:
			c.storageClass(s, n.StorageClassSpecifier)
		case n.FunctionSpecifier != nil:
			s.isInline = s.isInline || n.FunctionSpecifier.Case == cc.FunctionSpecifierInline
		default:
			c.specifierOrQualifier(s, n.TypeSpecifier, n.TypeQualifier, n.AlignmentSpecifier)
		}
	}
	c.finishSpecifiers(s, end)
	return s
}

// typeSpecifiers is declarationSpecifiers for a member or a type name.
func (c *checker) typeSpecifiers(n *cc.SpecifierQualifierList, start, end int) *specifiers {
	s := &specifiers{token: start}
	for ; n != nil; n = n.SpecifierQualifierList {
		c.specifierOrQualifier(s, n.TypeSpecifier, n.TypeQualifier, n.AlignmentSpecifier)
	}
	c.finishSpecifiers(s, end)
	return s
}

func (c *checker) storageClass(s *specifiers, n *cc.StorageClassSpecifier) {
	switch {
	case n.Case == cc.StorageClassSpecifierDeclspec:
	case n.Case == cc.StorageClassSpecifierThreadLocal:
		s.isThreadLocal = true
	case s.storage != "":
		c.fail(s.token, "a declaration can have only one storage class")
	default:
		s.storage = n.Token.SrcStr()
	}
}

func (c *checker) specifierOrQualifier(s *specifiers, specifier *cc.TypeSpecifier, qualifier *cc.TypeQualifier, alignas *cc.AlignmentSpecifier) {
	switch {
	case specifier != nil:
		c.typeSpecifier(s, specifier)
	case qualifier != nil:
		s.qualifiers |= qualifierOf(qualifier.Token.Ch)
	case alignas != nil && alignas.TypeName != nil:
		s.alignas = max(s.alignas, c.typeName(alignas.TypeName).Align())
	case alignas != nil:
		s.alignas = max(s.alignas, c.alignasOperand(alignas.ConstantExpression))
	}
}

func (c *checker) alignasOperand(n cc.ExpressionNode) int64 {
	named := syntax.TypeOperand(n)
	if named != nil {
		return c.typeName(named).Align()
	}
	e := c.value(n)
	return c.validAlignment(e.Token, c.smallConstant(e, "the operand of _Alignas"))
}

func qualifierOf(kind rune) ctypes.Qualifiers {
	switch kind {
	case rune(cc.CONST):
		return ctypes.Const
	case rune(cc.VOLATILE):
		return ctypes.Volatile
	case rune(cc.RESTRICT):
		return ctypes.Restrict
	case rune(cc.ATOMIC):
		return ctypes.Atomic
	}
	return 0
}

func (c *checker) typeSpecifier(s *specifiers, n *cc.TypeSpecifier) {
	var t *ctypes.Type
	switch n.Case {
	case cc.TypeSpecifierStructOrUnion:
		t = c.recordSpecifier(n.StructOrUnionSpecifier, s.isAlone && s.qualifiers == 0 && s.storage == "")
		s.definesUntaggedType = t.Record.Tag == ""
	case cc.TypeSpecifierEnum:
		t = c.enumSpecifier(n.EnumSpecifier)
	case cc.TypeSpecifierTypeName:
		t = c.scope.lookUp(n.Token.SrcStr()).typedef
		if t == nil {
			c.fail(c.Index(&n.Token), "unknown type name "+quoted(n.Token.SrcStr()))
		}
	case cc.TypeSpecifierTypeofExpr:
		t = c.typeOf(n.ExpressionList)
	case cc.TypeSpecifierTypeofType:
		t = c.typeName(n.TypeName)
	case cc.TypeSpecifierAtomic:
		t = c.typeName(n.AtomicTypeSpecifier.TypeName)
		s.qualifiers |= ctypes.Atomic
	case cc.TypeSpecifierComplex:
		s.isComplex = true
		return
	default:
		s.isAuto = s.isAuto || n.Case == cc.TypeSpecifierInt && c.Kind(c.Index(&n.Token)) == rune(cc.AUTOTYPE)
		s.keywords = append(s.keywords, keywordsOf(n)...)
		return
	}
	if s.base != nil {
		c.fail(s.token, "two or more data types in one declaration")
	}
	s.base = t
}

func keywordsOf(n *cc.TypeSpecifier) []string {
	switch n.Case {
	case cc.TypeSpecifierSigned:
		return []string{"signed"}
	case cc.TypeSpecifierBool:
		return []string{"_Bool"}
	case cc.TypeSpecifierInt128:
		return []string{"__int128"}
	case cc.TypeSpecifierUint128:
		return []string{"__int128", "unsigned"}
	}
	return []string{n.Token.SrcStr()}
}

// typeOf checks the operand of typeof, which is evaluated if its type is variably modified.
func (c *checker) typeOf(n cc.ExpressionNode) *ctypes.Type {
	named := syntax.TypeOperand(n)
	if named != nil {
		return c.typeName(named)
	}
	e := c.expression(n)
	if e.BitField() != nil {
		c.fail(e.Token, "typeof is applied to a bit-field")
	}
	if e.Type.IsVariablyModified() {
		c.pending = append(c.pending, e)
	}
	return e.Type
}

func (c *checker) finishSpecifiers(s *specifiers, end int) {
	if s.base != nil && len(s.keywords) > 0 {
		c.fail(s.token, "two or more data types in one declaration")
	}
	if s.base == nil {
		s.base = c.arithmeticType(s)
	}
	if s.isComplex && s.base.Kind <= ctypes.Bool {
		c.fail(s.token, spelled(s.base)+" cannot be complex")
	}
	if s.isComplex {
		s.base = ctypes.ComplexOf(s.base)
	}
	if s.qualifiers&ctypes.Atomic != 0 && (s.base.Kind == ctypes.Array || s.base.Kind == ctypes.Function) {
		c.fail(s.token, "an array or a function cannot be _Atomic")
	}
	if s.qualifiers&ctypes.Restrict != 0 && s.base.Innermost().Kind != ctypes.Pointer {
		c.fail(s.token, "only a pointer can be restrict")
	}
	s.base = s.base.Qualified(s.qualifiers)
	s.attributes = c.takeAttributes(s.token, end)
}

func (c *checker) arithmeticType(s *specifiers) *ctypes.Type {
	slices.Sort(s.keywords)
	words := strings.Join(s.keywords, " ")
	if words == "" && s.isComplex {
		words = "double"
	}
	kind, ok := kindNamed(words)
	if strings.Contains(words, "__int128") && c.Target.SizeT.Size() < 8 {
		c.fail(s.token, "this target has no __int128")
	}
	if ok {
		return c.Target.Basic(kind)
	}
	opaque := c.Target.Opaque(words)
	if opaque == nil {
		c.fail(s.token, "invalid combination of type specifiers: "+words)
	}
	return opaque
}

// kindNamed takes keywords in sorted order.
func kindNamed(words string) (ctypes.Kind, bool) {
	spellings := [...]string{
		ctypes.Void:             "void",
		ctypes.Bool:             "_Bool",
		ctypes.Char:             "char",
		ctypes.SignedChar:       "char signed",
		ctypes.UnsignedChar:     "char unsigned",
		ctypes.Short:            "short,int short,short signed,int short signed",
		ctypes.UnsignedShort:    "short unsigned,int short unsigned",
		ctypes.Int:              "int,,signed,int signed",
		ctypes.UnsignedInt:      "unsigned,int unsigned",
		ctypes.Long:             "long,int long,long signed,int long signed",
		ctypes.UnsignedLong:     "long unsigned,int long unsigned",
		ctypes.LongLong:         "long long,int long long,long long signed,int long long signed",
		ctypes.UnsignedLongLong: "long long unsigned,int long long unsigned",
		ctypes.Int128:           "__int128,__int128 signed",
		ctypes.UnsignedInt128:   "__int128 unsigned",
		ctypes.Float:            "float",
		ctypes.Float32:          "_Float32",
		ctypes.Float32x:         "_Float32x",
		ctypes.Double:           "double",
		ctypes.Float64:          "_Float64",
		ctypes.LongDouble:       "double long",
	}
	for kind, list := range spellings {
		for spelling := range strings.SplitSeq(list, ",") {
			if spelling == words && list != "" {
				return ctypes.Kind(kind), true
			}
		}
	}
	return 0, false
}
