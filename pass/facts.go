package pass

// This file answers a client's questions on pointers, accesses, calls and functions.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
)

// Verdict is the answer to whether something happens.
type Verdict string

// The verdicts. With an error comes May.
const (
	No   Verdict = "no"
	May  Verdict = "may"
	Must Verdict = "must"
)

var errNoAnalysis = errors.New("-pta=basic knows no targets; pick a pointer analysis")

// Targets returns where a pointer may point. The set is empty if it is null, uninitialized or never reached.
func (v *Value) Targets() (Places, error) {
	places := Places{anything: true}
	s := v.owner()
	err := s.ask(func() error {
		switch {
		case !v.IsPointer:
			return fmt.Errorf("%s is not a pointer", v.Text)
		case s.oracle.Result == nil:
			return errNoAnalysis
		}
		places = s.targets(s.oracle.PointsTo(v.function.code, v.code))
		return nil
	})
	return places, err
}

func (s *session) access(op *Op) (aliasoracle.Access, error) {
	switch {
	case op.owner() != s:
		return aliasoracle.Access{}, errForeign
	case op.Address == nil:
		return aliasoracle.Access{}, fmt.Errorf("%s: this is no access; ask for its Effects", op)
	}
	return s.body(op.Function.code).view.Of(op.code), nil
}

// Alias reports whether two accesses, in any functions, share a byte. Must means the very same bytes.
// Within one function it is about one call of it, and a Value that both use is the same in both: not that of another iteration.
func (op *Op) Alias(other *Op) (Verdict, error) {
	answer := aliasoracle.May
	s := op.owner()
	err := s.ask(func() error {
		a, firstErr := s.access(op)
		b, secondErr := s.access(other)
		if err := errors.Join(firstErr, secondErr); err != nil {
			return err
		}
		view := s.body(op.Function.code).view
		if other.Function != op.Function {
			answer = view.AliasAcross(a, b)
			return nil
		}
		answer = view.Alias(a, b)
		if b.Write && !a.Write {
			a, b = b, a
		}
		// Memory SSA also knows restrict, and the calling contexts of what was inlined.
		if answer == aliasoracle.May && a.Write && s.memory(op.Function.code).Writes(a.At, b) == aliasoracle.No {
			answer = aliasoracle.No
		}
		return nil
	})
	return Verdict(answer.String()), err
}

// Writes reports whether op, if it returns, may have changed what an access of the same function touches. Must means that
// it has overwritten all of that. Values count as for Alias.
func (op *Op) Writes(access *Op) (Verdict, error) {
	return op.touches(access, (*aliasoracle.Memory).Writes)
}

// Reads reports whether op may read what an access of the same function touches, before it has overwritten that itself.
func (op *Op) Reads(access *Op) (Verdict, error) {
	return op.touches(access, (*aliasoracle.Memory).MayRead)
}

func (op *Op) touches(access *Op, ask func(*aliasoracle.Memory, *ir.Value, aliasoracle.Access) aliasoracle.Answer) (Verdict, error) {
	answer := aliasoracle.May
	s := op.owner()
	err := s.ask(func() error {
		a, err := s.access(access)
		switch {
		case err != nil:
			return err
		case access.Function != op.Function:
			return fmt.Errorf("%s: this access is not in %s; use Alias or Effects", access, op.Function.Name)
		}
		answer = ask(s.memory(op.Function.code), op.code, a)
		return nil
	})
	return Verdict(answer.String()), err
}

func (s *session) memory(code *ir.Func) *aliasoracle.Memory {
	b := s.body(code)
	if b.memory == nil {
		b.memory = b.view.Memory(b.dom)
	}
	return b.memory
}

// Callees returns the functions that a call may run, with those that the C library calls back. If the
// list is not complete, unknown code may run too, and with it any function that IsEntry.
func (op *Op) Callees() (callees []*Function, isComplete bool, err error) {
	s := op.owner()
	err = s.ask(func() error {
		if op.Kind != Call {
			return fmt.Errorf("%s: this is no call", op)
		}
		objects, others := s.oracle.Reached(op.code)
		for _, o := range objects {
			callees = append(callees, s.functionAt(o))
		}
		isComplete = !others
		return nil
	})
	return callees, isComplete, err
}

// Effects is what an operation or a function may do, with all that it calls.
type Effects struct {
	// MayWrite and MayRead take in the paths that never return. They leave out locals that are gone afterwards.
	// A free counts as a write. What a block holds when it is allocated, as by calloc or strdup, does not.
	MayWrite, MayRead Places
	// MustWrite is what is overwritten on every path that returns.
	MustWrite []Extent
	// RunsUnknownCode is set if it may call such code, or lets other threads run. The sets then have all that this may touch.
	RunsUnknownCode bool
	// Args has an entry for each argument of a call, or parameter of a function.
	Args []ArgUse
}

// Extent is some bytes at an offset from a pointer.
type Extent struct {
	Base         *Value
	Offset, Size int64
}

// String returns the size and the address.
func (e Extent) String() string {
	text := fmt.Sprintf("%d bytes at ", e.Size)
	if e.Base != nil {
		text += e.Base.Text
	}
	if e.Offset != 0 {
		text += fmt.Sprintf("%+d", e.Offset)
	}
	return text
}

// ArgUse is what a callee does with a pointer that is passed, and with those that it computes from it. It says nothing of a number,
// of the pointers in a struct, or of other pointers to the same object: a free through one of those shows in MayWrite.
type ArgUse struct {
	// MayKeep is set if it may be stored, turned into a number or given to unknown code, and MayReturn if the result may come from it.
	MayKeep, MayReturn bool
	// Frees is Must if every path that returns has freed it, unless it is null.
	Frees Verdict
}

func argUse(use modref.Use, mustFree bool) ArgUse {
	frees := No
	if mustFree {
		frees = Must
	} else if use.Frees {
		frees = May
	}
	return ArgUse{use.Keeps, use.Returns, frees}
}

// Loan is what a function does with the memory behind a pointer parameter. It tells more apart than ArgUse, for a caller
// who wants the memory back. Like that, it says nothing of other pointers to the same object.
type Loan struct {
	// Obstacle is empty if no pointer to the memory outlives the call, in any place or as any number, and nothing frees it.
	// Otherwise it says what the code at Position may do, as in "stores it in s->next" or "returns a pointer into it".
	Obstacle string
	Position Position
	// MayRead is about what the memory held before the call.
	MayRead, MayWrite bool
	// NeedsNUL is set if it may go to a function of the C library that reads up to one. A loop of the program's own does not count.
	NeedsNUL bool
	// MayCompare is set if the pointer may be compared with another that is not null, so that a copy of the memory may not do.
	MayCompare bool
	// MayScan is set if that may happen after a step, as in a loop that runs up to the other pointer.
	MayScan bool
	// Width is how many bytes, from the pointer on, take in every access. It is -1 if there is no such bound.
	Width int64
}

// Loan returns that of a parameter, by its index.
func (f *Function) Loan(parameter int) (Loan, error) {
	loan := refusedLoan("is unknown code", Position{})
	s := f.owner()
	err := s.ask(func() error {
		loan.Position = f.Position
		switch {
		case parameter < 0 || parameter >= len(f.Params) || !f.Params[parameter].IsPointer:
			return fmt.Errorf("the program defines no %s with a pointer as parameter %d", f.Name, parameter)
		case s.pass != "":
			return errors.New("loans are known after Load, and not within a pass")
		case f.object.Builtin:
			return nil
		}
		if s.loans == nil {
			s.loans = modref.NewLoans(s.oracle.World().Models, s.oracle.Reached)
		}
		loan = loanOf(s.loans.Of(f.code, parameter))
		return nil
	})
	return loan, err
}

func loanOf(found modref.Loan) Loan {
	switch {
	case found.Kept != "":
		return refusedLoan(found.Kept, positionOf(found.KeptAt))
	case found.Returns:
		return refusedLoan("returns a pointer into it", positionOf(found.ReturnedAt))
	case found.Width >= ir.Unbounded:
		found.Width = -1
	}
	return Loan{MayRead: found.Reads, MayWrite: found.Writes, NeedsNUL: found.ReadsText, MayCompare: found.Compares, MayScan: found.Scans, Width: found.Width}
}

func refusedLoan(obstacle string, at Position) Loan {
	return Loan{Obstacle: obstacle, Position: at, MayRead: true, MayWrite: true, NeedsNUL: true, MayCompare: true, MayScan: true, Width: -1}
}

func anyEffects() Effects {
	return Effects{MayWrite: Places{anything: true}, MayRead: Places{anything: true}, RunsUnknownCode: true}
}

func (s *session) mayEffects(touched func(write bool) (modref.Set, bool)) Effects {
	written, known := touched(true)
	read, _ := touched(false)
	return Effects{MayWrite: s.touched(written, known), MayRead: s.touched(read, known), RunsUnknownCode: written.RunsUnknown || !known}
}

// Effects returns those of any operation. A call's are for its own arguments, and not for those of the callee's other callers.
func (op *Op) Effects() (Effects, error) {
	e := anyEffects()
	s := op.owner()
	err := s.ask(func() error {
		if s.oracle.Result == nil {
			return errNoAnalysis
		}
		e = s.mayEffects(func(write bool) (modref.Set, bool) { return s.oracle.Touched(op.code, write) })
		for _, place := range s.oracle.MustMod().Overwritten(op.code) {
			e.MustWrite = append(e.MustWrite, Extent{s.value(op.Function, place.Base), place.Offset, place.Size})
		}
		e.Args = slices.Repeat([]ArgUse{{Frees: No}}, len(op.Args))
		for i, arg := range op.Args {
			if arg.IsPointer {
				use := s.oracle.Uses().AtCall(op.code, i)
				use.Returns = use.Returns && op.code.Kind == ir.Ptr
				e.Args[i] = argUse(use, slices.Contains(s.oracle.MustMod().Freed(op.code), ir.Root(arg.code)))
			}
		}
		return nil
	})
	return e, err
}

// Effects returns those of a function, over all its callers. For a function without blocks, ask a call of it.
func (f *Function) Effects() (Effects, error) {
	e := anyEffects()
	s := f.owner()
	err := s.ask(func() error {
		switch {
		case s.oracle.Result == nil:
			return errNoAnalysis
		case f.code == nil:
			return fmt.Errorf("the program does not define %s; ask for the effects of a call of it", f.Name)
		}
		e = s.mayEffects(func(write bool) (modref.Set, bool) { return s.oracle.TouchedBy(f.code, write) })
		freed := map[*ir.Value]bool{}
		for _, w := range s.oracle.MustMod().Of(f.code) {
			if w.Frees {
				freed[w.Base(f.code)] = true
			} else {
				e.MustWrite = append(e.MustWrite, Extent{s.value(f, w.Base(f.code)), w.Offset, w.Size})
			}
		}
		e.Args = slices.Repeat([]ArgUse{{Frees: No}}, len(f.Params))
		for i, param := range f.Params {
			if param.IsPointer {
				e.Args[i] = argUse(s.oracle.Uses().Of(f.code, i), freed[param.code])
			}
		}
		return nil
	})
	return e, err
}
