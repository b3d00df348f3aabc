package cfront

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

func (b *body) declaration(n *cc.Declaration) {
	for l := n.InitDeclaratorList; l != nil; l = l.InitDeclaratorList {
		if l.InitDeclarator.Asm != nil && l.InitDeclarator.Declarator.Linkage() == cc.None {
			unsupported("inline assembly")
		}
	}
	for d, init := range declarators(n) {
		b.at(d)
		t := d.Type()
		if d.Linkage() != cc.None || t.Kind() == cc.Function {
			continue
		}
		switch b.evaluateLengths(t); {
		case d.IsTypename():
		case d.IsStatic():
			b.staticLocal(d, init)
		case variableArray(t) != nil:
			b.allocateArray(d)
		default:
			b.automatic(d, init)
		}
		if function := cleanupOf(n, d); function != nil && b.locals[d] != nil && !d.IsStatic() {
			b.addCleanup(d, function)
		}
	}
	b.dropInitializers(n, b.stub.edits)
}

func (b *body) automatic(d *cc.Declarator, init *cc.Initializer) {
	t := b.typeOf(d.Type())
	if t.Kind == ir.Array && t.Len <= 0 {
		t.Size, t.Len = 0, 0
	}
	if t.Size >= ir.Unbounded {
		unsupported("a local without a size")
	}
	b.markType(t)
	b.locals[d] = b.f.NewLocal(d.Name(), t, b.pos)
	if b.locals[d].Align = declaredAlignment(d); init != nil && t.Size > 0 {
		b.initialize(b.variable(d), init)
	} else if init != nil {
		b.discardInitializer(init)
	}
}

// discardInitializer keeps the side effects of initializing an object without bytes.
func (b *body) discardInitializer(n *cc.Initializer) {
	if n.Case == cc.InitializerExpr {
		b.discard(n.AssignmentExpression)
	}
	for l := n.InitializerList; l != nil; l = l.InitializerList {
		b.discardInitializer(l.Initializer)
	}
}

func (b *body) staticLocal(d *cc.Declarator, init *cc.Initializer) {
	o := &ir.Object{
		Kind: ir.Global, ReadOnly: declaresConst(d), Name: d.Name(), Type: b.typeOf(d.Type()), Pos: b.pos, Align: declaredAlignment(d),
		Unit: b.Unit, Owner: b.f, Defined: true,
	}
	b.locals[d], b.initializer.locals[d] = o, o
	b.f.Statics = append(b.f.Statics, o)
	b.define(o)
	b.warnOfLosses(d)
	b.markStatic(d, o, init)
	if init != nil {
		b.initializer.addressed, b.initializer.localLabels = b.addressed, b.localLabels
		b.initializer.stub.function = b.f.Name
		b.initializeStatic(o, d.Type(), init)
		b.initializeAtStartup(o, d, init)
	}
}

// literalName names a compound literal of static storage, which C cannot name.
const literalName = "(literal)"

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
		o := &ir.Object{Kind: ir.Global, Name: literalName, Type: b.typeOf(t), Pos: position(x), Unit: b.Unit, Defined: true}
		b.define(o)
		b.initializeStatic(o, t, list)
		return place{addr: b.f.Addr(o), typ: t}
	}
	p := b.temporary(t)
	b.initialize(p, list)
	return p
}
