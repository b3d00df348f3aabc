package andersen

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// definition identifies what a constraint computes.
type definition struct {
	op   pta.Op
	src  pta.Node
	loc  pta.Loc
	size int64
	step pta.Step
	tag  *ir.Tag
	pool pta.Node
}

// addConstraints builds the initial graph. A node with a single definition is
// substituted by its source, or by an earlier node of its procedure with the same definition.
func (s *solver) addConstraints() {
	definitions := s.countDefinitions()
	var kept []*pta.Stmt
	for _, proc := range s.Procs {
		first := map[definition]pta.Node{}
		for i := range proc.Stmts {
			stmt := &proc.Stmts[i]
			if stmt.Op > pta.Load || definitions[stmt.Dst] != 1 || stmt.Src == pta.Source || s.mayBeCloned(stmt) || stmt.MayBeAmended() {
				kept = append(kept, stmt)
				continue
			}
			key := definition{stmt.Op, s.find(stmt.Src), stmt.Loc, stmt.Size, stmt.Step, stmt.Tag(), stmt.Pool}
			same, ok := first[key]
			if stmt.Op == pta.Copy {
				same = key.src
				ok = true
			}
			if ok && s.find(same) != stmt.Dst {
				s.merged[stmt.Dst] = same
			} else {
				first[key] = stmt.Dst
				kept = append(kept, stmt)
			}
		}
	}
	for _, stmt := range kept {
		s.addConstraint(stmt)
	}
}

// countDefinitions counts twice what calls define, since that is not known yet.
func (s *solver) countDefinitions() []int32 {
	count := make([]int32, s.NumNodes)
	for n := pta.Sink; n < s.FirstOwned; n++ {
		count[n] = 2
	}
	bound := func(o pta.Operand) {
		for i := range o.Words {
			count[o.Word(i)] += 2
		}
	}
	for _, proc := range s.Procs {
		for _, stmt := range proc.Stmts {
			if stmt.Op <= pta.Load {
				count[stmt.Dst]++
			} else if stmt.Op == pta.Invoke {
				bound(stmt.Call.Result)
			}
		}
	}
	return count
}

func (s *solver) addConstraint(stmt *pta.Stmt) {
	through := func(pointer pta.Node) {
		n := &s.nodes[s.find(pointer)]
		n.uses = append(n.uses, stmt)
	}
	why := reason{cause: causeOf(stmt)}
	switch stmt.Op {
	case pta.Addr:
		if !s.mayBeCloned(stmt) {
			s.add(s.find(stmt.Dst), s.Single(stmt.Loc))
		}
	case pta.Copy:
		s.flow(stmt.Dst, stmt.Src, why)
	case pta.Shift:
		from := &s.nodes[s.find(stmt.Src)]
		from.shifts = append(from.shifts, stmt)
		s.shift(s.find(stmt.Src), stmt, from.sent)
	case pta.Load:
		through(stmt.Src)
	case pta.Store:
		through(stmt.Dst)
	case pta.Invoke:
		if stmt.Call.Direct != nil {
			s.resolveCall(stmt.Call, nil, why)
		} else {
			through(stmt.Call.Target)
		}
	}
}
