package job

// Budget bounds the size that a pass may add to the program.
type Budget struct {
	// Percent of the program's size when the pass first asks, and Allowance on top, are the whole of it.
	Percent, Allowance int

	whole, spent int
}

// Whole returns all that the pass may add.
func (b *Budget) Whole(j *Job) int {
	if b.whole == 0 {
		b.whole = j.Program.Size()*b.Percent/100 + b.Allowance
	}
	return b.whole
}

// Allows reports whether there is still room for that size.
func (b *Budget) Allows(j *Job, size int) bool { return b.spent+size <= b.Whole(j) }

// Spend takes a size off the budget.
func (b *Budget) Spend(size int) { b.spent += size }
