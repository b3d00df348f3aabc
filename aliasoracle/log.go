package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// QueryKind says what was asked.
type QueryKind uint8

// The kinds of query. For the last two, Other has only its At.
const (
	Overlaps QueryKind = iota
	Modifies
	References
)

// Query is one question.
type Query struct {
	Kind          QueryKind
	Access, Other Access
	Pass          string
	Func          *ir.Func
}

// Counts tallies answers.
type Counts struct {
	Total int `json:"total"`
	No    int `json:"no"`
	May   int `json:"may"`
	Must  int `json:"must"`
}

func (c *Counts) add(a Answer) {
	c.Total++
	*[...]*int{&c.No, &c.May, &c.Must}[a]++
}

// Log is the queries so far.
type Log struct {
	Counts
	ByPass map[string]*Counts
	// Earned is kept after Oracle.Explain.
	Earned Earned
	// Queries lists them while Keep is set.
	Queries []Query
	Keep    bool
	// Open, if not nil, gathers the pairs behind the "may" answers.
	Open map[pta.OpenQuery]bool

	// Among, if not nil, holds the only functions that may have new ones.
	Among map[*ir.Func]bool
	// memo lives here because a remembered answer is not logged again.
	memo memo
}

func (v *View) record(q Query) Answer {
	answer := v.answer(q)
	v.count(q, answer, v.explains && answer == No && v.answerLocally(q) == No)
	return answer
}

// answerLocally is the answer without a pointer analysis.
func (v *View) answerLocally(q Query) Answer {
	return (&View{Oracle: v.unanalyzed, f: v.f, taken: v.taken}).answer(q)
}

func (v *View) count(q Query, answer Answer, local bool) {
	q.Pass, q.Func = v.pass, v.f
	log := &v.Log
	if v.explains && answer == No && local {
		log.Earned.Local++
	} else if v.explains && answer == No {
		v.credit(q)
	}
	if log.ByPass[q.Pass] == nil {
		if log.ByPass == nil {
			log.ByPass = map[string]*Counts{}
		}
		log.ByPass[q.Pass] = &Counts{}
	}
	log.add(answer)
	log.ByPass[q.Pass].add(answer)
	if log.Keep {
		log.Queries = append(log.Queries, q)
	}
}

func (v *View) answer(q Query) Answer {
	switch q.Kind {
	case Modifies:
		return v.writes(q.Other.At, q.Access)
	case References:
		return v.reads(q.Other.At, q.Access)
	}
	return v.alias(q.Access, q.Other)
}

// Replay asks queries that another oracle logged, on the unchanged program.
func (o *Oracle) Replay(queries []Query) Counts {
	var counts Counts
	var view *View
	for _, q := range queries {
		if view == nil || view.f != q.Func {
			view = o.For(q.Func, q.Pass)
		}
		counts.add(view.answer(q))
	}
	return counts
}

// Wants reports whether the queries about f are of any use. While open pairs are gathered
// for heap cloning, most are not.
func (o *Oracle) Wants(f *ir.Func) bool {
	return o.Log.Open == nil || (o.Log.Among == nil || o.Log.Among[f]) && o.Cloning.MayGain(f)
}

func (l *Log) leftOpen(a, b pta.Access) {
	if l.Open != nil {
		l.Open[pta.OpenQuery{A: a, B: b}] = true
	}
}

func (l *Log) leftOpenByCall(a pta.Access, c *pta.Call, write bool) {
	if l.Open != nil {
		l.Open[pta.OpenQuery{A: a, Call: c, B: pta.Access{Write: write}}] = true
	}
}
