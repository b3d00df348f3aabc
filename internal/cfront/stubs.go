package cfront

import (
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/lower"
	"github.com/levcc/levcc/internal/cfront/outline"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// stubWriter makes the text of a unit.
type stubWriter struct {
	*unit
	*outline.Printer
	text *Text
	// keepsSource is set if ccgo gets a body, which then needs each declaration before it.
	keepsSource bool
	// heading is the declaration whose comments and line are not written yet.
	heading *tree.Declaration
	// defined holds what the text has defined, and late what must wait for the end.
	defined map[*ir.Object]bool
	late    []*tree.Symbol
	err     error
}

func (u *unit) stubText() (*Text, error) {
	w := &stubWriter{unit: u, Printer: outline.NewPrinter(u.source.Target), text: &Text{Unit: u.Unit}, defined: map[*ir.Object]bool{}}
	for _, f := range u.funcs {
		w.keepsSource = w.keepsSource || f.Keep != ""
	}
	before, macros := u.source.Frame(u.source.Enumerators)
	if !u.isSupplied() {
		w.text.add(string(before))
		w.text.macros = macros
	}
	for _, declaration := range u.source.Declarations {
		w.declaration(declaration)
	}
	for _, symbol := range w.late {
		w.defineData(symbol)
	}
	for _, t := range u.marked {
		w.text.add(stub.Type(t.Mark, t.Name))
	}
	return w.text, w.err
}

// checkKept refuses a body that ccgo would translate with the wrong members.
func (w *stubWriter) checkKept(symbol *tree.Symbol) {
	if w.err == nil && (w.input.Parser.ChangesChar() || len(w.input.Wrapped) > 0) && !w.isHidden(symbol) {
		w.err = w.source.ErrorAt(symbol.Token, "ccgo is to write "+symbol.Name+", and obeys neither --wrap nor a flag for the sign of char")
	}
	for _, use := range symbol.Body.Opened {
		if w.err == nil && w.IsForced(use.Record) && !w.isHidden(symbol) {
			w.err = w.source.ErrorAt(use.Token, "ccgo is to write "+symbol.Name+", and cannot lay out '"+use.Record.Type().String()+"' as the rest of the program has it")
		}
	}
}

func (w *stubWriter) write(p piece) {
	if p.text != "" && w.heading != nil && !w.isSupplied() {
		w.text.add(w.source.Heading(w.heading.Span.Start))
		w.heading = nil
	}
	w.text.pieces = append(w.text.pieces, p)
}

func (w *stubWriter) declaration(d *tree.Declaration) {
	typedefs := w.Begin(d)
	if w.source.InPreamble(d.Span.Start) {
		return
	}
	w.heading = d
	w.write(piece{text: typedefs})
	for _, symbol := range d.Symbols {
		w.symbol(symbol, symbol.Definition == d)
	}
	w.write(piece{text: w.End(d)})
}

func (w *stubWriter) symbol(symbol *tree.Symbol, isDefinition bool) {
	o := w.objects[symbol]
	isVariable := !symbol.IsFunction()
	// C has no way to declare a static variable and define it later.
	definesEarly := isVariable && w.keepsSource && !o.External() && symbol.Definition != nil
	switch {
	case w.defined[o]:
	case isDefinition && w.funcs[symbol] != nil:
		w.defineFunction(symbol, w.funcs[symbol])
	case isDefinition && (symbol.Alias != "" || isVariable && !w.Knows(symbol.Type)):
		w.late = append(w.late, symbol)
	case isVariable && (isDefinition || definesEarly && symbol.Alias == "" && w.Knows(symbol.Type)):
		w.defineData(symbol)
	case w.Scope[o.Name] == o:
	case w.keepsSource || w.used[symbol] && symbol.Definition == nil && (isVariable || !o.External()):
		w.write(piece{text: w.mereDeclaration(symbol)})
		w.Scope[o.Name] = o
	}
}

func (w *stubWriter) storageClass(symbol *tree.Symbol) string {
	if w.objects[symbol].External() {
		return ""
	}
	return "static "
}

// linkerAttributes returns those that decide the names of ccgo's output.
func linkerAttributes(symbol *tree.Symbol) string {
	var list []string
	if symbol.Weak {
		list = append(list, "weak")
	}
	if symbol.Alias != "" {
		list = append(list, "alias("+strconv.Quote(symbol.Alias)+")")
	}
	if symbol.Visibility != "" {
		list = append(list, "visibility("+strconv.Quote(symbol.Visibility)+")")
	}
	if len(list) == 0 {
		return ""
	}
	return "__attribute__((" + strings.Join(list, ", ") + ")) "
}

// isVerbatim reports whether ccgo gets the heading of a function too, for the lengths of its parameters.
func (w *stubWriter) isVerbatim(symbol *tree.Symbol) bool {
	f := w.funcs[symbol]
	return f != nil && f.Keep != "" && slices.ContainsFunc(symbol.Body.Type.Params, func(p ctypes.Param) bool { return p.Type.IsVariablyModified() })
}

func (w *stubWriter) mereDeclaration(symbol *tree.Symbol) string {
	switch {
	case w.isVerbatim(symbol):
		return w.source.Spell(source.Span{Start: symbol.Definition.Span.Start, End: symbol.Body.Braces.Start}) + ";"
	case symbol.Body != nil:
		return w.storageClass(symbol) + w.Declare(definedType(symbol), symbol.LinkName) + ";"
	case symbol.IsFunction():
		return w.storageClass(symbol) + w.Declare(symbol.Type, symbol.LinkName) + ";"
	}
	return "extern " + w.Declare(symbol.Type, symbol.LinkName) + ";"
}

// defineData defines a variable, without its value, or an alias.
func (w *stubWriter) defineData(symbol *tree.Symbol) {
	o := w.objects[symbol]
	w.defined[o] = true
	w.Scope[o.Name] = o
	if symbol.Alias != "" {
		declaration := "extern " + w.Declare(symbol.Type, o.Name)
		w.write(piece{declaration + " " + linkerAttributes(symbol) + ";", o, declaration + ";"})
		return
	}
	declarator := w.Declare(lower.StorageOf(symbol), o.Name) + ";"
	w.write(piece{w.storageClass(symbol) + declarator, o, "extern " + declarator})
}

// definedType returns the type with which the stubs define a function.
func definedType(symbol *tree.Symbol) *ctypes.Type {
	t := symbol.Body.Type.Copy()
	t.Prototyped = true
	t.Params = slices.Clone(t.Params)
	for i, param := range t.Params {
		if param.Name == "" {
			t.Params[i].Name = "__levcc_parameter" + strconv.Itoa(i)
		}
	}
	return t
}

// hasUsualSignature reports whether ccgo can call a main.
func hasUsualSignature(sig *ir.Signature) bool {
	return sig.Result.Kind == ir.I32 && (len(sig.Params) == 0 || len(sig.Params) == 2 && sig.Params[0].Kind == ir.I32 && sig.Params[1].Kind == ir.Ptr)
}

func (w *stubWriter) defineFunction(symbol *tree.Symbol, f *ir.Func) {
	o := f.Obj
	w.defined[o] = true
	w.Scope[o.Name] = o
	t := definedType(symbol)
	if f.Keep != "" {
		w.checkKept(symbol)
	}
	if w.isVerbatim(symbol) {
		w.write(piece{text: w.source.Spell(symbol.Definition.Span)})
		return
	}
	heading := w.storageClass(symbol) + w.Heading(t, o.Name)
	if f.Name == "main" && o.External() && !hasUsualSignature(f.Sig) && f.Keep == "" {
		heading = "int main(void)"
	}
	definition := piece{text: linkerAttributes(symbol) + heading + w.body(symbol, f)}
	if w.linker.strengths[o] != strong {
		definition.defines = o
		definition.declaration = heading + ";"
	}
	w.write(definition)
}

func (w *stubWriter) body(symbol *tree.Symbol, f *ir.Func) string {
	if f.Keep != "" {
		return w.source.Spell(symbol.Body.Braces)
	}
	program := w.linker.program
	f.Mark = program.NewMark()
	var text strings.Builder
	text.WriteString(" {")
	for _, o := range f.Statics {
		o.Mark = program.NewMark()
		text.WriteString("{ static " + w.Declare(lower.StorageOf(w.statics[o]), o.Name) + "; " + stub.Name(o.Mark, o.Name) + " }")
	}
	text.WriteString(stub.Body(f.Mark))
	// ccgo's --goptr would change a stub's parameters for a caller that keeps its source.
	for _, param := range f.Params {
		if w.keepsSource && param.Kind == ir.Ptr && param.Name != "" && f.Name != "main" {
			text.WriteString(stub.Pin(param.Name))
		}
	}
	return text.String() + "}"
}
