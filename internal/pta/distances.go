package pta

// A number can lead from one object into another: p += fresh - old. The constraints
// say that an index stays in its object, and this file checks that against a result.
//
// An index may leave its object only if it is computed from the distance between two
// pointers, one of which points into that object. Where the result lacks the other's
// targets, constraints are added and the caller solves again. A result that needs none
// is sound, since it holds up to the first such move in a run, and so covers that move.

import (
	"slices"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

// distance is the differences between pointers with the same two sets of targets.
type distance struct {
	ends     [2]*Set
	operands []operandOf
	escapes  bool
}

// operandOf is the node for an end of a difference, or for the addresses in a hash.
type operandOf struct {
	at   *ir.Value
	proc *Proc
	node Node
}

// addresses is the distance that stands for pointers converted to numbers. Their targets have
// escaped, unless the number is a hash, which then has a distance of its own too.
const addresses Loc = 0

// maxAmendments bounds how often pointers are given the targets that they lack, since
// each time the program is solved again. After that those targets escape.
const maxAmendments = 4

type distanceCheck struct {
	*Result
	flow      *numberFlow
	distances []*distance
	verdicts  map[moveKey]verdict
	objectsOf map[*Set]*Set
	escaping  []operandOf
	added     amendments
	amended   bool
}

type moveKey struct{ from, to, carried *Set }

// verdict lists the distances that may move a pointer, and those of them that may
// move it to an object which the result does not give it.
type verdict struct{ moving, missed []Loc }

// FollowDistances adds the constraints that r lacks for pointers which move between
// objects. If it reports true, r is void and the program must be solved again.
func (r *Result) FollowDistances() bool {
	if r.followHeaders() {
		return true
	}
	c := &distanceCheck{Result: r, flow: newNumberFlow(r), verdicts: map[moveKey]verdict{}, objectsOf: map[*Set]*Set{}, added: amendments{}}
	c.findDistances()
	for _, p := range r.Procs {
		for i := range p.Stmts {
			switch s := &p.Stmts[i]; {
			case s.At == nil:
			case s.At.Op == ir.OpIndex && s.Op == Shift && s.Step.Kind != Inside && !isShort(s.At.Args[1]):
				c.checkIndex(p, s)
			case s.At.Op == ir.OpConvert && s.Op == Shift:
				c.checkRounding(p, s)
			case s.At.Op == ir.OpConvert && s.Src == Source:
				for _, id := range c.judge(moveKey{r.Sets[Source], r.Sets[Source], c.flow.carried(p, s.At.Args[0])}).missed {
					c.escape(id)
				}
			}
		}
	}
	for _, o := range c.escaping {
		if o.node != Null {
			c.added.atEnd(o.proc, Stmt{Op: Copy, Dst: Sink, Src: o.node, At: o.at, Block: o.at.Block})
		}
	}
	r.amend(c.added)
	if c.amended {
		r.rounds++
	}
	return c.amended || r.followHandles()
}

// amendments lists new constraints by their place.
type amendments map[place][]Stmt

// place is behind a statement of a procedure or, if that is nil, behind them all.
type place struct {
	proc   *Proc
	behind *Stmt
}

func (all amendments) behind(p *Proc, s *Stmt, added Stmt) {
	all[place{p, s}] = append(all[place{p, s}], added)
}

func (all amendments) atEnd(p *Proc, added Stmt) { all.behind(p, nil, added) }

// amend inserts the constraints. It makes new lists, since a solver may hold on to the statements that it has.
func (p *Program) amend(all amendments) {
	amended := map[*Proc]bool{}
	for at := range all {
		amended[at.proc] = true
	}
	for _, proc := range p.Procs {
		if !amended[proc] {
			continue
		}
		var stmts []Stmt
		insert := func(added []Stmt) {
			stmts = append(stmts, added...)
			p.Amendments = append(p.Amendments, added...)
		}
		for i := range proc.Stmts {
			stmts = append(stmts, proc.Stmts[i])
			insert(all[place{proc, &proc.Stmts[i]}])
		}
		insert(all[place{proc, nil}])
		proc.Stmts = stmts
	}
}

// MayBeAmended reports whether FollowDistances may give the result of s other targets.
func (s *Stmt) MayBeAmended() bool {
	return s.Op == Shift && (s.mayReachHeader() || s.At.Op == ir.OpIndex && !isShort(s.At.Args[1]))
}

// PossibleStrays returns the indexes that FollowDistances could add to Program.Strays.
func PossibleStrays(program *ir.Program) []*ir.Value {
	var indexes []*ir.Value
	for _, f := range program.Funcs {
		for v := range f.Values() {
			if v.Op == ir.OpIndex && !v.InBounds && !isShort(v.Args[1]) {
				indexes = append(indexes, v)
			}
		}
	}
	return indexes
}

func (c *distanceCheck) findDistances() {
	c.distances = []*distance{addresses: {ends: [2]*Set{c.Sets[Source], c.Sets[Source]}}}
	ids := map[[2]*Set]Loc{}
	add := func(at *ir.Value, p *Proc, nodes [2]Node, ends [2]*Set) {
		id, known := ids[ends]
		if !known {
			id = Loc(len(c.distances))
			ids[ends] = id
			c.distances = append(c.distances, &distance{ends: ends})
		}
		c.distances[id].operands = append(c.distances[id].operands, operandOf{at, p, nodes[0]}, operandOf{at, p, nodes[1]})
		c.flow.start(c.flow.valueNode(p, at), id)
	}
	for _, p := range c.Procs {
		// A hash may be the distance between any two of its addresses, or of those that have escaped.
		for _, hash := range p.hashes {
			if end := c.WithUnknown(c.objects(c.Sets[hash.node]), true); !c.hasObjects(c.Sets[Source], c.WithUnknown(end, false)) {
				add(hash.at, p, [2]Node{hash.node, hash.node}, [2]*Set{end, end})
			}
		}
		origins := &originFinder{Program: c.Program, f: p.Func}
		for v := range p.Func.Values() {
			if v.Op != ir.OpPtrDiff || origins.same(v.Args[0], v.Args[1]) {
				continue
			}
			if nodes, ok := c.endsOf(p, v); ok {
				add(v, p, nodes, [2]*Set{c.objects(c.Sets[nodes[0]]), c.objects(c.Sets[nodes[1]])})
			}
		}
	}
}

// endsOf returns the operands of the difference v, and whether they may point into two objects.
func (c *distanceCheck) endsOf(p *Proc, v *ir.Value) (nodes [2]Node, ok bool) {
	nodes[0], _ = p.NodeOf(v.Args[0])
	nodes[1], _ = p.NodeOf(v.Args[1])
	a, b := c.objects(c.Sets[nodes[0]]), c.objects(c.Sets[nodes[1]])
	only, single := a.Only()
	return nodes, !single || a != b || !c.Unique(c.ObjectOf(only))
}

// originFinder finds the one pointer that another is computed from on all paths.
type originFinder struct {
	*Program
	f *ir.Func
	// values and origins are by ID. An origin is nil where there are several.
	values, origins []*ir.Value
	search          *graph.Search[int32]
}

func (o *originFinder) same(x, y *ir.Value) bool {
	origin := o.of(x)
	return origin != nil && origin == o.of(y)
}

func (o *originFinder) of(v *ir.Value) *ir.Value {
	if o.search == nil {
		o.values = make([]*ir.Value, o.f.NumValues())
		o.origins = make([]*ir.Value, o.f.NumValues())
		o.search = graph.NewSearch(o.f.NumValues(), o.sources)
	}
	root := o.id(v)
	for component := range o.search.From(root) {
		origin := o.commonOrigin(component)
		for _, id := range component {
			o.origins[id] = origin
		}
	}
	return o.origins[root]
}

func (o *originFinder) id(v *ir.Value) int32 {
	v = v.Resolved()
	o.values[v.ID] = v
	return v.ID
}

// sources returns the pointers that one is made of without leaving their objects.
func (o *originFinder) sources(id int32) []int32 {
	var ids []int32
	switch v := o.values[id]; {
	case v.Op == ir.OpPhi:
		for _, arg := range v.Args {
			ids = append(ids, o.id(arg))
		}
	case v.Op == ir.OpField || v.Op == ir.OpArray || v.Op == ir.OpIndex && !v.Strays && !o.Strays[v]:
		ids = append(ids, o.id(v.Args[0]))
	}
	return ids
}

// commonOrigin returns the origin of pointers that are computed from each other.
func (o *originFinder) commonOrigin(component []int32) *ir.Value {
	inside := map[int32]bool{}
	for _, id := range component {
		inside[id] = true
	}
	var origins []*ir.Value
	for _, id := range component {
		sources := o.sources(id)
		if len(sources) == 0 {
			return o.values[id]
		}
		for _, source := range sources {
			if !inside[source] {
				origins = append(origins, o.origins[source])
			}
		}
	}
	origins = slices.Compact(origins)
	if len(origins) != 1 {
		return nil
	}
	return origins[0]
}

// isShort reports whether the number v is a constant or has at most 16 bits, give or
// take constants.
func isShort(v *ir.Value) bool {
	switch {
	case v.Op == ir.OpConst || v.Op.IsCompare() || v.Kind.IsInt() && v.Kind.Bits() <= 16:
		return true
	case v.Op == ir.OpAnd || v.Op == ir.OpRem:
		return hasSmallMask(v)
	case v.Op == ir.OpShr && v.Args[1].Op == ir.OpConst:
		return v.Kind.Bits()-v.Args[1].Int <= 16 || isShort(v.Args[0])
	case v.Op == ir.OpAdd || v.Op == ir.OpSub:
		return v.Args[1].Op == ir.OpConst && isShort(v.Args[0])
	}
	return (v.Op == ir.OpConvert || v.Op == ir.OpNeg) && isShort(v.Args[0])
}

// objects returns the set with one location for each object that it has.
func (c *distanceCheck) objects(set *Set) *Set {
	whole, ok := c.objectsOf[set]
	if !ok {
		whole = c.MoveAll(set, Whole())
		c.objectsOf[set] = whole
	}
	return whole
}

// sharesObject counts null as an object, which an empty set stands for.
func (c *distanceCheck) sharesObject(a, b *Set) bool {
	return a == nil && (b == nil || b.Unknown()) || a.Unknown() && c.MayEscape(b) || b.Unknown() && c.MayEscape(a) || c.Minus(a, b) != a
}

func (c *distanceCheck) hasObjects(wide, narrow *Set) bool {
	rest := c.Minus(narrow, wide)
	for l := range rest.All() {
		if !wide.Unknown() || !c.Escaped[c.ObjectOf(l)] {
			return false
		}
	}
	return !rest.Unknown()
}

func (c *distanceCheck) judge(key moveKey) verdict {
	v, ok := c.verdicts[key]
	if ok {
		return v
	}
	for id := range key.carried.All() {
		ends := c.distances[id].ends
		forward, back := c.sharesObject(key.from, ends[1]), c.sharesObject(key.from, ends[0])
		if forward || back {
			v.moving = append(v.moving, id)
		}
		if forward && !c.hasObjects(key.to, ends[0]) || back && !c.hasObjects(key.to, ends[1]) {
			v.missed = append(v.missed, id)
		}
	}
	c.verdicts[key] = v
	return v
}

func (c *distanceCheck) checkIndex(p *Proc, s *Stmt) {
	if s.Src != c.nodeOf(p, s.At.Args[0]) {
		return
	}
	strays := c.followMove(p, s, s.At.Args[1])
	if strays {
		c.noteStray(p.Func, s.At)
	}
}

func (c *distanceCheck) checkRounding(p *Proc, s *Stmt) {
	r := c.roundings[s.At]
	for _, other := range r.others {
		if s.Src == c.nodeOf(p, r.pointer) && !isShort(other) {
			c.followMove(p, s, other)
		}
	}
}

// followMove gives the shift s the targets that a number may move its pointer to. It reports whether that may leave its object.
func (c *distanceCheck) followMove(p *Proc, s *Stmt, number *ir.Value) bool {
	from := c.objects(c.Sets[s.Src])
	v := c.judge(moveKey{from, c.objects(c.Sets[s.Dst]), c.flow.carried(p, number)})
	if len(v.moving) == 0 {
		return false
	}
	s.Weak = true
	c.amended = c.amended || len(v.missed) > 0
	add := func(stmt Stmt) {
		stmt.Dst = s.Dst
		stmt.At = s.At
		stmt.Block = s.Block
		if !slices.Contains(c.added[place{p, s}], stmt) {
			c.added.behind(p, s, stmt)
		}
	}
	for _, id := range v.missed {
		d := c.distances[id]
		// Next to Unknown, listed targets add little but work.
		if d.ends[0].Unknown() || d.ends[1].Unknown() || c.rounds >= maxAmendments {
			add(Stmt{Op: Copy, Src: Source})
			c.escape(id)
			continue
		}
		// The ends may lie in another procedure, which only a Weak shift can name.
		for end, o := range d.operands[:2] {
			switch {
			case !c.sharesObject(from, d.ends[1-end]) || c.hasObjects(c.objects(c.Sets[s.Dst]), d.ends[end]):
			case s.Step.Kind == Forward && c.startsAlike(s, d, 1-end):
				for i := end; i < len(d.operands); i += 2 {
					add(Stmt{Op: Shift, Src: d.operands[i].node, Step: s.Step, Weak: true})
				}
			default:
				add(Stmt{Op: Shift, Src: o.node, Step: Whole(), Weak: true})
			}
		}
	}
	return true
}

// startsAlike reports whether the pointer that s moves lies, in each of its objects, only where
// the given end of d does. The sum then lies about where the other end does, and otherwise anywhere.
func (c *distanceCheck) startsAlike(s *Stmt, d *distance, end int) bool {
	from := c.MoveAll(c.Sets[s.Src], s.Step)
	places := map[ObjID]Loc{}
	for l := range from.All() {
		if _, several := places[c.ObjectOf(l)]; several {
			return false
		}
		places[c.ObjectOf(l)] = l
	}
	for i := end; i < len(d.operands); i += 2 {
		for l := range c.MoveAll(c.Sets[d.operands[i].node], s.Step).All() {
			if place, shared := places[c.ObjectOf(l)]; shared && place != l {
				return false
			}
		}
	}
	return true
}

// noteStray records that an index may leave its object. If that has a name, the function's
// accesses no longer count as made by name.
func (c *distanceCheck) noteStray(f *ir.Func, index *ir.Value) {
	// The optimizer must know even without a name, since a rewrite may put one in the pointer's place.
	c.Strays[index] = true
	if c.straysFromName[f] || ir.RootObject(index.Args[0]) == nil {
		return
	}
	c.straysFromName[f] = true
	c.amended = true
	for _, p := range c.ProcsOf(f) {
		for i := range p.Accesses {
			p.Accesses[i].Own = false
			p.Accesses[i].Named = false
		}
	}
}

func (c *distanceCheck) nodeOf(p *Proc, v *ir.Value) Node {
	n, _ := p.NodeOf(v)
	return n
}

func (c *distanceCheck) escape(id Loc) {
	if d := c.distances[id]; !d.escapes {
		c.escaping = append(c.escaping, d.operands...)
		d.escapes = true
	}
	c.amended = true
}
