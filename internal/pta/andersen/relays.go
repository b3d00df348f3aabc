package andersen

// Many loads, stores or calls through pointers with the same many targets would need an edge for
// each pair. Instead a relay, a constraint with nodes of its own, has the edges to the targets,
// and each of the others an edge to the relay. The solution is the same.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// relayKey is what the constraints behind one relay have in common.
type relayKey struct {
	op      pta.Op
	targets *pta.Set
	size    int64
	tag     *ir.Tag
	pool    pta.Node
	shape   pta.Shape
}

func (key relayKey) with(targets *pta.Set) relayKey {
	key.targets = targets
	return key
}

// resolveByRelay is resolveUse for many targets.
func (s *solver) resolveByRelay(use *pta.Stmt, targets *pta.Set, why reason) {
	key := relayKey{op: use.Op, targets: targets, size: use.Size, tag: use.Tag(), pool: use.Pool}
	if use.Op == pta.Invoke {
		key.shape = use.Call.Shape()
	}
	if use.Op == pta.Invoke && !use.Call.Shareable() {
		s.resolveUse(use, targets, why)
		return
	}
	relay := s.relays[key]
	if relay == nil {
		relay = s.addRelay(key, use, why)
	}
	s.connect(use, relay, why)
}

// addRelay makes the relay for the constraints like use. That for most of the targets may serve it in turn.
func (s *solver) addRelay(key relayKey, use *pta.Stmt, why reason) *pta.Stmt {
	relay := s.newRelay(use)
	s.relays[key] = relay
	why.guard = nil
	base, rest := s.Extends(key.targets, func(base *pta.Set) bool { return s.relays[key.with(base)] != nil })
	if base != nil {
		s.connect(relay, s.relays[key.with(base)], why)
	}
	s.resolveUse(relay, rest, why)
	return relay
}

func (s *solver) connect(use, relay *pta.Stmt, why reason) {
	switch use.Op {
	case pta.Load:
		s.flow(use.Dst, relay.Dst, why)
	case pta.Store:
		s.flow(relay.Src, use.Src, why)
	default:
		use.Call.BindLike(relay.Call, func(to, from pta.Node) { s.flow(to, from, why) })
	}
}

func (s *solver) newRelay(use *pta.Stmt) *pta.Stmt {
	relay := *use
	switch use.Op {
	case pta.Load:
		relay.Dst = s.newNode()
	case pta.Store:
		relay.Src = s.newNode()
	default:
		relay.Call = use.Call.WithNodes(s.newNode)
	}
	return &relay
}
