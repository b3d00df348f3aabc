package cfront

// This file settles the names that no unit defines. Go code beside the output comes first, then
// libc and other packages, then the C that levcc supplies. A weak name that is left is null.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// Outside knows what stands behind the names that the program does not define.
type Outside interface {
	// GoFunction returns the name of a function beside the output that stands for a C function, or "".
	GoFunction(name string) string
	// MayDefine reports whether libc or other Go code may define a symbol.
	MayDefine(o *ir.Object) bool
	// Supply returns a unit for those of the undefined functions that need one. It supplies nothing if none does.
	Supply(program *ir.Program, undefined []string) (Input, error)
}

// suppliedPrefix keeps the names of a supplied unit from those of the package.
const suppliedPrefix = "__levcc_"

func (l *linker) settleUndefined() error {
	outside := l.options.Outside
	if outside == nil || len(l.program.Units) == 0 {
		return nil
	}
	var forLibc []string
	for _, o := range l.undefined() {
		if o.Kind == ir.Function && outside.GoFunction(o.Name) == "" {
			forLibc = append(forLibc, o.Name)
		}
	}
	in, err := outside.Supply(l.program, forLibc)
	if err == nil && len(in.Supplies) > 0 {
		err = l.addSupplied(in)
	}
	if err != nil {
		return err
	}
	nulls := map[*ir.Object]bool{}
	for _, o := range l.undefined() {
		switch {
		case l.declared[o] != nil:
			o.InGo = &ir.GoFunction{Name: outside.GoFunction(o.Name), Declared: l.declared[o]}
			o.Replaceable = true
		case strings.HasPrefix(o.Name, "__start_") || strings.HasPrefix(o.Name, "__stop_"):
			// A real linker defines the bounds of a section. Null would make a table empty in silence.
		case !l.required[o] && !outside.MayDefine(o):
			nulls[o] = true
		}
	}
	l.makeNull(nulls)
	return nil
}

// undefined returns the symbols that the program uses, and neither defines nor hides.
func (l *linker) undefined() (list []*ir.Object) {
	for _, o := range l.program.Globals {
		if o.External() && l.strengths[o] == 0 && o.AliasOf == nil && !slices.Contains(l.options.Hidden, o.Name) {
			list = append(list, o)
		}
	}
	return list
}

// noteUse keeps what settleUndefined must know of a unit's declaration.
func (u *unit) noteUse(symbol *tree.Symbol, o *ir.Object) {
	l := u.linker
	l.required[o] = l.required[o] || !symbol.Weak
	isKnown := l.declared[o] != nil && !l.declared[o].Unprototyped
	if l.options.Outside != nil && !isKnown && symbol.IsFunction() && symbol.Body == nil && l.options.Outside.GoFunction(o.Name) != "" {
		l.declared[o] = u.lowering.SignatureOf(symbol.Type)
	}
}

func (l *linker) addSupplied(in Input) error {
	c := check(&source.Sources{}, in)
	if c.err != nil {
		return c.err
	}
	for _, symbol := range c.unit.Linked {
		if symbol.Linkage == tree.Internal {
			symbol.LinkName = suppliedPrefix + strings.TrimPrefix(symbol.Name, "supply_")
		}
	}
	return l.addUnit(in, c.unit)
}

// adoptSupplied makes the objects that the program calls the static functions of this unit. Here
// their old names still mean libc's functions, which a wrapper needs.
func (u *unit) adoptSupplied() {
	l := u.linker
	for _, o := range l.undefined() {
		symbol := u.source.Linked[u.input.Supplies[o.Name]]
		if symbol == nil {
			continue
		}
		delete(l.externals, o.Name)
		l.supplied[o.Name] = o
		*o = ir.Object{Kind: ir.Function, Name: symbol.LinkName, Unit: u.Unit, StandsFor: o.Name}
		u.objects[symbol] = o
		u.Use(symbol)
	}
}

func (u *unit) isSupplied() bool { return len(u.input.Supplies) > 0 }

// makeNull replaces the addresses of some objects by zero, and drops them from the program.
func (l *linker) makeNull(nulls map[*ir.Object]bool) {
	if len(nulls) == 0 {
		return
	}
	for _, f := range l.program.Bodies() {
		for _, o := range slices.Collect(f.Addresses()) {
			if nulls[o] {
				f.ReplaceUses(f.Addr(o), f.Const(ir.Ptr, 0))
			}
		}
		f.Mentions = slices.DeleteFunc(f.Mentions, func(o *ir.Object) bool { return nulls[o] })
	}
	for _, o := range l.program.Globals {
		if o.Data != nil {
			o.Data.Nullify(nulls, l.program.Target)
		}
	}
	l.program.Globals = slices.DeleteFunc(l.program.Globals, func(o *ir.Object) bool { return nulls[o] })
	for o := range nulls {
		delete(l.homes, o)
	}
}
