package optimize

// This pass passes the structs that words.go splits in registers. Go passes a
// union or an array through memory, and stalls when it copies one whose words it has just
// written.
//
// A function that is called directly takes the words as parameters, and
// returns them in a plain struct. Its name goes to a wrapper with the old
// signature, for pointers and Go code. It declines variadic functions,
// and those that pass other structs too.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func passesWords(f *ir.Func) bool {
	types := append([]*ir.Type{f.Sig.Result}, f.Sig.Params...)
	return f.Obj.Body() == f && f.Name != "main" && !f.Sig.Variadic && hasWords(f.Target) && slices.ContainsFunc(types, isPacked) &&
		!slices.ContainsFunc(types, func(t *ir.Type) bool { return t.Kind > ir.Ptr && !isPacked(t) })
}

// directCallee returns the function that v calls as its source defines it, or nil.
func directCallee(f *ir.Func, v *ir.Value) *ir.Func {
	if v.Op != ir.OpCall || f.Keep != "" {
		return nil
	}
	callee := v.Callee().Body()
	if callee == nil || callee.Keep != "" {
		return nil
	}
	source := cmp.Or(callee.Wrapper, callee)
	if !hasShape(v, source.Sig.Result) || !slices.EqualFunc(v.Args[1:], source.Sig.Params, hasShape) {
		return nil
	}
	return callee
}

func (o *optimizer) isCalled(f *ir.Func) bool {
	if o.called == nil {
		o.called = map[*ir.Func]bool{}
		for _, caller := range o.program.Funcs {
			for v := range caller.Values() {
				o.called[directCallee(caller, v)] = true
			}
		}
	}
	return o.called[f]
}

func takeWords(j *job) {
	f := j.f
	if !passesWords(f) || !j.isCalled(f) || !j.allow(f.Pos, func() string { return f.Name + " takes its small structs in registers" }) {
		return
	}
	wrapper := f.Forwarder(f.Sig)
	j.receiveWords(f)
	sendWords(wrapper.Entry().Values[0], f.Sig)
	wrapper.Tidy()
	f.Wrapper = wrapper
}

func giveWords(j *job) {
	for _, v := range slices.Collect(j.f.Values()) {
		callee := directCallee(j.f, v)
		if callee != nil && callee.Wrapper != nil && j.allow(v.Pos, func() string { return "passed small structs to " + callee.Name + " in registers" }) {
			sendWords(v, callee.Sig)
		}
	}
}

// wordsType returns the plain type in which the words of t are returned.
func (o *optimizer) wordsType(f *ir.Func, t *ir.Type) *ir.Type {
	word := f.ScalarType(ir.U64)
	if t.Size == wordSize {
		return word
	}
	if record := o.records[t.Size]; record != nil {
		return record
	}
	record := &ir.Type{Kind: ir.Struct, Size: t.Size}
	for i := range t.Size / wordSize {
		record.Fields = append(record.Fields, ir.Field{Name: fmt.Sprint("w", i), Type: word, Offset: i * wordSize})
	}
	o.records[t.Size] = record
	return record
}

// regrouping collects the operations that take structs apart and put them together,
// by way of locals that the words pass then removes.
type regrouping struct {
	f    *ir.Func
	pos  ir.Pos
	list []*ir.Value
}

func (r *regrouping) add(op ir.Op, kind ir.Kind, t *ir.Type, args ...*ir.Value) *ir.Value {
	v := r.f.NewValue(op, kind, r.pos, args...)
	v.Type, r.list = t, append(r.list, v)
	return v
}

func (r *regrouping) wordAt(local *ir.Value, i int64) *ir.Value {
	addr := r.add(ir.OpField, ir.Ptr, nil, local)
	addr.Int = i * wordSize
	return addr
}

func (r *regrouping) split(v *ir.Value, t *ir.Type) (words []*ir.Value) {
	if t.Kind != ir.Struct {
		return []*ir.Value{v}
	}
	local := r.f.Addr(r.f.NewLocal("", t, r.pos))
	r.add(ir.OpStore, ir.Void, t, local, v)
	for i := range t.Size / wordSize {
		words = append(words, r.add(ir.OpLoad, ir.U64, nil, r.wordAt(local, i)))
	}
	return words
}

func (r *regrouping) join(words []*ir.Value, t *ir.Type) *ir.Value {
	if t.Kind != ir.Struct {
		return words[0]
	}
	local := r.f.Addr(r.f.NewLocal("", t, r.pos))
	for i, word := range words {
		r.add(ir.OpStore, ir.Void, nil, r.wordAt(local, int64(i)), word)
	}
	return r.add(ir.OpLoad, ir.Struct, t, local)
}

// insert moves the operations into b.
func (r *regrouping) insert(b *ir.Block, at int) {
	b.Insert(at, r.list...)
	r.list = nil
}

// receiveWords changes f's signature, and rebuilds the structs inside it.
func (o *optimizer) receiveWords(f *ir.Func) {
	old, params := f.Sig, f.Params
	f.Sig, f.Params = &ir.Signature{Result: old.Result, Unwrapped: true}, nil
	take := func(param *ir.Value, t *ir.Type) {
		param.Int, param.Type = int64(len(f.Params)), t
		f.Params, f.Sig.Params = append(f.Params, param), append(f.Sig.Params, t)
	}
	r := &regrouping{f: f, pos: f.Pos}
	for i, param := range params {
		t := old.Params[i]
		if !isPacked(t) {
			take(param, t)
			continue
		}
		first := len(f.Params)
		for range t.Size / wordSize {
			word := f.NewValue(ir.OpParam, ir.U64, param.Pos)
			word.Name = param.Name
			take(word, f.ScalarType(ir.U64))
		}
		whole := r.join(f.Params[first:], t)
		param.Replace(whole)
	}
	r.insert(f.Entry(), 0)
	if !isPacked(old.Result) {
		return
	}
	f.Sig.Result = o.wordsType(f, old.Result)
	for _, b := range f.Blocks {
		if b.Exit == ir.Return {
			b.Control = r.join(r.split(b.Control, old.Result), f.Sig.Result)
			r.insert(b, len(b.Values))
		}
	}
}

// sendWords makes the call go to the body of its callee, whose signature is sig.
func sendWords(call *ir.Value, sig *ir.Signature) {
	call.ResolveArgs()
	b := call.Block
	r := &regrouping{f: b.Func, pos: call.Pos}
	args := []*ir.Value{call.Args[0]}
	for _, a := range call.Args[1:] {
		if a.Kind == ir.Struct {
			args = append(args, r.split(a, a.Type)...)
		} else {
			args = append(args, a)
		}
	}
	direct := r.add(ir.OpCall, sig.Result.Kind, sig.Result, args...)
	direct.Sig = sig
	if call.Kind == ir.Struct {
		call.Replace(r.join(r.split(direct, sig.Result), call.Type))
	} else {
		call.Replace(direct)
	}
	r.insert(b, slices.Index(b.Values, call))
}

// splitRegrouped removes the locals of regrouping.
func splitRegrouped(j *job) {
	if splitIntoWords(j, isPacked); j.changed {
		simplifyValues(j)
	}
}
