package gogen

import (
	"cmp"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// reserveUndefined keeps our names from those that Go code is to define.
func (g *generator) reserveUndefined() {
	for _, o := range g.program.Globals {
		if name, ok := strings.CutPrefix(g.file.Name(o.Mark), stub.Undefined); ok {
			g.file.Names.Reserve(g.UndefinedPrefix + name)
		} else if !o.Defined && g.file.LibcName(o.Name) == "" {
			g.file.Names.Reserve(g.UndefinedPrefix + o.Name)
		}
	}
}

// nameOf returns the Go for a function or a variable of static storage.
func (g *generator) nameOf(o *ir.Object) string {
	if fn := g.of[o.Body()]; fn != nil {
		return fn.entry().name
	}
	name := g.nameInFile(o)
	return cmp.Or(g.standIn(o, name), name)
}

// nameInFile is nameOf for what ccgo declares or imports.
func (g *generator) nameInFile(o *ir.Object) string {
	name := cmp.Or(g.data.own[o], g.file.Name(o.Mark))
	if g.isMoved(o.Canonical()) {
		return "(*" + name + ")"
	}
	if name != "" && !strings.HasPrefix(name, stub.Undefined) {
		return name
	}
	if inLibc := g.file.LibcName(o.Name); inLibc != "" && !o.Replaceable && o.Kind == ir.Function {
		return inLibc
	}
	if o.Defined && !o.Replaceable {
		panic("the stubs do not name " + o.Name)
	}
	return stub.Identifier(stub.Undefined + o.Name)
}

// fresh returns an unused identifier for the function that is name or resembles it.
func (p *printer) fresh(name string) string {
	if name == "" {
		return p.scope.Numbered("t")
	}
	return p.scope.Fresh(name)
}

// machinery names the variables that a function has and its C has not.
type machinery struct {
	// tls is the thread, bp the frame and va the list of variable arguments.
	tls, bp, va string
	// mark says which frames existed on entry.
	mark string
	// armed lists the buffers that setjmp has filled, and frames says which frames existed then.
	armed, frames string
}

// nameMachinery comes before the source's locals are named, so those give way.
func (p *printer) nameMachinery() {
	p.own.tls = p.fresh("tls")
	if len(p.frame.starts) > 0 {
		p.own.bp = p.fresh("bp")
	}
	if len(p.sig.Params) > len(p.Params) {
		p.own.va = p.fresh("va")
	}
	if p.frame.hasArrays {
		p.own.mark = p.fresh("mark")
	}
	if p.ReturnsTwice {
		p.own.armed = p.fresh("armed")
		p.own.frames = p.fresh("frames")
	}
}
