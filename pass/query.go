package pass

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/inspect/query"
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

// Query is levcc query: it answers a question about the program.
func (t *Task) Query(q Question) (answer *Answer, err error) {
	question := query.Question(q)
	if err := question.Validate(); err != nil {
		return nil, err
	}
	err = t.run(func(b *build) error {
		p, err := b.loadWithProbe(question)
		if err != nil {
			return err
		}
		calls := query.Calls(p.Program, p.world.Inert, b.warn)
		if len(calls) == 0 {
			return fmt.Errorf("%s:%d: no path reaches this line, or its function is not analyzed", q.File, q.Line)
		}
		pointers, err := question.PointersOf(calls[0])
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
		answer = publicAnswer(question.Answer(a.oracle, calls[0], pointers))
		if err := b.recordQuestions(p, a); err != nil {
			return err
		}
		return b.writeReports()
	})
	return answer, err
}

// loadWithProbe reads the program with a call that takes the expressions.
func (b *build) loadWithProbe(q query.Question) (*program, error) {
	all, options, err := b.gatherForAnalysis()
	if err != nil {
		return nil, err
	}
	// A header is looked for in every unit.
	units := slices.DeleteFunc(slices.Clone(all.Units), func(u *inputs.Unit) bool { return !q.Matches(u.File) })
	if len(units) == 0 {
		units = all.Units
	}
	list, err := b.frontInputs(units, options.Skip)
	if err != nil {
		return nil, err
	}
	file, texts, err := q.Probed(list, b.sources)
	err = cmp.Or(b.sources.Err(), err)
	if err != nil {
		return nil, err
	}
	var failure error
	for _, text := range texts {
		b.sources.Below = overlay.Memory{Files: map[string][]byte{file: text}, Below: b.fs}
		p, err := b.loadForQuestions(query.IsProbe)
		if err == nil {
			return p, nil
		}
		failure = cmp.Or(failure, err)
	}
	return nil, failure
}
