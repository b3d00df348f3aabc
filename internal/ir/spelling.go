package ir

// Two documented assumptions spare pointer arithmetic that is written in certain ways. Rewrites
// change how an operation looks, so the source's way is noted before the first of them.

// Spelling is a set of such ways.
type Spelling uint8

// The ways.
const (
	// AsSubtraction may reach an allocator's header, or the struct around a member array.
	AsSubtraction Spelling = 1 << iota
	// AsByteCount is by a variable of 64 bits, which may stand for a negative number.
	AsByteCount
)

// Spelled returns the ways in which the pointer arithmetic v is written, or was in the source.
func (v *Value) Spelled() Spelling {
	step, constant := v.ConstantStep()
	switch {
	case constant && step < 0, v.Op == OpIndex && v.Args[1].Op == OpNeg:
		return v.Spelling | AsSubtraction
	case !constant && v.Op == OpIndex && v.Int == 1 && v.Args[1].Kind >= I64:
		return v.Spelling | AsByteCount
	}
	return v.Spelling
}

// StepsBack reports whether v is spelled as a subtraction.
func (v *Value) StepsBack() bool { return v.Spelled()&AsSubtraction != 0 }

// KeepSpellings makes the present spellings outlast rewrites.
func (f *Func) KeepSpellings() {
	for v := range f.Values() {
		if v.Op == OpIndex {
			v.Spelling = v.Spelled()
		}
	}
}
