package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/outline"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// literalName names a compound literal of static storage, which C cannot name.
const literalName = "(literal)"

// StorageOf returns the type of a variable, with the room that its initializer adds.
func StorageOf(symbol *tree.Symbol) *ctypes.Type {
	if symbol.Data == nil {
		return symbol.Type
	}
	return outline.VariableType(symbol.Type, symbol.Data.FlexibleLen)
}

// IsReadOnly reports whether a declaration promises that a variable never changes.
func IsReadOnly(symbol *tree.Symbol) bool {
	return symbol.Type.Is(ctypes.Const) && !symbol.Type.Is(ctypes.Volatile|ctypes.Atomic)
}

// ExtraAlignment returns what Object.Align must be for a variable.
func (u *Unit) ExtraAlignment(symbol *tree.Symbol) int64 {
	if symbol.Type.Align() > u.TypeOf(symbol.Type).Align {
		return max(symbol.Align, symbol.Type.Align())
	}
	return symbol.Align
}

// staticObject returns the object that a name or a literal of static storage designates.
func (u *Unit) staticObject(e *tree.Expr) *ir.Object {
	switch {
	case e.Op == tree.String:
		return u.stringObject(e)
	case e.Symbol.Linkage != tree.NoLinkage:
		return u.linker.Use(e.Symbol)
	case u.statics[e.Symbol] == nil:
		u.defineStatic(e.Symbol, nil)
	}
	return u.statics[e.Symbol]
}

// defineStatic defines a static local of a function, or a compound literal.
func (u *Unit) defineStatic(symbol *tree.Symbol, owner *ir.Func) {
	o := &ir.Object{
		Kind: ir.Global, Name: symbol.Name, Type: u.TypeOf(StorageOf(symbol)), Pos: u.source.Pos(symbol.Token), Align: u.ExtraAlignment(symbol),
		Unit: u.unit, Owner: owner, Defined: true, ReadOnly: IsReadOnly(symbol), ThreadLocal: symbol.IsThreadLocal,
	}
	if owner == nil {
		o.Name = literalName
	} else {
		owner.Statics = append(owner.Statics, o)
	}
	u.statics[symbol] = o
	u.linker.AddStatic(symbol, o)
	u.Initialize(o, symbol)
}

// Initialize gives a static object its data, and has the unit's Init store the pointers among them.
func (u *Unit) Initialize(o *ir.Object, symbol *tree.Symbol) {
	if symbol.Data == nil {
		return
	}
	data := &ir.Data{Numbers: symbol.Data.Numbers}
	o.Data = data
	for _, pointer := range symbol.Data.Pointers {
		b := &body{Unit: u, f: u.unit.Init, block: u.unit.Init.Entry(), pos: o.Pos}
		address := b.f.Const(ir.Ptr, pointer.Addend)
		if pointer.Base != nil {
			b.at(pointer.Base.Token)
			target := u.staticObject(pointer.Base)
			data.Addresses = append(data.Addresses, ir.Relocation{Offset: pointer.Offset, Target: target, Addend: pointer.Addend})
			address = b.f.Addr(target)
		}
		if pointer.Base != nil && pointer.Addend != 0 {
			address = b.offset(address, pointer.Addend, nil)
		}
		if pointer.IsInteger {
			address = b.cast(address, u.target.Word())
		}
		b.op(ir.OpStore, ir.Void, b.offset(b.f.Addr(o), pointer.Offset, nil), address).Type = b.f.ScalarType(address.Kind)
	}
}
