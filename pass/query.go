package pass

import (
	"cmp"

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

// Query is levcc query: it answers a question about the program. For several, use QueryAll.
func (t *Task) Query(q Question) (*Answer, error) {
	answers, err := t.QueryAll([]Question{q})
	if err != nil {
		return nil, err
	}
	return answers[0], nil
}

// QueryAll answers questions in their order, from one analysis.
func (t *Task) QueryAll(questions []Question) (answers []*Answer, err error) {
	var list []query.Question
	for _, q := range questions {
		list = append(list, query.Question(q))
		if err := query.Question(q).Validate(); err != nil {
			return nil, err
		}
	}
	err = t.run(func(b *build) error {
		p, asked, err := b.loadWithProbes(list)
		if err != nil {
			return err
		}
		a := b.analyze(p, b.options.mode(), func(oracle *aliasoracle.Oracle) {
			for _, q := range asked {
				oracle.Pointers(q.At, q.Pointers[0], q.Pointers[len(q.Pointers)-1])
				for _, pointer := range q.Pointers {
					oracle.Examine(q.At, pointer)
				}
			}
		})
		for _, q := range asked {
			if a.oracle.Result == nil && len(q.Pointers) == 1 {
				return errNoAnalysis
			}
			answers = append(answers, publicAnswer(q.Answer(a.oracle, q.At, q.Pointers)))
		}
		if err := b.recordQuestions(p, a); err != nil {
			return err
		}
		return b.writeReports()
	})
	return answers, err
}

// loadWithProbes reads the program with a call for each question, which takes its expressions.
func (b *build) loadWithProbes(questions []query.Question) (*program, []query.Asked, error) {
	all, options, err := b.gatherForQuestions()
	if err != nil {
		return nil, nil, err
	}
	units, err := b.frontInputs(all.Units, options.Skip)
	if err != nil {
		return nil, nil, err
	}
	probes, err := query.Place(questions, units)
	if err := cmp.Or(b.sources.Err(), err); err != nil {
		return nil, nil, err
	}
	for {
		probed, err := b.withProbes(all, probes)
		if err != nil {
			return nil, nil, err
		}
		p, err := b.load(probed, options)
		if err == nil {
			p.world.Inert = query.IsProbe
			asked, err := probes.Find(query.Calls(p.Program, p.world.Inert, b.warn))
			return p, asked, err
		}
		if err := probes.Mend(err); err != nil {
			return nil, nil, err
		}
	}
}

// withProbes makes the sources, and the text in objects, read as they do with the calls in them.
func (b *build) withProbes(all *inputs.Set, probes *query.Probes) (*inputs.Set, error) {
	b.sources.Below = b.fs
	texts, err := probes.Texts()
	files := map[string][]byte{}
	probed := all.Clone()
	for _, text := range texts {
		files[text.File] = text.Data
		for _, u := range probed.Units {
			if u.Object != "" && u.File == text.Unit {
				u.FS = overlay.Memory{Files: map[string][]byte{text.File: text.Data}}
			}
		}
	}
	b.sources.Below = overlay.Memory{Files: files, Below: b.fs}
	return probed, err
}
