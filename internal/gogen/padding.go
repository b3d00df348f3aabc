package gogen

// Go may skip the padding of a struct when it assigns or passes one. In C, a cast can give those
// bytes a meaning, and ccgo writes a union as its first member, whose padding the others use.
//
// So a type with padding is copied and cleared as a dense one, of the same size. A value is also
// passed and returned so if the padding lies in a union. The function then has a wrapper with
// ccgo's signature, which is what a pointer leads to. Calls through pointers go round that wrapper.

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// hasPadding reports whether Go may skip one of the bytes of t in the range [from, to).
func (g *generator) hasPadding(t types.Type, from, to int64) bool {
	size := g.file.Sizes.Sizeof(t)
	from, to = max(from, 0), min(to, size)
	if from >= to {
		return false
	}
	switch x := t.Underlying().(type) {
	case *types.Array:
		each := size / x.Len()
		start := from / each * each
		return g.hasPadding(x.Elem(), from-start, to-start) || g.hasPadding(x.Elem(), 0, to-start-each)
	case *types.Struct:
		covered := int64(0)
		for i, offset := range g.offsetsOf(x) {
			field := x.Field(i)
			if field.Name() == "_" {
				continue
			}
			if g.hasPadding(field.Type(), from-offset, to-offset) {
				return true
			}
			covered += max(0, min(to, offset+g.file.Sizes.Sizeof(field.Type()))-max(from, offset))
		}
		return covered < to-from
	}
	return false
}

// bytesType returns a struct without padding. Go copies an array as if it might overlap, and a struct in line.
func (g *generator) bytesType(size, align int64) types.Type {
	return types.NewStruct([]*types.Var{types.NewField(token.NoPos, nil, "bytes", g.block(size, align), false)}, nil)
}

// dense returns t, or if that has padding, a type of its size that has none.
func (g *generator) dense(t types.Type) types.Type {
	if g.structs.dense[t] == nil {
		g.structs.dense[t] = t
		if size := g.file.Sizes.Sizeof(t); g.hasPadding(t, 0, size) {
			g.structs.dense[t] = g.bytesType(size, g.file.Sizes.Alignof(t))
		}
	}
	return g.structs.dense[t]
}

// padsUnion reports whether inGo has padding where part, which lies at the offset, has a union.
func (g *generator) padsUnion(inGo types.Type, part *ir.Type, offset int64) bool {
	switch {
	case part.IsUnion:
		return g.hasPadding(inGo, offset, offset+part.Size)
	case part.Kind == ir.Array:
		return g.padsUnion(inGo, part.Elem, offset)
	}
	return slices.ContainsFunc(part.Fields, func(field ir.Field) bool { return g.padsUnion(inGo, field.Type, offset+field.Offset) })
}

// byValue returns the type as which a value travels whose types in C and in Go are given.
func (g *generator) byValue(inC *ir.Type, inGo types.Type) types.Type {
	if inC != nil && inC.Kind == ir.Struct && inGo != nil && g.padsUnion(inGo, inC, 0) {
		return g.dense(inGo)
	}
	return inGo
}

// wholeSignature returns inGo with the types of byValue, or nil if they are the same.
func (g *generator) wholeSignature(params []*ir.Type, result *ir.Type, inGo *stub.Signature) *stub.Signature {
	whole := &stub.Signature{Params: slices.Clone(inGo.Params), Result: g.byValue(result, inGo.Result)}
	for i := range min(len(params), len(inGo.Params)) {
		whole.Params[i] = g.byValue(params[i], inGo.Params[i])
	}
	if whole.Result == inGo.Result && slices.Equal(whole.Params, inGo.Params) {
		return nil
	}
	return whole
}

// findCopied returns the struct values that a store takes, directly or through φs.
func (fn *function) findCopied() map[*ir.Value]bool {
	var stored []*ir.Value
	sources := map[*ir.Value][]*ir.Value{}
	for v := range fn.Values() {
		if v.Op == ir.OpStore && v.Args[1].Kind == ir.Struct {
			stored = append(stored, v.Args[1])
		} else if v.Op == ir.OpPhi && v.Kind == ir.Struct {
			sources[v] = v.Args
		}
	}
	return reachable(stored, sources)
}

// passUnionsWhole changes the functions and the calls through pointers that would lose bytes of a union.
func (g *generator) passUnionsWhole() {
	var cases string
	for _, fn := range slices.Clone(g.functions) {
		declared, whole := fn.sig, g.wholeSignature(fn.Sig.Params, fn.Sig.Result, fn.sig)
		if whole == nil {
			continue
		}
		fn.sig = whole
		if body := g.of[fn.source]; fn.wrapper == nil && (body.exposed || body.Obj.External()) {
			g.forward(fn, declared)
			if body.exposed {
				cases += "case " + g.callHelper("address", fn.wrapper.name) + ":\nreturn " + g.callHelper("address", fn.name) + "\n"
			}
		}
	}
	if cases == "" {
		return
	}
	lookUp := g.file.Names.Fresh(helperPrefix + "whole")
	pointer := g.file.Names.NewScope().Fresh("pointer")
	g.offer(lookUp, "// "+lookUp+" returns the function behind a wrapper that drops bytes of a union, or 0.\n"+
		"func "+lookUp+"("+pointer+" uintptr) uintptr {\nswitch "+pointer+" {\n"+cases+"}\nreturn 0\n}")
	g.relayCalls(lookUp)
}

// relayCalls sends the calls through pointers that pass such a union to a relay, one for each signature.
func (g *generator) relayCalls(lookUp string) {
	relays := map[string]string{}
	for _, fn := range g.functions {
		for v := range fn.Values() {
			t := fn.targets[v]
			if t == nil || v.Callee() != nil {
				continue
			}
			whole := g.wholeSignature(passedTypes(v), v.Sig.Result, t.sig)
			if whole == nil {
				continue
			}
			key := g.funcType(t.sig, g.spell) + g.funcType(whole, g.spell)
			if relays[key] == "" {
				relays[key] = g.addRelay(lookUp, t.sig, whole)
			}
			t.relay, t.sig = relays[key], whole
		}
	}
}

// passedTypes returns the C types of the fixed arguments of a call, where they are known.
func passedTypes(call *ir.Value) []*ir.Type {
	params := slices.Clone(call.Sig.Params)
	if call.Sig.Unprototyped {
		for _, a := range call.Args[1:] {
			params = append(params, a.Type)
		}
	}
	return params
}

// addRelay declares a function that takes a pointer and the arguments for it, and returns its name.
func (g *generator) addRelay(lookUp string, declared, whole *stub.Signature) string {
	name, scope := g.file.Names.Fresh(helperPrefix+"relay"), g.file.Names.NewScope()
	thread, pointer, behind := scope.Fresh("tls"), scope.Fresh("pointer"), scope.Fresh("behind")
	convert := func(value string, from, to types.Type) string {
		if from == to {
			return value
		}
		return g.helper("as") + "[" + g.spell(to) + "](" + value + ")"
	}
	params := []string{thread + " *" + g.file.Libc + "TLS", pointer + " uintptr"}
	asWhole, asDeclared := []string{thread}, []string{thread}
	for i, t := range whole.Params {
		param := scope.Numbered("a")
		params = append(params, param+" "+g.spell(t))
		asWhole = append(asWhole, param)
		asDeclared = append(asDeclared, convert(param, t, declared.Params[i]))
	}
	call := func(sig *stub.Signature, callee string, args []string) string {
		text := g.helper("func") + "[" + g.funcType(sig, g.spell) + "](" + callee + ")(" + strings.Join(args, ", ") + ")"
		if sig.Result == nil {
			return text
		}
		return "return " + convert(text, sig.Result, whole.Result)
	}
	heading := "func " + name + "(" + strings.Join(params, ", ") + ")"
	if whole.Result != nil {
		heading += " " + g.spell(whole.Result)
	}
	g.offer(name, heading+" {\nif "+behind+" := "+lookUp+"("+pointer+"); "+behind+" != 0 {\n"+
		call(whole, behind, asWhole)+"\n} else {\n"+call(declared, pointer, asDeclared)+"\n}\n}")
	return name
}
