package calls

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass passes the structs that the pass words splits in registers. Go passes a
// union or an array through memory, and stalls when it copies one whose words it has just
// written.
//
// A function that is called directly takes the words as parameters, and
// returns them in a plain struct. Its name goes to a wrapper with the old
// signature, for pointers and Go code. It declines variadic functions,
// and those that pass other structs too.

// WordPasser is the first half of the pass arguments. It changes the callees.
type WordPasser struct {
	// called holds the functions that are still called directly.
	called map[*ir.Func]bool
	// records holds the structs in which words are returned, by size.
	records map[int64]*ir.Type
}

// Run is that half on one function.
func (p *WordPasser) Run(j *job.Job) {
	f := j.Func
	if !canPassWords(f) || !p.isCalled(j.Program, f) || !j.Allow(f.Pos, f.Name+" takes its small structs in registers") {
		return
	}
	wrapper, result := f.Forwarder(f.Sig), f.Sig.Result
	receiveWords(f)
	if edit.FitsWords(result) {
		returnWords(f, p.wordsType(f, result))
	}
	sendWords(wrapper.Entry().Values[0], f.Sig)
	wrapper.Tidy()
	f.Wrapper = wrapper
}

// SendWords is the second half of the pass arguments. It changes the calls.
func SendWords(j *job.Job) {
	for _, call := range j.Func.Calls() {
		callee := job.MatchedCallee(call)
		if callee != nil && callee.Wrapper != nil && j.Allow(call.Pos, "passed small structs to "+callee.Name+" in registers") {
			sendWords(call, callee.Sig)
		}
	}
}

func canPassWords(f *ir.Func) bool {
	types := append([]*ir.Type{f.Sig.Result}, f.Sig.Params...)
	isOtherStruct := func(t *ir.Type) bool { return t.Kind > ir.Ptr && !edit.FitsWords(t) }
	return f.Obj.Body() == f && f.Name != "main" && !f.Sig.Variadic && edit.HasWords(f.Target) &&
		slices.ContainsFunc(types, edit.FitsWords) && !slices.ContainsFunc(types, isOtherStruct)
}

func (p *WordPasser) isCalled(program *ir.Program, f *ir.Func) bool {
	if p.called == nil {
		p.called = map[*ir.Func]bool{}
		for _, caller := range program.Funcs {
			for _, call := range caller.Calls() {
				p.called[job.MatchedCallee(call)] = true
			}
		}
	}
	return p.called[f]
}

// wordsType returns the plain type in which the words of t are returned.
func (p *WordPasser) wordsType(f *ir.Func, t *ir.Type) *ir.Type {
	word := f.ScalarType(ir.U64)
	if t.Size == edit.WordSize {
		return word
	}
	if record := p.records[t.Size]; record != nil {
		return record
	}
	record := &ir.Type{Kind: ir.Struct, Size: t.Size}
	for i := range t.Size / edit.WordSize {
		record.Fields = append(record.Fields, ir.Field{Name: fmt.Sprint("w", i), Type: word, Offset: i * edit.WordSize})
	}
	if p.records == nil {
		p.records = map[int64]*ir.Type{}
	}
	p.records[t.Size] = record
	return record
}

// split returns the words of v, which has the type t. Like join, it goes by way of a local that the pass words removes.
func split(b *edit.Builder, v *ir.Value, t *ir.Type) []*ir.Value {
	if v.Kind != ir.Struct {
		return []*ir.Value{v}
	}
	return b.SplitWords(v, b.Local("", t))
}

func join(b *edit.Builder, words []*ir.Value, t *ir.Type) *ir.Value {
	if t.Kind != ir.Struct {
		return words[0]
	}
	local := b.Local("", t)
	b.StoreWords(local, words)
	return b.Load(local, t)
}

// receiveWords changes f's parameters, and rebuilds the structs inside it.
func receiveWords(f *ir.Func) {
	old, params := f.Sig, f.Params
	f.Sig = &ir.Signature{Result: old.Result, Unwrapped: true}
	f.Params = nil
	take := func(param *ir.Value, t *ir.Type) {
		param.Int = int64(len(f.Params))
		param.Type = t
		f.Params = append(f.Params, param)
		f.Sig.Params = append(f.Sig.Params, t)
	}
	b := edit.AtStart(f.Entry()).At(f.Pos)
	for i, param := range params {
		t := old.Params[i]
		if !edit.FitsWords(t) {
			take(param, t)
			continue
		}
		first := len(f.Params)
		for range t.Size / edit.WordSize {
			word := f.NewValue(ir.OpParam, ir.U64, param.Pos)
			word.Name = param.Name
			take(word, f.ScalarType(ir.U64))
		}
		param.Replace(join(b, f.Params[first:], t))
	}
}

// returnWords makes f return its result as the plain type.
func returnWords(f *ir.Func, plain *ir.Type) {
	for _, block := range f.Blocks {
		if block.Exit == ir.Return {
			b := edit.AtEnd(block).At(f.Pos)
			block.Control = join(b, split(b, block.Control.Resolved(), f.Sig.Result), plain)
		}
	}
	f.Sig.Result = plain
}

// sendWords makes the call go to the body of its callee, whose signature is sig.
func sendWords(call *ir.Value, sig *ir.Signature) {
	call.ResolveArgs()
	b := edit.Before(call)
	var args []*ir.Value
	for _, a := range call.Args[1:] {
		args = append(args, split(b, a, a.Type)...)
	}
	direct := b.Call(call.Args[0], sig, args)
	if call.Kind == ir.Struct {
		call.Replace(join(b, split(b, direct, sig.Result), call.Type))
	} else {
		call.Replace(direct)
	}
}
