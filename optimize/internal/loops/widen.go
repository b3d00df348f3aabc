package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass makes a counter that subscripts arrays as wide as a pointer, which saves extending it
// for each access. Signed numbers wrap here, so the tests on the way into each iteration must show
// that this one does not, or else one before the loop (modest.go).

// widening is a 32-bit induction variable, with the range that it stays in.
type widening struct {
	induction.Variable
	loop   *ir.Loop
	bounds induction.Range
}

// Widener is the pass widen.
type Widener struct{ budget job.Budget }

// NewWidener returns the pass for one program.
func NewWidener() *Widener { return &Widener{job.Budget{Percent: 1, Allowance: 2000}} }

// Run is the pass on one function.
func (p *Widener) Run(j *job.Job) {
	if j.Func.Target.PtrSize < 8 {
		return
	}
	isModest := p.guardCounters(j)
	facts := j.Facts()
	for _, loop := range facts.Loops().Loops {
		if !loop.Innermost {
			continue
		}
		for _, phi := range slices.Clone(loop.Header.Phis) {
			w, ok := wideningOf(induction.In(loop, facts.Dominators()), phi, isModest[phi])
			if ok && w.subscripts() > 0 && j.Allow(phi.Pos, "widened the counter of the loop") {
				w.widen(facts.Dominators().Idom(loop.Header))
			}
		}
	}
}

func wideningOf(loop *induction.Loop, phi *ir.Value, isModest bool) (widening, bool) {
	variable, ok := loop.Variable(phi)
	if !ok || phi.Kind != ir.I32 {
		return widening{}, false
	}
	if isModest {
		return widening{variable, loop.Loop, modestRange()}, true
	}
	bounds, ok := loop.Bounds(variable)
	return widening{variable, loop.Loop, bounds}, ok
}

// subscript returns what the index of v adds to the variable, if v is a subscript and that cannot wrap.
func (w widening) subscript(v *ir.Value) (offset int64, ok bool) {
	if v.Op != ir.OpIndex {
		return 0, false
	}
	from, offset := induction.Offset(v.Args[1])
	return offset, v.Args[1] == w.Next || from == w.Phi && w.bounds.Shifted(offset).Within(induction.KindRange(ir.I32))
}

// subscripts counts those that the wide variable can serve.
func (w widening) subscripts() (n int) {
	for _, b := range w.loop.Blocks {
		for _, v := range b.Values {
			if _, ok := w.subscript(v); ok {
				n++
			}
		}
	}
	return n
}

// widen adds the wide variable, and makes the narrow one its conversion. Bounds are converted in the block above.
func (w widening) widen(above *ir.Block) {
	header := w.loop.Header
	wide := header.NewPhi(ir.I64, w.Phi.Pos)
	next := edit.Before(w.Next).WithConstant(ir.OpAdd, wide, w.Step)
	wide.Name = w.Phi.Name
	w.Phi.Name = ""
	next.Name = w.Next.Name
	w.Next.Name = ""
	for i, pred := range header.Preds {
		if w.loop.Contains(pred) {
			wide.Args[i] = next
		} else {
			wide.Args[i] = edit.AtEnd(pred).Convert(w.Phi.Args[i], ir.I64)
		}
	}
	wider := edit.Mapping{w.Phi: wide, w.Next: next}
	for _, b := range w.loop.Blocks {
		for _, v := range slices.Clone(b.Values) {
			if offset, ok := w.subscript(v); ok {
				stepFromElement(v, wide, offset)
			} else if v.Op.IsCompare() && wider[v.Args[0]] != nil && !w.loop.Contains(v.Args[1].Block) {
				v.Args = []*ir.Value{wider[v.Args[0]], edit.AtEnd(above).Convert(v.Args[1], ir.I64)}
			}
		}
	}
	becomeConversion(w.Next, next)
	header.Phis = slices.DeleteFunc(header.Phis, func(phi *ir.Value) bool { return phi == w.Phi })
	header.Insert(0, w.Phi)
	becomeConversion(w.Phi, wide)
}

func becomeConversion(v, of *ir.Value) {
	v.Op = ir.OpConvert
	v.Args = []*ir.Value{of}
}
