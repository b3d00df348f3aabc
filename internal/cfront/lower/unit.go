package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// Linker is what lowering needs of the whole program.
type Linker interface {
	// Use returns the object of a symbol that has linkage, which the program then needs.
	Use(symbol *tree.Symbol) *ir.Object
	// AddStatic adds a static local or a static compound literal to the program.
	AddStatic(symbol *tree.Symbol, o *ir.Object)
	// MarkType lets the back end use ccgo's Go type for a struct.
	MarkType(t *ir.Type)
}

// Unit lowers the parts of one translation unit.
type Unit struct {
	source *tree.Unit
	unit   *ir.Unit
	target ir.Target
	linker Linker

	typeTable
	tags    tagTable
	strings map[string]*ir.Object
	// statics holds the static objects without linkage.
	statics map[*tree.Symbol]*ir.Object
}

// NewUnit starts the Init function of a unit. strictAliasing gives accesses their tags.
func NewUnit(source *tree.Unit, unit *ir.Unit, target ir.Target, linker Linker, strictAliasing bool) *Unit {
	u := &Unit{
		source: source, unit: unit, target: target, linker: linker, typeTable: newTypeTable(source),
		strings: map[string]*ir.Object{}, statics: map[*tree.Symbol]*ir.Object{},
	}
	if strictAliasing {
		u.tags = tagTable{}
	}
	unit.Init = &ir.Func{
		Name: "<initializers of " + unit.Name + ">", Unit: unit, Target: target, Pos: ir.MakePos(unit.Name, 1, 1),
		Sig: &ir.Signature{Result: u.TypeOf(u.basic(ctypes.Void))}, Synthetic: true,
	}
	unit.Init.NewBlock().Exit = ir.Return
	return u
}

func (u *Unit) basic(kind ctypes.Kind) *ctypes.Type { return u.source.Target.Basic(kind) }

func (u *Unit) stringObject(e *tree.Expr) *ir.Object {
	key := e.Text + e.Bytes
	if u.strings[key] == nil {
		u.strings[key] = &ir.Object{Kind: ir.String, Name: e.Text, Bytes: e.Bytes, Type: u.TypeOf(e.Type), Pos: u.source.Pos(e.Token), Defined: true}
	}
	return u.strings[key]
}
