package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/steens"
	"github.com/levcc/levcc/memssa"
)

// Levels returns the points-to levels.
func (o *Oracle) Levels() *steens.Levels {
	if o.LevPA != nil {
		return o.LevPA.Levels
	}
	return steens.Solve(o.Result.Program).Levels()
}

// Forms returns the memory SSA of f, before any rewrite, for all the memory that
// its statements touch: LevPA's forms for the pointers it tracks, and one for
// the rest, such as numbers and escaped memory.
func (o *Oracle) Forms(f *ir.Func) []memssa.Labelled {
	proc := o.Result.ProcsOf(f)[0]
	rest := restForm{Oracle: o, proc: proc}
	if o.LevPA == nil {
		return []memssa.Labelled{rest.build()}
	}
	return append(o.LevPA.Forms(proc), rest.build())
}

// MemorySSA renders the Forms of f.
func (o *Oracle) MemorySSA(f *ir.Func) string { return memssa.Print(f, o.Forms(f)...) }

// restForm has a variable for each slot that a procedure accesses.
type restForm struct {
	*Oracle
	proc      *pta.Proc
	variables []restVariable
}

type restVariable struct {
	// targets is one location, or Unknown.
	targets *pta.Set
	size    int64
}

// maxDumpedVariables keeps the dump of a function with huge sets readable.
const maxDumpedVariables = 64

func (r *restForm) collect() {
	result := r.Result
	add := func(targets *pta.Set, size int64) {
		if v := (restVariable{targets, size}); len(r.variables) < maxDumpedVariables && !slices.Contains(r.variables, v) {
			r.variables = append(r.variables, v)
		}
	}
	for _, a := range r.proc.Accesses {
		if a.At.Op == ir.OpCall {
			continue
		}
		if result.Sets[a.Addr].Unknown() {
			add(result.Sets[pta.Source], 1)
		}
		for l := range result.Sets[a.Addr].All() {
			if r.LevPA == nil || !r.LevPA.Tracks(l, a.Size) || result.Coarse[r.proc] {
				add(result.Single(l), a.Size)
			}
		}
	}
}

func (r *restForm) build() memssa.Labelled {
	r.collect()
	result, f := r.Result, r.proc.Func
	form := memssa.New(f, len(r.variables))
	for op := range f.Values() {
		site := &memssa.Site{At: op}
		for i, v := range r.variables {
			if when, _, ok := r.touches(op, v, false); ok {
				site.Mus = append(site.Mus, memssa.Mu{Var: memssa.Var(i), Cond: when})
			}
			if when, must, ok := r.touches(op, v, true); ok {
				site.Chis = append(site.Chis, memssa.Chi{Var: memssa.Var(i), Cond: when, Must: must})
			}
		}
		form.Add(op.Block, site)
	}
	form.Build(f.Dominators())
	labelled := memssa.Labelled{Form: form, Name: func(i memssa.Var) string {
		if l, ok := r.variables[i].targets.Only(); ok {
			return result.DescribeSpan(result.SpanAt(l, r.variables[i].size))
		}
		return pta.UnknownName
	}}
	if r.LevPA != nil {
		labelled.Condition = func(c cond.Cond) string { return r.LevPA.ConditionText(r.proc, c) }
	}
	return labelled
}

func (r *restForm) touches(op *ir.Value, v restVariable, write bool) (when cond.Cond, must, ok bool) {
	result := r.Result
	for _, a := range r.proc.AccessesAt(op) {
		targets := result.Sets[a.Addr]
		if a.Write != write || !result.Effects().Overlap(targets, a.Size, v.targets, v.size) {
			continue
		}
		if l, single := v.targets.Only(); single && targets.Has(l) && r.LevPA != nil {
			when = r.LevPA.When(r.proc, a.Addr, l)
		}
		_, concrete := r.concrete(targets)
		return when, concrete && targets == v.targets && a.Size >= v.size && op.Op != ir.OpCall, true
	}
	return cond.True, false, slices.ContainsFunc(r.proc.CallsAt(op), func(c *pta.Call) bool {
		direct, outside := result.CalleesTouch(c, v.targets, v.size, write)
		return direct || outside
	})
}
