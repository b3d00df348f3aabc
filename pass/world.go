package pass

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/gocode"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// This file decides which C symbols Go code can reach.

func linkageOf(o *ir.Object) ccgoargs.Linkage {
	switch {
	case o.Owner != nil:
		return ccgoargs.StaticLocal
	case o.Unit != nil:
		return ccgoargs.Static
	}
	return ccgoargs.External
}

// isCalled reports whether name, which a flag gives, is o's in C or in Go.
func (b *build) isCalled(o *ir.Object, name string) bool {
	return o.Name == name || slices.Contains(b.command.CNames(name, linkageOf(o)), o.Name)
}

// keeps reports whether -pta-keep names the function.
func (b *build) keeps(o *ir.Object) bool {
	return slices.ContainsFunc(b.options.keep, func(name string) bool { return b.isCalled(o, name) })
}

// world returns what the analysis may assume. hidden names the functions that Go
// code stands in for.
func (b *build) world(p *ir.Program, all *inputs.Set, hidden []string) (pta.World, error) {
	w := pta.World{Foreign: all.Packages, MemberBounds: slices.Contains(b.options.assumptions, memberBounds)}
	if b.command.Hosted() && !b.command.Has("--libc") {
		w.Models = libc.NewTable()
		elsewhere := b.command.DefinedElsewhere()
		w.Models.Forget(func(name string) bool { return slices.Contains(hidden, name) || elsewhere(name) })
	}
	functions := slices.DeleteFunc(slices.Clone(p.Globals), func(o *ir.Object) bool { return o.Func == nil })
	if _, err := b.resolve(b.options.keep, functions, "-pta-keep: the program defines no function"); err != nil {
		return w, err
	}
	entries, err := b.resolve(b.options.entries, p.Globals, "-pta-entry: the program has no function or variable")
	if err != nil {
		return w, err
	}
	used := b.usedByGo(p, all.Neighbors.Uses)
	for _, o := range slices.Concat(entries, used) {
		w.Entries = append(w.Entries, o.Name)
	}
	// Hidden, kept and undefined functions are Go code in the same package, which
	// can name every external symbol.
	w.Open = b.options.world == "open" || b.options.world == "auto" &&
		(p.Main == nil || !b.command.PackageMain() || !b.command.Hosted() || all.HasForeign || len(hidden)+len(b.options.keep) > 0 ||
			b.command.Has("-ignore-link-errors") || slices.ContainsFunc(used, (*ir.Object).External))
	err = b.addPromises(&w, p, all)
	return w, err
}

// resolve returns the symbols that the names of a flag stand for.
func (b *build) resolve(names []string, symbols []*ir.Object, complaint string) ([]*ir.Object, error) {
	var found []*ir.Object
	for _, name := range names {
		before := len(found)
		for _, o := range symbols {
			if b.isCalled(o, name) {
				found = append(found, o)
			}
		}
		// A build under -exec links many programs, and the name may be another's.
		if len(found) == before && !b.standsIn() {
			return nil, fmt.Errorf("%s %q%s", complaint, name, b.suggestion(name, symbols))
		}
	}
	return found, nil
}

// suggestion offers the C or Go name that is closest to a wrong one, if any is close.
func (b *build) suggestion(wrong string, symbols []*ir.Object) string {
	best, limit := "", len(wrong)/3+2
	for _, o := range symbols {
		for _, name := range []string{o.Name, b.command.GoName(o.Name, linkageOf(o))} {
			if distance := levenshtein.ComputeDistance(strings.ToLower(wrong), strings.ToLower(name)); distance < min(limit, len(name)) {
				best = name
				limit = distance
			}
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// usedByGo returns the symbols that the Go files beside the output name, and lists
// them in the statistics.
func (b *build) usedByGo(p *ir.Program, uses []gocode.Use) []*ir.Object {
	byName := map[string][]*ir.Object{}
	for _, o := range p.Globals {
		if o.Canonical().Defined {
			byName[o.Name] = append(byName[o.Name], o)
		}
	}
	var used []*ir.Object
	for _, use := range uses {
		for _, linkage := range []ccgoargs.Linkage{ccgoargs.External, ccgoargs.Static, ccgoargs.StaticLocal} {
			for _, name := range b.command.CNames(use.Name, linkage) {
				if i := slices.IndexFunc(byName[name], func(o *ir.Object) bool { return linkageOf(o) == linkage }); i >= 0 {
					used = append(used, byName[name][i])
					b.stats.GoUses = append(b.stats.GoUses, statistics.GoUse{Name: name, GoName: use.Name, Position: use.Position})
				}
			}
		}
	}
	b.stats.GoUses = slices.Compact(b.stats.GoUses)
	return used
}
