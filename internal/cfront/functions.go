package cfront

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func (u *unit) defineFunction(symbol *tree.Symbol, o *ir.Object) error {
	l := u.linker
	wins, err := u.claim(symbol, o)
	if !wins {
		return err
	}
	function := symbol.Body
	f := &ir.Func{
		Name: o.Name, Obj: o, Unit: u.Unit, Pos: u.source.Pos(symbol.Token), End: u.source.Pos(function.Braces.End - 1), Target: l.program.Target,
		Sig: u.lowering.SignatureOf(function.Type), Expanded: u.isExpanded(symbol) && !o.External(), Inlining: inliningOf(symbol),
	}
	o.Func = f
	delete(l.promoted, o)
	if function.TakesPromoted {
		l.promoted[o] = u.lowering.SignatureOf(u.withPromotedParameters(function.Type))
	}
	u.funcs[symbol] = f
	l.program.Funcs = append(l.program.Funcs, f)
	return u.translateBody(symbol, f)
}

func inliningOf(symbol *tree.Symbol) ir.Inlining {
	switch {
	case symbol.NoInline:
		return ir.InlineNever
	case symbol.AlwaysInline:
		return ir.InlineAlways
	case symbol.IsInline:
		return ir.InlineHinted
	}
	return ir.InlineIfItPays
}

func (u *unit) withPromotedParameters(t *ctypes.Type) *ctypes.Type {
	t = t.Copy()
	t.Params = slices.Clone(t.Params)
	for i, param := range t.Params {
		if param.Type.IsPromotedInCalls() {
			t.Params[i].Type = u.source.Target.PromotedArgument(param.Type)
		}
	}
	return t
}

// translateBody lowers a function, or says in Func.Keep why ccgo gets its source.
func (u *unit) translateBody(symbol *tree.Symbol, f *ir.Func) error {
	options := u.linker.options
	unsupported := symbol.Body.Unsupported
	switch {
	case options.Kept != nil && !u.isSupplied() && options.Kept(f.Obj):
		f.Keep = "kept by -pta-keep"
		f.Obj.Replaceable = true
	case u.isHidden(symbol) && f.Obj.External():
		f.Keep = "hidden by -hide"
	case unsupported == nil:
		return u.lowerBody(symbol, f)
	case options.KeepText && !slices.Contains(u.input.Ignored, unsupported.Feature):
		return unsupported
	default:
		f.Keep = "uses " + unsupported.What
	}
	u.noteMentions(symbol.Body, f)
	if !u.isHidden(symbol) {
		u.warnOfThreadLocals(symbol)
	}
	return nil
}

// warnOfThreadLocals reports those that a body declares, when ccgo is to write it.
func (u *unit) warnOfThreadLocals(symbol *tree.Symbol) {
	for token := symbol.Body.Braces.Start; token < symbol.Body.Braces.End; token++ {
		if word := u.source.Text(token); word == "_Thread_local" || word == "__thread" {
			u.linker.warn(u.source.Pos(token), "ccgo writes "+symbol.Name+", so all threads share the thread-local variables that it declares")
		}
	}
}

func (u *unit) lowerBody(symbol *tree.Symbol, f *ir.Func) (err error) {
	defer func() {
		failure := recover()
		if failure != nil {
			f.Blocks = nil
			err = u.source.ErrorAt(symbol.Token, fmt.Sprint(ir.InternalError, "in the front end: ", failure))
		}
	}()
	u.lowering.Body(f, symbol.Body)
	return nil
}

// noteMentions finds the globals that a body without IR may name, erring towards more.
func (u *unit) noteMentions(function *tree.Function, f *ir.Func) {
	var words []string
	for token := function.Braces.Start; token < function.Braces.End; token++ {
		if u.source.Kind(token) == rune(cc.IDENTIFIER) {
			words = append(words, u.source.Text(token))
		}
	}
	slices.Sort(words)
	words = slices.Compact(words)
	for _, word := range words {
		symbol := u.source.Linked[word]
		if symbol != nil {
			f.Mentions = append(f.Mentions, u.Use(symbol))
		}
	}
	u.linker.keptWords[f] = words
}
