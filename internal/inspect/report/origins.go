package report

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Origin is where a pointer becomes one of unknown origin.
type Origin struct {
	At ir.Pos
	// Text says how, unless it is loaded from Holder, which has escaped.
	Text   string
	Holder pta.ObjID
	// IsParameter is set if unknown code passes it.
	IsParameter bool
}

// Origins returns the nearest one for each such pointer. What is loaded through one has the same.
func (t *Tracer) Origins() map[pta.Node]Origin {
	origins := map[pta.Node]Origin{}
	outflows := map[pta.Node][]pta.Node{}
	var direct, stored []pta.Node
	for _, node := range slices.Sorted(maps.Keys(t.inflows)) {
		if node <= pta.Sink || !t.Sets[node].Unknown() {
			continue
		}
		for _, in := range t.inflows[node] {
			isLoad := in.stmt != nil && in.stmt.Op == pta.Load
			holder, hasEscaped := t.escapedAmong(t.Sets[in.from])
			switch {
			case in.from == pta.Source && !isLoad:
				origins[node] = Origin{At: in.at, Text: in.text, IsParameter: in.isEntry}
				direct = append(direct, node)
			case t.Sets[in.from].Unknown():
				outflows[in.from] = append(outflows[in.from], node)
			case isLoad && hasEscaped:
				origins[node] = Origin{At: in.at, Holder: holder}
				direct = append(direct, node)
			case isLoad:
				origins[node] = Origin{At: in.at, Text: in.text + ", where such a pointer is stored"}
				stored = append(stored, node)
			}
		}
	}
	// The others say more.
	for _, queue := range [][]pta.Node{direct, stored} {
		for ; len(queue) > 0; queue = queue[1:] {
			for _, next := range outflows[queue[0]] {
				if _, isKnown := origins[next]; !isKnown {
					origins[next] = origins[queue[0]]
					queue = append(queue, next)
				}
			}
		}
	}
	return origins
}

func (t *Tracer) escapedAmong(set *pta.Set) (pta.ObjID, bool) {
	if set.Unknown() || !t.MayEscape(set) {
		return 0, false
	}
	for l := range set.All() {
		if t.Escaped[t.ObjectOf(l)] {
			return t.ObjectOf(l), true
		}
	}
	return 0, false
}
