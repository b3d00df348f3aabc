package registers

import "github.com/levcc/levcc/internal/ir"

// Copy is an assignment on an edge, of the tree for Value or else of a temporary.
type Copy struct {
	To        *Variable
	Value     *ir.Value
	Temporary *Variable
}

// move is a Copy that waits its turn.
type move struct {
	Copy
	// reads is the other variable that it reads, if any. Only constant steps are folded into a φ.
	reads  *Variable
	isDone bool
}

// moves returns the assignments that change a variable along an edge.
func (a *Allocation) moves(from, to *ir.Block) (list []*move) {
	a.eachIncoming(from, to, func(phi, operand *ir.Value) {
		m := &move{Copy: Copy{To: a.VariableOf(phi), Value: operand}}
		at := ir.Split(operand)
		source := a.VariableOf(at.Base)
		if m.To == nil || source == m.To && at.Offset == 0 {
			return
		}
		if source != m.To {
			m.reads = source
		}
		list = append(list, m)
	})
	return list
}

// HasCopies reports whether Copies returns any.
func (a *Allocation) HasCopies(from, to *ir.Block) bool { return len(a.moves(from, to)) > 0 }

// Copies returns the assignments along an edge. The φs take effect at once, so a variable is
// written only when no other copy still reads it. A cycle goes through a new temporary.
func (a *Allocation) Copies(from, to *ir.Block) []Copy {
	moves := a.moves(from, to)
	s := &sequencer{readers: map[*Variable]int{}, waiting: map[*Variable]*move{}}
	for _, m := range moves {
		s.readers[m.reads]++
	}
	for _, m := range moves {
		s.waiting[m.To] = m
		s.release(m.To)
	}
	for _, m := range moves {
		if !m.isDone {
			s.breakCycle(m)
		}
	}
	return s.copies
}

type sequencer struct {
	copies []Copy
	// readers counts the moves that have yet to read each variable, and waiting holds those that write one.
	readers map[*Variable]int
	waiting map[*Variable]*move
}

// release makes the move to v if nothing reads v any more, and then those that it held up.
func (s *sequencer) release(v *Variable) {
	for s.waiting[v] != nil && s.readers[v] == 0 {
		m := s.waiting[v]
		delete(s.waiting, v)
		s.copies = append(s.copies, m.Copy)
		m.isDone = true
		s.readers[m.reads]--
		v = m.reads
	}
}

func (s *sequencer) breakCycle(m *move) {
	temporary := &Variable{Value: m.To.Value}
	s.copies = append(s.copies, Copy{To: temporary, Value: m.Value})
	read := m.reads
	*m = move{Copy: Copy{To: m.To, Temporary: temporary}}
	s.readers[read]--
	s.release(read)
}
