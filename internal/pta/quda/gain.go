package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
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
	var accesses []pta.Access
	seen, certain := map[accessClass]bool{}, s.lowerBound()
	for _, x := range p.Accesses {
		class := accessClass{s.result.Sets[x.Addr], certain.Sets[x.Addr], x.Size, x.At.Tag, x.Write}
		if class.targets != nil && !seen[class] {
			seen[class] = true
			accesses = append(accesses, x)
		}
	}
	if len(accesses)*(len(accesses)+len(p.Calls)) > maxTriesPerStmt*len(p.Stmts) {
		return true
	}
	for i, x := range accesses {
		if s.mayAnswer(pta.OpenQuery{Kind: pta.OpenProgram, A: x, B: pta.Access{Write: !x.Write}}) {
			return true
		}
		for _, y := range accesses[i:] {
			if (x.Write || y.Write) && s.mayAnswer(pta.OpenQuery{A: x, B: y}) {
				return true
			}
		}
	}
	called := map[*pta.Proc]bool{}
	return slices.ContainsFunc(p.Calls, func(c *pta.Call) bool {
		callee := c.Callee(c.Direct)
		if callee != nil && called[callee] {
			return false
		}
		called[callee] = true
		return slices.ContainsFunc(accesses, func(x pta.Access) bool {
			return s.mayGainAt(c, x, true) || x.Write && s.mayGainAt(c, x, false)
		})
	})
}

func (s *selector) mayGainAt(c *pta.Call, x pta.Access, write bool) bool {
	return s.mayAnswer(pta.OpenQuery{Kind: pta.OpenCall, A: x, Call: c, B: pta.Access{Write: write}})
}

func (s *selector) mayAnswer(q pta.OpenQuery) bool {
	return s.overlaps(s.result, q) && s.guardOf(q) != nil
}
