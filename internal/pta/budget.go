package pta

// MaxLocsPerObject bounds the distinct offsets tracked in one object, so that
// code which keeps adding to an offset cannot make the analysis diverge.
const MaxLocsPerObject = 512

// maxCopyWords is the longest copy that is followed word by word. A longer one
// mixes the pointers that it moves.
const maxCopyWords = 64

// Budget bounds the work of the analyses. All of it counts operations and none
// of it time, so that results do not depend on the machine.
type Budget struct {
	// Propagation bounds Andersen's set operations before Steensgaard's
	// result takes over.
	Propagation int
	// Annotations bounds the μ and χ that SFS gives one recursion cycle. Past it, the
	// cycle keeps Andersen's result.
	Annotations int
	// Evaluations bounds LevPA's steps for each constraint of the program. Past it,
	// memory keeps Andersen's result.
	Evaluations int
	// ConditionSize bounds the BDD nodes of one context condition, past which
	// it is weakened to true.
	ConditionSize int
	// ContextSteps bounds the call sites that one alias query visits before it
	// answers from the merged contexts.
	ContextSteps int
	// Promoted bounds the statements that QUDA moves from a callee into each
	// call site, past which the callee is context-insensitive. The paper's limit
	// is 50.
	Promoted int
	// Copied bounds the constraints in all copies of callees, and Clones the
	// clones of heap objects.
	Copied, Clones int
}

// DefaultBudget returns the budget multiplied by scale.
func DefaultBudget(scale int) Budget {
	return Budget{
		Propagation:   scale * 400_000_000,
		Annotations:   scale * 2_000_000,
		Evaluations:   scale * 400,
		ConditionSize: scale * 2048,
		ContextSteps:  scale * 256,
		Promoted:      scale * 50,
		Copied:        scale * 2_000_000,
		Clones:        scale * 20_000,
	}
}
