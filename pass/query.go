package pass

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/ir"
)

// Question asks about C expressions just before the statement at a line runs. If
// they name what that line declares, it asks just after.
type Question struct {
	File string
	Line int
	// Expressions holds one pointer, for its targets, or two, for their aliasing
	// too. An lvalue in memory that is no pointer stands for its address.
	Expressions []string
	// Why asks for a chain of assignments behind each target.
	Why bool
}

const probeName = "__levcc_query"

// Query is levcc query: it answers a question about the program.
func (t *Task) Query(q Question) (answer *Answer, err error) {
	if err := q.validate(); err != nil {
		return nil, err
	}
	err = t.run(func(b *build) error {
		p, err := b.loadWithProbe(q)
		if err != nil {
			return err
		}
		calls := b.inertCalls(p)
		if len(calls) == 0 {
			return fmt.Errorf("%s:%d: no path reaches this line, or its function is not analyzed", q.File, q.Line)
		}
		pointers, err := q.pointersOf(calls[0])
		if err != nil {
			return err
		}
		a := b.analyze(p, b.options.mode(), func(oracle *aliasoracle.Oracle) {
			oracle.Pointers(calls[0], pointers[0], pointers[len(pointers)-1])
			for _, pointer := range pointers {
				oracle.Examine(calls[0], pointer)
			}
		})
		if a.oracle.Result == nil && len(pointers) == 1 {
			return errors.New("-pta=basic knows no targets; pick a pointer analysis")
		}
		answer = answerFor(q, a.oracle, calls[0], pointers)
		return b.finishQuestions(p, a)
	})
	return answer, err
}

func (q Question) validate() error {
	if n := len(q.Expressions); n < 1 || n > 2 || q.Line < 1 {
		return errors.New("a query needs a position FILE:LINE and one or two expressions")
	}
	for _, e := range q.Expressions {
		depth := 0
		for _, c := range e {
			if depth >= 0 {
				depth += map[rune]int{'(': 1, ')': -1}[c]
			}
		}
		if depth != 0 || strings.TrimSpace(e) == "" || strings.ContainsAny(e, ";{}#=\\\r\n") ||
			slices.ContainsFunc([]string{"//", "/*", "++", "--"}, func(s string) bool { return strings.Contains(e, s) }) {
			return fmt.Errorf("%s:%d: %q is not a C expression without side effects", q.File, q.Line, e)
		}
	}
	return nil
}

func (q Question) matches(file string) bool {
	wanted, err := os.Stat(q.File)
	if found, missing := os.Stat(file); err == nil && missing == nil {
		return os.SameFile(wanted, found)
	}
	return strings.HasSuffix("/"+filepath.ToSlash(filepath.Clean(file)), "/"+filepath.ToSlash(filepath.Clean(q.File)))
}

func (b *build) findProbes(q Question) ([]cfront.Probe, error) {
	all, _, err := b.gatherForAnalysis()
	if err != nil {
		return nil, err
	}
	// A header is looked for in every unit.
	units := slices.DeleteFunc(slices.Clone(all.units), func(u *unit) bool { return !q.matches(u.file) })
	if len(units) == 0 {
		units = all.units
	}
	list, err := frontInputs(units)
	if err != nil {
		return nil, err
	}
	for _, in := range list {
		if probes, err := cfront.Probes(in, q.matches, q.Line); probes != nil || err != nil && q.matches(in.File) {
			return probes, cmp.Or(b.sources.Err(), err)
		}
	}
	return nil, fmt.Errorf("%s:%d: no function of the program has this line", q.File, q.Line)
}

// loadWithProbe reads the program with a call that takes the expressions.
func (b *build) loadWithProbe(q Question) (*program, error) {
	probes, err := b.findProbes(q)
	if err != nil {
		return nil, err
	}
	source, err := overlay.Read(b.sources, probes[0].File)
	if err != nil {
		return nil, err
	}
	var failure error
	for _, probe := range probes {
		text := probe.Insert(source, probeName+"(("+strings.Join(q.Expressions, "), (")+"))")
		b.sources.Below = overlay.Memory{Files: map[string][]byte{probe.File: text}, Below: b.fs}
		p, err := b.loadForQuestions(func(name string) bool { return name == probeName })
		if err == nil {
			return p, nil
		}
		failure = cmp.Or(failure, err)
	}
	return nil, failure
}

func (q Question) pointersOf(call *ir.Value) ([]*ir.Value, error) {
	pointers := slices.Clone(call.Args[1:])
	for i, v := range pointers {
		for v.Kind != ir.Ptr && v.Op == ir.OpConvert {
			v = v.Args[0]
		}
		switch {
		case v.Kind == ir.Ptr:
			pointers[i] = v
		case v.Op == ir.OpLoad:
			pointers[i] = v.Args[0]
		default:
			return nil, fmt.Errorf("%s:%d: %s is not a pointer", q.File, q.Line, q.Expressions[i])
		}
	}
	return pointers, nil
}
