package main

import (
	"errors"
	"fmt"
	"html"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/dev/corpus"
)

// speedup compares the fastest runs, since other work only ever adds time.
func (s *settings) speedup(r *result, mode string) float64 {
	return float64(slices.Min(r.builds[s.baseline].times)) / float64(max(slices.Min(r.builds[mode].times), 1))
}

// spread is half the distance between the quartiles of the ratios in each round, relative to the speedup.
func (s *settings) spread(r *result, mode string) float64 {
	var list []float64
	for i, t := range r.builds[mode].times {
		list = append(list, float64(r.builds[s.baseline].times[i])/float64(max(t, 1)))
	}
	slices.Sort(list)
	return (list[len(list)-1-len(list)/4] - list[len(list)/4]) / 2 / s.speedup(r, mode)
}

func (s *settings) instructionRatio(r *result, mode string) float64 {
	return float64(r.builds[s.baseline].instructions) / float64(r.builds[mode].instructions)
}

func (r *result) ran(mode string) bool { return r.builds[mode].failure == nil }

func (s *settings) others() []string {
	return slices.DeleteFunc(slices.Clone(s.modes), func(mode string) bool { return mode == s.baseline })
}

func (s *settings) printHeading() {
	columns := append([]string{"program", s.baseline + ", ms"}, s.others()...)
	if s.instructions {
		columns = append(columns, s.baseline+", M instr.")
		for _, mode := range s.others() {
			columns = append(columns, mode+", instr.")
		}
	}
	fmt.Printf("| %s |\n|---|%s\n", strings.Join(columns, " | "), strings.Repeat("--:|", len(columns)-1))
}

func (s *settings) printRow(r *result) {
	printCells := func(cell func(mode string) string) {
		for _, mode := range s.others() {
			if r.ran(mode) {
				fmt.Print(" ", cell(mode))
			}
			fmt.Print(" |")
		}
	}
	fmt.Printf("| %s | %d |", r.Name, slices.Min(r.builds[s.baseline].times).Milliseconds())
	printCells(func(mode string) string {
		return fmt.Sprintf("%.2f ±%.0f%%", s.speedup(r, mode), 100*s.spread(r, mode))
	})
	if s.instructions {
		fmt.Printf(" %d |", r.builds[s.baseline].instructions/1e6)
		printCells(func(mode string) string { return fmt.Sprintf("%.2f", s.instructionRatio(r, mode)) })
	}
	fmt.Println()
}

// summary gives the geometric mean of some ratios and their median, which one outlier does not move.
func summary(ratios []float64) string {
	if len(ratios) == 0 {
		return ""
	}
	sorted := slices.Sorted(slices.Values(ratios))
	sum := 0.0
	for _, ratio := range sorted {
		sum += math.Log(ratio)
	}
	n := len(sorted)
	return fmt.Sprintf("**%.2f** (%.2f)", math.Exp(sum/float64(n)), (sorted[(n-1)/2]+sorted[n/2])/2)
}

// printSummaries prints a cell for each mode, over the results that it could build.
func (s *settings) printSummaries(results []*result, measure func(*result, string) float64) {
	for _, mode := range s.others() {
		var ratios []float64
		for _, r := range results {
			if r.ran(mode) {
				ratios = append(ratios, measure(r, mode))
			}
		}
		fmt.Printf(" %s |", summary(ratios))
	}
}

func (s *settings) printMeans(results []*result) {
	for _, mean := range []struct{ name, groups string }{
		{"profiled libraries", corpus.Profiled}, {"libraries set aside", corpus.SetAside}, {"libraries", corpus.Profiled + " " + corpus.SetAside},
		{"real programs", "real"}, {"parts of programs", "library held-out"},
		{"small programs", "compcert mir"}, {"kernels", "kernel"},
	} {
		groups := strings.Fields(mean.groups)
		group := slices.DeleteFunc(slices.Clone(results), func(r *result) bool { return !slices.Contains(groups, r.Group) })
		if slices.ContainsFunc(groups, func(name string) bool {
			return !slices.ContainsFunc(group, func(r *result) bool { return r.Group == name })
		}) {
			continue
		}
		fmt.Printf("| **mean (median) of %d %s** | |", len(group), mean.name)
		s.printSummaries(group, s.speedup)
		if s.instructions {
			fmt.Print(" |")
			s.printSummaries(group, s.instructionRatio)
		}
		fmt.Println()
	}
}

func (s *settings) writeReports(results []*result) error {
	return errors.Join(s.writeBenchstat(results), s.drawChart(results))
}

func (s *settings) writeBenchstat(results []*result) error {
	if s.benchstat == "" {
		return nil
	}
	var out strings.Builder
	for _, r := range results {
		for _, mode := range s.modes {
			for _, t := range r.builds[mode].times {
				fmt.Fprintf(&out, "BenchmarkRun/program=%s/mode=%s 1 %d ns/op\n", strings.ReplaceAll(r.Name, "-", "_"), mode, t.Nanoseconds())
			}
		}
	}
	return os.WriteFile(s.benchstat, []byte(out.String()), 0o644)
}

// drawChart plots each program's speedups on a logarithmic axis.
func (s *settings) drawChart(results []*result) error {
	if s.chart == "" {
		return nil
	}
	const left, top, rowHeight, octave, lowest, highest = 140, 56, 15, 130, -1, 3
	x := func(ratio float64) float64 { return left + octave*(min(max(math.Log2(ratio), lowest), highest)-lowest) }
	height := top + rowHeight*len(results) + 10
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%d" font-family="sans-serif" font-size="11">`+"\n", x(8)+30, height)
	fmt.Fprintf(&svg, `<rect width="100%%" height="100%%" fill="white"/><text x="10" y="18" font-size="13">Speed relative to %s</text>`+"\n", s.baseline)
	for _, tick := range []float64{0.5, 1, 1.5, 2, 3, 4, 8} {
		colour := "#ddd"
		if tick == 1 {
			colour = "#333"
		}
		fmt.Fprintf(&svg, `<path d="M%.0f %dV%d" stroke="%s"/><text x="%[1]f" y="%[5]d" text-anchor="middle">%g×</text>`+"\n", x(tick), top-10, height-10, colour, top-14, tick)
	}
	colours := []string{"#999", "#e69f00", "#0072b2", "#009e73", "#cc79a7"}
	for i, mode := range s.others() {
		fmt.Fprintf(&svg, `<g fill="%s"><circle cx="%d" cy="14" r="4"/><text x="%d" y="18">%s</text>`+"\n", colours[i%len(colours)], 260+80*i, 268+80*i, html.EscapeString(mode))
		for row, r := range results {
			if r.ran(mode) {
				fmt.Fprintf(&svg, `<circle cx="%.1f" cy="%d" r="3.5"/>`+"\n", x(s.speedup(r, mode)), top+rowHeight*row)
			}
		}
		svg.WriteString("</g>\n")
	}
	for row, r := range results {
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="end">%s</text>`+"\n", left-10, top+rowHeight*row+4, html.EscapeString(r.Name))
	}
	return os.WriteFile(s.chart, []byte(svg.String()+"</svg>\n"), 0o644)
}
