package pass

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// ccgo cannot compute with __int128, so this compiles only if every body stays ours.
const fragile = `int scale(int *p, int n) {
	int *twice = p;
	return (int)((__int128)*p << 70 >> 69) / n + *twice;
}
int main(int argc, char **argv) { int x = 20 + argc; return scale(&x, argc) + scale(&x, 2); }`

// damage changes the division in scale, unless the passes already keep off it.
func damage(change func(division *ir.Value)) func(*pta.Result) {
	return func(r *pta.Result) {
		f := ctest.Func(r.IR, "scale")
		for v := range f.Values() {
			if v.Op == ir.OpDiv && f.Unoptimized == "" {
				change(v)
			}
		}
	}
}

func TestFailureCostsOnlySpeed(t *testing.T) {
	page := "-pta-html=" + filepath.Join(t.TempDir(), "page.html")
	cases := []struct {
		tamper func(*pta.Result)
		flag   string
		says   []string
	}{
		{
			damage(func(division *ir.Value) { division.Args = nil }), "-pta-dump=c",
			[]string{"test.c:1:5: warning: scale is not optimized: internal error: in pass simplify", "1 optimized, 1 skipped"},
		},
		{
			damage(func(division *ir.Value) { division.Args[1] = division.Block.Func.Const(ir.I64, 3) }), page,
			[]string{"warning: scale is not optimized: internal error: after the passes: scale: ", "1 optimized, 1 skipped"},
		},
		{
			func(*pta.Result) { panic("out of order") }, page,
			[]string{"warning: nothing is optimized: internal error: in the analysis: out of order", "0 optimized, 2 skipped", "levpa to no optimization"},
		},
	}
	programs := ctest.Must(batch.New(t.TempDir()))
	var names []string
	for _, c := range cases {
		output := filepath.Join(t.TempDir(), "out.go")
		for _, command := range []func(*Task) error{(*Task).Analyze, (*Task).Main} {
			task, out := newTask("-pta-stats", "-pta-off=inline,results", c.flag, "-o", output, ctest.Write(t, "test.c", fragile))
			task.checked = false
			task.tamper = c.tamper
			ctest.Must(0, command(task))
			wantAll(t, out.String(), c.says...)
			if strings.Count(out.String(), "warning") != 1 {
				t.Errorf("want one warning in\n%s", out)
			}
		}
		names = append(names, ctest.Must(programs.Add(ctest.Must(os.ReadFile(output)))))
	}
	ctest.Must(programs.Build())
	for i, name := range names {
		got := ctest.Must(programs.Run(name, time.Minute))
		if got.Status != 63+42 {
			t.Errorf("case %d: %+v", i, got)
		}
	}
}
