package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
)

// cache holds what was derived from the present Result, and from the bodies of callees. A wrapper
// may have thousands of copies, and be inlined as often. dropCache is the one place that drops it.
type cache struct {
	targets map[targetsKey]*targets
	answers map[pairKey]bool
	// placements is by function.
	placements map[*ir.Func]map[placementKey]*placement
	// mustMod and readers look into callees only with an analysis.
	mustMod modref.MustMod
	readers modref.Readers
	unread  map[unreadKey]bool
	// reached is by procedure ID.
	reached []bool
	// These serve clients, and causes the reports.
	sets      *modref.Sets
	addresses map[*ir.Object]*pta.Set
	causes    map[pairKey]Cause
}

func (o *Oracle) dropCache() {
	o.cache = cache{
		targets: map[targetsKey]*targets{}, answers: map[pairKey]bool{}, placements: map[*ir.Func]map[placementKey]*placement{},
		unread: map[unreadKey]bool{}, causes: map[pairKey]Cause{},
	}
	o.cache.mustMod = modref.NewMustMod(o.config.World.Models, o.Result != nil)
	o.cache.readers = modref.NewReaders(o.config.World.Models, o.Result != nil)
}

// setResult makes the oracle answer from r.
func (o *Oracle) setResult(r *pta.Result) {
	o.Result = r
	o.dropCache()
}
