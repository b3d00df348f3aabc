package statistics

import (
	"fmt"
	"io"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// Lost is the rewrites that go when one kind of fact is switched off.
type Lost struct {
	Without string `json:"without"`
	// Rewrites lists those that go, and Gained counts those that come in their place.
	Rewrites []LostRewrite `json:"rewrites"`
	Gained   int           `json:"gained"`
}

// LostRewrite is one of those.
type LostRewrite struct {
	Position string `json:"position"`
	Function string `json:"function"`
	Pass     string `json:"pass"`
	Text     string `json:"text"`
}

// Compare matches the rewrites of two runs by place and pass. It leaves out simplify, which only follows the others.
func Compare(without string, with, lacking []optimize.Remark) Lost {
	type key struct {
		pos            ir.Pos
		function, pass string
	}
	keyOf := func(r optimize.Remark) key {
		// Specialized copies are numbered as they are made.
		function, _, _ := strings.Cut(r.Func, "__")
		return key{r.Pos, function, r.Pass}
	}
	counts := func(r optimize.Remark) bool { return r.Number > 0 && r.Pass != "simplify" }
	lost := Lost{Without: without, Rewrites: []LostRewrite{}}
	unmatched := map[key]int{}
	for _, r := range lacking {
		if counts(r) {
			unmatched[keyOf(r)]++
			lost.Gained++
		}
	}
	for _, r := range with {
		switch {
		case !counts(r):
		case unmatched[keyOf(r)] > 0:
			unmatched[keyOf(r)]--
			lost.Gained--
		default:
			lost.Rewrites = append(lost.Rewrites, LostRewrite{r.Pos.String(), r.Func, r.Pass, r.Text})
		}
	}
	return lost
}

// WriteLost lists the rewrites in the functions that shown picks, and then counts all.
func WriteLost(out io.Writer, all []Lost, shown func(function string) bool) error {
	var text []byte
	for _, lost := range all {
		for _, r := range lost.Rewrites {
			if shown(r.Function) {
				text = fmt.Appendf(text, "%s: needs %s: %s [%s]\n", r.Position, lost.Without, r.Text, r.Pass)
			}
		}
	}
	for _, lost := range all {
		text = fmt.Appendf(text, "without %s: %d rewrites lost, %d others made\n", lost.Without, len(lost.Rewrites), lost.Gained)
	}
	_, err := out.Write(text)
	return err
}
