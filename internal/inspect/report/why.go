package report

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Tracer finds chains of assignments behind points-to facts. It searches the
// constraints backwards, through pointers that have the target in the result.
type Tracer struct {
	*pta.Result
	inflows map[pta.Node][]inflow
	stores  []*pta.Stmt
}

// inflow is one way for a node to get a target.
type inflow struct {
	from pta.Node
	stmt *pta.Stmt
	at   ir.Pos
	text string
	// isEntry marks one between a function and unknown code that calls it.
	isEntry bool
}

// NewTracer indexes the constraints of a result.
func NewTracer(r *pta.Result) *Tracer {
	t := &Tracer{Result: r, inflows: map[pta.Node][]inflow{}}
	for _, p := range r.Procs {
		for i := range p.Stmts {
			switch s := &p.Stmts[i]; s.Op {
			case pta.Store:
				t.stores = append(t.stores, s)
			case pta.Invoke:
				t.addCall(s.Call)
			default:
				t.inflows[s.Dst] = append(t.inflows[s.Dst], t.assignment(s))
			}
		}
		if r.Graph().Entered[p.ID] {
			p.BindOutside(func(to, from pta.Node) {
				t.inflows[to] = append(t.inflows[to], inflow{from: from, at: p.Func.Pos, text: "unknown code may call " + p.Func.Name, isEntry: true})
			})
		}
	}
	return t
}

func (t *Tracer) flow(at ir.Pos, text string) func(to, from pta.Node) {
	return func(to, from pta.Node) { t.inflows[to] = append(t.inflows[to], inflow{from: from, at: at, text: text}) }
}

func (t *Tracer) addCall(c *pta.Call) {
	for _, callee := range t.Graph().Callees[c.ID] {
		c.BindArguments(callee, t.flow(c.At.Pos, "passed to "+callee.Func.Name))
		c.BindResult(callee, t.flow(c.At.Pos, "returned by "+callee.Func.Name))
	}
	if t.Graph().Unknown[c.ID] {
		c.BindResult(nil, t.flow(c.At.Pos, "returned by unknown code"))
	}
}

func (t *Tracer) assignment(s *pta.Stmt) inflow {
	in := inflow{from: s.Src, stmt: s}
	if s.At != nil {
		in.at = s.At.Pos
	}
	switch {
	case s.Op == pta.Addr && s.At != nil:
		in.text = "allocated"
	case s.Op == pta.Addr:
		if o := t.Objects[t.ObjectOf(s.Loc)]; o.Source != nil {
			in.at, in.text = o.Source.Pos, "the address of "+o.Source.Name
		}
	case s.At == nil:
	case s.Op == pta.Load:
		in.text = "loaded from " + place(s.At, len(s.At.Args)-1)
	case s.Src == pta.Source:
		in.text = "made from a number, or by the C library"
	case s.At.Name != "":
		in.text = "assigned to " + s.At.Name
	}
	return in
}

func place(op *ir.Value, operand int) string {
	switch {
	case op.Op == ir.OpCall:
		return "memory by " + op.Args[0].String()
	case op.Op < ir.OpLoad:
		// A pass has removed it since the analysis.
		return "memory"
	}
	return ir.Describe(op.Args[operand])
}

// Why returns the shortest chain that gives the pointer v of f a target in the
// object of l, or makes it Unknown if l is nil.
func (t *Tracer) Why(f *ir.Func, v *ir.Value, l *pta.Loc) []string {
	s := search{Tracer: t, target: l, has: map[*pta.Set]bool{}, seen: map[pta.Node]bool{}, read: map[readKey]bool{}}
	for _, p := range t.ProcsOf(f) {
		if n, ok := p.NodeOf(v); ok {
			s.reach(n, nil)
		}
	}
	for ; len(s.queue) > 0; s.queue = s.queue[1:] {
		if chain, done := s.expand(s.queue[0].node, s.queue[0].chain); done {
			return slices.Compact(chain)
		}
	}
	return nil
}

type search struct {
	*Tracer
	target *pta.Loc
	has    map[*pta.Set]bool
	seen   map[pta.Node]bool
	read   map[readKey]bool
	queue  []lead
}

type readKey struct {
	pointer *pta.Set
	size    int64
}

type lead struct {
	node  pta.Node
	chain []string
}

func extended(chain []string, at ir.Pos, text string) []string {
	if text == "" || at.File() == "" {
		return chain
	}
	return append(slices.Clip(chain), fmt.Sprintf("%s: %s", at.FileLine(), text))
}

func (s *search) reach(n pta.Node, chain []string) {
	set := s.Sets[n]
	if _, ok := s.has[set]; !ok {
		s.has[set] = set.Unknown() && (s.target == nil || s.Escaped[s.ObjectOf(*s.target)]) ||
			s.target != nil && s.Filter(set, func(l pta.Loc) bool { return s.ObjectOf(l) == s.ObjectOf(*s.target) }).Len() > 0
	}
	if s.has[set] && !s.seen[n] {
		s.seen[n], s.queue = true, append(s.queue, lead{n, chain})
	}
}

func (s *search) expand(n pta.Node, chain []string) ([]string, bool) {
	for _, in := range s.inflows[n] {
		longer := extended(chain, in.at, in.text)
		switch {
		case in.stmt != nil && in.stmt.Op == pta.Addr:
			if s.target != nil && s.ObjectOf(in.stmt.Loc) == s.ObjectOf(*s.target) {
				return longer, true
			}
		case in.stmt == nil || in.stmt.Op != pta.Load:
			s.reach(in.from, longer)
		case s.target == nil && s.MayEscape(s.Sets[in.from]):
			return extended(chain, in.at, in.text+", which has escaped"), true
		default:
			s.reachStores(readKey{s.Sets[in.from], in.stmt.Size}, longer)
		}
	}
	return chain, n == pta.Source && s.target == nil
}

func (s *search) reachStores(key readKey, chain []string) {
	if s.read[key] {
		return
	}
	s.read[key] = true
	for _, store := range s.stores {
		if !s.seen[store.Src] && s.Effects().Overlap(key.pointer, key.size, s.Sets[store.Dst], store.Size) {
			what := "stored in "
			if store.Src == pta.Source {
				what = "a number is stored in "
			}
			s.reach(store.Src, extended(chain, store.At.Pos, what+place(store.At, 0)))
		}
	}
}
