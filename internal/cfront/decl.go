package cfront

import (
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

func (b *body) declaration(n *cc.Declaration) {
	for l := n.InitDeclaratorList; l != nil; l = l.InitDeclaratorList {
		if l.InitDeclarator.Asm != nil {
			unsupported("inline assembly")
		}
	}
	for d, init := range declarators(n) {
		b.at(d)
		t := d.Type()
		if d.Alignas() > 0 {
			b.keep("has a local with an alignment")
		}
		switch {
		case d.IsTypename():
			b.evaluateLengths(t)
		case d.Linkage() != cc.None || t.Kind() == cc.Function:
		case d.IsStatic():
			b.staticLocal(d, init)
		case variableArray(t) != nil:
			b.evaluateLengths(t)
			b.locals[d] = b.f.NewLocal(d.Name(), b.f.ScalarType(ir.Ptr), b.pos)
			storage := b.op(ir.OpVLA, ir.Ptr, b.sizeOf(t))
			b.op(ir.OpStore, ir.Void, b.f.Addr(b.locals[d]), storage)
		default:
			b.evaluateLengths(t)
			if b.typeOf(t).Size >= ir.Unbounded {
				b.keep("has a local without a size")
			}
			b.locals[d] = b.f.NewLocal(d.Name(), b.typeOf(t), b.pos)
			if init != nil {
				b.initialize(b.variable(d), init)
			}
		}
	}
}

func (b *body) staticLocal(d *cc.Declarator, init *cc.Initializer) {
	o := &ir.Object{
		Kind: ir.Global, Name: d.Name(), Type: b.typeOf(d.Type()), Pos: b.pos,
		Unit: b.Unit, Owner: b.f, Defined: true, Duplicated: b.f.Expanded,
	}
	b.locals[d], b.initializer.locals[d] = o, o
	b.f.Statics = append(b.f.Statics, o)
	b.linker.list(o)
	if init == nil {
		return
	}
	text := b.initializerText(init)
	o.Init = func(nameOf func(*ir.Object) string) string {
		var s strings.Builder
		for _, piece := range text {
			if piece.static != nil {
				piece.text = nameOf(piece.static)
			}
			s.WriteString(piece.text + " ")
		}
		return s.String()
	}
	b.initializer.addressed = b.addressed
	b.initializeStatic(o, d.Type(), init)
}

// textPiece is a token, or a static local whose printed name is not known yet.
type textPiece struct {
	seq    int
	text   string
	static *ir.Object
}

// initializerText returns the tokens of a static local's initializer, freed
// from the block scopes that the printed body will not have.
func (b *body) initializerText(init *cc.Initializer) []textPiece {
	var pieces []textPiece
	replace := func(at *cc.Token, text string) bool {
		pieces = append(pieces, textPiece{seq: at.Seq(), text: text})
		return false
	}
	walk(init, func(n cc.Node) bool {
		switch x := n.(type) {
		case *cc.Token:
			return replace(x, x.SrcStr())
		case *cc.UnaryExpression:
			switch x.Case {
			case cc.UnaryExpressionLabelAddr:
				return replace(&x.Token, "((void *)"+strconv.FormatInt(b.labelAddress(x.Token2.SrcStr()), 10)+")")
			case cc.UnaryExpressionSizeofExpr, cc.UnaryExpressionSizeofType:
				return replace(&x.Token, strconv.FormatInt(integerValue(x.Value()), 10)+"UL")
			}
		case *cc.PrimaryExpression:
			if _, ok := x.ResolvedTo().(*cc.Enumerator); ok {
				return replace(&x.Token, "("+strconv.FormatInt(integerValue(x.Value()), 10)+")")
			}
			switch d := declaratorOf(x); {
			case d == nil:
			case d.Name() == "__func__":
				return replace(&x.Token, strconv.Quote(b.f.Name))
			case b.locals[d] != nil && b.locals[d].Kind == ir.Global:
				pieces = append(pieces, textPiece{seq: x.Token.Seq(), static: b.locals[d]})
				return false
			case d.LexicalScope().Parent != nil:
				b.keep("initializes a static local from a block-scope declaration")
			default:
				pieces = append(pieces, textPiece{seq: x.Token.Seq(), static: b.global(d)})
				return false
			}
		case *cc.TypeSpecifier:
			if namesLocalType(x) {
				b.keep("initializes a static local through a block-scope type")
			}
		}
		return true
	})
	slices.SortFunc(pieces, func(x, y textPiece) int { return x.seq - y.seq })
	return pieces
}

func namesLocalType(x *cc.TypeSpecifier) bool {
	var name string
	switch {
	case x.Case == cc.TypeSpecifierTypeName:
		name = x.Token.SrcStr()
	case x.StructOrUnionSpecifier != nil:
		name = x.StructOrUnionSpecifier.Token.SrcStr()
	case x.EnumSpecifier != nil:
		name = x.EnumSpecifier.Token2.SrcStr()
	}
	for scope := x.LexicalScope(); scope != nil && scope.Parent != nil; scope = scope.Parent {
		if len(scope.Nodes[name]) > 0 {
			return true
		}
	}
	return false
}

func (b *body) compoundLiteral(x *cc.PostfixExpression) place {
	t := x.TypeName.Type()
	if t.IsIncomplete() {
		t = x.Type().Undecay()
	}
	if b.typeOf(t).Size >= ir.Unbounded {
		unsupported("a compound literal of unknown size")
	}
	list := &cc.Initializer{Case: cc.InitializerInitList, InitializerList: x.InitializerList}
	if b.static {
		o := &ir.Object{Kind: ir.Global, Name: "(literal)", Type: b.typeOf(t), Pos: position(x), Unit: b.Unit, Defined: true}
		b.linker.list(o)
		b.initializeStatic(o, t, list)
		return place{addr: b.f.Addr(o), typ: t}
	}
	p := b.temporary(t)
	b.initialize(p, list)
	return p
}
