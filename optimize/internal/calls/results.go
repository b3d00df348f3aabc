package calls

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass turns out-parameters into results. A callee that only loads and stores a number
// through a parameter gets a copy that takes the number, and returns what it has become. That
// serves the calls that pass a local whose address goes nowhere else, so that nothing can tell
// when it is written. Both sides then keep it in a register.

const (
	// maxResultCopySize bounds a function that is copied. A larger one hides the cost of a store.
	maxResultCopySize = 150
	// maxResults is the most fields that Go keeps in registers.
	maxResults = 4
)

// paramSet has a bit for each of the first maxParams parameters.
type paramSet uint64

const maxParams = 64

func (s paramSet) has(i int) bool { return s>>i&1 != 0 }

// reference is a parameter that serves only to access one scalar. The kind of any other is Void.
type reference struct {
	kind    ir.Kind
	written bool
}

// variant is a copy of a callee that takes some parameters by value.
type variant struct {
	callee *ir.Func
	params paramSet
}

// ResultMaker is the pass results. Callees must come first.
type ResultMaker struct {
	references map[*ir.Func][]reference
	copies     map[variant]*ir.Func
}

// NewResultMaker returns the pass for one program.
func NewResultMaker() *ResultMaker {
	return &ResultMaker{map[*ir.Func][]reference{}, map[variant]*ir.Func{}}
}

// Run is the pass on one function.
func (p *ResultMaker) Run(j *job.Job) {
	f := j.Func
	if len(f.Locals) == 0 || f.ReturnsTwice || f.Size() > maxCallerSize {
		return
	}
	wanted := p.wantedLocals(j)
	for _, call := range f.Calls() {
		v := variant{job.MatchedCallee(call), pickParams(call, wanted)}
		if v.params == 0 || v.callee == f || !j.Allow(call.Pos, v.callee.Name+" returns what it would store through a parameter") {
			continue
		}
		references := p.references[v.callee]
		if p.copies[v] == nil {
			p.copies[v] = j.AddCopy(v.callee, v.callee.Name+"__results")
			takeByValue(p.copies[v], v.params, references)
		}
		takeResults(call, p.copies[v], v.params, references)
	}
	if j.Changed() {
		j.Promote()
	}
}

// wantedLocals returns the addresses of the locals that are worth it: some call with them is warm. Then all their calls must change.
func (p *ResultMaker) wantedLocals(j *job.Job) map[*ir.Value]bool {
	candidates, wanted := p.candidateLocals(j.Func), map[*ir.Value]bool{}
	for _, call := range j.Func.Calls() {
		for _, a := range call.Args {
			if candidates[a] && j.Facts().Frequency(call.Block) >= job.Warm {
				wanted[a] = true
			}
		}
	}
	return wanted
}

func pickParams(call *ir.Value, wanted map[*ir.Value]bool) paramSet {
	var params paramSet
	for i, a := range call.Args[1:] {
		// The function's own result takes one field.
		if wanted[a] && i < maxParams && bits.OnesCount64(uint64(params)) < maxResults-1 {
			params |= 1 << i
		}
	}
	return params
}

// candidateLocals returns the addresses of the scalars that are only accessed whole, here or through a reference.
func (p *ResultMaker) candidateLocals(f *ir.Func) map[*ir.Value]bool {
	candidates := map[*ir.Value]bool{}
	for _, o := range f.Locals {
		candidates[f.Addr(o)] = o.Type.Kind.IsScalar() && !o.Pinned
	}
	for v := range f.Values() {
		for i, a := range v.Args {
			if candidates[a] && !p.accessesWhole(v, i) {
				delete(candidates, a)
			}
		}
	}
	for _, b := range f.Blocks {
		delete(candidates, b.Control)
	}
	return candidates
}

// accessesWhole reports whether v uses its operand i, the address of a scalar, only to access that.
func (p *ResultMaker) accessesWhole(v *ir.Value, i int) bool {
	local := v.Args[i]
	if i == 0 {
		return v.IsScalarAccess() && v.AccessKind() == local.Obj.Type.Kind
	}
	references := p.referencesOf(job.MatchedCallee(v))
	return references != nil && references[i-1].kind == local.Obj.Type.Kind && !slices.Contains(v.Args[:i], local)
}

// referencesOf describes each parameter of f. It returns nil if f is nil, or is not to be copied.
func (p *ResultMaker) referencesOf(f *ir.Func) []reference {
	list, known := p.references[f]
	if known || f == nil {
		return list
	}
	if job.MayRewrite(f) && f.Size() <= maxResultCopySize && !f.Sig.Variadic && !f.ReturnsTwice && f.Sig.Result.Kind <= ir.Ptr {
		users := f.Users()
		for _, param := range f.Params {
			list = append(list, referenceOf(f, param, users[param.ID]))
		}
	}
	p.references[f] = list
	return list
}

func referenceOf(f *ir.Func, param *ir.Value, users []*ir.Value) reference {
	if slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return b.Control == param && b.Exit != ir.If }) {
		return reference{}
	}
	var ref reference
	for _, u := range users {
		switch {
		case u == nil || u.TestsZero():
		case !u.IsScalarAccess() || u.Op == ir.OpStore && u.Args[1] == param || ref.kind != ir.Void && ref.kind != u.AccessKind():
			return reference{}
		default:
			ref.kind = u.AccessKind()
			ref.written = ref.written || u.Op == ir.OpStore
		}
	}
	return ref
}

// takeByValue makes f take what some parameters point to, and return what it writes there.
func takeByValue(f *ir.Func, params paramSet, references []reference) {
	f.Sig = &ir.Signature{Params: slices.Clone(f.Sig.Params), Result: f.Sig.Result}
	var outs []*ir.Value
	for i, param := range f.Params {
		if !params.has(i) {
			continue
		}
		t := f.ScalarType(references[i].kind)
		b := edit.AtStart(f.Entry()).At(param.Pos)
		local := b.Local(param.Name, t)
		f.ReplaceUses(param, local)
		f.Sig.Params[i] = t
		param.Kind = t.Kind
		param.Type = t
		b.Op(ir.OpStore, ir.Void, local, param)
		if references[i].written {
			outs = append(outs, local)
		}
	}
	if len(outs) > 0 {
		addResults(f, outs)
	}
	foldNullTests(f)
	f.Tidy()
	f.Promote()
}

// foldNullTests drops the tests of addresses, which would keep their locals in memory.
func foldNullTests(f *ir.Func) {
	for v := range f.Values() {
		if v.TestsZero() && v.Args[0].NeverNull() {
			v.Replace(f.Fold(v))
		}
	}
	for _, b := range f.Blocks {
		if b.Exit == ir.If && b.Control.NeverNull() {
			b.Control = f.Const(ir.I32, 1)
		}
	}
}

// resultRecord returns the struct of f's result and the locals.
func resultRecord(f *ir.Func, outs []*ir.Value) *ir.Type {
	record := &ir.Type{Kind: ir.Struct, Align: 1}
	roundUp := func(n, unit int64) int64 { return (n + unit - 1) / unit * unit }
	add := func(name string, t *ir.Type) {
		offset := roundUp(record.Size, t.Size)
		record.Fields = append(record.Fields, ir.Field{Name: fmt.Sprint(len(record.Fields), name), Type: t, Offset: offset})
		record.Size = offset + t.Size
		record.Align = max(record.Align, t.Size)
	}
	if f.Sig.Result.Kind != ir.Void {
		add("", f.ScalarType(f.Sig.Result.Kind))
	}
	for _, out := range outs {
		add(out.Obj.Name, out.Obj.Type)
	}
	record.Size = roundUp(record.Size, record.Align)
	return record
}

// addResults makes f return the locals as well, in a struct unless one is all that it returns.
func addResults(f *ir.Func, outs []*ir.Value) {
	record := resultRecord(f, outs)
	f.Sig.Result = record
	if len(record.Fields) == 1 {
		f.Sig.Result = record.Fields[0].Type
	}
	whole := f.Addr(f.NewLocal("results", f.Sig.Result, f.Pos))
	for _, block := range f.Blocks {
		if block.Exit != ir.Return {
			continue
		}
		b := edit.AtEnd(block)
		var values []*ir.Value
		if block.Control != nil {
			values = append(values, block.Control)
		}
		for _, out := range outs {
			values = append(values, b.Load(out, out.Obj.Type))
		}
		for i, v := range values {
			b.Store(b.Offset(whole, record.Fields[i].Offset), v)
		}
		block.Control = b.Load(whole, f.Sig.Result)
	}
}

// takeResults replaces the call by one of twin.
func takeResults(call *ir.Value, twin *ir.Func, params paramSet, references []reference) {
	call.ResolveArgs()
	b := edit.Before(call)
	args := slices.Clone(call.Args[1:])
	var outs []*ir.Value
	for i, a := range call.Args[1:] {
		if !params.has(i) {
			continue
		}
		args[i] = b.Load(a, a.Obj.Type)
		if references[i].written {
			outs = append(outs, a)
		}
	}
	values := fieldsOf(b, b.Call(b.Func.Addr(twin.Obj), twin.Sig, args))
	for i, out := range outs {
		b.Store(out, values[len(values)-len(outs)+i])
	}
	if call.Kind == ir.Void {
		call.Remove()
	} else {
		call.Replace(values[0])
	}
}

// fieldsOf returns the members of a struct, or else v alone.
func fieldsOf(b *edit.Builder, v *ir.Value) []*ir.Value {
	if v.Kind != ir.Struct {
		return []*ir.Value{v}
	}
	whole := b.Local("results", v.Type)
	b.Store(whole, v)
	var values []*ir.Value
	for _, field := range v.Type.Fields {
		values = append(values, b.Load(b.Offset(whole, field.Offset), field.Type))
	}
	return values
}
