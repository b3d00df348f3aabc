package bind

import (
	"errors"

	"github.com/levcc/levcc/internal/cfront/tree"
)

// writeVariable offers a pointer to it.
func (g *generator) writeVariable(symbol *tree.Symbol, d *tree.Declaration) error {
	address := g.translation.variables["X"+symbol.LinkName]
	switch {
	case symbol.Linkage != tree.External:
		return errors.New("it is a static variable, of which each file has its own")
	case symbol.IsThreadLocal:
		return errors.New("it is a thread-local variable")
	case address == "":
		return errUndefined
	}
	name := g.given[symbol.Name]
	pointer := g.pointerTo(elementOf(symbol.Type), symbol.Name+"_value")
	g.printf("%sfunc %s() %s { return %[3]s{_call.Global(%s)} }\n\n",
		comment(name+" returns a pointer to the variable "+symbol.Name+".", g.commentOf(d)), name, pointer, address)
	return nil
}
