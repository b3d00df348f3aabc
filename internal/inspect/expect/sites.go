package expect

// This file finds the sites of a program that was just lowered, and gives them tags.
//
// Passes hand the position of an operation on to its copies and parts, and to remarks. But
// positions are not unique: all of a macro has one, and so have both halves of x += 1. So each
// site gets a position of its own, its tag, which has its line and a negative column.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize"
)

// site is one load, store, call or loop of the source.
type site struct {
	what    string
	classes []class
	// stores holds the positions of its function's stores to the same address.
	stores []ir.Pos
	// remains is set if something is left of it.
	remains bool
	// remarks holds those about it, made and missed.
	remarks []optimize.Remark
	// cause says why it has gone, if no remark about it does and that was searched for.
	cause string
}

// siteKey is the same for the copies of a header's function in several units.
type siteKey struct {
	line   *line
	column int32
	class  class
	// rank counts the earlier sites of the function that have the same key.
	rank int
}

// tagged is what a tag stands for.
type tagged struct {
	site *site
	pos  ir.Pos
}

// Run follows the sites through one run of the optimizer.
type Run struct {
	suite   *Suite
	program *ir.Program
	world   pta.World
	byKey   map[siteKey]*site
	byLine  map[*line][]*site
	tags    map[ir.Pos]tagged
	// Finish sets the report, and sorts its remarks into rewrites and misses.
	report           *optimize.Report
	rewrites, misses map[*line][]optimize.Remark
}

// Watch prepares a program that no pass has seen yet.
func (s *Suite) Watch(program *ir.Program, world pta.World) *Run {
	r := &Run{
		suite: s, program: program, world: world,
		byKey: map[siteKey]*site{}, byLine: map[*line][]*site{}, tags: map[ir.Pos]tagged{},
		rewrites: map[*line][]optimize.Remark{}, misses: map[*line][]optimize.Remark{},
	}
	for _, f := range program.Funcs {
		if f.Blocks != nil {
			r.tagOperations(f)
			r.tagLoops(f)
		}
	}
	return r
}

// Watches is optimize.Options.Watched.
func (r *Run) Watches(pos ir.Pos) bool { return r.suite.lineAt(pos) != nil }

func (r *Run) tagOperations(f *ir.Func) {
	ranks := map[siteKey]int{}
	accesses := map[string][]*site{}
	for v := range f.Values() {
		l := r.suite.lineAt(v.Pos)
		if l == nil {
			continue
		}
		classes := classesOf(v, r.world.Models)
		if !slices.ContainsFunc(classes, l.asksAbout) {
			continue
		}
		s := r.siteFor(siteKey{line: l, column: v.Pos.Col, class: classes[0]}, ranks)
		s.what = describe(v)
		s.classes = classes
		r.list(s, l)
		v.Pos = r.newTag(s, v.Pos)
		if v.IsScalarAccess() {
			address := ir.Describe(v.Args[0])
			accesses[address] = append(accesses[address], s)
		}
	}
	if len(accesses) > 0 {
		noteStores(f, accesses)
	}
}

// noteStores takes the sites of f by the spelling of their address.
func noteStores(f *ir.Func, accesses map[string][]*site) {
	for v := range f.Values() {
		if v.Op != ir.OpStore {
			continue
		}
		for _, s := range accesses[ir.Describe(v.Args[0])] {
			s.stores = append(s.stores, v.Pos)
		}
	}
}

// tagLoops tags the blocks of each loop, but for those of inner loops.
func (r *Run) tagLoops(f *ir.Func) {
	ranks := map[siteKey]int{}
	for _, nested := range f.Dominators().FindLoops().Loops {
		var s *site
		for _, pos := range placesOf(nested) {
			l := r.suite.lineAt(pos)
			if !l.asksAbout(loop) {
				continue
			}
			if s == nil {
				s = r.siteFor(siteKey{line: l, column: pos.Col, class: loop}, ranks)
			}
			r.list(s, l)
		}
		if s == nil {
			continue
		}
		s.what = "loop"
		s.classes = []class{loop}
		for _, b := range nested.Blocks {
			if nested.Owns(b) {
				b.Pos = r.newTag(s, b.Pos)
			}
		}
	}
}

// placesOf returns the positions whose lines stand for a loop: its tests, and its keyword if that is known.
func placesOf(l *ir.Loop) []ir.Pos {
	var places []ir.Pos
	for _, b := range endsOf(l) {
		places = append(places, b.Pos)
	}
	// The jump into a loop has the position of the keyword, unless gotos make the loop.
	if entries := l.Entries(); len(entries) == 1 && entries[0].Exit == ir.Jump && l.Header.Label == "" {
		places = append(places, entries[0].Pos)
	}
	return places
}

// endsOf returns the loop's own blocks that can leave it, or all of them if none can.
func endsOf(l *ir.Loop) []*ir.Block {
	own := slices.DeleteFunc(slices.Clone(l.Blocks), func(b *ir.Block) bool { return !l.Owns(b) })
	if !slices.ContainsFunc(own, l.IsLeftBy) {
		return own
	}
	return slices.DeleteFunc(own, func(b *ir.Block) bool { return !l.IsLeftBy(b) })
}

// siteFor returns the next site with a key, whose rank is still to be set from the function's ranks.
func (r *Run) siteFor(key siteKey, ranks map[siteKey]int) *site {
	ranked := key
	ranked.rank = ranks[key]
	ranks[key]++
	if r.byKey[ranked] == nil {
		r.byKey[ranked] = &site{}
	}
	return r.byKey[ranked]
}

func (r *Run) list(s *site, l *line) {
	if !slices.Contains(r.byLine[l], s) {
		r.byLine[l] = append(r.byLine[l], s)
	}
}

func (r *Run) newTag(s *site, pos ir.Pos) ir.Pos {
	tag := pos
	tag.Col = -1 - int32(len(r.tags))
	r.tags[tag] = tagged{s, pos}
	return tag
}

// sitesOf returns those of a class on a line.
func (r *Run) sitesOf(l *line, c class) []*site {
	return slices.DeleteFunc(slices.Clone(r.byLine[l]), func(s *site) bool { return !slices.Contains(s.classes, c) })
}
