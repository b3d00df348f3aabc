package aliasoracle

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// This file gathers, for heap cloning, the queries that end in "may".

// listener is the state while they are gathered.
type listener struct {
	open map[pta.OpenQuery]bool
	// among, if not nil, holds the only functions that may have new ones.
	among map[*ir.Func]bool
}

// OpenQueries calls ask, and returns the pairs behind its "may" answers, in some functions or for nil
// in all. Those queries stay out of the Log.
func (o *Oracle) OpenQueries(among map[*ir.Func]bool, ask func(*Oracle)) []pta.OpenQuery {
	log := o.Log
	o.Log = Log{}
	o.listener = &listener{map[pta.OpenQuery]bool{}, among}
	// A remembered answer would leave nothing open.
	o.dropCache()
	ask(o)
	open := slices.Collect(maps.Keys(o.listener.open))
	o.Log = log
	o.listener = nil
	o.dropCache()
	return open
}

// Wants reports whether the queries about f are of any use. While open ones are gathered, most are not.
func (o *Oracle) Wants(f *ir.Func) bool {
	l := o.listener
	return l == nil || (l.among == nil || l.among[f]) && o.Cloning.MayGain(f)
}

func (o *Oracle) leaveOpen(q pta.OpenQuery) {
	if o.listener != nil {
		o.listener.open[q] = true
	}
}
