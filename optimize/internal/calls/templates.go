package calls

// This pass copies a "template" for the constants that a call passes: a function that tests a parameter in
// its loops, divides by it, calls it or counts up to it. The calls with the same constants share a copy. No other call can
// reach that, so it may take them for granted. It declines a function that is large, since Go has few registers.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	maxTemplateSize      = 1000
	maxCopiesOfATemplate = 4
	// maxFixed bounds the parameters that one copy takes for constants.
	maxFixed = 4
	// minTemplateGain is the share of a function's work that constants must save.
	minTemplateGain = 0.1
	// The operations that a constant saves in a test, and in a division or a call.
	testCost, slowCost = 2, 10
	// maxShortCount is the greatest bound under which the pass peel takes a loop apart, which saves countCost in each turn.
	maxShortCount, countCost = 8, 3
)

// instance is a template with some of its arguments.
type instance struct {
	template  *ir.Func
	arguments [maxFixed]argument
}

// argument is a number or a function, for the parameter at a position from 1.
type argument struct {
	position int
	bits     int64
	function *ir.Func
}

func instanceFor(call *ir.Value, template *ir.Func, fixed []int) instance {
	key := instance{template: template}
	for n, i := range fixed {
		key.arguments[n] = argument{position: i + 1, bits: call.Args[i+1].Int, function: call.Args[i+1].Obj.Body()}
	}
	return key
}

// gain is the share of a function's work that a constant saves in one parameter: any constant, and besides a short count.
type gain struct{ always, ifShort float64 }

func (g gain) from(argument *ir.Value) float64 {
	if argument.Op == ir.OpConst && argument.Int > 0 && argument.Int <= maxShortCount {
		return g.always + g.ifShort
	}
	return g.always
}

// TemplateCopier is the pass templates. Callers must come first.
type TemplateCopier struct {
	budget job.Budget
	// gains is by parameter.
	gains  map[*ir.Func][]gain
	copies map[instance]*ir.Func
	counts map[*ir.Func]int
	isCopy map[*ir.Func]bool
}

// NewTemplateCopier returns the pass for one program.
func NewTemplateCopier() *TemplateCopier {
	return &TemplateCopier{
		budget: job.Budget{Percent: 3, Allowance: 2000}, gains: map[*ir.Func][]gain{},
		copies: map[instance]*ir.Func{}, counts: map[*ir.Func]int{}, isCopy: map[*ir.Func]bool{},
	}
}

// InCopies limits another pass to the copies that this one has made.
func (p *TemplateCopier) InCopies(pass func(*job.Job)) func(*job.Job) {
	return func(j *job.Job) {
		if p.isCopy[j.Func] {
			pass(j)
		}
	}
}

// Run is the pass on one caller.
func (p *TemplateCopier) Run(j *job.Job) {
	if j.IsTrial() {
		return
	}
	facts := j.Facts()
	for _, call := range j.Func.Calls() {
		template := job.MatchedCallee(call)
		if template == nil || p.isCopy[template] || call.Sig.Allocator != nil || !slices.ContainsFunc(call.Args[1:], isFixed) {
			continue
		}
		fixed := p.worthFixing(call, template)
		if len(fixed) == 0 || facts.Frequency(call.Block) < job.Cold {
			continue
		}
		key := instanceFor(call, template, fixed)
		isNew := p.copies[key] == nil
		if isNew && (p.counts[template] == maxCopiesOfATemplate || !p.budget.Allows(j, template.Size())) {
			j.MissCallee(call, "a copy of the callee would exceed the limit on growth")
			continue
		}
		if !j.Allow(call.Pos, "called a copy of "+template.Name+" for its constants") {
			continue
		}
		if isNew {
			p.instantiate(j, key, call, fixed)
		}
		call.Args[0] = j.Func.Addr(p.copies[key].Obj)
	}
}

func isFixed(argument *ir.Value) bool {
	return argument.Op == ir.OpConst && argument.Kind.IsScalar() || argument.Op == ir.OpAddr && argument.Obj.Body() != nil
}

// worthFixing returns the indexes of the parameters to make constants, or none.
func (p *TemplateCopier) worthFixing(call *ir.Value, template *ir.Func) (fixed []int) {
	gains, known := p.gains[template]
	if !known {
		gains = gainsOf(template)
		p.gains[template] = gains
	}
	total := 0.0
	for i, g := range gains {
		if saved := g.from(call.Args[i+1]); saved >= minTemplateGain/4 && isFixed(call.Args[i+1]) && len(fixed) < maxFixed {
			fixed = append(fixed, i)
			total += saved
		}
	}
	if total < minTemplateGain {
		return nil
	}
	return fixed
}

func (p *TemplateCopier) instantiate(j *job.Job, key instance, call *ir.Value, fixed []int) {
	p.budget.Spend(key.template.Size())
	p.counts[key.template]++
	twin := j.AddCopy(key.template, fmt.Sprintf("%s__fixed%d", key.template.Name, p.counts[key.template]))
	p.copies[key] = twin
	p.isCopy[twin] = true
	for _, i := range fixed {
		if a := call.Args[i+1]; a.Op == ir.OpAddr {
			twin.ReplaceUses(twin.Params[i], twin.Addr(a.Obj))
		} else {
			twin.ReplaceUses(twin.Params[i], twin.Const(a.Kind, a.Int))
		}
	}
	p.Run(j.For(twin))
}

// gainsOf returns nil for a function that is no template.
func gainsOf(f *ir.Func) []gain {
	isSuitable := job.MayRewrite(f) && !f.Sig.Variadic && !f.ReturnsTwice && len(f.Restricts) == 0 && !f.Obj.Allocates && f.Inlining != ir.InlineNever
	if !isSuitable || f.Size() > maxTemplateSize || !slices.Contains(f.Cyclic(), true) {
		return nil
	}
	// decidedBy holds the parameter that a value is computed from alone.
	decidedBy := map[*ir.Value]*ir.Value{}
	for _, param := range f.Params {
		decidedBy[param] = param
	}
	gains := make([]gain, len(f.Params))
	dom := f.Dominators()
	nest := dom.FindLoops()
	frequencies := dom.Frequencies(nest)
	work := 0.0
	for _, b := range dom.Order {
		save := func(v *ir.Value, cost float64) {
			if param := decidedBy[v]; param != nil {
				gains[slices.Index(f.Params, param)].always += cost * frequencies[b.ID]
			}
		}
		work += float64(b.Size()) * frequencies[b.ID]
		for _, v := range b.Values {
			switch {
			case v.Op.IsPure() && v.Kind != ir.Ptr && (len(v.Args) == 1 || v.Args[1].Op == ir.OpConst):
				decidedBy[v] = decidedBy[v.Args[0]]
			case v.Op == ir.OpCall:
				save(v.Args[0], slowCost)
			case (v.Op == ir.OpDiv || v.Op == ir.OpRem) && v.Kind.IsInt():
				save(v.Args[1], slowCost)
			}
		}
		if b.Exit == ir.If || b.Exit == ir.Switch {
			save(b.Control, testCost)
		}
	}
	for _, loop := range nest.Loops {
		counter, isCounted := induction.In(loop, dom).Counter()
		if param := decidedBy[counter.Bound]; isCounted && loop.Innermost && param != nil {
			gains[slices.Index(f.Params, param)].ifShort += countCost * frequencies[loop.Header.ID]
		}
	}
	for i := range gains {
		gains[i].always /= work
		gains[i].ifShort /= work
	}
	return gains
}
