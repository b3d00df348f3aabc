package main

// This file is -packages: what the promises earn on libraries, in the analysis and when Go calls them.

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/inspect/statistics"
)

func (s *settings) measurePackages() error {
	fmt.Println("| library | unknown, open | with the API | loads removed | with the API | clones earn | flow | contexts | instructions, basic over levpa | time |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, p := range s.Packages() {
		if p.Headers == "" || !s.only.MatchString(p.Name) {
			continue
		}
		if err := s.measurePackage(p); err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
	}
	return nil
}

func (s *settings) measurePackage(p corpus.Package) error {
	sources, err := p.Sources()
	if err != nil {
		return err
	}
	open := append([]string{"-pta-assume=member-bounds"}, sources...)
	promised := slices.Concat([]string{"-pta-api=" + p.Headers}, s.flags, open)
	if p.Allocators != "" {
		promised = append(promised, "-pta-allocator="+p.Allocators)
	}
	before, err := s.figuresOf(open)
	if err != nil {
		return err
	}
	after, err := s.figuresOf(append([]string{"-pta-lost"}, promised...))
	if err != nil {
		return err
	}
	speed, err := s.compareUnderGo(p, append([]string{"-pta=basic"}, sources...), promised)
	if err != nil {
		return err
	}
	unknown := func(f statistics.Figures) float64 {
		return 100 * float64(f.Pointers.Unknown) / float64(f.Pointers.Dereferences)
	}
	fmt.Printf("| %s | %.0f%% | %.0f%% | %d | %d | %d | %d | %d | %s |\n", p.Name, unknown(before), unknown(after), before.Rewrites.LoadsRemoved, after.Rewrites.LoadsRemoved,
		len(after.Lost[0].Rewrites), len(after.Lost[1].Rewrites), len(after.Lost[2].Rewrites), speed)
	return nil
}

func (s *settings) figuresOf(args []string) (figures statistics.Figures, err error) {
	file := filepath.Join(s.Work, "package.json")
	if err := command(s.levcc, append([]string{"analyze", "-pta-stats=" + file}, args...)...); err != nil {
		return figures, err
	}
	data, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(data, &figures)
	}
	return figures, err
}

// compareUnderGo runs the driver of p on two builds, and on the second under -pta-verify. It returns two cells of the table.
func (s *settings) compareUnderGo(p corpus.Package, basic, promised []string) (string, error) {
	if s.Driver(p) == nil {
		return "|", nil
	}
	workload := corpus.Program{Stdin: p.Input}
	var builds []*measurement
	for i, args := range [][]string{basic, promised, append([]string{"-pta-verify"}, promised...)} {
		m := s.moduleOf(p, fmt.Sprint("api", i))
		builds = append(builds, &measurement{executable: m.executable()})
		if err := s.translate(m, p, args); err != nil {
			return "", err
		}
	}
	expected, _, messages, err := execute(workload, builds[2].executable)
	if err != nil || messages != "" {
		return "", errors.Join(err, errors.New(messages))
	}
	for i := range 2 * s.rounds {
		digest, cpu, _, err := execute(workload, builds[i%2].executable)
		if err != nil || digest != expected {
			return "", errors.Join(err, errors.New("the builds differ in their output"))
		}
		builds[i%2].times = append(builds[i%2].times, cpu)
	}
	for _, m := range builds[:2] {
		m.instructions, err = countInstructions(workload, m.executable, expected)
		if err != nil {
			return "", err
		}
	}
	least := func(m *measurement) float64 { return float64(slices.Min(m.times)) / float64(time.Second) }
	return fmt.Sprintf("%.2f | %.2f", float64(builds[0].instructions)/float64(builds[1].instructions), least(builds[0])/least(builds[1])), nil
}
