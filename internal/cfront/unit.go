package cfront

import (
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/lower"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// unit adds one translation unit to the program.
type unit struct {
	*ir.Unit
	input    Input
	source   *tree.Unit
	linker   *linker
	lowering *lower.Unit

	objects map[*tree.Symbol]*ir.Object
	funcs   map[*tree.Symbol]*ir.Func
	// used holds the symbols that the IR names, and wanted the inline functions among them that are not translated yet.
	used   map[*tree.Symbol]bool
	wanted []*tree.Symbol
	// statics holds the symbols of the static locals, and marked the structs that bodies use.
	statics map[*ir.Object]*tree.Symbol
	marked  []*ir.Type
}

func newUnit(l *linker, in Input, source *tree.Unit) *unit {
	u := &unit{
		Unit: &ir.Unit{Name: in.File, Scope: map[string]*ir.Object{}}, input: in, source: source, linker: l,
		objects: map[*tree.Symbol]*ir.Object{}, funcs: map[*tree.Symbol]*ir.Func{}, used: map[*tree.Symbol]bool{}, statics: map[*ir.Object]*tree.Symbol{},
	}
	u.lowering = lower.NewUnit(source, u.Unit, l.program.Target, u, l.options.StrictAliasing)
	return u
}

func (u *unit) translate() error {
	defer u.Init.Tidy()
	if u.isSupplied() {
		u.adoptSupplied()
	}
	for _, declaration := range u.source.Declarations {
		for _, symbol := range declaration.Symbols {
			o := u.objectOf(symbol)
			if symbol.Definition != declaration {
				continue
			}
			if len(symbol.Hooks) > 0 {
				u.noteHooks(symbol, u.Use(symbol))
			}
			err := u.defineSymbol(symbol, o)
			if err != nil {
				return err
			}
		}
	}
	for ; len(u.wanted) > 0; u.wanted = u.wanted[1:] {
		err := u.defineFunction(u.wanted[0], u.objects[u.wanted[0]])
		if err != nil {
			return err
		}
	}
	return nil
}

func (u *unit) defineSymbol(symbol *tree.Symbol, o *ir.Object) error {
	switch {
	case symbol.IsFunction() != (o.Kind == ir.Function):
		return u.conflict(symbol, o)
	case symbol.Alias != "":
		return u.alias(symbol, o)
	case !symbol.IsFunction():
		return u.defineVariable(symbol, o)
	case !u.isOnDemand(symbol) && (!u.isExpanded(symbol) || !u.isHidden(symbol)):
		return u.defineFunction(symbol, o)
	}
	return nil
}

// isExpanded reports whether stock ccgo writes a function at each call, and never on its own.
// A supplied function is as dispensable.
func (u *unit) isExpanded(symbol *tree.Symbol) bool {
	return symbol.Body != nil && (u.isSupplied() || symbol.AlwaysInline || symbol.GNUInline || symbol.IsInline && u.source.InHeader(symbol.Token))
}

func (u *unit) isHidden(symbol *tree.Symbol) bool {
	return slices.Contains(u.linker.options.Hidden, symbol.LinkName)
}

// isOnDemand reports whether a function is the unit's own, and is translated only if something names it.
func (u *unit) isOnDemand(symbol *tree.Symbol) bool {
	if u.isExpanded(symbol) {
		isOnlyACopy := symbol.IsInlineOnly() && (symbol.GNUInline || u.source.InHeader(symbol.Token))
		return !u.isHidden(symbol) && (symbol.Linkage == tree.Internal || isOnlyACopy)
	}
	return symbol.Linkage == tree.Internal && symbol.Body != nil && symbol.Body.Unsupported != nil
}

// objectOf returns the object that a symbol with linkage names.
func (u *unit) objectOf(symbol *tree.Symbol) *ir.Object {
	if u.objects[symbol] != nil {
		return u.objects[symbol]
	}
	o := &ir.Object{Kind: ir.Function, Name: symbol.LinkName, Pos: u.source.Pos(symbol.Token), ReadOnly: true}
	if !symbol.IsFunction() {
		o.Kind = ir.Global
		o.Type = &ir.Type{Kind: ir.Exotic, Size: ir.Unbounded}
	}
	isReplaced := u.isExpanded(symbol) && u.isHidden(symbol)
	switch {
	case symbol.Linkage == tree.Internal && !isReplaced || u.isOnDemand(symbol):
		o.Unit = u.Unit
		if symbol.Linkage == tree.External {
			u.linker.copies[o] = true
		}
	case u.linker.externals[o.Name] != nil:
		o = u.linker.externals[o.Name]
	default:
		o.Replaceable = u.isHidden(symbol)
		u.linker.externals[o.Name] = o
	}
	o.ReadOnly = o.ReadOnly && lower.IsReadOnly(symbol)
	o.Replaceable = o.Replaceable || symbol.Weak
	o.ThreadLocal = o.ThreadLocal || symbol.IsThreadLocal
	o.Cold = o.Cold || symbol.Cold
	o.Allocates = o.Allocates || allocatesRawMemory(symbol)
	if symbol.IsFunction() && mayBePure(symbol.Type.Elem) {
		o.Purity = max(o.Purity, symbol.Purity)
	}
	if o.Kind == ir.Global && !symbol.IsFunction() {
		o.Align = max(o.Align, u.lowering.ExtraAlignment(symbol))
	}
	u.objects[symbol] = o
	return o
}

// mayBePure takes a function's result. One without any would be of no use if it kept that promise, and
// the attribute of one that returns a function may be about that.
func mayBePure(result *ctypes.Type) bool {
	for result.Kind == ctypes.Pointer || result.Kind == ctypes.Array {
		result = result.Elem
		if result.Kind == ctypes.Void {
			return true
		}
	}
	return result.Kind != ctypes.Void && result.Kind != ctypes.Function
}

// allocatesRawMemory leaves out a block that comes back with a type, of which heap cloning knows more.
func allocatesRawMemory(symbol *tree.Symbol) bool {
	return symbol.Allocates && symbol.IsFunction() && symbol.Type.Elem.Kind == ctypes.Pointer && symbol.Type.Elem.Elem.Size() == 1
}

// Use implements lower.Linker. Headers declare thousands of symbols that never get this far.
func (u *unit) Use(symbol *tree.Symbol) *ir.Object {
	o := u.objectOf(symbol)
	if !u.used[symbol] && u.isOnDemand(symbol) {
		u.wanted = append(u.wanted, symbol)
	}
	if !u.used[symbol] && o.External() {
		u.noteUse(symbol, o)
	}
	u.used[symbol] = true
	if u.linker.homes[o] == nil {
		u.house(o)
	}
	return o
}

// house makes this the unit whose stubs name an object.
func (u *unit) house(o *ir.Object) {
	if u.linker.homes[o] == nil {
		u.linker.program.Globals = append(u.linker.program.Globals, o)
	}
	u.linker.homes[o] = u.Unit
}

// AddStatic implements lower.Linker.
func (u *unit) AddStatic(symbol *tree.Symbol, o *ir.Object) {
	u.linker.program.Globals = append(u.linker.program.Globals, o)
	u.statics[o] = symbol
	u.noteHooks(symbol, o)
	if u.isSupplied() {
		o.Name = suppliedPrefix + o.Name
	}
}

// MarkType implements lower.Linker.
func (u *unit) MarkType(t *ir.Type) {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	if t.Name != "" && t.Mark == 0 && t.Size > 0 && t.Size < ir.Unbounded {
		t.Mark = u.linker.program.NewMark()
		u.marked = append(u.marked, t)
	}
}
