package emit

// Go cannot fold an address into an instruction across a conversion from uintptr. It can fold
// unsafe.Add(nil, address). That flat form is for amd64: on arm64, Go may then pair a load with
// one that the program does not reach. It is only for an access whose one instruction
// absorbs it, index and all, as atomics and moves of 16 bytes do not. Anywhere else it would be a
// pointer in a register, which Go 1.27 computes ahead of the test that guards it.

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

const nilPointer = gotree.Name("nil")

// sum is an address taken apart, as far as it is written in place.
type sum struct {
	base    *ir.Value
	indexes []*ir.Value
	offset  int64
}

func (f *function) split(v *ir.Value) sum {
	if plan.IsStep(v) && f.IsFolded(v) {
		return f.withStep(v)
	}
	return sum{base: v}
}

// withStep is split for a step that is written in place whether it is folded or not.
func (f *function) withStep(v *ir.Value) sum {
	s := f.split(v.Args[0])
	if step, ok := v.ConstantStep(); ok {
		s.offset = f.Target.Word().Wrap(s.offset + step)
	} else {
		s.indexes = append(s.indexes, v)
	}
	return s
}

func (b block) scaled(index *ir.Value) gotree.Expr {
	i := b.converted(index.Args[1], ir.Ptr)
	if index.Int == 1 {
		return i
	}
	return gotree.Infix(i, token.MUL, b.integer(ir.Ptr, index.Int))
}

// plus adds the steps by a variable and then the offset.
func (b block) plus(total gotree.Expr, indexes []*ir.Value, offset int64) gotree.Expr {
	for _, index := range indexes {
		total = gotree.Infix(total, token.ADD, b.scaled(index))
	}
	return offsetBy(total, offset)
}

// number returns an address as a uintptr.
func (b block) number(s sum) gotree.Expr { return b.plus(b.baseNumber(s.base), s.indexes, s.offset) }

func (b block) baseNumber(base *ir.Value) gotree.Expr {
	switch o := base.Obj; {
	case base.Op != ir.OpAddr:
		return b.nonConstant(base)
	case o.Kind == ir.Local:
		return gotree.Infix(b.frameBase, token.ADD, b.locals[o])
	case o.Kind == ir.String && b.texts[textOf(o)] != "":
		return b.addressOfVariable(b.texts[textOf(o)])
	case o.Kind == ir.String:
		return b.helpers.Call("string", gotree.String(o.Bytes))
	case o.Kind == ir.Function:
		return b.addressOfFunction(o)
	default:
		return b.addressOfVariable(b.object(o))
	}
}

// isFlat reports whether an access of type t, which may be nil, takes the flat form.
// A closure would not share go:nocheckptr.
func (f *function) isFlat(t types.Type) bool {
	if t == nil || !f.program.Flat || f.ReturnsTwice {
		return false
	}
	_, isArray := t.Underlying().(*types.Array)
	return !isArray && slices.Contains([]int64{1, 2, 4, 8}, f.types.Size(t))
}

// goPointer makes an unsafe.Pointer of a number, for an access of type t or, if that is nil, for any use.
func (f *function) goPointer(address gotree.Expr, t types.Type) gotree.Expr {
	if f.isFlat(t) {
		return f.add(nilPointer, address)
	}
	return f.helpers.Call("pointer", address)
}

// staticPointer is goPointer for a step from a global or a string, of which Go would make unsafe.Add
// again. The helper within is no way out: the index may be the distance to another object.
func (f *function) staticPointer(address gotree.Expr, t types.Type) gotree.Expr {
	if f.isFlat(t) {
		return f.add(nilPointer, address)
	}
	return f.helpers.Call("opaque", address)
}

func (f *function) add(pointer, distance gotree.Expr) gotree.Expr {
	f.addsToPointers = true
	return f.unsafeAdd(pointer, distance)
}

// variableAt returns the Go variable whose address v is, or nil, and its type if that is known.
func (f *function) variableAt(v *ir.Value) (gotree.Expr, types.Type) {
	switch {
	case plan.IsLocal(v) && f.InGo[v]:
		return f.locals[v.Obj], f.types.Of(v.Obj.Type)
	case v.Op != ir.OpAddr || v.Obj.Kind != ir.Global:
		return nil, nil
	}
	t := f.program.DeclaredType(v.Obj)
	if o := v.Obj.Canonical(); t == nil && o.Defined && !o.Replaceable && o.Type.Kind.IsScalar() {
		t = gotypes.Basic(o.Type.Kind)
	}
	return f.object(v.Obj), t
}

// pointer returns v as an unsafe.Pointer, for an access of type t. If that is nil, nothing need be accessed.
func (b block) pointer(v *ir.Value, t types.Type) gotree.Expr {
	if v.IsConst(0) {
		return nilPointer
	}
	if v.Kind != ir.Ptr {
		return b.goPointer(convertTo(ir.Ptr, b.nonConstant(v)), t)
	}
	return b.pointerFor(b.split(v), t)
}

// accessed is pointer for an operation that accesses the memory, and takes the pointer in a register.
func (b block) accessed(v *ir.Value) gotree.Expr { return b.pointer(v, gotypes.Block(1, 1)) }

// pointerFor is goPointer for an address that may start from a Go variable or pointer.
func (b block) pointerFor(s sum, t types.Type) gotree.Expr {
	if t != nil && b.MayHoistFromStatic(s.base, s.indexes, b.Loops, b.in) {
		return b.staticPointer(b.number(s), t)
	}
	var start gotree.Expr
	variable, _ := b.variableAt(s.base)
	switch {
	case variable != nil:
		start = b.pointerTo(variable)
	case b.InGo[s.base]:
		start = b.value(s.base)
	default:
		return b.goPointer(b.number(s), t)
	}
	switch {
	case len(s.indexes) == 0 && s.offset == 0:
		return start
	case len(s.indexes) == 0:
		return b.add(start, gotree.Int(s.offset))
	}
	distance := b.plus(b.scaled(s.indexes[0]), s.indexes[1:], s.offset)
	if t != nil && variable != nil && b.MayHoist(s.indexes, b.Loops.Of(b.in)) {
		return b.helpers.Call("within", start, distance)
	}
	return b.add(start, distance)
}
