package registers

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/gogen/trees"
	"github.com/levcc/levcc/internal/ir"
)

// maxWebsTried bounds the search for a variable that a value can share.
const maxWebsTried = 4

// web is a set of SSA values that share one Go variable.
type web struct {
	// merged leads to the web that this one has become a part of.
	merged *web
	// first is its parameter, if it has one.
	first *ir.Value
	name  string
	size  int
	// live is nil until it is needed.
	live     liveRange
	variable *Variable
}

// coalescer joins a φ with its operands, and the versions of a source variable, unless they interfere.
type coalescer struct {
	*trees.Forest
	liveness *liveness
	webs     []*web // by value ID
}

func (a *Allocation) coalesce(values []*ir.Value) *coalescer {
	c := &coalescer{Forest: a.Forest, liveness: a.newLiveness(), webs: make([]*web, a.NumValues())}
	for _, v := range values {
		if v.Op == ir.OpPhi {
			c.joinOperands(v)
		}
	}
	c.joinVersions(values)
	return c
}

func (c *coalescer) joinOperands(phi *ir.Value) {
	for _, operand := range phi.Args {
		// In p = p + 1 the step is folded, and p's versions still belong together.
		c.EachLeaf(operand, func(leaf *ir.Value) {
			isVersion := leaf == operand || leaf.Name == phi.Name && leaf.Kind == phi.Kind
			if isVersion && c.canJoin(phi, leaf) {
				c.join(phi, leaf)
			}
		})
	}
}

func (c *coalescer) joinVersions(values []*ir.Value) {
	type sourceVariable struct {
		name string
		kind ir.Kind
	}
	versions := map[sourceVariable][]*ir.Value{}
	for _, v := range values {
		if v.Name == "" {
			continue
		}
		key := sourceVariable{v.Name, v.Kind}
		i := slices.IndexFunc(versions[key], func(other *ir.Value) bool { return c.canJoin(other, v) })
		if i >= 0 {
			c.join(versions[key][i], v)
		} else if len(versions[key]) < maxWebsTried {
			versions[key] = append(versions[key], v)
		}
	}
}

func (c *coalescer) webOf(v *ir.Value) *web {
	if c.webs[v.ID] == nil {
		c.webs[v.ID] = &web{first: v, name: v.Name, size: 1}
	}
	w := c.webs[v.ID]
	for w.merged != nil {
		w = w.merged
	}
	return w
}

func (c *coalescer) rangeOf(w *web) liveRange {
	if w.live == nil {
		w.live = c.liveness.between(c.liveness.defs[w.first.ID], c.liveness.uses[w.first.ID])
	}
	return w.live
}

func (w *web) hasParam() bool { return w.first.Op == ir.OpParam }

// isFixed reports whether w is a parameter that must keep its value.
func (c *coalescer) isFixed(w *web) bool { return w.hasParam() && (c.ReturnsTwice || c.InGo[w.first]) }

func (c *coalescer) canJoin(x, y *ir.Value) bool {
	a, b := c.webOf(x), c.webOf(y)
	switch {
	case a == b:
		return true
	case x.Kind == ir.Struct || c.isFixed(a) || c.isFixed(b) || a.hasParam() && b.hasParam():
		return false
	case a.name != "" && b.name != "" && a.name != b.name:
		return false
	}
	return !c.rangeOf(a).interferes(c.rangeOf(b))
}

// join makes the smaller web a part of the larger, which keeps the ways to the root short.
func (c *coalescer) join(x, y *ir.Value) {
	root, part := c.webOf(x), c.webOf(y)
	if root == part {
		return
	}
	if root.size < part.size {
		root, part = part, root
	}
	root.live = c.rangeOf(root).union(c.rangeOf(part))
	if part.hasParam() {
		root.first = part.first
	}
	root.name = cmp.Or(root.name, part.name)
	root.size += part.size
	*part = web{merged: root}
}
