package optimize

// This pass turns out-parameters into results. A callee that only loads and stores a number
// through a parameter gets a copy that takes the number, and returns what it has become. That
// serves the calls that pass a local whose address goes nowhere else, so that nothing can tell
// when it is written. Both sides then keep it in a register.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxResultCopySize bounds a function that is copied. A larger one hides the cost of a store.
	maxResultCopySize = 150
	// maxResults is the most fields that Go keeps in registers.
	maxResults = 4
)

// paramSet has a bit for each parameter.
type paramSet uint64

func (s paramSet) has(i int) bool { return s>>i&1 != 0 }

// reference is a parameter that serves only to access one scalar.
type reference struct {
	kind    ir.Kind
	written bool
}

type resultKey struct {
	callee *ir.Func
	params paramSet
}

// resultMaker remembers the callees seen, and their copies.
type resultMaker struct {
	references map[*ir.Func][]reference
	copies     map[resultKey]*ir.Func
}

// referencesOf describes each parameter of f. The kind of the others is Void.
func (r *resultMaker) referencesOf(f *ir.Func) []reference {
	list, ok := r.references[f]
	if ok || f == nil || !mayRewrite(f) || f.Size() > maxResultCopySize || f.Sig.Variadic || f.ReturnsTwice || f.Sig.Result.Kind > ir.Ptr {
		return list
	}
	users := f.Users()
	for _, param := range f.Params {
		var ref reference
		for _, u := range users[param.ID] {
			if u == nil && slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return b.Control == param && b.Exit != ir.If }) || u != nil && !testsZero(u) && !ref.admits(u, param) {
				ref = reference{}
				break
			}
		}
		list = append(list, ref)
	}
	r.references[f] = list
	return list
}

// admits adds the use v of the pointer to ref, and reports whether it fits.
func (ref *reference) admits(v, pointer *ir.Value) bool {
	if !isScalarAccess(v) || v.Op == ir.OpStore && v.Args[1] == pointer || ref.kind != ir.Void && ref.kind != v.AccessKind() {
		return false
	}
	ref.kind, ref.written = v.AccessKind(), ref.written || v.Op == ir.OpStore
	return true
}

// lentLocals returns the addresses of the scalars that are only accessed whole, here or through a reference.
func (r *resultMaker) lentLocals(f *ir.Func) map[*ir.Value]bool {
	lent := map[*ir.Value]bool{}
	for _, o := range f.Locals {
		lent[f.Addr(o)] = o.Type.Kind.IsScalar() && !o.Pinned
	}
	for v := range f.Values() {
		for i, a := range v.Args {
			if !lent[a] {
				continue
			}
			if references := r.referencesOf(directCallee(f, v)); i > 0 && references != nil {
				lent[a] = references[i-1].kind == a.Obj.Type.Kind && !slices.Contains(v.Args[:i], a)
			} else {
				lent[a] = i == 0 && isScalarAccess(v) && v.AccessKind() == a.Obj.Type.Kind
			}
		}
	}
	for _, b := range f.Blocks {
		delete(lent, b.Control)
	}
	return lent
}

func returnResults(j *job) {
	if len(j.f.Locals) == 0 || j.f.ReturnsTwice || j.f.Size() > maxCallerSize {
		return
	}
	r := &j.results
	lent, frequency := r.lentLocals(j.f), j.f.Frequencies()
	// A local is worth it if some call of it is warm. Then all its calls must change.
	wanted := map[*ir.Value]bool{}
	calls := slices.DeleteFunc(slices.Collect(j.f.Values()), func(v *ir.Value) bool { return v.Op != ir.OpCall })
	for _, call := range calls {
		for _, a := range call.Args {
			wanted[a] = wanted[a] || lent[a] && frequency[call.Block.ID] >= warmFrequency
		}
	}
	for _, call := range calls {
		key, count := resultKey{callee: directCallee(j.f, call)}, 0
		for i, a := range call.Args[1:min(len(call.Args), 64)] {
			if wanted[a] && count < maxResults-1 {
				key.params, count = key.params|1<<i, count+1
			}
		}
		if count > 0 && key.callee != j.f && j.allow(call.Pos, func() string { return key.callee.Name + " returns what it would store through a parameter" }) {
			if r.copies[key] == nil {
				r.copies[key] = j.copyWithResults(key, r.references[key.callee])
			}
			takeResults(call, r.copies[key], key.params, r.references[key.callee])
		}
	}
	if j.changed {
		j.f.ResolveCopies()
		j.f.Promote()
	}
}

func (o *optimizer) copyWithResults(key resultKey, references []reference) *ir.Func {
	f := o.twinOf(key.callee, key.callee.Name+"__results")
	f.Sig = &ir.Signature{Params: slices.Clone(f.Sig.Params), Result: f.Sig.Result}
	var outs []*ir.Value
	for i, param := range f.Params {
		if !key.params.has(i) {
			continue
		}
		t := f.ScalarType(references[i].kind)
		local := f.Addr(f.NewLocal(param.Name, t, param.Pos))
		f.ReplaceUses(param, local)
		f.Sig.Params[i], param.Kind, param.Type = t, t.Kind, t
		f.Entry().Insert(0, f.NewValue(ir.OpStore, ir.Void, param.Pos, local, param))
		if references[i].written {
			outs = append(outs, local)
		}
	}
	if len(outs) > 0 {
		addResults(f, outs)
	}
	for v := range f.Values() {
		if testsZero(v) && v.Args[0].NeverNull() {
			v.Replace(f.Fold(v))
		}
	}
	for _, b := range f.Blocks {
		if b.Exit == ir.If && b.Control.NeverNull() {
			b.Control = f.Const(ir.I32, 1)
		}
	}
	f.Tidy()
	f.Promote()
	return f
}

// addResults makes f return the locals as well, in a struct unless one is all that it returns.
func addResults(f *ir.Func, outs []*ir.Value) {
	record := &ir.Type{Kind: ir.Struct, Align: 1}
	add := func(name string, t *ir.Type) {
		offset := (record.Size + t.Size - 1) / t.Size * t.Size
		record.Fields = append(record.Fields, ir.Field{Name: fmt.Sprint(len(record.Fields), name), Type: t, Offset: offset})
		record.Size, record.Align = offset+t.Size, max(record.Align, t.Size)
	}
	if f.Sig.Result.Kind != ir.Void {
		add("", f.ScalarType(f.Sig.Result.Kind))
	}
	for _, out := range outs {
		add(out.Obj.Name, out.Obj.Type)
	}
	record.Size = (record.Size + record.Align - 1) / record.Align * record.Align
	if f.Sig.Result = record; len(record.Fields) == 1 {
		f.Sig.Result = record.Fields[0].Type
	}
	whole := f.Addr(f.NewLocal("results", f.Sig.Result, f.Pos))
	for _, b := range f.Blocks {
		if b.Exit != ir.Return {
			continue
		}
		at, values := atEnd(b), slices.DeleteFunc([]*ir.Value{b.Control}, func(v *ir.Value) bool { return v == nil })
		for _, out := range outs {
			values = append(values, at.load(out, out.Obj.Type))
		}
		for i, v := range values {
			at.store(at.offset(whole, record.Fields[i].Offset), v)
		}
		b.Control = at.load(whole, f.Sig.Result)
	}
}

// takeResults replaces the call by one of twin.
func takeResults(call *ir.Value, twin *ir.Func, params paramSet, references []reference) {
	f, at := call.Block.Func, ahead(call)
	call.ResolveArgs()
	direct := f.NewValue(ir.OpCall, twin.Sig.Result.Kind, call.Pos, slices.Concat([]*ir.Value{f.Addr(twin.Obj)}, call.Args[1:])...)
	direct.Sig, direct.Type = twin.Sig, twin.Sig.Result
	var outs []*ir.Value
	for i, a := range call.Args[1:] {
		if params.has(i) {
			if direct.Args[i+1] = at.load(a, a.Obj.Type); references[i].written {
				outs = append(outs, a)
			}
		}
	}
	values := []*ir.Value{at.put(direct)}
	if direct.Kind == ir.Struct {
		whole := f.Addr(f.NewLocal("results", direct.Type, call.Pos))
		at.store(whole, direct)
		values = nil
		for _, field := range direct.Type.Fields {
			values = append(values, at.load(at.offset(whole, field.Offset), field.Type))
		}
	}
	for i, out := range outs {
		at.store(out, values[len(values)-len(outs)+i])
	}
	if call.Kind == ir.Void {
		call.Remove()
	} else {
		call.Replace(values[0])
	}
}
