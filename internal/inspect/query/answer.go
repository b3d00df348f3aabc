package query

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Answer is pass.Answer, which describes the fields.
type Answer struct {
	Position, Function, Alias string
	Pointers                  []Pointer
	Contexts                  []Context
}

// Pointer is pass.Pointer.
type Pointer struct {
	Expression string
	Targets    []Target
}

// Target is pass.Target.
type Target struct {
	Name, Kind, Position string
	CallPath, Why        []string
}

// Context is pass.Context.
type Context struct {
	CallPath []string
	Alias    string
	Targets  [][]string
}

func positions(calls []*ir.Value) []string {
	var list []string
	for _, call := range calls {
		list = append(list, call.Pos.String())
	}
	return list
}

// Answer returns what the oracle knows of the pointers just before at.
func (q Question) Answer(oracle *aliasoracle.Oracle, at *ir.Value, pointers []*ir.Value) *Answer {
	answer := &Answer{Position: at.Pos.FileLine(), Function: at.Block.Func.Name}
	if len(pointers) == 2 {
		answer.Alias = oracle.Pointers(at, pointers[0], pointers[1]).String()
	}
	r := oracle.Result
	if r == nil {
		return answer
	}
	var tracer *report.Tracer
	if q.Why {
		tracer = report.NewTracer(r)
	}
	for i, v := range pointers {
		answer.Pointers = append(answer.Pointers, Pointer{q.Expressions[i], targetsOf(r, oracle.Targets(at, v), func(l *pta.Loc) []string {
			if tracer == nil {
				return nil
			}
			return tracer.Why(at.Block.Func, v, l)
		})})
	}
	for _, c := range oracle.Contexts(at, pointers) {
		context := Context{CallPath: positions(c.Path)}
		for _, set := range c.Targets {
			context.Targets = append(context.Targets, r.Names(set))
		}
		context.Alias = answer.Alias
		if c.Disjoint {
			context.Alias = aliasoracle.No.String()
		}
		answer.Contexts = append(answer.Contexts, context)
	}
	return answer
}

func targetsOf(r *pta.Result, set *pta.Set, why func(*pta.Loc) []string) []Target {
	targets := []Target{}
	for l := range set.All() {
		o := r.Objects[r.ObjectOf(l)]
		target := Target{Name: r.Describe(r.Region(l)), Kind: o.Kind.String(), CallPath: positions(o.Path), Why: why(&l)}
		if o.Site != nil {
			target.Position = o.Site.Pos.FileLine()
		} else if o.Source != nil {
			target.Position = o.Source.Pos.FileLine()
		}
		targets = append(targets, target)
	}
	order := func(x, y Target) int { return cmp.Or(cmp.Compare(x.Name, y.Name), cmp.Compare(x.Position, y.Position)) }
	slices.SortStableFunc(targets, order)
	targets = slices.CompactFunc(targets, func(x, y Target) bool { return order(x, y) == 0 })
	if set.Unknown() {
		targets = append(targets, Target{Name: pta.UnknownName, Kind: "unknown", Why: why(nil)})
	}
	return targets
}
