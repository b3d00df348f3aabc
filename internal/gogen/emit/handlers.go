package emit

// A C pointer to a function is a Go func value: the address of a word that leads to its code. For the handlers
// of an interpreter that word is copied into a table, so that the pointer also tells which of them it is.

import (
	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

func (f *File) addHandlerTable() {
	if len(f.program.IR.Handlers) == 0 {
		return
	}
	f.handlerTable = gotree.Name(f.host.Names.Fresh(helpers.Prefix + "handlers"))
	f.handlers = map[*ir.Object]int64{}
	var filling []gotree.Stmt
	for _, o := range f.program.IR.Handlers {
		index := int64(len(f.handlers))
		f.handlers[o] = index
		filling = append(filling, gotree.Assign(gotree.Index(f.handlerTable, gotree.Int(index)), f.helpers.Call("code", f.object(o))))
	}
	table := gotree.Var(f.handlerTable, gotree.ArrayOf(int64(len(f.handlers)), scalarType(ir.Ptr)), nil)
	f.added = append(f.added, f.host.Declare(string(f.handlerTable), table, gotree.Func{Name: "init", Body: filling}))
}

func (f *File) addressOfFunction(o *ir.Object) gotree.Expr {
	if index, isHandler := f.handlers[o.Canonical()]; isHandler {
		return f.addressOfVariable(gotree.Index(f.handlerTable, gotree.Int(index)))
	}
	return f.helpers.Call("address", f.object(o))
}
