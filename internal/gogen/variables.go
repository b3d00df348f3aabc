package gogen

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// web is a set of SSA values that share one Go variable.
type web struct {
	merged *web
	first  *ir.Value
	name   string
	live   lifetime
	values int
	// variable is set once the name is chosen.
	variable *variable
}

// variable is a Go variable.
type variable struct {
	name, typ string
	// single is set if one statement assigns it, and could declare it.
	single bool
}

func (w *web) root() *web {
	for w.merged != nil {
		w = w.merged
	}
	return w
}

// coalescer takes values out of SSA form. It joins a φ with its operands, and
// the versions of a source variable, wherever their lifetimes allow.
type coalescer struct {
	liveness *liveness
	webs     []*web // by value ID
	// fixed picks the parameters that must keep their value.
	fixed func(*ir.Value) bool
}

func (c *coalescer) webOf(v *ir.Value) *web {
	if c.webs[v.ID] == nil {
		c.webs[v.ID] = &web{first: v, name: v.Name, values: 1}
	}
	return c.webs[v.ID].root()
}

func (c *coalescer) lifetimeOf(w *web) lifetime {
	if w.live == nil {
		w.live = c.liveness.between(c.liveness.defs[w.first.ID], c.liveness.uses[w.first.ID])
	}
	return w.live
}

func (c *coalescer) join(x, y *ir.Value) bool {
	a, b := c.webOf(x), c.webOf(y)
	if b.first.Op == ir.OpParam {
		a, b = b, a
	}
	if a == b || c.fixed(a.first) || b.first.Op == ir.OpParam || x.Kind == ir.Struct || a.name != "" && b.name != "" && a.name != b.name {
		return a == b
	}
	if c.lifetimeOf(a).overlaps(c.lifetimeOf(b)) {
		return false
	}
	a.live, a.name = append(a.live, b.live...).normalized(), cmp.Or(a.name, b.name)
	b.merged, b.live, a.values = a, nil, a.values+b.values
	return true
}

// maxWebsTried bounds the search for a variable that a value can share.
const maxWebsTried = 4

func (p *printer) coalesce(values []*ir.Value) *coalescer {
	c := &coalescer{liveness: p.newLiveness(), webs: make([]*web, p.NumValues())}
	c.fixed = func(v *ir.Value) bool { return v.Op == ir.OpParam && (p.ReturnsTwice || p.inGo[v]) }
	for _, v := range values {
		if v.Op != ir.OpPhi {
			continue
		}
		for _, a := range v.Args {
			// In p = p + 1 the step is folded, and p's versions still belong together.
			p.leaves(a, func(leaf *ir.Value) {
				if leaf == a || leaf.Name == v.Name && leaf.Kind == v.Kind {
					c.join(v, leaf)
				}
			})
		}
	}
	type sourceVariable struct {
		name string
		kind ir.Kind
	}
	versions := map[sourceVariable][]*ir.Value{}
	for _, v := range values {
		key := sourceVariable{v.Name, v.Kind}
		if v.Name != "" && !slices.ContainsFunc(versions[key], func(w *ir.Value) bool { return c.join(w, v) }) &&
			len(versions[key]) < maxWebsTried {
			versions[key] = append(versions[key], v)
		}
	}
	return c
}

// nameEverything names the locals and the values.
func (p *printer) nameEverything() {
	values := slices.Clone(p.Params)
	for v := range p.Values() {
		if !p.folded[v.ID] && p.uses[v.ID] > 0 {
			values = append(values, v)
		}
	}
	c := p.coalesce(values)
	p.variable = make([]*variable, p.NumValues())
	for _, v := range p.Params {
		c.webOf(v).variable = &variable{name: p.fresh(v.Name), typ: p.generator.spell(p.sig.Params[v.Int])}
	}
	for _, o := range p.Locals {
		p.locals[o] = p.fresh(o.Name)
	}
	for _, v := range values {
		w := c.webOf(v)
		switch {
		case w.variable != nil:
		case w.values == 1 && v.Op != ir.OpPhi && p.staysInLoop(v, c.liveness):
			w.variable = &variable{name: p.fresh(w.name), typ: p.spell(p.typeOf(v)), single: true}
		default:
			w.variable = p.newVariable(w.name, p.spell(p.typeOf(v)))
		}
		p.variable[v.ID] = w.variable
	}
	p.relievePressure(c, values)
}

// staysInLoop reports whether the uses of v are printed within the braces that its definition is.
func (p *printer) staysInLoop(v *ir.Value, l *liveness) bool {
	loop := p.loops.Of(v.Block)
	return loop == nil || !slices.ContainsFunc(l.uses[v.ID], func(use point) bool { return !loop.Contains(use.block) })
}

// newVariable declares a variable at the top of the function.
func (p *printer) newVariable(name, typ string) *variable {
	p.declared = append(p.declared, &variable{name: p.fresh(name), typ: typ})
	return p.declared[len(p.declared)-1]
}

// phiCopies renders the assignments along one edge. They take effect at once,
// so a variable is written only when no other copy still reads it.
func (p *printer) phiCopies(from, to *ir.Block) (lines []statement) {
	type move struct {
		to, reads *variable
		value     expr
	}
	var pending []*move
	readers := map[*variable]int{}
	for _, phi := range to.Phis {
		source := phi.Args[to.PredIndex(from)]
		m := &move{to: p.variable[phi.ID], value: p.as(source, p.typeOf(phi))}
		if m.to == nil || m.value.text == m.to.name {
			continue
		}
		if p.leaves(source, func(leaf *ir.Value) { m.reads = p.variable[leaf.ID] }); m.reads == m.to {
			m.reads = nil
		}
		readers[m.reads]++
		pending = append(pending, m)
	}
	for len(pending) > 0 {
		i := slices.IndexFunc(pending, func(m *move) bool { return readers[m.to] == 0 })
		if i < 0 {
			m := pending[slices.IndexFunc(pending, func(m *move) bool { return m.reads != nil })]
			saved := p.newVariable("", m.to.typ)
			lines = append(lines, statement{text: saved.name + " = " + m.value.text})
			readers[m.reads]--
			m.value, m.reads = primary(saved.name), nil
			continue
		}
		m := pending[i]
		lines = append(lines, statement{text: assignment(m.to.name, m.value)})
		readers[m.reads]--
		pending = slices.Delete(pending, i, i+1)
	}
	return lines
}
