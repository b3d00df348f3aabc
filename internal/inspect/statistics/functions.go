package statistics

import (
	"fmt"
	"maps"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/optimize"
)

// FunctionFigures is the share of one function, with all that is inlined into it.
type FunctionFigures struct {
	Queries  aliasoracle.Counts `json:"queries"`
	Rewrites int                `json:"rewrites"`
	Missed   int                `json:"missed"`
}

// ByFunction holds those of some functions, by name.
type ByFunction map[string]*FunctionFigures

func (b ByFunction) of(name string) *FunctionFigures {
	if b[name] == nil {
		b[name] = &FunctionFigures{}
	}
	return b[name]
}

// CountQuery adds an answer.
func (b ByFunction) CountQuery(function string, answer aliasoracle.Answer) {
	b.of(function).Queries.Add(answer)
}

// CountRemark adds a rewrite that was made or missed.
func (b ByFunction) CountRemark(r optimize.Remark) {
	if r.Number > 0 {
		b.of(r.Func).Rewrites++
	} else {
		b.of(r.Func).Missed++
	}
}

func (b ByFunction) rows() [][2]string {
	var rows [][2]string
	for _, name := range slices.Sorted(maps.Keys(b)) {
		f, q := b[name], b[name].Queries
		text := fmt.Sprintf("%d queries: %d no, %d may, %d must; %d rewrites made, %d missed", q.Total, q.No, q.May, q.Must, f.Rewrites, f.Missed)
		rows = append(rows, [2]string{"  in " + name, text})
	}
	return rows
}
