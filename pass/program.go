package pass

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// Program is C that has been read and analyzed. Several goroutines may use it, and all that
// it hands out, at once. They must not change any field.
type Program struct {
	// Fallbacks says where the analysis gave way to a coarser one, and which units it could not read.
	Fallbacks []string

	session *session
}

// Load reads the task's sources, objects and archives, or with -p a compilation database, and analyzes them.
// It returns soon after ctx is done.
//
// Heap objects are cloned by call path for as long as that sharpens an answer. With no questions, that
// is for the targets of every access. Otherwise Load calls each, perhaps several times and with answers
// that are sound but coarser, or never if there is nothing to clone. The Program that one gets ends when it returns.
func (t *Task) Load(ctx context.Context, questions ...func(*Program)) (*Program, error) {
	type outcome struct {
		program *Program
		err     error
	}
	if ctx == nil || slices.ContainsFunc(questions, func(ask func(*Program)) bool { return ask == nil }) {
		return nil, errors.New("Load takes no nil") //nolint:staticcheck // it starts with a name
	}
	cancellable := *t
	cancellable.cancelled = ctx.Err
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		o.err = cancellable.run(func(b *build) (err error) {
			o.program, err = b.loadProgram(questions)
			return err
		})
		done <- o
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case o := <-done:
		if err := errors.Join(ctx.Err(), o.err); err != nil {
			return nil, err
		}
		return o.program, nil
	}
}

func (b *build) loadProgram(questions []func(*Program)) (*Program, error) {
	p, err := b.loadForQuestions(nil)
	if err != nil {
		return nil, err
	}
	b.newOptimizer(p).Prepare()
	a := b.analyze(p, b.options.mode(), func(oracle *aliasoracle.Oracle) {
		if len(questions) == 0 {
			oracle.ExamineAll()
		}
		s := newSession(p.Program, oracle, "")
		defer s.end()
		for _, ask := range questions {
			b.clientFailure = cmp.Or(b.clientFailure, guarded(func() error { ask(&Program{session: s}); return nil }))
		}
	})
	if err := cmp.Or(b.cancelled(), b.clientFailure, firstLoss(p)); err != nil {
		return nil, err
	}
	return b.publish(p, a), errors.Join(b.recordQuestions(p, a), b.writeReports())
}

func (b *build) publish(p *program, a *analysis) *Program {
	published := &Program{session: newSession(p.Program, a.oracle, "")}
	for _, unit := range b.stats.Units.Skipped {
		published.Fallbacks = append(published.Fallbacks, unit.Name+" is unknown code: "+unit.Reason)
	}
	if a.oracle.Result != nil {
		for _, f := range a.oracle.Result.Fallbacks {
			published.Fallbacks = append(published.Fallbacks, fmt.Sprintf("%s to %s for %s: %s", f.Analysis, f.To, f.Scope, f.Reason))
		}
	}
	return published
}

func (p *Program) owner() *session {
	if p == nil {
		return nil
	}
	return p.session
}

// Functions yields those that the program defines, in the order of the source. The C that levcc supplies for
// what libc lacks is not among them, though a call may lead there.
func (p *Program) Functions() iter.Seq[*Function] {
	var list []*Function
	s := p.owner()
	_ = s.ask(func() error {
		for _, f := range s.program.Funcs {
			if !f.Synthetic && !strings.HasPrefix(f.Name, "__levcc_") {
				list = append(list, s.function(f))
			}
		}
		return nil
	})
	return slices.Values(list)
}

// Function returns the one with a name. If several static ones have it, write FILE:NAME.
func (p *Program) Function(name string) (f *Function, err error) {
	s := p.owner()
	err = s.ask(func() error {
		o, err := s.named(name, ir.Function)
		if err == nil {
			f = s.functionAt(o)
		}
		return err
	})
	return f, err
}

// Global returns the variable of static storage with a name. If several have it, write FILE:NAME or FILE:LINE:NAME.
func (p *Program) Global(name string) (global *Object, err error) {
	s := p.owner()
	err = s.ask(func() error {
		o, err := s.named(name, ir.Global)
		if err == nil {
			global = s.global(o)
		}
		return err
	})
	return global, err
}

func (s *session) named(qualified string, kind ir.ObjectKind) (*ir.Object, error) {
	colon := strings.LastIndexByte(qualified, ':')
	file, name := qualified[:max(colon, 0)], qualified[colon+1:]
	var found []*ir.Object
	var places []string
	for _, o := range s.program.Globals {
		isThere := file == "" || strings.HasSuffix("/"+o.Pos.File(), "/"+file) || strings.HasSuffix("/"+o.Pos.FileLine(), "/"+file)
		if cmp.Or(o.StandsFor, o.Name) == name && o.Kind == kind && isThere {
			found = append(found, o.Canonical())
			places = append(places, o.Pos.FileLine())
		}
	}
	switch {
	case len(found) == 0 && kind == ir.Function:
		return nil, fmt.Errorf("the program has no function %q", qualified)
	case len(found) == 0:
		return nil, fmt.Errorf("the program has no global variable %q", qualified)
	case len(found) > 1:
		return nil, fmt.Errorf("%s is at %s; write FILE:LINE:%[1]s", name, strings.Join(places, " and at "))
	}
	return found[0], nil
}

// Callers returns the calls in the program that may run f. Unknown code may call it too, if Function.IsEntry says so.
func (p *Program) Callers(f *Function) (calls []*Op, err error) {
	s := p.owner()
	err = s.ask(func() error {
		if f.owner() != s {
			return errForeign
		}
		if s.callers == nil {
			s.findCallers()
		}
		for _, call := range s.callers[f.object] {
			calls = append(calls, s.body(call.Block.Func).ops[call])
		}
		return nil
	})
	return calls, err
}

func (s *session) findCallers() {
	s.callers = map[*ir.Object][]*ir.Value{}
	for _, f := range s.program.Funcs {
		for _, call := range f.Calls() {
			callees, _ := s.oracle.Reached(call)
			for _, callee := range callees {
				s.callers[callee] = append(s.callers[callee], call)
			}
		}
	}
}
