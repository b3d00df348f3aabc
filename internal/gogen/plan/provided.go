package plan

// A Go file beside the output may define a C function. Its signature must be the one that ccgo
// would give the C declaration, since calls through pointers take that on trust.

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// checkProvided finds the signatures of those functions, and reports the first that is wrong.
func (p *Program) checkProvided() error {
	p.provided = map[*ir.Object]*stub.Signature{}
	for _, o := range p.IR.Globals {
		if o.InGo == nil {
			continue
		}
		function := p.File.Neighbor(o.InGo.Name)
		sig := p.passedSignature(o.InGo.Declared)
		if o.InGo.Declared.Unprototyped && function.TakesTLS() {
			sig.Params = p.numbersIn(function.Params[1:])
		}
		var results []types.Type
		if sig.Result != nil {
			results = append(results, sig.Result)
		}
		if !function.TakesTLS() || !slices.EqualFunc(function.Params[1:], sig.Params, p.spells) || !slices.EqualFunc(function.Results, results, p.spells) {
			return fmt.Errorf("%s: %s does not match the declaration of %s at %s, which needs %s", function.Position, o.InGo.Name, o.Name, o.Pos.FileLine(), describe(sig))
		}
		sig.NamesVarargs = o.InGo.Declared.Variadic
		p.provided[o] = sig
	}
	return nil
}

// numbersIn returns those of the types that a call without a prototype can pass.
func (p *Program) numbersIn(spelled []string) (numbers []types.Type) {
	for _, name := range spelled {
		if t, ok := types.Unalias(p.File.NeighborType(name)).(*types.Basic); ok && t.Info()&types.IsNumeric != 0 && t.Kind() != types.Int && t.Kind() != types.Uint {
			numbers = append(numbers, t)
		}
	}
	return numbers
}

// spells reports whether a Go file means t. A struct of another package is left for Go to judge.
func (p *Program) spells(spelled string, t types.Type) bool {
	if meant := p.File.NeighborType(spelled); meant != nil {
		return types.Identical(meant, t)
	}
	_, isStruct := t.Underlying().(*types.Struct)
	return isStruct && strings.Contains(spelled, ".")
}

func describe(sig *stub.Signature) string {
	params := []string{"*libc.TLS"}
	for _, t := range sig.Params {
		params = append(params, types.TypeString(t, unqualified))
	}
	text := "func(" + strings.Join(params, ", ") + ")"
	if sig.Result != nil {
		text += " " + types.TypeString(sig.Result, unqualified)
	}
	return text
}

func unqualified(*types.Package) string { return "" }
