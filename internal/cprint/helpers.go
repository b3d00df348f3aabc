package cprint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// helperName names the static function that has the body of f.
func helperName(f *ir.Func) string { return f.Name + "__levcc" }

// heading declares a static function that can have the body.
func (p *printer) heading(name string, paramNames []string) string {
	params := []string{"void"}[:max(0, 1-len(paramNames))]
	for i, name := range paramNames {
		params = append(params, p.declare(p.f.Sig.Params[i], name))
	}
	return "static " + p.declare(p.f.Sig.Result, name+"("+strings.Join(params, ", ")+")")
}

// wrap gives the body a heading of its own, and f's name to its wrapper.
func (p *printer) wrap(body *Body) {
	wrapper := newPrinter(p.f.Wrapper).body()
	body.Heading, body.Params, body.Forward = p.heading(helperName(p.f), body.Params), wrapper.Params, wrapper.Text
}

// addedRecord names the variable whose type is t, if t is one of the unit's
// Records. A typedef would add a type to the Go package.
func addedRecord(unit *ir.Unit, t *ir.Type) string {
	if i := slices.Index(unit.Records, t); i >= 0 {
		return fmt.Sprint("__levcc_record", i)
	}
	return ""
}

// Helpers returns the declarations and the definitions of what the optimizer
// has added to a unit.
func Helpers(unit *ir.Unit) (declarations, definitions string) {
	if unit.Counter != nil {
		declarations = "static unsigned char " + unit.Counter.Name + ";\n"
	}
	define := func(name string, f *ir.Func) {
		p := newPrinter(f)
		body := p.body()
		definitions += p.heading(name, body.Params) + " " + body.Text + "\n"
	}
	declare := func(name string, f *ir.Func) {
		declarations += newPrinter(f).heading(name, make([]string, len(f.Params))) + ";\n"
	}
	for _, t := range unit.Records {
		declarations += "extern " + newPrinter(unit.Init).members(t) + " " + addedRecord(unit, t) + ";\n"
	}
	for _, f := range unit.Helpers {
		declare(f.Name, f)
		define(f.Name, f)
	}
	for _, f := range unit.Wrapped {
		if declare(helperName(f), f.Adapter); f.Keep != "" {
			define(helperName(f), f.Adapter)
		}
	}
	return declarations, definitions
}
