package cprint

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// pointer renders the arithmetic of the pointer v. The operand at its root is
// rendered by root.
func (p *printer) pointer(v *ir.Value, root func(*ir.Value) string) string {
	inner := func(v *ir.Value) string {
		if p.folded[v.ID] && (v.Op == ir.OpIndex || isConstantStep(v)) {
			return "(" + p.pointer(v, root) + ")"
		}
		return root(v)
	}
	if !isConstantStep(v) {
		return "(" + p.scaled(v.Int) + ")" + inner(v.Args[0]) + " + " + p.opaque(v.Args[1])
	}
	switch a := ir.Split(v); {
	case a.Offset > 0:
		return fmt.Sprintf("(char *)%s + %d", inner(a.Base), a.Offset)
	case a.Offset < 0:
		return fmt.Sprintf("(char *)%s - %d", inner(a.Base), uint64(-a.Offset))
	default:
		return "(char *)" + inner(a.Base)
	}
}

// scaled returns a pointer type whose elements are size bytes long.
func (p *printer) scaled(size int64) string {
	if size == 1 {
		return "char *"
	}
	return fmt.Sprintf("char (*)[%d]", size)
}

// through renders an address that is about to be dereferenced.
func (p *printer) through(v *ir.Value) string {
	if p.folded[v.ID] && (v.Op == ir.OpIndex || isConstantStep(v)) {
		return "(" + p.pointer(v, p.handle) + ")"
	}
	return p.handle(v)
}

// handle renders the root of an address. A local is reached through a pointer
// variable, which ccgo's --goptr keeps off the frame where & would not be.
func (p *printer) handle(v *ir.Value) string {
	if v.Op != ir.OpAddr || v.Obj.Kind != ir.Local {
		return p.opaque(v)
	}
	if p.handles[v.Obj] == "" {
		p.handles[v.Obj] = p.fresh(p.objects[v.Obj] + "_p")
	}
	return p.handles[v.Obj]
}

// lvalue renders what the load, store or atomic v accesses at addr.
func (p *printer) lvalue(v, addr *ir.Value) string {
	t := v.Type
	if kind := v.AccessKind(); t == nil || t.Kind != kind {
		t = p.f.ScalarType(kind)
	}
	if !v.Volatile || t.Kind == ir.Struct {
		return p.place(addr, t)
	}
	if addr.Op == ir.OpAddr && addr.Obj.Kind == ir.Local && addr.Obj.Type.Kind == t.Kind && v.Op != ir.OpAtomicAdd {
		return p.objects[addr.Obj]
	}
	return "(*(" + p.scalar(t.Kind) + " volatile *)" + p.opaque(addr) + ")"
}

// place renders the object of type t at addr.
func (p *printer) place(addr *ir.Value, t *ir.Type) string {
	if ir.Split(addr).Base.Op != ir.OpAddr {
		if flat := p.flatPlace(addr, t); flat != "" {
			return flat
		}
	}
	if named := p.named(addr, t); named != "" {
		return named
	}
	spelled := t
	if t.Kind != ir.Struct {
		spelled = p.f.ScalarType(t.Kind)
	}
	return p.viewed(addr, p.declare(spelled, ""), min(t.Size&-t.Size, 8))
}

func matches(t *ir.Type) func(*ir.Type) bool {
	return func(part *ir.Type) bool {
		if t.Kind == ir.Struct {
			return part == t
		}
		return part.Kind == t.Kind && !part.IsVolatile && (t.IsBool || !part.IsBool)
	}
}

// named renders the place by variable and member names, or returns "".
func (p *printer) named(addr *ir.Value, t *ir.Type) string {
	a := ir.Split(addr)
	if a.Base.Op == ir.OpAddr {
		declared := p.declaredType(a.Base.Obj)
		if declared == nil || declared.Size >= ir.Unbounded {
			return ""
		}
		if path, ok := declared.Find(a.Offset, matches(t)); ok && plainPath(path, true) {
			return p.objectName(a.Base.Obj) + path.String()
		}
		return ""
	}
	var container *ir.Type
	for v := addr; v != a.Base; v = v.Args[0] {
		container = nil
		if v.Op == ir.OpField {
			container = v.Type
		}
	}
	if container == nil || container.Name == "" || container.Unit != p.f.Unit {
		return ""
	}
	if path, ok := container.Find(a.Offset, matches(t)); ok && len(path) > 0 && plainPath(path, false) {
		return "((" + container.Name + " *)" + p.through(a.Base) + ")->" + path.String()[1:]
	}
	return ""
}

// plainPath reports whether ccgo turns the path into plain Go selectors. For
// the others it takes addresses, which would put a local on the frame.
func plainPath(path ir.Path, fromVariable bool) bool {
	if fromVariable && len(path) > 0 && path[0].Field == nil {
		path = path[1:]
	}
	return !slices.ContainsFunc(path, func(s ir.Step) bool { return s.Field == nil || s.Field.Name == "" || s.InUnion })
}

// declaredType returns the type that the name of o has in the printed body.
func (p *printer) declaredType(o *ir.Object) *ir.Type {
	switch {
	case o.Kind == ir.Local && o.Type.Size == 0:
	case o.Owner != nil:
		return o.Type
	case o.Kind == ir.Global && p.visible(o) && o.AliasOf == nil:
		return p.f.Unit.Types[o.Name]
	}
	return nil
}

// viewed renders the object of the given type at addr as a member of a union.
// ccgo makes that unsafe.Add of a constant, which Go folds into the instruction.
func (p *printer) viewed(addr *ir.Value, typeName string, align int64) string {
	a := ir.Split(addr)
	if a.Offset < 0 || align == 0 || a.Offset%align != 0 || a.Offset > maxViewOffset {
		a = ir.Address{Base: addr}
	}
	padding := ""
	if a.Offset > 0 {
		padding = fmt.Sprintf("char skip[%d]; ", a.Offset)
	}
	view := p.typedef(fmt.Sprintf("union { char first; struct { %s%s at; }; } %%s", padding, typeName))
	return "((" + view + " *)" + p.through(a.Base) + ")->at"
}

// maxViewOffset is the largest displacement that an instruction takes.
const maxViewOffset = 1<<31 - 1

// block renders the bytes that the copy or fill v accesses at addr, and their type.
func (p *printer) block(v, addr *ir.Value) (place, typeName string) {
	if t := v.Type; t != nil && t.Kind == ir.Struct {
		if named := p.named(addr, t); named != "" && ir.Root(addr).Op == ir.OpAddr && (ir.RootObject(addr).Owner != nil || t.Name != "") {
			return named, p.recordName(t)
		}
	}
	typeName = p.bytesType(v.Int)
	return p.viewed(addr, typeName, 1), typeName
}

func (p *printer) copyStatement(v *ir.Value) string {
	to, from := v.Args[0], v.Args[1]
	if t := v.Type; t != nil && t.Kind == ir.Struct && t.Name != "" && t.Unit == p.f.Unit {
		return p.place(to, t) + " = " + p.place(from, t) + ";"
	}
	bytes := p.bytesType(v.Int)
	return p.viewed(to, bytes, 1) + " = " + p.viewed(from, bytes, 1) + ";"
}
