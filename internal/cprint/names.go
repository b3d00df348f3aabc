package cprint

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/levcc/levcc/internal/ir"
)

// web is a set of SSA values that share one C variable.
type web struct {
	merged *web
	first  *ir.Value
	name   string
	live   lifetime
	// variable is the printed name, once chosen.
	variable string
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
}

func (c *coalescer) webOf(v *ir.Value) *web {
	if c.webs[v.ID] == nil {
		c.webs[v.ID] = &web{first: v, name: v.Name}
	}
	return c.webs[v.ID].root()
}

func (c *coalescer) join(x, y *ir.Value) bool {
	a, b := c.webOf(x), c.webOf(y)
	if b.first.Op == ir.OpParam {
		a, b = b, a
	}
	// A parameter keeps its declared type, which may convert what it is given.
	converts := a.first.Op == ir.OpParam && (a.first.Type.IsBool || a.first.Type.IsVolatile)
	if a == b || converts || b.first.Op == ir.OpParam || x.Kind == ir.Struct || a.name != "" && b.name != "" && a.name != b.name {
		return a == b
	}
	for _, w := range []*web{a, b} {
		if w.live == nil {
			w.live = c.liveness.of(w.first)
		}
	}
	if a.live.overlaps(b.live) {
		return false
	}
	a.live, a.name = append(a.live, b.live...).normalized(), cmp.Or(a.name, b.name)
	b.merged, b.live = a, nil
	return true
}

// maxWebsTried bounds the search for a variable that a value can share.
const maxWebsTried = 4

func (p *printer) coalesce(values []*ir.Value) *coalescer {
	c := &coalescer{liveness: p.newLiveness(), webs: make([]*web, p.f.NumValues())}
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
		// A flat access would put on the frame any local that shares its variable.
		local bool
	}
	versions := map[sourceVariable][]*ir.Value{}
	for _, v := range values {
		key := sourceVariable{v.Name, v.Kind, p.mayBeLocal(v)}
		if v.Name != "" && !slices.ContainsFunc(versions[key], func(w *ir.Value) bool { return c.join(w, v) }) &&
			len(versions[key]) < maxWebsTried {
			versions[key] = append(versions[key], v)
		}
	}
	return c
}

// nameEverything names objects and values, and returns the parameters' names.
func (p *printer) nameEverything() []string {
	values := slices.Clone(p.f.Params)
	reserve := func(v *ir.Value) {
		if v != nil && v.Op == ir.OpAddr && v.Obj.Owner == nil {
			p.taken[v.Obj.Name] = true
		}
	}
	for v := range p.f.Values() {
		for _, a := range v.Args {
			reserve(a)
		}
		if !p.folded[v.ID] && p.uses[v.ID] > 0 || v.Op == ir.OpVaStart || v.Op == ir.OpVLA || v.Op == ir.OpLoad && v.Volatile {
			values = append(values, v)
		}
	}
	for _, b := range p.f.Blocks {
		reserve(b.Control)
	}
	for _, o := range p.f.Statics {
		if o.Init != nil {
			o.Init(func(mentioned *ir.Object) string {
				p.taken[mentioned.Name] = p.taken[mentioned.Name] || mentioned.Owner == nil
				return ""
			})
		}
	}

	c := p.coalesce(values)
	p.variable = make([]string, p.f.NumValues())
	params := make([]string, len(p.f.Params))
	for i, v := range p.f.Params {
		params[i] = p.fresh(v.Name)
		c.webOf(v).variable = params[i]
	}
	for _, o := range slices.Concat(p.f.Statics, p.f.Locals) {
		p.objects[o] = p.fresh(o.Name)
	}
	for _, v := range values {
		w := c.webOf(v)
		if w.variable == "" {
			w.variable = p.newVariable(w.name, v)
		}
		p.variable[v.ID] = w.variable
	}
	return params
}

// newVariable declares a variable that can hold v.
func (p *printer) newVariable(name string, v *ir.Value) string {
	name = p.fresh(name)
	p.variables = append(p.variables, p.declare(p.typeOfValue(v), name)+";")
	return name
}

// fresh returns an unused identifier that is name or resembles it.
func (p *printer) fresh(name string) string {
	stem := name + "_"
	if name == "" {
		stem = "t"
	}
	for {
		other, atFileScope := p.f.Unit.Scope[name]
		if name != "" && !p.taken[name] && (!atFileScope || other != nil && !p.f.Unit.Tags[name]) {
			p.taken[name] = true
			return name
		}
		p.suffix[stem]++
		name = stem + strconv.Itoa(p.suffix[stem])
	}
}

// visible reports whether the file scope declares o where the function stands.
func (p *printer) visible(o *ir.Object) bool {
	return p.f.Unit.Scope[o.Name] == o && p.f.Unit.Order[o.Name] <= p.f.Horizon
}

// objectName returns the identifier of o, declaring it if need be.
func (p *printer) objectName(o *ir.Object) string {
	if name, ok := p.objects[o]; ok {
		return name
	}
	if o.Owner != nil {
		panic(unprintable("refers to a local of another function"))
	}
	if o.Kind != ir.String && !p.visible(o) && !p.declared[o.Name] {
		p.declared[o.Name] = true
		if o.Kind == ir.Function {
			p.preamble = append(p.preamble, "extern int "+o.Name+"();")
		} else {
			p.preamble = append(p.preamble, "extern char "+o.Name+"[];")
		}
	}
	return o.Name
}
