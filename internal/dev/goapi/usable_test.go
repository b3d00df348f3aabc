package goapi

import (
	"slices"
	"strings"
	"testing"
)

func TestUsable(t *testing.T) {
	// "+" marks the lines that another module can use.
	const marked = `+face.Open: func(io.Reader) *lib.Handle
+lib.Handle: type struct
+(*lib.Handle).Close: func() error
-(*lib.Handle).Body: func() *ir.Func
+lib.Fast: const lib.Mode = "ir.fast"
+lib.Mode: type string
+lib.Names: func() []string
+lib.Sum: func(lib.Counts) int
-lib.Run: func(*ir.Func, lib.Options) *lib.Solver
+lib.Counts: type struct
+lib.Counts.No: int json:"no"
-lib.Options: type struct
-lib.Options.Limit: int
-lib.Options.Hook: func(*ir.Func)
-lib.Solver: type struct
-(*lib.Solver).Done: func() bool
-lib.View: type struct
-lib.View.Solver: *lib.Solver
-lib.View.Done: func() bool
-(*lib.View).Done: func() bool
+lib.Remark: type struct
+lib.Remark.Text: string
-lib.Remark.Pos: ir.Pos
+lib.Remark.String: func() string
+(*lib.Remark).String: func() string`
	var all, want []string
	for line := range strings.SplitSeq(marked, "\n") {
		all = append(all, line[1:])
		if line[0] == '+' {
			want = append(want, line[1:])
		}
	}
	got := Usable(all, "face")
	if !slices.Equal(got, want) {
		t.Errorf("usable are\n%s", strings.Join(got, "\n"))
	}
}
