package memory

// This pass drops a store, a fill or a copy that nothing can observe: on every path its bytes are
// overwritten, or its object is freed or ends, before anything may read them; or no μ
// in the whole program reads it. A fill or a copy loses the dead bytes at its ends (trim.go). A store that
// can be observed through only one edge from its block moves to that edge (sink.go). One that
// reaches a return is dead if no caller can read it (callers.go).
//
// It follows the def-use edges of memory SSA from the definition's χ (liveness.go). The code that runs when
// a call does not return (exit handlers, the continuation of setjmp), and other threads
// at synchronization, have a μ there. Volatile stores and explicit_bzero stay.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// RemoveStores is the pass stores, for those that are dead on every path.
func RemoveStores(j *job.Job) { removeStores(j, removing) }

// MoveStores is the pass stores, for those that are dead in part, or on all edges but one, too.
func MoveStores(j *job.Job) { removeStores(j, moving) }

// DropExpiries forgets where lifetimes end, which would stand in the way of the passes that follow.
func DropExpiries(j *job.Job) {
	if j.Func.DropExpiries() {
		j.Reshape()
	}
}

type storeRemover struct {
	job *job.Job
	// facts hold throughout: what moves or shrinks stays as it is until the end.
	facts *job.Facts
	view  *aliasoracle.View
	scope scope
	steps steps
	sunk  map[*ir.Value]bool
	sinks []edit.Edge
	trims []trim
	// isProbe holds the operations that only stand for a store of a callee.
	isProbe map[*ir.Value]bool
}

func newStoreRemover(j *job.Job, scope scope) *storeRemover {
	return &storeRemover{job: j, facts: j.Facts(), view: j.Facts().View(), scope: scope, sunk: map[*ir.Value]bool{}}
}

func (r *storeRemover) memory() *aliasoracle.Memory { return r.facts.Memory() }

func removeStores(j *job.Job, scope scope) {
	r := newStoreRemover(j, scope)
	// Later ones go first, so none is judged by one that is then dropped for it.
	for _, b := range slices.Backward(r.facts.Dominators().Order) {
		for _, op := range slices.Backward(b.Values) {
			if d, defines := j.World.Models.Definition(op); defines {
				r.visit(op, d)
			} else if op.Volatile && op.Op != ir.OpLoad {
				j.Explain(op, nil, "it is volatile or atomic")
			}
		}
	}
	for _, t := range r.trims {
		t.apply(j.World.Models)
	}
	for _, move := range r.sinks {
		edit.Unlink(move.Values[0])
	}
	edit.PlaceOnEdges(r.sinks)
}

func (r *storeRemover) visit(op *ir.Value, d libc.Definition) {
	r.job.BeginCandidate()
	l := r.newLiveness(op, d)
	l.trims = r.scope == moving && isTrimmable(d)
	switch {
	case d.From != nil && ir.Split(d.From) == ir.Split(d.To):
		l.remove("it copies the bytes onto themselves")
	case r.view.NeverRead(r.view.Of(op)):
		l.remove("nothing reads it")
	case l.isDead():
		l.remove(l.whyDead())
	case l.tryTrimming() || l.trySinking():
	default:
		l.explain()
	}
}

func (l *liveness) whyDead() string {
	if l.killer == nil {
		return "it is never read again"
	}
	return l.killer.how
}

func (l *liveness) remove(reason string) {
	// The form must know the operation as it was.
	l.memory()
	if l.job.AllowRemoval(l.op(), reason) {
		removeDefinition(l.op(), l.definition)
	}
}

// explain reports a definition that stays, if it would be overwritten or freed but for what may read it.
func (l *liveness) explain() {
	if !l.job.Explains() {
		return
	}
	hope := l.newLiveness(l.op(), l.definition)
	hope.hopeful = true
	switch {
	case l.left < 0:
		l.job.Explain(l.op(), nil, "too many accesses follow it to look at them all")
	case l.reader == nil:
		l.job.Explain(l.op(), nil, "it may be read after "+l.job.Func.Name+" returns")
	case hope.isDead() && hope.killer != nil && hope.killer.how != expired:
		l.job.Miss(l.op(), l.reader, "it may be read by")
	default:
		l.job.Explain(l.op(), l.reader, "it may be read by")
	}
}
