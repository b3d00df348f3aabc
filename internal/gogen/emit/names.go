package emit

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/registers"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// maxDeclared bounds the names on one line.
const maxDeclared = 16

// names holds those of one function, and what declares them.
type names struct {
	scope, labelScope *stub.Scope
	variables         map[*registers.Variable]gotree.Name
	// locals names each local, or its offset in the frame.
	locals map[*ir.Object]gotree.Name
	labels map[*ir.Block]gotree.Label
	// aliases names struct types by their spelling.
	aliases           map[string]gotree.Name
	aliasDeclarations []gotree.Stmt
	constants         constantTable
	// declared lists the variables at the top of the function.
	declared   []typedName
	isDeclared map[gotree.Name]bool

	// These variables are not the C's, and have names only if they are needed.
	thread, frameBase, varargs, result gotree.Name
	// mark says which frames existed on entry, and turns counts those of the loops that poll.
	mark, turns gotree.Name
	// armed lists the buffers that setjmp has filled, and framesAtSetjmp says which frames existed then.
	armed, framesAtSetjmp gotree.Name
}

type typedName struct {
	name gotree.Name
	typ  types.Type
}

// fresh returns an unused identifier that is name or resembles it.
func (f *function) fresh(name string) gotree.Name {
	if name == "" {
		return gotree.Name(f.scope.Numbered("t"))
	}
	return gotree.Name(f.scope.Fresh(name))
}

func (f *function) nameEverything() {
	f.names = names{
		scope: f.host.Names.NewScope(), labelScope: stub.NewLabels(), variables: map[*registers.Variable]gotree.Name{},
		locals: map[*ir.Object]gotree.Name{}, labels: map[*ir.Block]gotree.Label{}, aliases: map[string]gotree.Name{},
		isDeclared: map[gotree.Name]bool{}, constants: constantTable{names: map[constantKey]gotree.Name{}, values: map[gotree.Name]gotree.Expr{}},
	}
	f.nameMachinery()
	for _, v := range f.Variables[:len(f.Params)] {
		f.variables[v] = f.fresh(v.Name)
	}
	for _, o := range f.Locals {
		f.locals[o] = f.fresh(o.Name)
	}
	for _, v := range f.Variables[len(f.Params):] {
		f.nameVariable(v, v.Name)
	}
	for _, save := range f.Slots {
		f.nameVariable(save.Slot, "saved_"+string(f.variables[save.Variable]))
	}
}

// nameMachinery comes before the source's locals are named, so those give way.
func (f *function) nameMachinery() {
	f.thread = f.fresh("tls")
	f.variables[f.Thread] = f.thread
	if len(f.Frame.Starts) > 0 {
		f.frameBase = f.fresh("bp")
		f.variables[f.FrameBase] = f.frameBase
	}
	if len(f.Frame.Starts) > 0 && !f.AlwaysHasFrame() {
		f.declare(f.frameBase, gotypes.Basic(ir.Ptr))
	}
	if len(f.GoSig.Params) > len(f.Params) {
		f.varargs = f.fresh("va")
	}
	if f.Frame.HasArrays {
		f.mark = f.fresh("mark")
	}
	if f.ReturnsTwice {
		f.armed = f.fresh("armed")
		f.framesAtSetjmp = f.fresh("frames")
	}
}

func (f *function) nameVariable(v *registers.Variable, wanted string) {
	f.variables[v] = f.fresh(wanted)
	if !v.IsSingle {
		f.declare(f.variables[v], f.typeOf(v.Value))
	}
}

func (f *function) declare(name gotree.Name, t types.Type) {
	f.declared = append(f.declared, typedName{name, t})
	f.isDeclared[name] = true
}

// variable returns the one that holds v.
func (f *function) variable(v *ir.Value) gotree.Name {
	name := f.variables[f.VariableOf(v)]
	if name == "" {
		panic("no variable holds a value of " + v.Op.String())
	}
	return name
}

// resultVariable names the result of a function that has one.
func (f *function) resultVariable() gotree.Name {
	if f.result == "" {
		f.result = f.fresh("r")
	}
	return f.result
}

func (f *function) label(b *ir.Block) gotree.Label {
	switch {
	case f.labels[b].Name != "":
	case b.Label == "":
		f.labels[b] = gotree.Label{Name: f.labelScope.Numbered("L")}
	default:
		f.labels[b] = gotree.Label{Name: f.labelScope.Fresh(b.Label)}
	}
	return f.labels[b]
}

func (f *function) variableDeclarations() []gotree.Stmt { return f.groupedByType(f.declared) }

func (f *function) groupedByType(variables []typedName) (out []gotree.Stmt) {
	var order []types.Type
	groups := map[string][]gotree.Name{}
	for _, v := range variables {
		key := spelling(v.typ)
		if groups[key] == nil {
			order = append(order, v.typ)
		}
		groups[key] = append(groups[key], v.name)
	}
	for _, t := range order {
		for line := range slices.Chunk(groups[spelling(t)], maxDeclared) {
			out = append(out, gotree.Declaration{Keyword: token.VAR, Names: line, Type: f.localType(t)})
		}
	}
	return out
}

// localDeclarations declares the offsets of the locals in the frame, and the others as variables.
func (f *function) localDeclarations() (out []gotree.Stmt) {
	var inFrame []*ir.Object
	var inGo []typedName
	for _, o := range f.Locals {
		if f.InGo[f.Addr(o)] {
			inGo = append(inGo, typedName{f.locals[o], f.types.Of(o.Type)})
		} else {
			inFrame = append(inFrame, o)
		}
	}
	for line := range slices.Chunk(inFrame, maxDeclared) {
		offsets := gotree.Declaration{Keyword: token.CONST}
		for _, o := range line {
			offsets.Names = append(offsets.Names, f.locals[o])
			offsets.Values = append(offsets.Values, gotree.Int(f.Frame.Offsets[o]))
		}
		out = append(out, offsets)
	}
	return append(out, f.groupedByType(inGo)...)
}

// addressesTaken keeps some variables out of registers. It also serves the locals that are
// only written, which Go would reject.
func (f *function) addressesTaken(reads map[gotree.Name]int) []gotree.Stmt {
	var addresses []gotree.Expr
	for _, v := range f.InMemory {
		addresses = append(addresses, gotree.AddressOf(f.variables[v]))
	}
	for _, o := range f.Locals {
		if f.InGo[f.Addr(o)] && reads[f.locals[o]] == 0 {
			addresses = append(addresses, gotree.AddressOf(f.locals[o]))
		}
	}
	if len(addresses) == 0 {
		return nil
	}
	return []gotree.Stmt{gotree.Do(f.helpers.Call("in_memory", addresses...))}
}
