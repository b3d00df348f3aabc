package ir

import (
	"fmt"
	"slices"
)

// Verify checks the control-flow graph, the kinds of operands, and that each
// definition dominates its uses.
func (f *Func) Verify() error {
	v := verifier{f: f, dom: f.Dominators(), index: make([]int32, f.values)}
	if len(v.dom.Order) != len(f.Blocks) || len(f.Entry().Preds) != 0 {
		return fmt.Errorf("%s: unreachable block, or an edge into the entry", f)
	}
	for _, b := range f.Blocks {
		for i, x := range slices.Concat(b.Phis, b.Values) {
			v.index[x.ID] = int32(i + 1)
		}
	}
	for _, b := range f.Blocks {
		if problem := v.block(b); problem != "" {
			return fmt.Errorf("%s: %s: %s", f, b, problem)
		}
	}
	return nil
}

type verifier struct {
	f     *Func
	dom   *DomTree
	index []int32 // by value ID: 1 + its position in its block
}

const endOfBlock = 1 << 30

func (v *verifier) block(b *Block) string {
	if want := [...]int{Unreachable: 0, Jump: 1, If: 2, Switch: len(b.Succs), Return: 0}[b.Exit]; len(b.Succs) != want {
		return "wrong number of successors"
	}
	for i, s := range b.Succs {
		if s.PredIndex(b) < 0 || slices.Index(b.Succs, s) != i {
			return "bad edge to " + s.String()
		}
	}
	for _, p := range b.Preds {
		if !slices.Contains(p.Succs, b) {
			return "bad edge from " + p.String()
		}
	}
	for _, phi := range b.Phis {
		if phi.Op != OpPhi || phi.Block != b || len(phi.Args) != len(b.Preds) {
			return "malformed φ " + phi.String()
		}
		for i, a := range phi.Args {
			if a.Kind != phi.Kind || !v.available(a, b.Preds[i], endOfBlock) {
				return "bad operand in " + phi.Statement()
			}
		}
	}
	for _, x := range b.Values {
		if x.Block != b || x.Op < OpAdd || !wellKinded(x) {
			return "malformed " + x.Statement()
		}
		for _, a := range x.Args {
			if !v.available(a, b, v.index[x.ID]) {
				return fmt.Sprintf("%s is not available at %s", a, x.Statement())
			}
		}
	}
	if b.Control != nil && !v.available(b.Control, b, endOfBlock) {
		return "control is not available"
	}
	return ""
}

func (v *verifier) available(a *Value, b *Block, before int32) bool {
	switch {
	case a.Op == OpAddr:
		return v.f.addresses[a.Obj] == a
	case a.Op == OpConst:
		return v.f.constants[constantKey{a.Kind, a.Int}] == a
	case a.Op == OpParam:
		return v.f.Params[a.Int] == a
	case a.Block == nil || a.Block.Func != v.f || v.index[a.ID] == 0 || a.Kind == Void:
		return false
	case a.Block == b:
		return v.index[a.ID] < before
	}
	return v.dom.Dominates(a.Block, b)
}

func wellKinded(v *Value) bool {
	switch {
	case v.Op.IsCompare():
		return v.Kind == I32 && v.Args[0].Kind == v.Args[1].Kind
	case v.Op == OpShl || v.Op == OpShr:
		return v.Kind == v.Args[0].Kind && v.Kind >= I32 && v.Args[1].Kind.IsInt()
	case v.Op.IsBinary():
		return v.Kind == v.Args[0].Kind && v.Kind == v.Args[1].Kind && v.Kind >= I32 && v.Kind <= F64
	case v.Op == OpConvert:
		return v.Kind.IsScalar() && v.Args[0].Kind.IsScalar()
	case v.Op == OpBitcast:
		return v.Kind.IsFloat() != v.Args[0].Kind.IsFloat()
	case v.Op == OpIndex:
		return v.Args[0].Kind == Ptr && v.Args[1].Kind.IsInt()
	case v.Op >= OpField && v.Op <= OpCall:
		return v.Args[0].Kind == Ptr
	}
	return true
}
