package levpa

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

func (a *Analysis) formalName(p *procedure, id formalID) string {
	f := p.formals[id]
	if f.variable != nil {
		return a.variableName(p, f.variable)
	}
	for i, param := range p.Params {
		if word := int32(f.node - param.First); word == 0 && param.Words == 1 {
			return p.Func.Params[i].String()
		} else if word >= 0 && word < param.Words {
			return p.Func.Params[i].String() + p.Func.Params[i].Type.ScalarAt(int64(word)*p.Func.Target.PtrSize)
		}
	}
	return "..."
}

func (a *Analysis) variableName(p *procedure, v *variable) string {
	if v.members == nil {
		return a.cells.Name(v.cell)
	}
	return "V^" + a.formalName(p, v.space.formal) + offsetText(v.space.offset)
}

func offsetText(offset int64) string {
	switch offset {
	case 0:
		return ""
	case somewhere:
		return "+?"
	}
	return fmt.Sprintf("+%d", offset)
}

// conditionText writes p→a for "p may point to a", p⇒a where every caller that
// passes a passes nothing else, and p↛a for "p may point elsewhere than a".
func (a *Analysis) conditionText(p *procedure, c cond.Cond) string {
	return a.conds.Format(c, func(i int) string {
		at := p.atoms[i]
		names, arrow := a.Names(at.targets), "→"
		if at.elsewhere {
			arrow = "↛"
		} else if len(names) == 1 && a.Minus(at.targets, p.formals[at.formal].unsure) != nil {
			arrow = "⇒"
		}
		if len(names) == 1 {
			return a.formalName(p, at.formal) + arrow + names[0]
		}
		return a.formalName(p, at.formal) + arrow + a.Format(at.targets)
	})
}

// valueText renders a value as its Loc and Dep sets.
func (a *Analysis) valueText(p *procedure, v value) string {
	var locs, deps []string
	for _, g := range v.locs {
		for _, name := range a.Names(g.set) {
			locs = append(locs, fmt.Sprintf("⟨%s, %s⟩", name, a.conditionText(p, g.when)))
		}
	}
	for _, d := range v.deps {
		deps = append(deps, fmt.Sprintf("⟨%s%s, %s⟩", a.formalName(p, d.formal), offsetText(d.offset), a.conditionText(p, d.when)))
	}
	slices.Sort(locs)
	slices.Sort(deps)
	return "{" + strings.Join(locs, ", ") + "}, {" + strings.Join(deps, ", ") + "}"
}

// Summary renders the targets of proc's formal-ins, its parameterized spaces,
// and its meet and transfer functions.
func (a *Analysis) Summary(proc *pta.Proc) string {
	p := a.procs[proc.ID]
	var out strings.Builder
	for id, f := range p.formals {
		name, v := a.formalName(p, formalID(id)), f.variable
		if v != nil && v.members != nil {
			var members []string
			for cell := range maps.Keys(v.members) {
				members = append(members, a.cells.Name(cell))
			}
			slices.Sort(members)
			fmt.Fprintf(&out, "  %s = {%s}\n", name, strings.Join(members, ", "))
		}
		if v == nil {
			fmt.Fprintf(&out, "  Ptr(%s) = %s\n", name, a.targetsText(f))
			continue
		}
		if v.reads != cond.False {
			fmt.Fprintf(&out, "  Meet(%s) = ⟨%s, %s⟩\n", name, a.targetsText(f), a.conditionText(p, v.reads))
		}
		if v.writes != cond.False {
			certainty := "must"
			if v.keeps == cond.True {
				certainty = "may"
			}
			fmt.Fprintf(&out, "  Trans(%s) = ⟨%s, %s, %s⟩\n", name, a.valueText(p, v.out), a.conditionText(p, v.writes), certainty)
		}
	}
	for i := range p.Result.Words {
		fmt.Fprintf(&out, "  Trans(return) = ⟨%s⟩\n", a.valueText(p, a.nodes[p.Result.Word(i)]))
	}
	return out.String()
}

func (a *Analysis) targetsText(f *formal) string {
	var list []string
	for _, name := range a.Names(a.Minus(f.targets, f.unsure)) {
		list = append(list, "⟨"+name+", must⟩")
	}
	for _, name := range a.Names(a.Intersect(f.targets, f.unsure)) {
		list = append(list, "⟨"+name+", may⟩")
	}
	slices.Sort(list)
	return "{" + strings.Join(list, ", ") + "}"
}

// Forms returns proc's SSA form at each level, if Options.KeepForms was set.
func (a *Analysis) Forms(proc *pta.Proc) []memssa.Labelled {
	p := a.procs[proc.ID]
	var forms []memssa.Labelled
	for _, b := range p.forms {
		forms = append(forms, memssa.Labelled{
			Form:      b.form,
			Name:      func(v memssa.Var) string { return a.variableName(p, b.variables[v]) },
			Condition: func(c cond.Cond) string { return a.conditionText(p, c) },
		})
	}
	return forms
}

// ConditionText renders a condition of proc.
func (a *Analysis) ConditionText(proc *pta.Proc, c cond.Cond) string {
	return a.conditionText(a.procs[proc.ID], c)
}
