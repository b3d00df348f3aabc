package promise

// Go may put its own allocator in a member of a public struct. If a handle's memory comes from there, the promise
// that Go never looks behind a handle holds only if that is an allocator. So -pta-api takes it for one.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// impliedHooks returns the members of public structs whose calls supply the memory of a handle, and those beside
// them that take it back.
func (a *API) impliedHooks(p *ir.Program) map[Hook]bool {
	if a == nil {
		return nil
	}
	hooks, suppliers := map[Hook]bool{}, map[string]bool{}
	var takers []Hook
	for _, f := range p.Funcs {
		calls := slices.DeleteFunc(f.Calls(), func(call *ir.Value) bool { return !a.Public[HookOf(call).Record] })
		if len(calls) == 0 {
			continue
		}
		users := f.Users()
		isHandle := func(v *ir.Value) bool { return a.HandleTypeOf(f, v, users[v.ID]) != "" }
		for _, call := range calls {
			takesSize := slices.ContainsFunc(call.Args[1:], func(arg *ir.Value) bool { return arg.Kind.IsInt() })
			switch hook := HookOf(call); {
			case call.Sig.Result.Pointee.IsVoid && takesSize && isHandle(call):
				hooks[hook] = true
				suppliers[hook.Record] = true
			case call.Sig.Result.Kind == ir.Void && slices.ContainsFunc(rawArguments(call), func(i int) bool { return isHandle(call.Args[i+1]) }):
				takers = append(takers, hook)
			}
		}
	}
	for _, hook := range takers {
		hooks[hook] = suppliers[hook.Record]
	}
	return hooks
}

// HandleTypeOf returns the type of handle that the pointer v of f is declared as, or that its users take it for, or "".
func (a *API) HandleTypeOf(f *ir.Func, v *ir.Value, users []*ir.Value) string {
	if tag := a.HandleType(declaredType(f, v)); tag != "" || v.Op == ir.OpConst {
		return tag
	}
	for _, user := range users {
		tag := ""
		switch {
		case user == nil:
			tag = a.HandleType(f.Sig.Result)
		case user.Op == ir.OpStore && user.Args[1] == v:
			tag = a.HandleType(user.Type)
		case user.Op == ir.OpField && user.Type != nil && a.Opaque[user.Type.Tag]:
			tag = user.Type.Tag
		}
		if tag != "" {
			return tag
		}
	}
	return ""
}

func declaredType(f *ir.Func, v *ir.Value) *ir.Type {
	switch {
	case v.Op == ir.OpParam && int(v.Int) < len(f.Sig.Params):
		return f.Sig.Params[v.Int]
	case v.Op == ir.OpCall:
		return v.Sig.Result
	case v.Op == ir.OpLoad:
		return v.Type
	}
	return nil
}
