package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/corpus"
)

// Each shape is compiled at these two sizes.
const (
	smallSize = 300
	largeSize = 3000
)

// Start-up varies by about this much, so a smaller cost above it counts as this much.
const (
	leastSeconds   = 0.05
	leastMegabytes = 5
)

// longRun is a run whose noise is too small a share to be worth repeating it.
const longRun = 10 * time.Second

// measureGrowth prints how levcc's cost grows with each shape, start-up aside.
func (s *settings) measureGrowth() error {
	// The peak of a plain start-up would hide that of most programs.
	if err := batch.UseShortcuts(filepath.Join(s.Work, "shortcuts")); err != nil {
		return err
	}
	startUp, err := s.leastUsage("empty", corpus.EmptyProgram)
	if err != nil {
		return err
	}
	fmt.Printf("Start-up takes %.2f s of CPU and %d MB, which the table leaves out.\n\n", startUp.cpu.Seconds(), startUp.peak)
	fmt.Printf("| shape | CPU at %[1]d, s | at %[2]d | times | MB at %[1]d | at %[2]d | times |\n", smallSize, largeSize)
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	var timeRatios, memoryRatios []float64
	for _, shape := range corpus.Shapes() {
		if !s.only.MatchString(shape.Name) {
			continue
		}
		seconds, megabytes, err := s.growthOf(shape, startUp)
		if errors.Is(err, context.DeadlineExceeded) {
			fmt.Printf("| %s | | stopped after %v | | | | |\n", shape.Name, s.limit)
			continue
		}
		if err != nil {
			return fmt.Errorf("%s: %w", shape.Name, err)
		}
		fmt.Printf("| %s | %.2f | %.2f | %.1f | %.0f | %.0f | %.1f |\n",
			shape.Name, seconds.small, seconds.large, seconds.ratio(), megabytes.small, megabytes.large, megabytes.ratio())
		timeRatios = append(timeRatios, seconds.ratio())
		memoryRatios = append(memoryRatios, megabytes.ratio())
	}
	if len(timeRatios) > 0 {
		fmt.Printf("| **mean (median) of %d** | | | %s | | | %s |\n", len(timeRatios), summary(timeRatios), summary(memoryRatios))
	}
	return nil
}

// growth is one cost at the two sizes.
type growth struct{ small, large float64 }

func (g growth) ratio() float64 { return g.large / g.small }

func (s *settings) growthOf(shape corpus.Shape, startUp usage) (seconds, megabytes growth, err error) {
	small, err := s.leastUsage(fmt.Sprint(shape.Name, "-", smallSize), shape.Source(smallSize))
	if err != nil {
		return growth{}, growth{}, err
	}
	large, err := s.leastUsage(fmt.Sprint(shape.Name, "-", largeSize), shape.Source(largeSize))
	secondsOf := func(u usage) float64 { return max((u.cpu - startUp.cpu).Seconds(), leastSeconds) }
	megabytesOf := func(u usage) float64 { return max(float64(u.peak-startUp.peak), leastMegabytes) }
	return growth{secondsOf(small), secondsOf(large)}, growth{megabytesOf(small), megabytesOf(large)}, err
}

// leastUsage compiles the source several times, and keeps the least CPU time and the least peak.
func (s *settings) leastUsage(name, source string) (usage, error) {
	file := filepath.Join(s.Work, name+".c")
	if err := os.WriteFile(file, []byte(source), 0o644); err != nil {
		return usage{}, err
	}
	args := slices.Concat(s.flags, []string{"-o", filepath.Join(s.Work, "out.go"), file})
	least, err := s.timeCompiler(args...)
	for round := 1; round < s.rounds && err == nil && least.cpu < longRun; round++ {
		var u usage
		u, err = s.timeCompiler(args...)
		least.cpu = min(least.cpu, u.cpu)
		least.peak = min(least.peak, u.peak)
	}
	return least, err
}
