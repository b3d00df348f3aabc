package cfront

import (
	"slices"
	"strconv"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// leaf is an expression in an initializer, and the offset it initializes.
type leaf struct {
	*cc.Initializer
	offset int64
}

func (l leaf) isBraced() bool { return l.Case != cc.InitializerExpr }

// leaves flattens n, the initializer of an object of type t. It reports
// whether they ascend, so that none overrides another. If not, the list also has
// the inner pairs of braces, which clear their part anew.
func leaves(n *cc.Initializer, t cc.Type) (list []leaf, ascending bool) {
	whole := n
	var collect func(n *cc.Initializer, t cc.Type, shift int64)
	collect = func(n *cc.Initializer, t cc.Type, shift int64) {
		if n.Case == cc.InitializerExpr {
			list = append(list, leaf{n, n.Offset() + shift})
			return
		}
		if n != whole {
			list = append(list, leaf{n, n.Offset() + shift})
		}
		for l := n.InitializerList; l != nil; l = l.InitializerList {
			item := l.Initializer
			collect(item, item.Type(), shift)
			for i := int64(1); i < item.Len(); i++ {
				collect(item, item.Type(), shift+i*t.(*cc.ArrayType).Elem().Size())
			}
		}
	}
	collect(n, t, 0)
	end := int64(0)
	for _, l := range list {
		start, bits := 8*l.offset, 8*l.Type().Size()
		if f := l.Field(); f != nil && f.IsBitfield() {
			start, bits = start+int64(f.OffsetBits()), f.ValueBits()
		}
		if start < end {
			return list, false
		}
		if !l.isBraced() {
			end = start + bits
		}
	}
	return slices.DeleteFunc(list, leaf.isBraced), true
}

func (b *body) initialize(p place, n *cc.Initializer) {
	list, ascending := leaves(n, p.typ)
	t := b.typeOf(p.typ)
	if t.Kind.IsScalar() || isWide(p.typ) {
		if len(list) == 0 {
			b.store(p, b.f.Const(ir.I32, 0))
			return
		}
		at := b.pos
		v := b.value(list[0].AssignmentExpression)
		b.pos = at
		b.store(p, v)
		return
	}
	if len(list) == 1 && t.Kind == ir.Struct && list[0].Type().Size() == t.Size && kindOf(list[0].AssignmentExpression.Type()) == ir.Struct {
		b.copyStruct(p, list[0].AssignmentExpression)
		return
	}
	b.zero(p.addr, t)
	values := map[*cc.Initializer]*ir.Value{}
	for _, l := range list {
		b.initializeLeaf(p, t, l, values, ascending)
	}
}

// initializeLeaf writes one leaf into zeroed memory. A leaf that a range
// designator repeats is evaluated once.
func (b *body) initializeLeaf(whole place, t *ir.Type, l leaf, values map[*cc.Initializer]*ir.Value, skipZeros bool) {
	e := l.AssignmentExpression
	if t.Kind != ir.Struct {
		t = nil
	}
	p := place{addr: b.offset(whole.addr, l.offset, t), typ: l.Type(), volatile: whole.volatile}
	if f := l.Field(); f != nil && f.IsBitfield() {
		p.typ, p.bitField = f.Type(), f
	}
	switch kind := kindOf(p.typ); {
	case l.isBraced():
		if t := b.typeOf(p.typ); p.bitField == nil && t.Size < ir.Unbounded {
			b.zero(p.addr, t)
		}
	case kind == ir.Struct:
		b.copyStruct(p, e)
	case kind == ir.Array:
		literal := b.place(e)
		if ir.RootObject(literal.addr) == nil || ir.RootObject(literal.addr).Kind != ir.String {
			unsupported("an array as an initializer")
		}
		if size := min(p.typ.Size(), literal.typ.Size()); size > 0 {
			b.op(ir.OpMemCopy, ir.Void, p.addr, literal.addr).Int = size
		}
	default:
		v := values[l.Initializer]
		if v == nil {
			v = b.value(e)
			values[l.Initializer] = v
		}
		if !skipZeros || !v.IsConst(0) {
			b.store(p, v)
		}
	}
}

// initializeStatic records the numbers that o starts with, and lowers the
// addresses into the unit's Init function.
func (u *unit) initializeStatic(o *ir.Object, t cc.Type, n *cc.Initializer) {
	b := u.initializer
	if r, ok := t.(*cc.StructType); ok && r.HasFlexibleArrayMember() {
		grown := *o.Type
		grown.Size = ir.Unbounded
		o.Type = &grown
	}
	reason := u.attempt(func() {
		list, ascending := leaves(n, t)
		o.Irregular = !ascending
		whole := place{addr: b.f.Addr(o), typ: t}
		for _, l := range slices.DeleteFunc(list, leaf.isBraced) {
			b.staticLeaf(o, whole, l)
		}
	})
	if reason != "" {
		o.Irregular = true
		u.Init.Mentions = append(append(u.Init.Mentions, o), u.mentions(n)...)
		walk(n, func(n cc.Node) bool {
			if static := b.locals[declaratorOf(n)]; static != nil {
				u.Init.Mentions = append(u.Init.Mentions, static)
			}
			return true
		})
	}
}

// maxConstants bounds the memory spent on tables whose entries no pass reads.
const maxConstants = 1024

func (b *body) staticLeaf(o *ir.Object, whole place, l leaf) {
	kind := kindOf(l.Type())
	bitField := l.Field() != nil && l.Field().IsBitfield()
	_, isLiteral := unwrap(l.AssignmentExpression).(*cc.PrimaryExpression)
	if kind != ir.Ptr && isLiteral && (!kind.IsScalar() || o.Irregular) && declaratorOf(unwrap(l.AssignmentExpression)) == nil {
		o.Irregular = true
		return
	}
	b.at(l.AssignmentExpression)
	if !kind.IsScalar() || bitField {
		o.Irregular = true
		b.initializeLeaf(whole, o.Type, l, map[*cc.Initializer]*ir.Value{}, true)
		return
	}
	v := b.convert(b.value(l.AssignmentExpression), l.Type())
	if v.Op == ir.OpConst && len(o.Constants) < maxConstants {
		o.Constants = append(o.Constants, ir.Constant{Offset: l.offset, Kind: v.Kind, Bits: v.Int})
	} else if v.Op != ir.OpAddr {
		o.Irregular = true
	}
	if !v.IsConst(0) && (v.Op != ir.OpConst || v.Kind == ir.Ptr) {
		b.store(place{addr: b.offset(whole.addr, l.offset, nil), typ: l.Type()}, v)
	}
}

// isBeyondCcgo reports whether l has a 128-bit number, or the address of a volatile member.
func (l leaf) isBeyondCcgo() bool {
	switch {
	case isWide(l.Type()):
		return true
	case l.isBraced():
		return false
	case kindOf(l.Type()) != ir.Ptr:
		return isWide(l.AssignmentExpression.Type())
	}
	for x := range nodesIn[*cc.PostfixExpression](l.AssignmentExpression) {
		if field := x.Field(); field != nil && (isVolatile(x.PostfixExpression.Type()) || isVolatile(field.Type()) || declaresVolatile(field.Declarator())) {
			return true
		}
	}
	return false
}

// initializeAtStartup takes over a static initializer that ccgo cannot write.
func (u *unit) initializeAtStartup(o *ir.Object, d *cc.Declarator, n *cc.Initializer) {
	list, _ := leaves(n, d.Type())
	if !slices.ContainsFunc(list, leaf.isBeyondCcgo) {
		return
	}
	if u.startup == nil {
		u.Startup = &ir.Func{Name: "initializers", Unit: u.Unit, Target: u.target, Pos: o.Pos, Sig: u.Init.Sig, Synthetic: true}
		u.startup = newBody(u, u.Startup)
		u.startup.static, u.startup.locals = true, u.initializer.locals
	}
	u.takenOver[n] = u.attempt(func() { u.startup.initialize(place{addr: u.Startup.Addr(o), typ: d.Type()}, n) }) == ""
}

// dropInitializers removes from a declaration the initializers that run at startup.
func (u *unit) dropInitializers(n *cc.Declaration, edits tokenEdits) {
	for l := n.InitDeclaratorList; l != nil; l = l.InitDeclaratorList {
		declared := l.InitDeclarator
		if !u.takenOver[declared.Initializer] {
			continue
		}
		edits.replace(append(tokensOf(declared.Initializer), &declared.Token), "")
		for array := range nodesIn[*cc.DirectDeclarator](declared.Declarator) {
			if t, ok := declared.Declarator.Type().(*cc.ArrayType); ok && array.Case == cc.DirectDeclaratorArr && absent(array.AssignmentExpression) {
				edits[array.Token2.Seq()] = strconv.FormatInt(t.Len(), 10) + "]"
			}
		}
	}
}
