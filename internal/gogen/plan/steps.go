package plan

// A step is pointer arithmetic, and a chain the steps from a root to an address. Each use of
// an address writes out its constant steps, and all steps from a Go pointer, so both are bounded.

import (
	"cmp"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxConstantSteps is the longest run of them that is not added up.
	maxConstantSteps = 16
	// maxGoSteps is the longest chain from a Go pointer.
	maxGoSteps = 32
)

type chain struct {
	// root is nil for a value that is its own.
	root *ir.Value
	// length counts the steps, and constants those at the end that are by a constant.
	length, constants int32
}

// IsLocal reports whether v is the address of a local.
func IsLocal(v *ir.Value) bool { return v.Op == ir.OpAddr && v.Obj.Kind == ir.Local }

// IsStep reports whether v is pointer arithmetic.
func IsStep(v *ir.Value) bool { return v.Op == ir.OpField || v.Op == ir.OpArray || v.Op == ir.OpIndex }

// IsConstantStep reports whether v adds a constant to a pointer.
func IsConstantStep(v *ir.Value) bool {
	_, ok := v.ConstantStep()
	return ok
}

func (fn *Function) chainOf(v *ir.Value) chain {
	if int(v.ID) >= len(fn.chains) {
		return chain{}
	}
	return fn.chains[v.ID]
}

// Root is ir.Root in constant time.
func (fn *Function) Root(v *ir.Value) *ir.Value { return cmp.Or(fn.chainOf(v).root, v) }

// measureChains needs the blocks in reverse postorder.
func (fn *Function) measureChains() {
	fn.chains = make([]chain, fn.NumValues())
	shortened := false
	for v := range fn.Values() {
		if !IsStep(v) {
			continue
		}
		if IsConstantStep(v) && fn.chainOf(v.Args[0]).constants == maxConstantSteps {
			fn.addUpSteps(v)
			shortened = true
		}
		before := fn.chainOf(v.Args[0])
		c := chain{length: before.length + 1}
		if !v.Strays {
			c.root = fn.Root(v.Args[0])
		}
		if IsConstantStep(v) {
			c.constants = before.constants + 1
		}
		fn.chains[v.ID] = c
	}
	if shortened {
		fn.RemoveDead()
	}
}

// addUpSteps makes one step of v and the constant steps before it.
func (fn *Function) addUpSteps(v *ir.Value) {
	at := ir.Split(v)
	v.Strays = v.Strays || fn.Root(v.Args[0]) != fn.Root(at.Base)
	v.Op = ir.OpIndex
	v.Args = []*ir.Value{at.Base, fn.Const(fn.Target.Word(), at.Offset)}
	v.Int = 1
	v.Type = nil
}

// Apart reports whether two addresses lie in different objects.
func (fn *Function) Apart(x, y *ir.Value) bool {
	a, b := fn.Root(x), fn.Root(y)
	isPrivate := func(root *ir.Value) bool {
		return IsLocal(root) && fn.InGo[root] || root.Op == ir.OpAddr && root.Obj.Kind == ir.String
	}
	return a != b && (isPrivate(a) || isPrivate(b) || IsLocal(a) && IsLocal(b))
}
