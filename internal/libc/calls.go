package libc

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Library returns the model of a call of the library's own function. It returns nil for any other
// operation, and where the program defines a function of that name.
func (t Table) Library(v *ir.Value) *Model {
	if v.Op != ir.OpCall {
		return nil
	}
	m := t.Of(v)
	if m == nil || v.Callee().Canonical().Defined {
		return nil
	}
	return m
}

// IsInert reports whether a call touches no memory and always returns.
func (t Table) IsInert(call *ir.Value) bool {
	m := t.Library(call)
	return m != nil && m.Traits&^Prefixed == 0 && m.Result != NewBlock && strings.Trim(m.Uses, string(Number)) == ""
}

// IsFree reports whether v is a call that only gives its argument back to the library.
func (t Table) IsFree(v *ir.Value) bool {
	m := t.Library(v)
	return m != nil && m.Uses == string(Frees)
}

// ReadsNothing reports whether the function looks at no memory that the program can have written, errno included.
func (m *Model) ReadsNothing() bool {
	return m.Traits&^(Errno|Prefixed) == 0 && m.Result != Resized && strings.Trim(m.Uses, string(Number)+string(Frees)) == ""
}

// OnlyReads reports whether a call does nothing but compute its result from its arguments, and from what they point to.
func (t Table) OnlyReads(call *ir.Value) bool {
	m := t.Library(call)
	return m != nil && m.Traits == Examines || t.IsInert(call) && !call.Calls(ir.StackAddress)
}

// ReturnsZeros reports whether v is a call of calloc.
func (t Table) ReturnsZeros(v *ir.Value) bool {
	return t.Library(v) != nil && strings.TrimPrefix(v.Callee().Name, builtinPrefix) == "calloc"
}
