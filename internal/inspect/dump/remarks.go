package dump

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// distinctRemarks sorts remarks by position. A pass that runs twice misses the
// same rewrite twice, which is told once.
func distinctRemarks(all []optimize.Remark) []optimize.Remark {
	seen := map[optimize.Remark]bool{}
	remarks := slices.DeleteFunc(slices.Clone(all), func(r optimize.Remark) bool {
		repeated := seen[r]
		seen[r] = true
		return repeated
	})
	slices.SortStableFunc(remarks, func(x, y optimize.Remark) int { return comparePositions(x.Pos, y.Pos) })
	return remarks
}

// selectRemarks returns those about the functions that match pattern. A function that no pass sees gets a miss without a pass.
func selectRemarks(p *ir.Program, made *optimize.Report, pattern *regexp.Regexp) []optimize.Remark {
	selected := Select(p, pattern)
	var remarks []optimize.Remark
	for _, r := range distinctRemarks(made.Remarks) {
		// The lines of a function that is inlined are rewritten in its callers.
		holdsLine := func(f *ir.Func) bool {
			return f.Pos.File() == r.Pos.File() && f.Pos.Line <= r.Pos.Line && r.Pos.Line <= f.End.Line
		}
		if pattern.MatchString(r.Func) || slices.ContainsFunc(selected, holdsLine) {
			remarks = append(remarks, r)
		}
	}
	for _, f := range selected {
		if f.Keep != "" {
			remarks = append(remarks, optimize.Remark{Pos: f.Pos, Func: f.Name, Text: f.Name + " keeps its source: " + f.Keep})
		}
	}
	return remarks
}

// Remarks returns the lines of -pta-remarks for the functions that match pattern.
func Remarks(p *ir.Program, made *optimize.Report, pattern *regexp.Regexp) []string {
	var lines []string
	for _, r := range selectRemarks(p, made, pattern) {
		if r.Pass == "" {
			lines = append(lines, fmt.Sprintf("%s: missed: %s", r.Pos, r.Text))
		} else {
			lines = append(lines, r.String())
		}
	}
	return lines
}

// Position is a place in the source, for JSON.
type Position struct {
	File   string `json:"file"`
	Line   int32  `json:"line"`
	Column int32  `json:"column"`
}

func positionOf(pos ir.Pos) Position { return Position{pos.File(), pos.Line, pos.Col} }

// Record is an entry of -pta-remarks=FILE. docs/reference.md describes the keys.
type Record struct {
	Position
	Function string    `json:"function"`
	Pass     string    `json:"pass"`
	Kind     string    `json:"kind"`
	Number   int       `json:"number"`
	Text     string    `json:"text"`
	Blocker  *Position `json:"blocker"`
}

// Records is Remarks for JSON.
func Records(p *ir.Program, made *optimize.Report, pattern *regexp.Regexp) []Record {
	var records []Record
	for _, r := range selectRemarks(p, made, pattern) {
		record := Record{Position: positionOf(r.Pos), Function: r.Func, Pass: r.Pass, Kind: "made", Number: r.Number, Text: r.Text}
		if r.Number == 0 {
			record.Kind = "missed"
		}
		if r.Blocker != (ir.Pos{}) {
			record.Blocker = new(positionOf(r.Blocker))
		}
		records = append(records, record)
	}
	return records
}

// WriteRecords writes a list, even of no records.
func WriteRecords(file string, records []Record) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(append([]Record{}, records...)); err != nil {
		return err
	}
	return atomicfile.Write(file, text.Bytes(), 0o644)
}
