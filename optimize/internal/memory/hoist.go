package memory

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass moves loop-invariant arithmetic and loads to the preheader. Go does
// neither.
//
// A load moves if no χ in the loop may write it and it cannot fault there:
// it is in a named object, or the loop is sure to make it or one further into
// the same struct. Where another thread may write it, the loop must be sure to
// make that very load. Division stays, since it may trap. Pointer arithmetic moves
// only if it is sure to run, since ccgo may keep the result in a Go pointer,
// which must be valid.
//
// A call that only reads moves if nothing in the loop may write what it reads, and the
// first iteration is sure to reach it before any other call or volatile access.

const (
	// maxHoisted bounds the values that one loop keeps.
	maxHoisted      = 16
	maxHoistedCalls = 4
	// maxLoopCandidates bounds the accesses of one loop that are tried, since each may meet all the others.
	maxLoopCandidates = 128
)

type hoister struct {
	job *job.Job
	*job.Loop
	moved, triedLoads int
}

// Hoist is the pass hoist.
func Hoist(j *job.Job) {
	if !j.PrepareLoops() {
		return
	}
	// Moving a load or arithmetic defines no version, so the facts hold throughout.
	facts := j.Facts()
	for _, loop := range facts.Loops().Loops {
		h := &hoister{job: j, Loop: facts.Inspect(loop)}
		for hoisted := 0; hoisted < maxHoistedCalls && h.hoistCall(); hoisted++ {
			h.Loop = facts.Inspect(loop)
		}
		if h.CallsOften() {
			continue
		}
		for _, b := range loop.Blocks {
			if h.AlwaysRuns(b) || h.Share(b) >= job.MinShare {
				h.hoistFrom(b)
			}
		}
	}
}

// hoistCall reports whether it has moved the call at which the first iteration could first stop.
func (h *hoister) hoistCall() bool {
	call := h.FirstStop
	if call == nil || call.Kind == ir.Struct || h.Facts.View().Reading(call).Restraint < modref.OnlyReads {
		return false
	}
	if slices.ContainsFunc(call.Args, func(a *ir.Value) bool { return !h.IsInvariant(a) }) {
		return false
	}
	h.job.BeginCandidate()
	if blocker := h.Facts.Memory().DisturbedIn(h.Loop.Loop, call); blocker != nil {
		h.job.Miss(call, blocker, "in the loop, what it reads may be written by")
		return false
	}
	if !h.job.Allow(call.Pos, "hoisted "+job.Describe(call)+" out of the loop") {
		return false
	}
	h.hoist(call)
	return true
}

func (h *hoister) hoistFrom(b *ir.Block) {
	for _, v := range slices.Clone(b.Values) {
		if h.moved >= maxHoisted || !h.canHoist(v) {
			continue
		}
		what := "invariant arithmetic"
		if v.Op == ir.OpLoad {
			what = job.Describe(v)
		}
		if h.job.Allow(v.Pos, "hoisted "+what+" out of the loop") {
			h.hoist(v)
		}
	}
}

func (h *hoister) hoist(v *ir.Value) {
	edit.Unlink(v)
	for i, a := range v.Args {
		v.Args[i] = addressBefore(h.Loop, a)
	}
	if v.Op == ir.OpLoad && !slices.Contains(h.Certain, v) {
		v.Speculative = true
	}
	h.Preheader.Append(v)
	h.moved++
}

// addressBefore returns an invariant value for use in the preheader, with copies of its constant steps.
func addressBefore(l *job.Loop, addr *ir.Value) *ir.Value {
	addr = addr.Resolved()
	if !l.Contains(addr.Block) {
		return addr
	}
	twin := l.Header.Func.Clone(addr)
	twin.Args[0] = addressBefore(l, addr.Args[0])
	return l.Preheader.Append(twin)
}

func (h *hoister) canHoist(v *ir.Value) bool {
	if v.IsStep() || v.Op.IsCompare() || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !h.IsInvariant(a) }) {
		return false
	}
	switch v.Op {
	case ir.OpIndex:
		return h.AlwaysRuns(v.Block)
	case ir.OpLoad:
		return v.IsScalarAccess() && h.triedLoads < maxLoopCandidates && h.canHoistLoad(v)
	}
	return v.CannotTrap()
}

func (h *hoister) canHoistLoad(load *ir.Value) bool {
	h.triedLoads++
	h.job.BeginCandidate()
	for c := range h.Conflicts(load, nil) {
		h.job.Miss(load, c.At, "in the loop it may be written by")
		return false
	}
	if !h.CanLoadBefore(load) {
		h.job.Miss(load, nil, "before the loop it might fault or race")
		return false
	}
	return true
}
