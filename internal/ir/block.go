package ir

import "slices"

// Exit is the way control leaves a block.
type Exit uint8

// The exits.
const (
	Unreachable Exit = iota // after a call that does not return
	Jump                    // to Succs[0]
	If                      // to Succs[0] when Control is not zero, else to Succs[1]
	Switch                  // by Cases; Succs[0] is the default
	Return                  // Control, which is nil in a void function
)

// Guess says whether the control of an If is expected to hold.
type Guess int8

// The guesses. Negating one gives its opposite.
const (
	Unlikely Guess = iota - 1
	NoGuess
	Likely
)

// Case sends one value of a switch to a successor.
type Case struct {
	Value  int64
	Target *Block
}

// Block is a basic block.
type Block struct {
	ID      int32
	Exit    Exit
	Guess   Guess
	Func    *Func
	Phis    []*Value
	Values  []*Value
	Control *Value
	Cases   []Case
	Preds   []*Block
	Succs   []*Block
	// Label is the source label that starts the block, if any.
	Label string
	// Pos is the position of the exit.
	Pos Pos
}

// NewBlock adds an empty block.
func (f *Func) NewBlock() *Block {
	b := &Block{ID: f.blocks, Func: f, Pos: f.Pos}
	f.blocks++
	f.Blocks = append(f.Blocks, b)
	return b
}

// Size counts the operations of b that cost an instruction, and its exit.
func (b *Block) Size() int {
	n := 1 + len(b.Cases)
	for _, v := range b.Values {
		switch v.Op {
		case OpField, OpArray, OpExpire:
		case OpCall:
			n += len(v.Args)
		default:
			n++
		}
	}
	return n
}

// Append puts v at the end of b.
func (b *Block) Append(v *Value) *Value {
	v.Block = b
	b.Values = append(b.Values, v)
	return v
}

// Insert puts values before the operation at index i.
func (b *Block) Insert(i int, values ...*Value) {
	for _, v := range values {
		v.Block = b
	}
	b.Values = slices.Insert(b.Values, i, values...)
}

// NewPhi adds a φ whose operands are still to be set.
func (b *Block) NewPhi(kind Kind, pos Pos) *Value {
	phi := b.Func.NewValue(OpPhi, kind, pos, make([]*Value, len(b.Preds))...)
	phi.Block = b
	b.Phis = append(b.Phis, phi)
	return phi
}

// PredIndex returns the index of pred among b's predecessors, or -1.
func (b *Block) PredIndex(pred *Block) int { return slices.Index(b.Preds, pred) }

// GetsSameFrom reports whether the φs of b cannot tell the edges from two predecessors apart.
func (b *Block) GetsSameFrom(first, second *Block) bool {
	if len(b.Phis) == 0 {
		return true
	}
	i, j := b.PredIndex(first), b.PredIndex(second)
	return !slices.ContainsFunc(b.Phis, func(phi *Value) bool { return phi.Args[i] != phi.Args[j] })
}

// AddEdge makes succ a successor of b, unless it is one. The caller extends
// succ's φs.
func (b *Block) AddEdge(succ *Block) {
	if !slices.Contains(b.Succs, succ) {
		b.Succs = append(b.Succs, succ)
		succ.Preds = append(succ.Preds, b)
	}
}

// JumpTo ends b, which has no successors, with a jump.
func (b *Block) JumpTo(succ *Block) {
	b.Exit = Jump
	b.Control = nil
	b.Guess = NoGuess
	b.AddEdge(succ)
}

// Branch ends b, which has no successors, with a test.
func (b *Block) Branch(cond *Value, then, otherwise *Block) {
	b.JumpTo(then)
	if then != otherwise {
		b.Exit = If
		b.Control = cond
		b.AddEdge(otherwise)
	}
}

func (b *Block) removePred(pred *Block) {
	i := b.PredIndex(pred)
	b.Preds = slices.Delete(b.Preds, i, i+1)
	for _, phi := range b.Phis {
		if phi.Op == OpPhi {
			phi.Args = slices.Delete(phi.Args, i, i+1)
		}
	}
}

// KeepOnly turns b's exit into a jump to its successor keep, or into
// Unreachable when keep is nil.
func (b *Block) KeepOnly(keep *Block) {
	for _, s := range b.Succs {
		if s != keep {
			s.removePred(b)
		}
	}
	b.Exit = Unreachable
	b.Control = nil
	b.Guess = NoGuess
	b.Cases = nil
	b.Succs = nil
	if keep != nil {
		b.Exit = Jump
		b.Succs = []*Block{keep}
	}
}

// Taken returns the successor that b's exit picks for a constant control.
func (b *Block) Taken(control *Value) *Block {
	if b.Exit == If {
		if control.Int == 0 {
			return b.Succs[1]
		}
		return b.Succs[0]
	}
	for _, c := range b.Cases {
		if c.Value == control.Int {
			return c.Target
		}
	}
	return b.Succs[0]
}

func (b *Block) retarget(from, to *Block) {
	b.Succs[slices.Index(b.Succs, from)] = to
	for i := range b.Cases {
		if b.Cases[i].Target == from {
			b.Cases[i].Target = to
		}
	}
}

// Redirect moves the edge from b to from so that it leads to to, which must
// not be a successor yet. The caller extends to's φs.
func (b *Block) Redirect(from, to *Block) {
	b.retarget(from, to)
	from.removePred(b)
	to.Preds = append(to.Preds, b)
}

// SplitEdge puts a new block on the edge from b to succ.
func (b *Block) SplitEdge(succ *Block) *Block {
	mid := b.Func.NewBlock()
	mid.Exit = Jump
	mid.Pos = b.Pos
	mid.Preds = []*Block{b}
	mid.Succs = []*Block{succ}
	b.retarget(succ, mid)
	succ.Preds[succ.PredIndex(b)] = mid
	return mid
}

// SplitAt moves the operations from index i on, and the exit, to a new block.
// It leaves b without an exit.
func (b *Block) SplitAt(i int) *Block {
	tail := b.Func.NewBlock()
	tail.Insert(0, b.Values[i:]...)
	b.Values = b.Values[:i]
	tail.takeExit(b)
	return tail
}

func (b *Block) takeExit(from *Block) {
	b.Exit = from.Exit
	b.Control = from.Control
	b.Guess = from.Guess
	b.Cases = from.Cases
	b.Succs = from.Succs
	b.Pos = from.Pos
	for _, s := range b.Succs {
		s.Preds[s.PredIndex(from)] = b
	}
	from.Exit = Unreachable
	from.Control = nil
	from.Guess = NoGuess
	from.Cases = nil
	from.Succs = nil
}

// Gather routes the edges from preds to b through one new block.
func (b *Block) Gather(preds []*Block) *Block {
	mid := b.Func.NewBlock()
	mid.Pos = preds[0].Pos
	merged := make([]*Value, len(b.Phis))
	for i, phi := range b.Phis {
		merged[i] = mid.NewPhi(phi.Kind, phi.Pos)
		merged[i].Name = phi.Name
		merged[i].Type = phi.Type
		for _, p := range preds {
			merged[i].Args = append(merged[i].Args, phi.Args[b.PredIndex(p)])
		}
	}
	for _, p := range preds {
		p.Redirect(b, mid)
	}
	mid.JumpTo(b)
	for i, phi := range b.Phis {
		phi.Args = append(phi.Args, merged[i])
	}
	return mid
}
