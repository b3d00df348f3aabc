package emit

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// addRelays declares what plan.Unions describes.
func (f *File) addRelays() {
	unions := f.program.Unions
	if len(unions.Wrapped) == 0 {
		return
	}
	f.added = append(f.added, f.host.Offer(unions.LookUp, f.lookUp(unions)))
	for _, relay := range unions.Relays {
		f.added = append(f.added, f.host.Offer(relay.Name, f.relay(relay, gotree.Name(unions.LookUp))))
	}
}

func (f *File) lookUp(unions plan.Unions) gotree.Stmt {
	pointer := gotree.Name(f.host.Names.NewScope().Fresh("pointer"))
	addressOf := func(fn *plan.Function) gotree.Expr { return f.helpers.Call("address", gotree.Name(fn.GoName)) }
	choice := gotree.Switch{Tag: pointer}
	for _, w := range unions.Wrapped {
		choice.Cases = append(choice.Cases, gotree.Case{Values: []gotree.Expr{addressOf(w.Wrapper)}, Body: []gotree.Stmt{gotree.Return(addressOf(w.Whole))}})
	}
	return gotree.Func{
		Doc:  unions.LookUp + " returns the function behind a wrapper that drops bytes of a union, or 0.",
		Name: gotree.Name(unions.LookUp),
		Type: gotree.FuncType{Params: []gotree.Field{{Name: pointer, Type: scalarType(ir.Ptr)}}, Result: gotree.Field{Type: scalarType(ir.Ptr)}},
		Body: []gotree.Stmt{choice, gotree.Return(zero)},
	}
}

func (f *File) relay(relay *plan.Relay, lookUp gotree.Name) gotree.Stmt {
	scope := f.host.Names.NewScope()
	t := f.funcType(relay.Whole, f.fullType)
	t.Params[0].Name = gotree.Name(scope.Fresh("tls"))
	pointer := gotree.Name(scope.Fresh("pointer"))
	behind := gotree.Name(scope.Fresh("behind"))
	for i := range relay.Whole.Params {
		t.Params[i+1].Name = gotree.Name(scope.Numbered("a"))
	}
	callAs := func(sig *stub.Signature, callee gotree.Name) []gotree.Stmt {
		args := []gotree.Expr{t.Params[0].Name}
		for i, param := range sig.Params {
			args = append(args, f.reinterpreted(t.Params[i+1].Name, relay.Whole.Params[i], param))
		}
		call := gotree.Call(f.callGeneric("func", f.funcType(sig, f.fullType), callee), args...)
		if sig.Result == nil {
			return []gotree.Stmt{gotree.Do(call)}
		}
		return []gotree.Stmt{gotree.Return(f.reinterpreted(call, sig.Result, relay.Whole.Result))}
	}
	choice := gotree.If{
		Init: gotree.Define(behind, gotree.Call(lookUp, pointer)), Condition: gotree.Infix(behind, token.NEQ, zero),
		Then: callAs(relay.Whole, behind), Else: callAs(relay.Declared, pointer),
	}
	t.Params = slices.Insert(t.Params, 1, gotree.Field{Name: pointer, Type: scalarType(ir.Ptr)})
	return gotree.Func{Name: gotree.Name(relay.Name), Type: t, Body: []gotree.Stmt{choice}}
}

// reinterpreted returns the bytes of a value as another type.
func (f *File) reinterpreted(value gotree.Expr, from, to types.Type) gotree.Expr {
	if from == to {
		return value
	}
	return f.callGeneric("as", f.fullType(to), value)
}
