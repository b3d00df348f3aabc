package gogen

// A call is made by the Go signature of its callee wherever that is known. C lets a caller
// declare a function otherwise, or not at all, and Go would reject the difference.

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// target is what a call runs.
type target struct {
	// function is set if this package writes the callee. Otherwise sig is, and name for a direct call.
	function *function
	name     string
	sig      *stub.Signature
	// relay names the function that makes a call through a pointer, if one does; see padding.go.
	relay string
	// packs is set if the last parameter takes the remaining arguments, as a list in memory.
	packs bool
}

func (t *target) signature() *stub.Signature {
	if t.function != nil {
		return t.function.sig
	}
	return t.sig
}

// fixed returns the parameters that take one argument each.
func (t *target) fixed() []types.Type {
	params := t.signature().Params
	if t.packs {
		return params[:len(params)-1]
	}
	return params
}

// packed returns the arguments that go into the list.
func (t *target) packed(call *ir.Value) []*ir.Value { return call.Args[1+len(t.fixed()):] }

// prepare makes the calls of fn fit their callees, and adds the edges of longjmp.
func (g *generator) prepare(fn *function) {
	g.pollAfterWaits(fn)
	for _, call := range slices.Collect(fn.Values()) {
		if call.Op == ir.OpCall && !call.Sig.ReturnsTwice {
			fn.targets[call] = g.resolve(fn, call)
			fit(fn.Func, call, fn.targets[call])
		}
	}
	fn.Tidy()
	if fn.ReturnsTwice {
		addResumptions(fn)
	}
}

func (g *generator) resolve(caller *function, call *ir.Value) *target {
	callee := call.Callee()
	if callee != nil && callee.Intrinsic {
		return &target{name: callee.Name, sig: g.signatureOf(call.Sig)}
	}
	if callee == nil {
		return g.asCalled(call, "")
	}
	fn := g.of[callee.Body()]
	if caller.source != caller.Func {
		fn = g.of[caller.source]
	} else if fn != nil && call.Sig.Unwrapped != fn.Sig.Unwrapped {
		fn = fn.wrapper
	}
	if fn != nil {
		fn.calledDirectly = true
		return &target{function: fn, packs: fn.Sig.Variadic}
	}
	name := g.nameOf(callee)
	sig := g.file.Signature(g.nameInFile(callee))
	if isLongjmp(callee) {
		sig = &stub.Signature{Params: []types.Type{types.Typ[types.Uintptr], types.Typ[types.Int32]}}
	}
	if sig == nil {
		return g.asCalled(call, name)
	}
	args, declared := call.Args[1:], len(call.Sig.Params)
	agrees := !call.Sig.Unprototyped && len(args) == len(sig.Params) && (len(args) == 0 || args[len(args)-1].Kind == ir.Ptr)
	variadic := sig.NamesVarargs
	if kept := callee.Canonical().Func; kept != nil {
		// The C may give any parameter such a name.
		variadic = kept.Sig.Variadic
	}
	return &target{name: name, sig: sig, packs: call.Sig.Variadic && len(sig.Params) == declared+1 || variadic && !agrees}
}

// asCalled takes the caller's word for the signature.
func (g *generator) asCalled(call *ir.Value, name string) *target {
	sig := g.signatureOf(call.Sig)
	sig.Result = g.passedType(call.Sig.Result)
	for i, t := range call.Sig.Params {
		sig.Params[i] = g.passedType(t)
	}
	if call.Sig.Unprototyped {
		for _, a := range call.Args[1:] {
			if sig.Params = append(sig.Params, g.typeOfOperation(a)); a.Kind == ir.Struct && a.Type != nil {
				sig.Params[len(sig.Params)-1] = g.passedType(a.Type)
			}
		}
	}
	return &target{name: name, sig: sig, packs: call.Sig.Variadic}
}

// fit gives a call as many arguments as its target takes, and zeros for what is missing.
// Scalars are converted as they are printed.
func fit(f *ir.Func, call *ir.Value, t *target) {
	fixed := t.fixed()
	if !t.packs {
		call.Args = call.Args[:min(len(call.Args), 1+len(fixed))]
	}
	for i, param := range fixed {
		if zero := f.Const(kindOf(param), 0); i+1 == len(call.Args) {
			call.Args = append(call.Args, zero)
		} else if (call.Args[i+1].Kind == ir.Struct) != (zero.Kind == ir.Struct) {
			call.Args[i+1] = zero
		}
	}
	// An empty struct takes no room in a list.
	listed := slices.DeleteFunc(t.packed(call), func(a *ir.Value) bool { return listSize([]*ir.Value{a}) == 0 })
	call.Args = call.Args[:1+len(fixed)+len(listed)]
	if result := kindOf(t.signature().Result); call.Kind != ir.Void && (result == ir.Void || (result == ir.Struct) != (call.Kind == ir.Struct)) {
		f.ReplaceUses(call, f.Const(call.Kind, 0))
	}
}

// call renders a call, whose value has the type that its target returns.
func (p *printer) call(v *ir.Value) expr {
	t := p.targets[v]
	if inline, ok := p.intrinsic(v, t); ok {
		return inline
	}
	args := []string{p.own.tls}
	for i, param := range t.fixed() {
		args = append(args, p.as(v.Args[i+1], param).text)
	}
	if t.packs {
		args = append(args, p.pack(v, t.packed(v)))
	}
	callee := t.name
	if p.finalLongjmp(v.Block) == v {
		callee, args = p.helper("longjmp_from"), append(args, p.own.bp, "&"+p.locals[p.jump])
	} else if t.function != nil {
		callee = t.function.name
	} else if t.relay != "" {
		callee, args = t.relay, slices.Insert(args, 1, p.value(v.Args[0]).text)
	} else if callee == "" {
		callee = p.helper("func") + "[" + p.funcType(t.sig, p.spell) + "](" + p.value(v.Args[0]).text + ")"
	}
	return primary(callee + "(" + strings.Join(args, ", ") + ")")
}

// listSize returns the bytes that variable arguments take: a multiple of eight each.
func listSize(args []*ir.Value) (size int64) {
	for _, a := range args {
		if size += 8; a.Kind == ir.Struct && a.Type != nil {
			size += roundUp(a.Type.Size, 8) - 8
		}
	}
	return size
}

// pack renders the address of a list of variable arguments.
func (p *printer) pack(call *ir.Value, args []*ir.Value) string {
	if len(args) == 0 {
		return "0"
	}
	list := []string{p.listAddress(call)}
	if slices.ContainsFunc(args, func(a *ir.Value) bool { return a.Kind == ir.Struct }) {
		return p.callHelper("va_struct", list[0], p.listAsStruct(args))
	}
	for _, a := range args {
		list = append(list, p.listed(a))
	}
	return p.callHelper("va", list...)
}

// listed renders a scalar as the eight bytes that it has in a list.
func (p *printer) listed(v *ir.Value) string {
	if v.Kind.IsFloat() {
		return p.file.Import("math") + ".Float64bits(" + p.converted(v, ir.F64).text + ")"
	}
	return p.converted(v, ir.U64).text
}

// listAsStruct renders variable arguments as a struct with the layout of their list.
func (p *printer) listAsStruct(args []*ir.Value) string {
	var fields []*types.Var
	var values []string
	add := func(t types.Type) string {
		name := "F" + itoa(int64(len(fields)))
		fields = append(fields, types.NewField(token.NoPos, nil, name, t, false))
		return name
	}
	for _, a := range args {
		if a.Kind != ir.Struct {
			values = append(values, add(basic(ir.U64))+": "+p.listed(a))
			continue
		}
		t := p.dense(p.typeOf(a))
		values = append(values, add(t)+": "+p.as(a, t).text)
		if size := p.file.Sizes.Sizeof(t); size%8 != 0 {
			add(p.block(8-size%8, 1))
		}
	}
	return p.spell(types.NewStruct(fields, nil)) + "{" + strings.Join(values, ", ") + "}"
}

func (p *printer) vaArg(v *ir.Value) expr {
	list := p.addressOf(v.Args[0], types.Typ[types.Uintptr])
	if v.Kind == ir.Struct {
		at := primary(p.file.Libc + "VaOther(" + list + ", " + itoa(v.Type.Size) + ")")
		return p.dereference(p.goPointer(at, nil), p.typeOf(v))
	}
	kind := max(v.Kind, ir.I32)
	return p.conversion(primary(p.file.Libc+"Va"+exported(kind)+"("+list+")"), kind, v.Kind)
}
