package pass

import (
	"errors"
	"fmt"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/query"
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

// Check is levcc check: it evaluates the alias assertions in the program.
func (t *Task) Check() (assertions []Assertion, err error) {
	err = t.run(func(b *build) error {
		p, err := b.loadForQuestions(query.IsAssertion)
		if err != nil {
			return err
		}
		calls := query.Calls(p.Program, p.world.Inert, b.warn)
		if err := query.ValidateAssertions(calls); err != nil {
			return err
		}
		a := b.analyze(p, b.options.mode(), func(oracle *aliasoracle.Oracle) { query.Judge(oracle, calls) })
		for _, assertion := range query.Judge(a.oracle, calls) {
			assertions = append(assertions, Assertion(assertion))
		}
		return b.finishQuestions(p, a)
	})
	return assertions, err
}

// loadForQuestions reads a program in which calls of the inert functions have no effect.
func (b *build) loadForQuestions(inert func(string) bool) (*program, error) {
	if len(b.options.modes) > 1 {
		return nil, errors.New("-pta takes several modes only under levcc analyze")
	}
	p, err := b.loadForAnalysis()
	if err == nil {
		p.world.Inert = inert
	}
	return p, err
}

func (b *build) finishQuestions(p *program, a *analysis) error {
	if err := b.dump(b.progress, p, a); err != nil {
		return err
	}
	b.stats.Record(p.Program, p.world.Open, a.oracle, nil)
	return b.writeStatistics()
}
