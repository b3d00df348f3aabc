package plan

import (
	"go/types"

	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

// dataPlan holds the decisions on variables of static storage.
type dataPlan struct {
	// literals holds the names of the compound literals, which ccgo does not declare.
	literals map[*ir.Object]string
	// moved holds the variables that are pointers in Go; see alignment.go.
	moved map[*ir.Object]bool
	// component numbers the sets of variables that have each other's addresses.
	component map[*ir.Object]int
}

func (p *Program) planData() {
	p.data = dataPlan{literals: map[*ir.Object]string{}, moved: map[*ir.Object]bool{}, component: map[*ir.Object]int{}}
	globals := p.IR.Globals
	index := map[*ir.Object]int32{}
	for i, o := range globals {
		index[o] = int32(i)
		p.data.moved[o] = p.mustMove(o)
		if o.Kind == ir.Global && o.Defined && o.Mark == 0 && o.Owner == nil {
			p.data.literals[o] = p.File.Names.Fresh(helpers.Prefix + "literal")
		}
	}
	pointedTo := func(i int32) (targets []int32) {
		if globals[i].Data == nil {
			return nil
		}
		for _, address := range globals[i].Data.Addresses {
			if address.Target.Kind == ir.Global {
				targets = append(targets, index[address.Target.Canonical()])
			}
		}
		return targets
	}
	for number, members := range graph.Components(len(globals), pointedTo) {
		for _, i := range members {
			p.data.component[globals[i]] = number
		}
	}
}

// IsLiteral reports whether o is a compound literal, which ccgo does not declare.
func (p *Program) IsLiteral(o *ir.Object) bool { return p.data.literals[o] != "" }

// CanStartWith reports whether Go can lay out an address in the initial value of o.
func (p *Program) CanStartWith(o *ir.Object, address ir.Relocation) bool {
	target := address.Target.Canonical()
	return target.Kind == ir.String ||
		target.Kind == ir.Global && target.Defined && !target.Replaceable && p.data.component[target] != p.data.component[o]
}

// DeclaredType returns the Go type that ccgo has for a variable, or nil if that is not known.
func (p *Program) DeclaredType(o *ir.Object) types.Type { return p.File.Variable(p.File.Name(o.Mark)) }
