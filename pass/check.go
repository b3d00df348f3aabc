package pass

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/query"
	"github.com/levcc/levcc/internal/ir"
)

// Assertion is something that the C source says of itself, with levcc's verdict. It is an
// alias assertion, such as a call of NOALIAS, or an expectation in a comment, such as
// "levcc: store goes" or "+loads".
type Assertion struct {
	File string
	Line int
	// Kind is the name of the function called, or the expectation without "levcc:".
	Kind string
	// Answer is "no", "may" or "must" for an alias assertion. For an expectation it
	// says in words what the optimizer did, or what kept it from that.
	Answer string
	// Verdict is "ok", "FAIL", or "xfail" for a failure whose Kind has the prefix
	// EXPECTEDFAIL_.
	Verdict string
}

func (a Assertion) String() string {
	return fmt.Sprintf("%s:%d: %s: %s (%s)", a.File, a.Line, a.Kind, a.Verdict, a.Answer)
}

// Check is levcc check: it evaluates the alias assertions and the expectations in the program.
func (t *Task) Check() (assertions []Assertion, err error) {
	err = t.run(func(b *build) error {
		assertions, err = b.check()
		return err
	})
	return assertions, err
}

func (b *build) check() ([]Assertion, error) {
	p, suite, err := b.loadWithExpectations()
	if err != nil {
		return nil, err
	}
	calls := query.Calls(p.Program, p.world.Inert, b.warn)
	if err := query.ValidateAssertions(calls); err != nil {
		return nil, err
	}
	if len(calls) == 0 && suite.IsEmpty() {
		b.warn(p.Units[0].Name + `: warning: nothing to check: the program has no alias assertion, and no comment such as "// levcc: store goes"`)
	}
	optimizes := !suite.IsEmpty() || b.options.remarksFile != ""
	var assertions []Assertion
	if len(calls) > 0 || len(b.options.dumps) > 0 || !optimizes {
		assertions, err = b.judgeAliases(p, calls)
		if err != nil {
			return nil, err
		}
	}
	if optimizes {
		expectations, err := b.judgeExpectations(suite)
		if err != nil {
			return nil, err
		}
		assertions = append(assertions, expectations...)
	}
	if !suite.IsEmpty() {
		slices.SortStableFunc(assertions, func(x, y Assertion) int { return cmp.Or(cmp.Compare(x.File, y.File), x.Line-y.Line) })
	}
	return assertions, b.writeReports()
}

// judgeAliases analyzes the program as the source has it.
func (b *build) judgeAliases(p *program, calls []*ir.Value) ([]Assertion, error) {
	a := b.analyze(p, b.options.mode(), func(oracle *aliasoracle.Oracle) { query.Judge(oracle, calls) })
	var assertions []Assertion
	for _, assertion := range query.Judge(a.oracle, calls) {
		assertions = append(assertions, Assertion(assertion))
	}
	return assertions, b.recordQuestions(p, a)
}

// loadForQuestions reads a program in which calls of the inert functions have no effect.
func (b *build) loadForQuestions(inert func(string) bool) (*program, error) {
	all, options, err := b.gatherForQuestions()
	if err != nil {
		return nil, err
	}
	p, err := b.load(all, options)
	if err == nil {
		p.world.Inert = inert
	}
	return p, err
}

func (b *build) gatherForQuestions() (*inputs.Set, cfront.Options, error) {
	if len(b.options.modes) > 1 {
		return nil, cfront.Options{}, errors.New("-pta takes several modes only under levcc analyze")
	}
	return b.gatherForAnalysis()
}

// recordQuestions writes the dumps, and takes the statistics.
func (b *build) recordQuestions(p *program, a *analysis) error {
	if err := b.dump(b.progress, p, a); err != nil {
		return err
	}
	b.stats.Record(p.Program, p.world.Open, a.oracle, nil)
	return nil
}
