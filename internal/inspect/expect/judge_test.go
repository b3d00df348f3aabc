package expect

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize"
)

func TestTrimmedStoreShrinksAndStays(t *testing.T) {
	file := ctest.Write(t, "a.c", "#include <string.h>\nvoid f(char *p) { memset(p, 0, 64); } // levcc: store shrinks, store stays")
	sources := &overlay.Checked{}
	ctest.Must(overlay.Read(sources, file))
	suite := ctest.Must(Read(nil, sources))
	program := ctest.Load(file)
	fill := ctest.Func(program, "f").Calls()[0]
	position := fill.Pos

	run := suite.Watch(program, pta.World{Models: libc.NewTable()})
	report := &optimize.Report{Remarks: []optimize.Remark{{Pos: fill.Pos, Func: "f", Pass: "stores", Number: 1, Text: "trimmed call of memset"}}}
	run.Finish(report)
	results := ctest.Must(suite.Judge(run, nil))
	if len(results) != 2 || results[0].Verdict != "ok" || results[1].Verdict != "ok" {
		t.Errorf("got %v", results)
	}
	if got := report.Remarks[0].Pos; got != position {
		t.Errorf("the remark is at %v, want %v", got, position)
	}
}
