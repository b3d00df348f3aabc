package edit

import "github.com/levcc/levcc/internal/ir"

// Use is an operand, and the block in which it is read. For a φ that is a predecessor, and To is the φ's own block.
type Use struct {
	Operand   **ir.Value
	Block, To *ir.Block
}

// Uses holds those of each value but the constants.
type Uses map[*ir.Value][]Use

// UsesIn returns those in a function.
func UsesIn(f *ir.Func) Uses {
	all := Uses{}
	for _, b := range f.Blocks {
		if b.Control != nil && !b.Control.IsConstant() {
			all[b.Control] = append(all[b.Control], Use{Operand: &b.Control, Block: b})
		}
	}
	for user := range f.Values() {
		all.AddOperands(user)
	}
	return all
}

// AddOperands adds the uses that a value makes.
func (all Uses) AddOperands(user *ir.Value) {
	for i, a := range user.Args {
		use := Use{Operand: &user.Args[i], Block: user.Block}
		if user.Op == ir.OpPhi {
			use.Block = user.Block.Preds[i]
			use.To = user.Block
		}
		if !a.IsConstant() {
			all[a] = append(all[a], use)
		}
	}
}
