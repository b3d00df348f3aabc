package emit

import (
	"go/types"
	"slices"
	"strconv"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// call returns a call, whose value has the type that its target returns.
func (b block) call(v *ir.Value) gotree.Expr {
	t := b.Targets[v]
	if inPlace := b.intrinsic(v, t); inPlace != nil {
		return inPlace
	}
	args := append([]gotree.Expr{b.thread}, b.fixedArguments(v, t)...)
	if t.Packs {
		args = append(args, b.pack(v, t.Packed(v)))
	}
	switch {
	case b.FinalLongjmp(v.Block) == v:
		return b.helpers.Call("longjmp_from", append(args, b.frameBase, gotree.AddressOf(b.locals[b.Jump]))...)
	case t.Function != nil:
		return gotree.Call(gotree.Name(t.Function.GoName), args...)
	case t.Relay != nil:
		return gotree.Call(gotree.Name(t.Relay.Name), slices.Insert(args, 1, b.value(v.Args[0]))...)
	case t.Name == "":
		return gotree.Call(b.callGeneric("func", b.funcType(t.Signature(), b.localType), b.value(v.Args[0])), args...)
	}
	return gotree.Call(gotree.Qualified(t.Name), args...)
}

func (b block) fixedArguments(call *ir.Value, t *plan.Target) (args []gotree.Expr) {
	for i, param := range t.Fixed() {
		args = append(args, b.as(call.Args[i+1], param))
	}
	return args
}

// pack returns the address of a list of variable arguments.
func (b block) pack(call *ir.Value, args []*ir.Value) gotree.Expr {
	if len(args) == 0 {
		return zero
	}
	address := offsetBy(b.frameBase, b.Frame.ListOffset)
	if size := b.OwnList(call); size > 0 {
		address = b.alloc(gotree.Int(size))
	}
	if slices.ContainsFunc(args, func(a *ir.Value) bool { return a.Kind == ir.Struct }) {
		return b.helpers.Call("va_struct", address, b.listAsStruct(args))
	}
	list := []gotree.Expr{address}
	for _, a := range args {
		list = append(list, b.listed(a))
	}
	return b.helpers.Call("va", list...)
}

// listed returns a scalar as the eight bytes that it has in a list.
func (b block) listed(v *ir.Value) gotree.Expr {
	if v.Kind.IsFloat() {
		return gotree.Call(b.host.InPackage("math", "Float64bits"), b.converted(v, ir.F64))
	}
	return b.converted(v, ir.U64)
}

// listAsStruct returns variable arguments as a struct with the layout of their list.
func (b block) listAsStruct(args []*ir.Value) gotree.Expr {
	var fields []*types.Var
	var values []gotree.Expr
	add := func(t types.Type, value gotree.Expr) {
		name := "F" + strconv.Itoa(len(fields))
		fields = append(fields, gotypes.NewField(name, t))
		if value != nil {
			values = append(values, gotree.Keyed(name, value))
		}
	}
	for _, a := range args {
		if a.Kind != ir.Struct {
			add(gotypes.Basic(ir.U64), b.listed(a))
			continue
		}
		t := b.types.Dense(b.typeOf(a))
		add(t, b.as(a, t))
		if size := b.types.Size(t); size%8 != 0 {
			add(gotypes.Block(8-size%8, 1), nil)
		}
	}
	return gotree.Composite{Type: b.localType(types.NewStruct(fields, nil)), Elements: values}
}

func (b block) vaArg(v *ir.Value) gotree.Expr {
	list := b.typedPointer(v.Args[0], gotypes.Basic(ir.Ptr))
	if v.Kind == ir.Struct {
		address := gotree.Call(b.host.InLibc("VaOther"), list, gotree.Int(v.Type.Size))
		return gotree.Star(b.cast(b.goPointer(address, nil), b.typeOf(v)))
	}
	promoted := max(v.Kind, ir.I32)
	return conversion(gotree.Call(b.host.InLibc("Va"+exported(promoted)), list), promoted, v.Kind)
}
