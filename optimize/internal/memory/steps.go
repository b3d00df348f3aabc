package memory

// A large function has more memory than its SSA form has variables, so one search can meet
// many operations that turn out to miss its address. These limits keep the sum linear.
const (
	// maxWalk bounds the steps of one search.
	maxWalk = 400
	// All searches in a function together get stepsPerSearch for each, and spareSteps on top.
	stepsPerSearch = 16
	spareSteps     = 20_000
)

// steps is the account of one pass over one function.
type steps struct{ overdrawn int }

// grant returns the steps that the next search may take.
func (s *steps) grant() int {
	s.overdrawn -= stepsPerSearch
	granted := min(maxWalk, max(stepsPerSearch, spareSteps-s.overdrawn))
	s.overdrawn += granted
	return granted
}

// refund takes back what a search has left.
func (s *steps) refund(left int) { s.overdrawn -= max(left, 0) }

// charge takes steps that were not granted beforehand.
func (s *steps) charge(taken int) { s.overdrawn += taken }

func (s *steps) isExhausted() bool { return s.overdrawn > spareSteps }
