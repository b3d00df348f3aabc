package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

// accessClass is what the answers about an access depend on.
type accessClass struct {
	targets, certain *pta.Set
	size             int64
	tag              *ir.Tag
	write            bool
}

// maxTriesPerStmt bounds the pairs that MayGain tries. Past it, asking the optimizer is cheaper.
const maxTriesPerStmt = 128

// MayGain reports whether cloning could disprove any query at all in f. Asking the optimizer
// which ones it has costs far more than trying one access of each class.
func (a *Analysis) MayGain(f *ir.Func) bool {
	return slices.ContainsFunc(a.ProcsOf(f), a.selector().mayGain)
}

func (s *selector) mayGain(p *pta.Proc) bool {
	accesses, tries := s.classesOf(p), maxTriesPerStmt*len(p.Stmts)
	// A pair can only be parted by way of one of its own objects.
	resting := slices.DeleteFunc(slices.Clone(accesses), func(x pta.Access) bool { return !s.restsOnClones(x) })
	tries -= len(resting) * len(accesses)
	if tries < 0 {
		return true
	}
	for _, x := range resting {
		if slices.ContainsFunc(accesses, func(y pta.Access) bool { return (x.Write || y.Write) && s.mayAnswer(pta.OpenQuery{A: x, B: y}) }) {
			return true
		}
	}
	for _, x := range accesses {
		if s.mayAnswer(pta.OpenQuery{Kind: pta.OpenProgram, A: x, B: pta.Access{Write: !x.Write}}) {
			return true
		}
	}
	called := map[*pta.Proc]bool{}
	for _, c := range p.Calls {
		callee := c.Callee(c.Direct)
		if callee != nil && called[callee] {
			continue
		}
		called[callee] = true
		for _, write := range []bool{true, false} {
			open := s.uncertainAt(c, accesses, write)
			tries -= len(open)
			if tries < 0 || slices.ContainsFunc(open, func(x pta.Access) bool { return s.mayGainAt(c, x, write) }) {
				return true
			}
		}
	}
	return false
}

// classesOf returns one access of each class in p.
func (s *selector) classesOf(p *pta.Proc) []pta.Access {
	var accesses []pta.Access
	seen, certain := map[accessClass]bool{}, s.lowerBound()
	for _, x := range p.Accesses {
		class := accessClass{s.result.Sets[x.Addr], certain.Sets[x.Addr], x.Size, x.At.Tag, x.Write}
		if class.targets != nil && !seen[class] {
			seen[class] = true
			accesses = append(accesses, x)
		}
	}
	return accesses
}

// restsOnClones reports whether cloning may take targets from x, or split those that have not escaped for good.
func (s *selector) restsOnClones(x pta.Access) bool {
	targets := s.result.Sets[x.Addr]
	return s.ownGuard(x) != nil || !s.escapeOf(targets).certain && s.live(s.WithUnknown(targets, false)) != nil
}

// uncertainAt returns the accesses for which it may matter whether the call writes, or reads. Where the call is
// sure to touch escaped memory, one try settles all that are sure to be Unknown.
func (s *selector) uncertainAt(c *pta.Call, accesses []pta.Access, write bool) []pta.Access {
	unknown := pta.Access{At: c.At, Addr: pta.Source, Size: 1}
	isTouched := c.At != nil && s.isCertain(pta.OpenQuery{Kind: pta.OpenCall, A: unknown, Call: c, B: pta.Access{Write: write}})
	return slices.DeleteFunc(slices.Clone(accesses), func(x pta.Access) bool {
		return !write && !x.Write || isTouched && x.At.Tag == nil && s.lowerBound().Sets[x.Addr].Unknown()
	})
}

func (s *selector) mayGainAt(c *pta.Call, x pta.Access, write bool) bool {
	return s.mayAnswer(pta.OpenQuery{Kind: pta.OpenCall, A: x, Call: c, B: pta.Access{Write: write}})
}

func (s *selector) mayAnswer(q pta.OpenQuery) bool {
	return s.overlaps(s.result, q) && s.guardOf(q) != nil
}

// Selected is the objects that the queries so far have selected, under the present result.
type Selected struct {
	analysis *Analysis
	objects  andersen.Guard
}

// NewSelected returns that of no queries.
func (a *Analysis) NewSelected() *Selected { return &Selected{analysis: a} }

// Add takes in more queries.
func (s *Selected) Add(queries []pta.OpenQuery) {
	a := s.analysis
	var starts []pta.Loc
	for _, id := range a.Select(queries).Objects {
		starts = append(starts, a.Space.Start(id))
	}
	s.objects = a.Union(s.objects, a.SetOf(starts, false))
}

// Covers reports whether the accesses of f rest on objects that are selected, and on no others that can
// be cloned. Its queries are then best asked after the update, which may leave it none to gain.
func (s *Selected) Covers(f *ir.Func) bool {
	a, rests := s.analysis, false
	if s.objects == nil {
		return false
	}
	for _, p := range a.ProcsOf(f) {
		for _, x := range p.Accesses {
			guard := a.selector().ownGuard(x)
			if a.Minus(guard, s.objects) != nil {
				return false
			}
			rests = rests || guard != nil
		}
	}
	return rests
}
