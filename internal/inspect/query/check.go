package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// Assertion is pass.Assertion, which describes the fields.
type Assertion struct {
	File                  string
	Line                  int
	Kind, Answer, Verdict string
}

const expectedFailure = "EXPECTEDFAIL_"

// IsAssertion reports whether calls of the function are alias assertions.
func IsAssertion(name string) bool {
	return slices.Contains([]string{"NOALIAS", "MAYALIAS", "MUSTALIAS", "PARTIALALIAS", "STRICT_MUSTALIAS"}, strings.TrimPrefix(name, expectedFailure))
}

// pointerIn looks through the conversion that a prototype with integer
// parameters applies.
func pointerIn(v *ir.Value) *ir.Value {
	if v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr {
		return v.Args[0]
	}
	return v
}

func holds(kind string, answer aliasoracle.Answer) bool {
	switch kind {
	case "NOALIAS":
		return answer == aliasoracle.No
	case "STRICT_MUSTALIAS":
		return answer == aliasoracle.Must
	}
	return answer != aliasoracle.No
}

func assess(call *ir.Value, answer aliasoracle.Answer) Assertion {
	a := Assertion{File: call.Pos.File(), Line: int(call.Pos.Line), Kind: call.Callee().Name, Answer: answer.String(), Verdict: "ok"}
	kind, expected := strings.CutPrefix(a.Kind, expectedFailure)
	if !holds(kind, answer) {
		a.Verdict = "FAIL"
		if expected {
			a.Verdict = "xfail"
		}
	}
	return a
}

// ValidateAssertions refuses calls with the wrong number of arguments.
func ValidateAssertions(calls []*ir.Value) error {
	for _, call := range calls {
		if len(call.Args) != 3 {
			return fmt.Errorf("%s: %s takes two pointers", call.Pos, call.Callee().Name)
		}
	}
	return nil
}

// Judge evaluates the assertions.
func Judge(oracle *aliasoracle.Oracle, calls []*ir.Value) []Assertion {
	var assertions []Assertion
	for _, call := range calls {
		assertions = append(assertions, assess(call, oracle.Pointers(call, pointerIn(call.Args[1]), pointerIn(call.Args[2]))))
	}
	return assertions
}

// RemoveAssertions leaves the program as it would be without them, for the optimizer.
func RemoveAssertions(p *ir.Program) {
	for _, f := range p.Funcs {
		calls := slices.DeleteFunc(f.Calls(), func(call *ir.Value) bool { return call.Callee() == nil || !IsAssertion(call.Callee().Name) })
		for _, call := range calls {
			if call.Kind == ir.Void {
				call.Remove()
			} else {
				call.Replace(f.Const(call.Kind, 0))
			}
		}
		if len(calls) > 0 {
			f.Tidy()
			f.CheckRestricts()
		}
	}
}
