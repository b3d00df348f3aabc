package cfront

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cfront/lower"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func (u *unit) conflict(symbol *tree.Symbol, o *ir.Object) error {
	return u.source.ErrorAt(symbol.Token, fmt.Sprintf("conflicting definition of %s; the other one is at %s", o.Name, o.Pos))
}

func (u *unit) strengthOf(symbol *tree.Symbol) strength {
	switch {
	case symbol.IsInlineOnly():
		return inlineOnly
	case symbol.Weak:
		return weak
	case symbol.IsInline || u.isExpanded(symbol) || !symbol.IsFunction() && symbol.Alias == "" && symbol.Init == nil:
		return yielding
	}
	return strong
}

// claim reports whether the definition of a symbol becomes that of its object, and then undoes the earlier one.
func (u *unit) claim(symbol *tree.Symbol, o *ir.Object) (bool, error) {
	l := u.linker
	rank, earlier := u.strengthOf(symbol), l.strengths[o]
	// Of several tentative definitions, the largest counts.
	isLarger := rank == yielding && o.Kind == ir.Global && symbol.Type.Size() > o.Type.Size
	switch {
	case rank == strong && earlier == strong && !u.isHidden(symbol):
		return false, u.conflict(symbol, o)
	case rank < earlier || rank == earlier && !isLarger:
		return false, nil
	case l.weakTargets[o]:
		return false, u.replacesAliased(symbol, o)
	}
	if o.Func != nil {
		l.program.Funcs = slices.DeleteFunc(l.program.Funcs, func(f *ir.Func) bool { return f == o.Func })
	}
	l.strengths[o] = rank
	o.Func = nil
	o.Data = nil
	o.AliasOf = nil
	o.Defined = symbol.Alias == ""
	o.Pos = u.source.Pos(symbol.Token)
	u.house(o)
	return true, nil
}

func (u *unit) replacesAliased(symbol *tree.Symbol, o *ir.Object) error {
	return u.source.ErrorAt(symbol.Token, "an alias of a weak definition that another replaces is not supported: "+o.Name+" is also at "+o.Pos.FileLine())
}

func (u *unit) defineVariable(symbol *tree.Symbol, o *ir.Object) error {
	t := u.lowering.TypeOf(lower.StorageOf(symbol))
	if t.Size >= ir.Unbounded {
		return u.source.ErrorAt(symbol.Token, "the variable "+o.Name+" is too large")
	}
	u.Use(symbol)
	wins, err := u.claim(symbol, o)
	if wins {
		o.Type = t
		u.lowering.Initialize(o, symbol)
	}
	return err
}

func (u *unit) alias(symbol *tree.Symbol, o *ir.Object) error {
	named := u.source.Linked[symbol.Alias]
	if symbol.Body != nil || named != nil && named.IsFunction() != symbol.IsFunction() {
		return u.source.ErrorAt(symbol.Token, symbol.Name+" cannot be an alias of "+symbol.Alias)
	}
	u.Use(symbol)
	wins, err := u.claim(symbol, o)
	if !wins {
		return err
	}
	if named == nil {
		o.Replaceable = true
		return nil
	}
	target := u.Use(named)
	switch {
	case target.Canonical() == o:
		return u.source.ErrorAt(symbol.Token, "the alias "+symbol.Name+" leads back to itself")
	case named.Weak && target.Defined && u.linker.homes[target] != u.Unit:
		return u.replacesAliased(symbol, target)
	}
	u.linker.weakTargets[target] = named.Weak && target.Defined
	o.AliasOf = target
	target.Replaceable = target.Replaceable || o.Replaceable
	return nil
}
