package pass

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// Assertion is a call of NOALIAS, MAYALIAS, MUSTALIAS or PARTIALALIAS in the C
// source, with the verdict of the analysis.
type Assertion struct {
	File string
	Line int
	// Kind is the name of the function called.
	Kind string
	// Answer is "no", "may" or "must".
	Answer string
	// Verdict is "ok", "FAIL", or "xfail" for a failure whose Kind has the prefix
	// EXPECTEDFAIL_.
	Verdict string
}

func (a Assertion) String() string {
	return fmt.Sprintf("%s:%d: %s: %s (%s)", a.File, a.Line, a.Kind, a.Verdict, a.Answer)
}

const expectedFailure = "EXPECTEDFAIL_"

func isAssertion(name string) bool {
	return slices.Contains([]string{"NOALIAS", "MAYALIAS", "MUSTALIAS", "PARTIALALIAS"}, strings.TrimPrefix(name, expectedFailure))
}

// Check is levcc check: it evaluates the alias assertions in the program.
func (t *Task) Check() (assertions []Assertion, err error) {
	err = t.run(func(b *build) error {
		p, err := b.loadForQuestions(isAssertion)
		if err != nil {
			return err
		}
		calls := b.inertCalls(p)
		for _, call := range calls {
			if len(call.Args) != 3 {
				return fmt.Errorf("%s: %s takes two pointers", call.Pos, call.Callee().Name)
			}
		}
		judge := func(oracle *aliasoracle.Oracle) {
			assertions = assertions[:0]
			for _, call := range calls {
				assertions = append(assertions, assess(call, oracle.Pointers(call, pointerIn(call.Args[1]), pointerIn(call.Args[2]))))
			}
		}
		a := b.analyze(p, b.options.mode(), judge)
		judge(a.oracle)
		return b.finishQuestions(p, a)
	})
	return assertions, err
}

// loadForQuestions reads a program in which calls of the inert functions have no effect.
func (b *build) loadForQuestions(inert func(string) bool) (*program, error) {
	if len(b.options.modes) > 1 {
		return nil, errors.New("-pta takes several modes only under levcc analyze")
	}
	p, err := b.loadForAnalysis(false)
	if err == nil {
		p.world.Inert = inert
	}
	return p, err
}

func (b *build) finishQuestions(p *program, a *analysis) error {
	if err := b.dump(b.progress, p, a); err != nil {
		return err
	}
	b.stats.record(p, a, nil)
	return b.writeStatistics()
}

// inertCalls returns the calls of the inert functions, in source order.
func (b *build) inertCalls(p *program) []*ir.Value {
	var calls []*ir.Value
	for _, f := range p.Funcs {
		if slices.ContainsFunc(f.Mentions, func(o *ir.Object) bool { return p.world.Inert(o.Name) }) {
			b.warn(fmt.Sprintf("%s: warning: %s is not analyzed: %s", f.Pos, f.Name, f.Keep))
		}
		first := len(calls)
		for v := range f.Values() {
			if v.Op == ir.OpCall && v.Callee() != nil && p.world.Inert(v.Callee().Name) {
				calls = append(calls, v)
			}
		}
		slices.SortStableFunc(calls[first:], func(x, y *ir.Value) int { return cmp.Or(int(x.Pos.Line-y.Pos.Line), int(x.Pos.Col-y.Pos.Col)) })
	}
	return calls
}

// pointerIn looks through the conversion that a prototype with integer
// parameters applies.
func pointerIn(v *ir.Value) *ir.Value {
	if v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr {
		return v.Args[0]
	}
	return v
}

func assess(call *ir.Value, answer aliasoracle.Answer) Assertion {
	a := Assertion{File: call.Pos.File(), Line: int(call.Pos.Line), Kind: call.Callee().Name, Answer: answer.String(), Verdict: "ok"}
	kind, expected := strings.CutPrefix(a.Kind, expectedFailure)
	if (kind == "NOALIAS") != (answer == aliasoracle.No) {
		a.Verdict = map[bool]string{false: "FAIL", true: "xfail"}[expected]
	}
	return a
}
