package gogen

// Go cannot fold an address into an instruction across a conversion from uintptr. It can fold
// unsafe.Add(nil, address). That flat form is for amd64: on arm64, Go may then pair a load with
// one that the program does not reach. It is only for an access whose one instruction
// absorbs it, index and all, as atomics and moves of 16 bytes do not. Anywhere else it would be a
// pointer in a register, which Go 1.27 computes ahead of the test that guards it.

import (
	"go/types"
	"slices"
	"strconv"

	"github.com/levcc/levcc/internal/ir"
)

func isLocal(v *ir.Value) bool { return v.Op == ir.OpAddr && v.Obj.Kind == ir.Local }

func isStep(v *ir.Value) bool { return v.Op == ir.OpField || v.Op == ir.OpArray || v.Op == ir.OpIndex }

// sum is an address taken apart, as far as it is printed in place.
type sum struct {
	base    *ir.Value
	indexes []*ir.Value
	offset  int64
}

func (p *printer) split(v *ir.Value) sum {
	s := sum{base: v}
	for ; isStep(s.base) && (p.folded[s.base.ID] || s.base == p.current); s.base = s.base.Args[0] {
		if step, ok := s.base.ConstantStep(); ok {
			s.offset += step
		} else {
			s.indexes = append([]*ir.Value{s.base}, s.indexes...)
		}
	}
	s.offset = p.Target.Word().Wrap(s.offset)
	return s
}

func (p *printer) scaled(index *ir.Value) expr {
	i := p.converted(index.Args[1], ir.Ptr)
	if index.Int == 1 {
		return i
	}
	return infix(i, "*", p.constant(p.Const(ir.Ptr, index.Int)))
}

// address renders a pointer as a number.
func (p *printer) address(v *ir.Value) expr { return p.numberFor(p.split(v)) }

func (p *printer) numberFor(s sum) expr {
	var total expr
	switch o := s.base.Obj; {
	case s.base.Op != ir.OpAddr:
		total = p.opaque(s.base)
	case o.Kind == ir.Local:
		total = infix(primary(p.own.bp), "+", primary(p.locals[o]))
	case o.Kind == ir.String && p.data.texts[textKey(o)] != "":
		total = p.conversion(p.pointerTo(p.data.texts[textKey(o)]), ir.Void, ir.Ptr)
	case o.Kind == ir.String:
		total = primary(p.callHelper("string", strconv.Quote(o.Bytes)))
	case o.Kind == ir.Function:
		total = primary(p.callHelper("address", p.nameOf(o)))
	default:
		total = p.conversion(p.pointerTo(p.nameOf(o)), ir.Void, ir.Ptr)
	}
	for _, index := range s.indexes {
		total = infix(total, "+", p.scaled(index))
	}
	return offsetBy(total, s.offset)
}

func (p *printer) pointerTo(variable string) expr {
	return primary(p.unsafe + ".Pointer(&" + variable + ")")
}

// goPointer renders an address as an unsafe.Pointer, for a use as type t or, if that is nil, for any.
func (p *printer) goPointer(address expr, t types.Type) expr {
	if p.flat && t != nil && p.isOneMove(t) {
		return p.add(primary("nil"), address)
	}
	return primary(p.callHelper("pointer", address.text))
}

// staticPointer is goPointer for a step from a global or a string, of which Go would make unsafe.Add
// again. The helper within is no way out: the index may be the distance to another object.
func (p *printer) staticPointer(address expr, t types.Type) expr {
	if p.flat && p.isOneMove(t) {
		return p.goPointer(address, t)
	}
	return primary(p.callHelper("opaque", address.text))
}

// isOneMove reports whether one instruction reads or writes a value of type t.
func (p *printer) isOneMove(t types.Type) bool {
	_, isArray := t.Underlying().(*types.Array)
	return !isArray && slices.Contains([]int64{1, 2, 4, 8}, p.file.Sizes.Sizeof(t))
}

func (p *printer) add(pointer, distance expr) expr {
	p.addsToPointers = true
	return primary(p.unsafe + ".Add(" + pointer.text + ", " + distance.text + ")")
}

// variableAt returns the name of the Go variable whose address v is, or "", and its type if that is known.
func (p *printer) variableAt(v *ir.Value) (string, types.Type) {
	switch {
	case isLocal(v) && p.inGo[v]:
		return p.locals[v.Obj], p.goType(v.Obj.Type)
	case v.Op != ir.OpAddr || v.Obj.Kind != ir.Global:
		return "", nil
	}
	o := v.Obj.Canonical()
	t := p.file.Variable(p.file.Name(v.Obj.Mark))
	if t == nil && o.Defined && !o.Replaceable && o.Type.Kind.IsScalar() {
		t = basic(o.Type.Kind)
	}
	return p.nameOf(v.Obj), t
}

// pointer renders v as an unsafe.Pointer, through which nothing need be accessed.
func (p *printer) pointer(v *ir.Value) expr { return p.pointerAs(v, nil) }

// accessed is pointer for an operation that accesses the memory, and takes the pointer in a register.
func (p *printer) accessed(v *ir.Value) expr { return p.pointerAs(v, p.block(1, 1)) }

func (p *printer) pointerAs(v *ir.Value, t types.Type) expr {
	if v.IsConst(0) {
		return primary("nil")
	}
	if v.Kind != ir.Ptr {
		return p.goPointer(p.typedAs(v, ir.Ptr), t)
	}
	return p.pointerFor(p.split(v), t)
}

// pointerFor is goPointer for an address that may start from a Go variable or pointer.
func (p *printer) pointerFor(s sum, t types.Type) expr {
	var start expr
	if t != nil && p.mayHoistFromStatic(s) {
		return p.staticPointer(p.numberFor(s), t)
	}
	name, _ := p.variableAt(s.base)
	if name != "" {
		start, p.read[s.base] = p.pointerTo(name), true
	} else if p.inGo[s.base] {
		start = p.value(s.base)
	} else {
		return p.goPointer(p.numberFor(s), t)
	}
	if len(s.indexes) == 0 && s.offset == 0 {
		return start
	}
	distance := primary(itoa(s.offset))
	if len(s.indexes) > 0 {
		distance = p.scaled(s.indexes[0])
		for _, index := range s.indexes[1:] {
			distance = infix(distance, "+", p.scaled(index))
		}
		distance = offsetBy(distance, s.offset)
	}
	if t != nil && name != "" && mayHoist(s.indexes, p.loops.Of(p.inBlock), p.small) {
		return primary(p.callHelper("within", start.text, distance.text))
	}
	return p.add(start, distance)
}

// maxChecked is the length of the array as which the helper within sees a local. None that large is a Go variable.
const maxChecked = 1 << 30

func (p *printer) cast(pointer expr, t types.Type) expr {
	return primary("(*" + p.spell(t) + ")(" + pointer.text + ")")
}

func (p *printer) dereference(pointer expr, t types.Type) expr {
	return prefix("*", p.cast(pointer, t))
}

// place renders the memory of type t at addr, by names where they are known.
func (p *printer) place(addr *ir.Value, t types.Type) expr {
	s := p.split(addr)
	if named, ok := p.named(s, t); ok {
		return named
	}
	// The outermost struct among the constant steps.
	var container *ir.Value
	at := ir.Split(addr)
	for v := addr; v != at.Base; v = v.Args[0] {
		if v.Op == ir.OpField && v.Type != nil && v.Type.Kind == ir.Struct && v.Type.Size < ir.Unbounded {
			container = v
		}
	}
	if container != nil {
		inside := at.Offset - ir.Split(container.Args[0]).Offset
		if path, ok := p.selector(p.goType(container.Type), inside, t); ok && path != "" && path[0] == '.' {
			s.offset -= inside
			return primary(p.cast(p.pointerFor(s, t), p.goType(container.Type)).text + path)
		}
	}
	return p.dereference(p.pointerFor(s, t), t)
}

// named renders a part of a Go variable. A subscript is used only where Go can see that
// it needs no check.
func (p *printer) named(s sum, t types.Type) (expr, bool) {
	name, declared := p.variableAt(s.base)
	if declared == nil || len(s.indexes) > 1 {
		return expr{}, false
	}
	var index *ir.Value
	if len(s.indexes) == 1 {
		array, ok := declared.Underlying().(*types.Array)
		if index = s.indexes[0].Args[1]; !ok || p.file.Sizes.Sizeof(array.Elem()) != s.indexes[0].Int || upperBound(index) >= uint64(array.Len()) {
			return expr{}, false
		}
		declared = array.Elem()
	}
	path, ok := p.selector(declared, s.offset, t)
	if ok && index != nil {
		path = "[" + p.value(index).text + "]" + path
	}
	p.read[s.base] = p.read[s.base] || ok && (path != "" || !p.writing)
	return primary(name + path), ok
}

// upperBound returns a number that v, taken as unsigned, does not exceed.
func upperBound(v *ir.Value) uint64 {
	switch {
	case v.Kind == ir.U8:
		return 255
	case v.Op == ir.OpAnd && v.Args[1].Op == ir.OpConst:
		return uint64(v.Args[1].Int)
	}
	return 1<<64 - 1
}

// written is place for the left side of an assignment.
func (p *printer) written(addr *ir.Value, t types.Type) string {
	p.writing = len(p.split(addr).indexes) == 0 && p.inGo[ir.Root(addr)]
	defer func() { p.writing = false }()
	return p.place(addr, t).text
}

// addressOf renders a Go pointer to the memory of type t at addr.
func (p *printer) addressOf(addr *ir.Value, t types.Type) string {
	if named, ok := p.named(p.split(addr), t); ok {
		return "&" + named.text
	}
	return p.cast(p.accessed(addr), t).text
}

func (p *printer) load(v *ir.Value) expr {
	if p.isVolatile(v) {
		return p.volatileLoad(v)
	}
	return p.place(v.Args[0], p.typeOf(v))
}

func (p *printer) store(v *ir.Value) string {
	addr, stored := v.Args[0], v.Args[1]
	if p.isVolatile(v) {
		return p.volatileStore(v).text
	}
	t := p.typeOf(stored)
	if stored.Kind == ir.Struct && v.Type != nil && (stored.Op == ir.OpConst || stored.Op == ir.OpLoad && p.folded[stored.ID]) {
		t = p.dense(p.goType(v.Type))
	}
	return assignment(p.written(addr, t), p.as(stored, t))
}

// blockType returns the type as which a copy or a fill accesses its bytes.
func (p *printer) blockType(v *ir.Value) types.Type {
	if t := v.Type; t != nil && t.Size == v.Int && (t.Kind == ir.Struct || t.Kind == ir.Array) {
		return p.dense(p.goType(t))
	}
	return p.bytesType(v.Int, 1)
}

func (p *printer) fill(v *ir.Value) string {
	t := p.blockType(v)
	return p.written(v.Args[0], t) + " = " + p.spell(t) + "{}"
}

// copyBytes uses an assignment only where the ranges cannot overlap in part, as Go assumes there.
func (p *printer) copyBytes(v *ir.Value) string {
	to, from := v.Args[0], v.Args[1]
	if t := p.blockType(v); v.Disjoint || p.apart(to, from) {
		return p.written(to, t) + " = " + p.place(from, t).text
	}
	bytes := func(addr *ir.Value) string { return p.cast(p.accessed(addr), p.block(v.Int, 1)).text + "[:]" }
	return "copy(" + bytes(to) + ", " + bytes(from) + ")"
}

// apart reports whether two addresses lie in different objects.
func (p *printer) apart(x, y *ir.Value) bool {
	a, b := ir.Root(x), ir.Root(y)
	isOwn := func(root *ir.Value) bool {
		return isLocal(root) && p.inGo[root] || root.Op == ir.OpAddr && root.Obj.Kind == ir.String
	}
	return a != b && (isOwn(a) || isOwn(b) || isLocal(a) && isLocal(b))
}
