package pass

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// addedPass is one of the user's.
type addedPass struct {
	name string
	run  func(*Rewriter) error
}

// AddPass adds a pass to what Main, Analyze and Check run. It gets one function after another, callees first,
// after inlining and the first rounds of the passes loads and stores. An error from it ends the task.
//
// Its name serves in remarks, statistics and -pta-off, and -pta-bisect counts its rewrites. So that its questions
// drive heap cloning, it may first get trial copies of a function, whose rewrites are thrown away.
func (t *Task) AddPass(name string, run func(*Rewriter) error) error {
	switch {
	case run == nil:
		return errors.New("AddPass needs a function")
	case !regexp.MustCompile(`^[A-Za-z]\w*$`).MatchString(name):
		return fmt.Errorf("AddPass: %q cannot name a pass; use letters, digits and underscores", name)
	case slices.Contains(slices.Concat(builtInPasses(), t.addedNames()), name):
		return fmt.Errorf("AddPass: there is a pass %s already", name)
	}
	t.added = append(t.added, addedPass{name, run})
	return nil
}

func (t *Task) addedNames() []string {
	var names []string
	for _, p := range t.added {
		names = append(names, p.name)
	}
	return names
}

// Rewriter changes one function for a pass. The changes are made when the pass returns, so all its answers
// are about the function as it got it, and its rewrites must be right together. After that, the handles are void.
type Rewriter struct {
	Function *Function
	// IsTrial is set for a copy that will be thrown away.
	IsTrial bool

	work optimize.Work
	// replacements holds the value for each load that goes, and nil for each store.
	replacements map[*ir.Value]*ir.Value
	order        []*ir.Value
}

func (b *build) addedPasses() []optimize.Added {
	var list []optimize.Added
	for _, p := range b.added {
		list = append(list, optimize.Added{Name: p.name, Run: func(work optimize.Work) {
			if b.clientFailure == nil && !work.Func.Source().Synthetic {
				b.clientFailure = p.apply(work)
			}
		}})
	}
	return list
}

// guarded runs a function of the user's, and returns its panic as an error.
func guarded(run func() error) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("the client's function panics: %v", failure)
		}
	}()
	return run()
}

func (p addedPass) apply(work optimize.Work) error {
	s := newSession(work.Program, work.Oracle, p.name)
	r := &Rewriter{Function: s.function(work.Func), IsTrial: work.IsTrial(), work: work, replacements: map[*ir.Value]*ir.Value{}}
	err := guarded(func() error { return p.run(r) })
	s.end()
	if err != nil {
		return fmt.Errorf("%s: the pass %s fails on %s: %w", work.Func.Pos, p.name, work.Func.Name, err)
	}
	for _, op := range r.order {
		if r.replacements[op] == nil {
			op.Remove()
		} else {
			work.ReplaceLoad(op, r.replacements[op])
		}
	}
	return nil
}

func (r *Rewriter) owner() *session {
	if r == nil || r.replacements == nil {
		return nil
	}
	return r.Function.owner()
}

// check reports why an operation of one of the kinds cannot be rewritten, if it cannot.
func (r *Rewriter) check(op *Op, kinds ...OpKind) error {
	if op.owner() != r.owner() || op.Function != r.Function {
		return fmt.Errorf("%s: this is no operation of %s", op, r.Function.Name)
	}
	switch _, isRewritten := r.replacements[op.code]; {
	case !slices.Contains(kinds, op.Kind):
		return fmt.Errorf("%s: this is no %s", op, kinds[0])
	case op.IsVolatile || op.code.Op == ir.OpAtomicAdd:
		return fmt.Errorf("%s: a volatile or atomic access must stay", op)
	case isRewritten:
		return fmt.Errorf("%s: this has been rewritten already", op)
	}
	return nil
}

func (r *Rewriter) allow(op *Op, value *ir.Value, reason string) bool {
	if !r.work.AllowRemoval(op.code, cmp.Or(reason, "the pass says so")) {
		return false
	}
	r.replacements[op.code] = value
	r.order = append(r.order, op.code)
	return true
}

// RemoveStore removes a store, a copy or a fill, for the reason that its remark is to give. That nothing needs it
// is the pass's claim, which levcc does not check. It reports false if -pta-bisect or -pta-verify keeps the store.
func (r *Rewriter) RemoveStore(store *Op, reason string) (removed bool, err error) {
	err = r.owner().ask(func() error {
		if err := r.check(store, Store, Copy, Fill); err != nil {
			return err
		}
		removed = !r.work.Confirms() && r.allow(store, nil, reason)
		return nil
	})
	return removed, err
}

// ReplaceLoad puts a value in the place of a load. It must have the load's type, and be computed on every path to it.
// That the two are equal is the pass's claim, which -pta-verify checks while the program runs.
// It reports false if -pta-bisect keeps the load.
func (r *Rewriter) ReplaceLoad(load *Op, value *Value, reason string) (replaced bool, err error) {
	s := r.owner()
	err = s.ask(func() error {
		switch err := r.check(load, Load); {
		case err != nil:
			return err
		case value.owner() != s || value.function != r.Function:
			return fmt.Errorf("%s: the value is not one of %s", load, r.Function.Name)
		case value.code.Kind != load.code.Kind || !load.code.Kind.IsScalar():
			return fmt.Errorf("%s: %s has another type, or is no number or pointer", load, value.Text)
		case !comesBefore(value.code, load.code, s.body(r.work.Func).dom):
			return fmt.Errorf("%s: %s is not computed on every path to it", load, value.Text)
		}
		replaced = r.allow(load, value.code, reason)
		return nil
	})
	return replaced, err
}

func comesBefore(value, user *ir.Value, dom *ir.DomTree) bool {
	if value.Block != user.Block {
		return value.Block == nil || dom.Dominates(value.Block, user.Block)
	}
	// A φ is in no such list, and so comes first.
	return slices.Index(user.Block.Values, value) < slices.Index(user.Block.Values, user)
}

// Miss makes a remark that op stays. If there is a blocker, the reason leads up to it, as in "it may be read by".
func (r *Rewriter) Miss(op, blocker *Op, reason string) error {
	return r.owner().ask(func() error {
		if op.owner() != r.owner() || op.Function != r.Function || blocker != nil && blocker.owner() != r.owner() {
			return errForeign
		}
		if blocker == nil {
			r.work.Miss(op.code, nil, reason)
		} else {
			r.work.Miss(op.code, blocker.code, reason)
		}
		return nil
	})
}
