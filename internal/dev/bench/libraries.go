package main

// This file is -libraries: whole libraries, built as packages and called from Go, beside cgo.

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/dev/corpus"
)

func (s *settings) measureLibraries() error {
	var results []*result
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, p := range s.Packages() {
		r := &result{corpus.Program{Name: p.Name, Group: p.Group, Stdin: p.Input}, map[string]*measurement{}}
		if p.Group == "" || !s.picks(r.Program) {
			continue
		}
		sources, err := p.Sources()
		if err != nil {
			return err
		}
		results = append(results, r)
		group.Go(func() error { return s.buildLibrary(r, p, sources) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	s.printHeading()
	for _, r := range results {
		if err := s.measure(r); err != nil {
			return fmt.Errorf("%s: %w", r.Name, err)
		}
		s.printRow(r)
	}
	s.printMeans(results)
	return s.writeReports(results)
}

// buildLibrary builds for gcc last, which takes its signatures from a translation.
func (s *settings) buildLibrary(r *result, p corpus.Package, sources []string) error {
	var translated module
	for _, mode := range append(s.others(), native) {
		m := s.moduleOf(p, mode)
		build := &measurement{executable: m.executable()}
		r.builds[mode] = build
		switch {
		case s.canReuse(m.executable(), mode):
		case mode == native:
			build.failure = s.buildWithCgo(m, translated, p, sources)
		default:
			build.failure = s.translate(m, p, s.arguments(corpus.Program{Sources: sources}, mode))
		}
		switch {
		case build.failure == nil:
			translated = m
		case mode == stock:
			lines := strings.Split(build.failure.Error(), "\n")
			fmt.Fprintf(os.Stderr, "stock ccgo cannot build %s: %s\n", p.Name, strings.Join(lines[:min(3, len(lines))], ": "))
		default:
			return fmt.Errorf("%s: %w", p.Name, build.failure)
		}
	}
	return nil
}
