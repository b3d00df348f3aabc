package plan

import (
	"cmp"
	"strings"

	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// reserveUndefined keeps our names from those that Go code is to define.
func (p *Program) reserveUndefined() {
	for _, o := range p.IR.Globals {
		if o.InGo != nil {
			p.File.Names.Reserve(o.InGo.Name)
		} else if name, ok := strings.CutPrefix(p.File.Name(o.Mark), stub.Undefined); ok {
			p.File.ReserveUndefined(name)
		} else if !o.Defined && p.File.LibcName(o.Name) == "" {
			p.File.ReserveUndefined(o.Name)
		}
	}
}

// NameOf returns the Go name of a function or a variable of static storage. It may be qualified.
func (p *Program) NameOf(o *ir.Object) string {
	if fn := p.of[o.Body()]; fn != nil {
		return fn.Outermost().GoName
	}
	name := p.nameInFile(o)
	return cmp.Or(string(p.standIn(o, name)), name)
}

// nameInFile is NameOf for what ccgo declares or imports.
func (p *Program) nameInFile(o *ir.Object) string {
	if o.InGo != nil {
		return o.InGo.Name
	}
	name := cmp.Or(p.data.literals[o], p.File.Name(o.Mark))
	if name != "" && !strings.HasPrefix(name, stub.Undefined) {
		return name
	}
	if inLibc := p.File.LibcName(o.Name); inLibc != "" && !o.Replaceable && o.Kind == ir.Function {
		return inLibc
	}
	if o.Defined && !o.Replaceable {
		panic("the stubs do not name " + o.Name)
	}
	return stub.Identifier(stub.Undefined + o.Name)
}

// Redirections returns what the code that ccgo writes must call in place of the names that it has for
// the functions that levcc supplies, and for those of Go files beside the output.
func (p *Program) Redirections() map[string]gotree.Expr {
	redirected := map[string]gotree.Expr{}
	for _, o := range p.IR.Globals {
		if o.InGo == nil && o.StandsFor == "" {
			continue
		}
		name := cmp.Or(o.StandsFor, o.Name)
		redirected[cmp.Or(p.File.LibcName(name), stub.Undefined+name)] = gotree.Name(p.NameOf(o))
	}
	return redirected
}
