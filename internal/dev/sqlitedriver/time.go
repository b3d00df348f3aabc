package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
)

//go:embed testdata/workload.go
var workload []byte

// phase is what the workload prints of one of its parts.
type phase struct {
	Name     string
	Seconds  float64
	Checksum uint64
}

const whole = "whole workload"

// time runs the sides in turn, so that noise hits both, and prints the medians.
func (s *settings) time() error {
	for _, side := range s.sides {
		if err := errors.Join(os.MkdirAll(s.path(side, "workload"), 0o755), os.WriteFile(s.path(side, "workload", "main.go"), workload, 0o644)); err != nil {
			return err
		}
		if _, err := output(s.path(side, "workload"), "go", "build", "-mod=mod", "-o", "workload"); err != nil {
			return err
		}
	}
	var first []phase
	seconds := map[[2]string][]float64{}
	for range s.rounds {
		for _, side := range s.sides {
			phases, err := s.runWorkload(side)
			if err != nil {
				return err
			}
			if first == nil {
				first = phases
			}
			if !slices.EqualFunc(phases, first, func(x, y phase) bool { return x.Checksum == y.Checksum }) {
				return fmt.Errorf("%s: the workload's results are %v, and were %v", side, phases, first)
			}
			for _, p := range phases {
				seconds[[2]string{side, p.Name}] = append(seconds[[2]string{side, p.Name}], p.Seconds)
			}
		}
	}
	fmt.Printf("| median of %d runs | stock ccgo, s | levcc, s | times faster |\n|---|--:|--:|--:|\n", s.rounds)
	for _, p := range first {
		before, after := median(seconds[[2]string{stock, p.Name}]), median(seconds[[2]string{levcc, p.Name}])
		fmt.Printf("| %s | %.2f | %.2f | %.2f |\n", p.Name, before, after, before/after)
	}
	return nil
}

func (s *settings) runWorkload(side string) ([]phase, error) {
	text, err := output(s.path(side, "workload"), s.path(side, "workload", "workload"), "workload.db")
	var phases []phase
	err = cmp.Or(err, json.Unmarshal([]byte(text), &phases))
	total := phase{Name: whole}
	for _, p := range phases {
		total.Seconds += p.Seconds
	}
	return append(phases, total), err
}

// median is NaN for a side that did not run.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
