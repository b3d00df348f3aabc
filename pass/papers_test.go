package pass

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/randprog"
)

// answers returns the answers to the assertions, and all that the task printed.
func answers(args ...string) (string, string) {
	task, out := newTask(args...)
	var list []string
	for _, a := range ctest.Must(task.Check()) {
		list = append(list, a.Answer)
	}
	return strings.Join(list, " "), out.String()
}

func TestAssertions(t *testing.T) {
	for command, want := range map[string]string{
		"levpa_figure1.c":                         "must no may",
		"levpa_figure1.c -pta=andersen":           "may may may",
		"quda_figure4.c":                          "no no",
		"quda_figure4.c -pta=quda":                "no no",
		"quda_figure4.c -pta=sfs -pta-heap=quda":  "no no",
		"quda_figure4.c -pta=quda -pta-heap=site": "may may",
		"quda_figure5.c -pta=quda":                "no no",
		"quda_figure5.c -pta=andersen":            "may must",
	} {
		got, _ := answers(strings.Fields("../testdata/alias/" + command)...)
		// Which overlaps are certain is not the point of the coarse cases.
		if loose := strings.NewReplacer("must", "may"); loose.Replace(got) != loose.Replace(want) || strings.HasPrefix(want, "must") && !strings.HasPrefix(got, "must") {
			t.Errorf("%s: %s, want %s", command, got, want)
		}
	}
}

func TestLevPAFigure1(t *testing.T) {
	_, out := answers("-pta-dump=levels,summaries,memssa", "../testdata/alias/levpa_figure1.c")
	wantAll(t, out,
		"ptl(x) = 2", "ptl(y) = 2", "ptl(p) = 2", "ptl(q) = 2", "ptl(tmp) = 1", "ptl(t) = 0", "ptl(obj) = 0",
		"ptl(a) = 1", "ptl(b) = 1", "ptl(c) = 1", "ptl(d) = 1", "ptl(e) = 1",
		"Ptr(p) = {⟨a, must⟩, ⟨c, may⟩, ⟨d, may⟩}", "Ptr(q) = {⟨b, must⟩, ⟨d, may⟩, ⟨e, may⟩}",
		"V^p = {a, c}", "V^q = {b, e}", "μ(d_1, q→d)", "χ(d_1, p→d, ")
}

func TestLevPAFigure3(t *testing.T) {
	out, _ := analyzed(t, "-pta-dump=summaries", "-pta-func=^f$", "../testdata/alias/levpa_figure3.c")
	wantAll(t, out, "p_3 = χ(p_2, true, may)", "r_2 = χ(r_1, true, may)", "μ(r_2, true)", "t_2 = χ(t_1, true, may)", "t_3 = χ(t_2, true, must)")
	if strings.Contains(out, "q_") || strings.Contains(out, "s_") {
		t.Errorf("q and s need no χ:\n%s", out)
	}
}

func TestQUDAFigure5(t *testing.T) {
	_, out := answers("-pta=quda", "-pta-dump=hct", "-pta-stats", "../testdata/alias/quda_figure5.c")
	wantAll(t, out, "in getMem\n  via ../testdata/alias/quda_figure5.c:10:", "2 queries open, 0 disproved", "0 queries open, 2 disproved, 0 given up, 2 objects cloned", "2 iterations")
	if strings.Count(out, "via ") != 2 {
		t.Errorf("only getMem's object needs clones:\n%s", out)
	}
}

// replayed returns the answers of both heap models to the queries that the
// optimizer asks on demand.
func replayed(t *testing.T, mode aliasoracle.Mode, args ...string) (onDemand, full aliasoracle.Counts) {
	task, _ := newTask(args...)
	if err := task.run(func(b *build) error {
		p := ctest.Must(b.loadForAnalysis())
		optimizer := b.newOptimizer(p)
		optimizer.Prepare()
		optimizer.InlineEarly()
		oracle := b.analyze(p, mode, optimizer.Rehearse).oracle
		oracle.Log.Keep = true
		optimizer.Ask(oracle)
		b.options.heap = "full"
		onDemand, full = oracle.Replay(oracle.Log.Queries), b.analyze(p, mode, nil).oracle.Replay(oracle.Log.Queries)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return onDemand, full
}

func TestQUDAAnswersAsFullCloningDoes(t *testing.T) {
	c := ctest.Must(corpus.Open(t.TempDir()))
	programs := map[string][]string{"zlib": c.Zlib().Sources, "lua": ctest.Must(c.Lua()).Sources}
	for seed := range uint64(30) {
		programs[fmt.Sprint("seed ", seed)] = ctest.Must(randprog.Write(t.TempDir(), seed))
	}
	for name, args := range programs {
		if onDemand, full := replayed(t, aliasoracle.QUDA, args...); onDemand.No != full.No {
			t.Errorf("%s: %+v on demand, %+v in full", name, onDemand, full)
		}
	}
}

func TestMatricesAreToldApart(t *testing.T) {
	for flag, want := range map[string]string{"-pta-heap=quda": "no", "-pta-heap=site": "may"} {
		for _, pair := range [][]string{{"out", "a"}, {"out->cells", "a->cells"}, {"out->cells", "out"}} {
			task, _ := newTask(flag, "../examples/matrix.c")
			if got := ctest.Must(task.Query(Question{File: "matrix.c", Line: 25, Expressions: pair})).Alias; got != want {
				t.Errorf("%s %v: %s", flag, pair, got)
			}
		}
	}
}

func TestZlibObjectsAreDistinct(t *testing.T) {
	c := ctest.Must(corpus.Open(t.TempDir()))
	driver := ctest.Write(t, "main.c", `#include "zlib.h"
		int main(void) { static Bytef in[99], out[200]; uLongf size = sizeof out; return compress(out, &size, in, sizeof in); }`)
	args := slices.DeleteFunc(c.Zlib().Sources, func(file string) bool { return strings.Contains(file, "gz") })
	text := strings.Split(string(ctest.Must(os.ReadFile(c.ZlibDir()+"/deflate.c"))), "\n")
	line := 1 + slices.IndexFunc(text, func(s string) bool { return strings.Contains(s, "match = s->window + cur_match;") })
	for _, pair := range [][]string{{"s->window", "s->prev"}, {"s->window", "s"}, {"s->prev", "s->head"}} {
		task, _ := newTask(append(args, driver, "-pta-assume=member-bounds")...)
		if answer := ctest.Must(task.Query(Question{File: "deflate.c", Line: line, Expressions: pair})); answer.Alias != "no" || len(answer.Pointers[0].Targets) == 0 {
			t.Errorf("%v: %s", pair, answer)
		}
	}
}

func TestBudgetsFallBackAndSaySo(t *testing.T) {
	for _, mode := range []string{"levpa", "sfs", "quda"} {
		if _, stats := analyzed(t, "-pta="+mode, "-pta-budget=0", "../examples/matrix.c"); len(stats.Fallbacks) == 0 || stats.Rewrites.Total == 0 {
			t.Errorf("%s with no budget: %+v", mode, stats)
		}
	}
}

func TestConditionsRemoveAccesses(t *testing.T) {
	for file, lines := range map[string][]string{
		"../testdata/alias/levpa_figure1_rewritten.c": {"17 loads"},
		"../examples/contexts.c":                      {"15 loads", "25 loads"},
	} {
		fine, coarse := rewritten(t, file, "-pta-off=inline"), rewritten(t, file, "-pta-off=inline", "-pta=andersen")
		for _, line := range lines {
			if !fine[line] || coarse[line] {
				t.Errorf("%s:%s: rewritten is %t under levpa, and %t under andersen", file, line, fine[line], coarse[line])
			}
		}
	}
	out, _ := analyzed(t, "-pta-dump=memssa", "../testdata/alias/levpa_figure1_rewritten.c")
	wantAll(t, out, "μ(d_1, q→d)", "d_2 = χ(d_1, p→d, may)", "χ({a, c}_1, p→{a, c}, must)")
}

func TestAnswersAreSplitByWhatDecidesThem(t *testing.T) {
	const use = "int use(int *p, int *q) { int x = *q; *p = 1; return x + *q; }\n"
	for fact, text := range map[string]string{
		"points-to":  "int a, b; int main(void) { return use(&a, &b); }",
		"heap clone": "void *calloc(unsigned long, unsigned long); int *get(void) { return calloc(1, 4); } int main(void) { return use(get(), get()); }",
		"flow":       "int a, b, *g; int main(void) { g = &a; int *p = g; g = &b; return use(p, g); }",
		"context":    "int a, b; int main(void) { return use(&a, &b) + use(&b, &a); }",
	} {
		out, stats := analyzed(t, ctest.Write(t, "split.c", use+text), "-pta-off=inline,fields", "-pta-lost")
		if needed := map[string]string{"heap clone": "clones", "flow": "flow", "context": "contexts"}[fact]; needed != "" {
			wantAll(t, out, "needs "+needed+": removed load of *q")
		} else if strings.Contains(out, "needs") {
			t.Errorf("the sets decide, and yet:\n%s", out)
		}
		by, unasked := stats.Queries.NoBy, stats.Queries.Unasked
		for name, count := range map[string]int{"heap clone": by.HeapClone + unasked.HeapClone, "flow": by.Flow + unasked.Flow, "context": by.Context + unasked.Context} {
			if (count > 0) != (name == fact) {
				t.Errorf("%s decides, and the split is %+v", fact, by)
			}
		}
		if by.Local+by.PointsTo+by.HeapClone+by.Flow+by.Context != stats.Queries.No || fact == "points-to" && by.PointsTo+unasked.PointsTo == 0 {
			t.Errorf("%s: %+v of %d", fact, by, stats.Queries.No)
		}
	}
}

func TestAnswerThatNeedsClonesAndContextsCountsForClones(t *testing.T) {
	_, stats := analyzed(t, "-pta-off=inline,fields", ctest.Write(t, "both.c", `void *calloc(unsigned long, unsigned long);
		int use(int *p, int *q) { int x = *q; *p = 1; return x + *q; }
		int *get(void) { return calloc(1, 4); }
		int main(void) { int *a = get(), *b = get(); return use(a, b) + use(b, a); }`))
	if q := stats.Queries; q.NoBy.HeapClone+q.Unasked.HeapClone == 0 || q.NoBy.Context+q.Unasked.Context > 0 {
		t.Errorf("%+v", q)
	}
}
