package emit

import (
	"go/types"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
)

func (f *function) cast(pointer gotree.Expr, t types.Type) gotree.Expr {
	return gotree.Convert(gotree.Star(f.localType(t)), pointer)
}

// place returns the memory of type t at addr, by names where they are known.
func (b block) place(addr *ir.Value, t types.Type) gotree.Expr {
	s := b.split(addr)
	if part := b.partOfVariable(s, t); part != nil {
		return part
	}
	if member := outermostMember(addr); member != nil {
		container := b.types.Of(member.Type)
		inside := ir.Split(addr).Offset - ir.Split(member.Args[0]).Offset
		path := b.types.PathTo(container, inside, t)
		if path.Reaches(t) && len(path.Steps) > 0 && path.Steps[0].Field != "" {
			s.offset -= inside
			return follow(b.cast(b.pointerFor(s, t), container), path)
		}
	}
	return gotree.Star(b.cast(b.pointerFor(s, t), t))
}

// outermostMember returns the first among the constant steps to addr that selects from a struct, or nil.
func outermostMember(addr *ir.Value) (member *ir.Value) {
	for v := addr; plan.IsConstantStep(v); v = v.Args[0] {
		if v.Op == ir.OpField && v.Type != nil && v.Type.Kind == ir.Struct && v.Type.Size < ir.Unbounded {
			member = v
		}
	}
	return member
}

// partOfVariable returns the part of a Go variable that has the address and the type, or nil.
// A subscript is used only where its kind or a mask keeps it in range, so that Go needs no check.
func (b block) partOfVariable(s sum, t types.Type) gotree.Expr {
	variable, declared := b.variableAt(s.base)
	if declared == nil || len(s.indexes) > 1 {
		return nil
	}
	var index *ir.Value
	if len(s.indexes) == 1 {
		index = s.indexes[0].Args[1]
		array, isArray := declared.Underlying().(*types.Array)
		if !isArray || b.types.Size(array.Elem()) != s.indexes[0].Int || !isSubscriptOf(index, array) {
			return nil
		}
		declared = array.Elem()
	}
	path := b.types.PathTo(declared, s.offset, t)
	if !path.Reaches(t) {
		return nil
	}
	if index != nil {
		variable = gotree.Index(variable, b.value(index))
	}
	return follow(variable, path)
}

func isSubscriptOf(index *ir.Value, array *types.Array) bool {
	highest, isNatural := induction.Highest(index)
	return isNatural && highest < array.Len()
}

// typedPointer returns a Go pointer to the memory of type t at addr.
func (b block) typedPointer(addr *ir.Value, t types.Type) gotree.Expr {
	if part := b.partOfVariable(b.split(addr), t); part != nil {
		return gotree.AddressOf(part)
	}
	return b.cast(b.accessed(addr), t)
}

func (b block) load(v *ir.Value) gotree.Expr {
	if b.isVolatile(v) {
		return b.volatileLoad(v)
	}
	return b.place(v.Args[0], b.typeOf(v))
}

func (b block) store(v *ir.Value) gotree.Stmt {
	if b.isVolatile(v) {
		return gotree.Do(b.volatileStore(v))
	}
	stored := v.Args[1]
	t := b.typeOf(stored)
	if stored.Kind == ir.Struct && v.Type != nil && (stored.Op == ir.OpConst || stored.Op == ir.OpLoad && b.IsFolded(stored)) {
		t = b.types.Dense(b.types.Of(v.Type))
	}
	return gotree.Assign(b.place(v.Args[0], t), b.as(stored, t))
}

// blockType returns the type as which a copy or a clearing accesses its bytes.
func (f *function) blockType(v *ir.Value) types.Type {
	if t := v.Type; t != nil && t.Size == v.Int && (t.Kind == ir.Struct || t.Kind == ir.Array) {
		return f.types.Dense(f.types.Of(t))
	}
	return gotypes.Bytes(v.Int, 1)
}

func (b block) clearBytes(v *ir.Value) gotree.Stmt {
	t := b.blockType(v)
	return gotree.Assign(b.place(v.Args[0], t), b.zeroOf(t))
}

// copyBytes uses an assignment only where the ranges cannot overlap in part, as Go assumes there.
func (b block) copyBytes(v *ir.Value) gotree.Stmt {
	to, from := v.Args[0], v.Args[1]
	if v.Disjoint || b.Apart(to, from) {
		t := b.blockType(v)
		return gotree.Assign(b.place(to, t), b.place(from, t))
	}
	bytes := func(addr *ir.Value) gotree.Expr {
		return gotree.Slice(b.cast(b.accessed(addr), gotypes.Block(v.Int, 1)))
	}
	return gotree.Do(gotree.Call(gotree.Name("copy"), bytes(to), bytes(from)))
}
