package memory

// This file lists a function's accesses by their addresses, so that loads.go searches only where there is something to find.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

const (
	// wordBits is the logarithm of the size of the largest scalar.
	wordBits = 3
	// maxBlocks bounds the fills, copies and calls that are listed for one pointer. Past that, any place may lie in one.
	maxBlocks = 16
	// maxEdges bounds the operands of a φ of addresses.
	maxEdges = 8
)

type index struct {
	byPlace    map[ir.Place]*peers
	byIdentity map[aliasoracle.Identity]*peers
	// byWord lists the keys of byPlace under each word that they have a byte in.
	byWord map[ir.Address][]ir.Place
	// blocks holds what the other operations are sure to write, by the root of the address.
	blocks map[*ir.Value][]ir.Place
	held   map[holding]bool
	// staying holds the locals that are used other than at constant offsets.
	staying map[*ir.Object]bool
}

// holding is a value that some access has loaded from a place, or stored there.
type holding struct {
	place ir.Place
	value *ir.Value
}

func newIndex() *index {
	return &index{
		byPlace: map[ir.Place]*peers{}, byIdentity: map[aliasoracle.Identity]*peers{}, byWord: map[ir.Address][]ir.Place{},
		blocks: map[*ir.Value][]ir.Place{}, held: map[holding]bool{}, staying: map[*ir.Object]bool{},
	}
}

// wordsOf returns the first and the last word of a scalar, which may be the same.
func wordsOf(place ir.Place) (first, last ir.Address) {
	return ir.Address{Base: place.Base, Offset: place.Offset >> wordBits}, ir.Address{Base: place.Base, Offset: (place.End() - 1) >> wordBits}
}

func (x *index) addScalar(a *access) {
	if x.byPlace[a.place] == nil {
		first, last := wordsOf(a.place)
		x.byWord[first] = append(x.byWord[first], a.place)
		if last != first {
			x.byWord[last] = append(x.byWord[last], a.place)
		}
	}
	addPeer(x.byPlace, a.place, a)
	x.held[holding{a.place, a.content.Resolved()}] = true
}

func (x *index) addBlock(place ir.Place) {
	if root := ir.Root(place.Base); len(x.blocks[root]) <= maxBlocks {
		x.blocks[root] = append(x.blocks[root], place)
	}
}

// noteLocals finds those that op keeps in memory.
func (x *index) noteLocals(op *ir.Value, models libc.Table) {
	for i, a := range op.Args {
		if a.Kind != ir.Ptr || op.Op != ir.OpIndex && op.AddressesOnly(i) || op.IsStep() {
			continue
		}
		if o := ir.RootObject(a); o != nil && o.Kind == ir.Local {
			d, defines := models.Definition(op)
			x.staying[o] = x.staying[o] || !defines || d.Value != nil
		}
	}
}

// isTemporary reports whether addr lies in a local that would need no memory once its loads are gone.
func (x *index) isTemporary(addr *ir.Value) bool {
	o := ir.RootObject(addr)
	return o != nil && o.Kind == ir.Local && !x.staying[o]
}

// covering returns the scalar accesses that take in a place.
func (x *index) covering(place ir.Place) []*peers {
	var list []*peers
	first, _ := wordsOf(place)
	for _, other := range x.byWord[first] {
		if other.Covers(place) {
			list = append(list, x.byPlace[other])
		}
	}
	return list
}

// overlapping counts the accesses through the same pointer that may share a byte with a scalar. It may count some twice.
func (x *index) overlapping(place ir.Place) int {
	count := x.blocksOver(place)
	first, last := wordsOf(place)
	for _, other := range x.byWord[first] {
		if other.Overlaps(place) {
			count += x.byPlace[other].count
		}
	}
	if last != first && slices.ContainsFunc(x.byWord[last], func(other ir.Place) bool { return other != place && other.Overlaps(place) }) {
		count++
	}
	return count
}

func (x *index) blocksOver(place ir.Place) int {
	blocks := x.blocks[ir.Root(place.Base)]
	if len(blocks) > maxBlocks {
		return len(blocks)
	}
	count := 0
	for _, block := range blocks {
		if block.Base == place.Base && block.Overlaps(place) || block.Covers(place.Extent()) {
			count++
		}
	}
	return count
}

// knowsEachOperand reports whether the base of a place is a φ, and each of its operands has an access there.
func (x *index) knowsEachOperand(place ir.Place) bool {
	phi := place.Base
	if phi.Op != ir.OpPhi || len(phi.Args) > maxEdges {
		return false
	}
	for edge := range phi.Args {
		if x.overlapping(onEdge(place, edge)) == 0 {
			return false
		}
	}
	return true
}
