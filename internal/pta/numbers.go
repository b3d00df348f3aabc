package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// numberFlow finds the distances that each number may be computed from, through
// arithmetic, calls and memory.
type numberFlow struct {
	*Result
	// The nodes are the outside, the result and the values of each procedure, and then memory.
	links  []graph.Edge[int32]
	first  []int32 // by procedure ID
	search *graph.Search[int32]
	// sources leads from each node to those that flow into it.
	sources graph.Adjacency[int32]
	// carries holds sets of distances, kept in a space of their own.
	carries []*Set
	labels  *Space

	accesses map[memoryKey]int32
	slots    map[slotKey]int32
	// read and written list the keys of slots by object.
	read, written [][]slotKey
}

// outside is the node of unknown code, of escaped memory, and of the numbers that pointers hold.
const outside = 0

type memoryKey struct {
	sizedSet
	tag   *ir.Tag
	write bool
}

type slotKey struct {
	slot  Slot
	tag   *ir.Tag
	write bool
}

func newNumberFlow(r *Result) *numberFlow {
	r = r.WithDispatchers()
	n := &numberFlow{Result: r, labels: NewSpace(), accesses: map[memoryKey]int32{}, slots: map[slotKey]int32{}}
	n.read = make([][]slotKey, len(r.Objects))
	n.written = make([][]slotKey, len(r.Objects))
	count := int32(outside + 1)
	for _, p := range r.Procs {
		n.first = append(n.first, count)
		count += 1 + int32(len(p.operands))
	}
	n.links = make([]graph.Edge[int32], 0, count)
	n.carries = make([]*Set, count, count+count/8)
	n.start(outside, addresses)
	for _, p := range r.Procs {
		n.addProc(p)
	}
	for id := range r.Objects {
		n.addOverlaps(ObjID(id))
	}
	n.sources = graph.NewAdjacency(len(n.carries), n.links)
	n.links = nil
	n.search = graph.NewSearch(len(n.carries), n.sources.Successors)
	return n
}

func (n *numberFlow) resultNode(p *Proc) int32 { return n.first[p.ID] }

func (n *numberFlow) valueNode(p *Proc, v *ir.Value) int32 { return n.first[p.ID] + 1 + v.ID }

func (n *numberFlow) newNode() int32 {
	n.carries = append(n.carries, nil)
	return int32(len(n.carries) - 1)
}

func (n *numberFlow) link(to, from int32) {
	n.links = append(n.links, graph.Edge[int32]{From: to, To: from})
}

// start makes a node carry a distance.
func (n *numberFlow) start(node int32, id Loc) {
	n.carries[node] = n.labels.Union(n.carries[node], n.labels.Single(id))
}

// pass makes v flow to a node. A pointer that arrives as a number is an address, or any number that was made a pointer.
func (n *numberFlow) pass(to int32, p *Proc, v *ir.Value, asPointer bool) {
	switch {
	case v.Op == ir.OpConst:
	case v.Kind != ir.Ptr:
		n.link(to, n.valueNode(p, v))
	case !asPointer:
		n.link(to, outside)
	}
}

// bind is pass to a node that holds a value of some kind.
func (n *numberFlow) bind(to int32, kind ir.Kind, p *Proc, v *ir.Value) {
	if kind == ir.Ptr {
		to = outside
	}
	n.pass(to, p, v, kind == ir.Ptr)
}

// addOperation takes any but a call.
func (n *numberFlow) addOperation(p *Proc, v *ir.Value) {
	// A sum with a constant pointer, or a difference from one, is a conversion.
	converts := v.Op == ir.OpConvert || (v.Op == ir.OpIndex || v.Op == ir.OpPtrDiff) && slices.ContainsFunc(v.Args, isConstantPointer)
	for i, a := range v.Args {
		switch {
		case v.Op.IsCompare():
		case v.Kind != ir.Ptr:
			n.pass(n.valueNode(p, v), p, a, !converts && (v.Op != ir.OpStore || i == 0))
		case converts && n.roundings[v].pointer == nil:
			n.pass(outside, p, a, true)
		}
	}
	if v.Op == ir.OpVaArg {
		n.link(n.valueNode(p, v), outside)
	}
}

func isConstantPointer(v *ir.Value) bool { return v.Op == ir.OpConst && v.Kind == ir.Ptr }

func (n *numberFlow) addProc(p *Proc) {
	for v := range p.Func.Values() {
		if v.Op == ir.OpCall {
			n.addCall(p, v)
		} else {
			n.addOperation(p, v)
		}
	}
	for _, a := range p.Accesses {
		node := n.valueNode(p, a.At)
		key := memoryKey{sizedSet{n.Sets[a.Addr], a.Size}, a.At.Tag, a.Write}
		switch {
		case a.At.Op == ir.OpCall && (key.set == n.library || n.examines(a.At)):
		case a.Write:
			n.link(n.memoryNode(key), node)
		case a.At.Kind != ir.Ptr || a.At.Op == ir.OpCall:
			n.link(node, n.memoryNode(key))
		case n.mayBeNumber(p, a.At):
			n.link(outside, n.memoryNode(key))
		}
	}
	for _, b := range p.Func.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			n.pass(n.resultNode(p), p, b.Control, true)
		}
	}
	if n.Graph().Entered[p.ID] {
		n.link(outside, n.resultNode(p))
		for _, param := range p.Func.Params {
			n.link(n.valueNode(p, param), outside)
		}
	}
}

// mayBeNumber reports whether the pointer v may have been read from where a number was stored.
func (n *numberFlow) mayBeNumber(p *Proc, v *ir.Value) bool {
	node, _ := p.NodeOf(v)
	return n.Sets[node].Unknown()
}

func (n *numberFlow) examines(call *ir.Value) bool {
	m := n.World.Models.Of(call)
	return m != nil && m.Has(libc.Examines)
}

func (n *numberFlow) addCall(p *Proc, v *ir.Value) {
	node, args := n.valueNode(p, v), v.Args[1:]
	if m := n.World.Models.Of(v); m != nil && v.Kind != ir.Ptr {
		for i, a := range args {
			// A length only bounds the result, and is not among the bytes written.
			if i >= len(m.Uses) || libc.Use(m.Uses[i]) != libc.Length {
				n.pass(node, p, a, true)
			}
		}
	}
	for _, c := range p.CallsAt(v) {
		// These stand for synchronization, and for the calls that libc makes.
		if c.Direct == nil && n.World.Models.Of(v) != nil {
			continue
		}
		if n.Graph().Unknown[c.ID] {
			n.link(node, outside)
			for _, a := range args {
				n.pass(outside, p, a, true)
			}
		}
		for _, callee := range n.Graph().Callees[c.ID] {
			n.link(node, n.resultNode(callee))
			switch returnsPointer := callee.Func.Sig.Result.Kind == ir.Ptr; {
			case v.Kind == ir.Ptr && !returnsPointer:
				n.link(outside, n.resultNode(callee))
			case v.Kind != ir.Ptr && returnsPointer:
				n.link(node, outside)
			}
			for i, a := range args {
				if params := callee.Func.Params; i < len(params) {
					n.bind(n.valueNode(callee, params[i]), params[i].Kind, p, a)
				} else {
					n.pass(outside, p, a, true)
				}
			}
		}
	}
}

// memoryNode returns the node for all reads, or all writes, that have the key.
func (n *numberFlow) memoryNode(key memoryKey) int32 {
	targets, write := key.set, key.write
	node, ok := n.accesses[key]
	if ok {
		return node
	}
	node = n.newNode()
	n.accesses[key] = node
	connect := func(memory int32) {
		if write {
			n.link(memory, node)
		} else {
			n.link(node, memory)
		}
	}
	if n.MayEscape(targets) {
		connect(outside)
	}
	like := func(set *Set) memoryKey { return memoryKey{sizedSet{set, key.size}, key.tag, write} }
	base, rest := n.Extends(targets, func(base *Set) bool { return n.accesses[like(base)] != outside || n.isCommonBase(base) })
	if base != nil {
		connect(n.memoryNode(like(base)))
	}
	for l := range rest.All() {
		if n.Escaped[n.ObjectOf(l)] {
			continue
		}
		slot := slotKey{n.Slot(l, key.size), key.tag, write}
		if _, ok := n.slots[slot]; !ok {
			list := &n.read[n.ObjectOf(l)]
			if write {
				list = &n.written[n.ObjectOf(l)]
			}
			n.slots[slot] = n.newNode()
			*list = append(*list, slot)
		}
		connect(n.slots[slot])
	}
	return node
}

func (n *numberFlow) addOverlaps(id ObjID) {
	for _, w := range n.written[id] {
		for _, r := range n.read[id] {
			if n.Span(w.slot).Overlaps(n.Span(r.slot)) && w.tag.Admits(r.tag) {
				n.link(n.slots[r], n.slots[w])
			}
		}
	}
}

// carried returns the distances that the number v of p may be computed from. They must
// all have been started.
func (n *numberFlow) carried(p *Proc, v *ir.Value) *Set {
	for component := range n.search.From(n.valueNode(p, v)) {
		var all *Set
		for _, node := range component {
			all = n.labels.Union(all, n.carries[node])
			for _, from := range n.sources.Successors(node) {
				all = n.labels.Union(all, n.carries[from])
			}
		}
		for _, node := range component {
			n.carries[node] = all
		}
	}
	return n.carries[n.valueNode(p, v)]
}
