package aliasoracle

import "github.com/levcc/levcc/internal/ir"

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

// touches returns the query whether op writes a, or reads it.
func touches(op *ir.Value, a Access, write bool) Query {
	if write {
		return Query{Kind: Modifies, Access: a, Other: Access{At: op}}
	}
	return Query{Kind: References, Access: a, Other: Access{At: op}}
}

// Counts tallies answers.
type Counts struct {
	Total int `json:"total"`
	No    int `json:"no"`
	May   int `json:"may"`
	Must  int `json:"must"`
}

// Add counts an answer.
func (c *Counts) Add(a Answer) {
	c.Total++
	switch a {
	case No:
		c.No++
	case May:
		c.May++
	case Must:
		c.Must++
	}
}

// Log is the queries so far.
type Log struct {
	Counts
	ByPass map[string]*Counts
	// Earned is kept after Oracle.Explain.
	Earned Earned
	// Unasked is the answers "no" that def-use edges gave without a query. It, too, is kept after Oracle.Explain.
	Unasked Earned
	// Queries lists them while Keep is set.
	Queries []Query
	Keep    bool
	// Listen, if set, is told of each as it is counted.
	Listen func(Query, Answer)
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

// answerLocally is the answer without a pointer analysis.
func (v *View) answerLocally(q Query) Answer { return v.through(v.oracle.unanalyzed).answer(q) }

// count logs an answer, and whether it needed no pointer analysis. One that serves only to plan does not count.
func (v *View) count(q Query, answer Answer, local bool) {
	if v.obstacle != nil {
		return
	}
	q.Pass = v.pass
	q.Func = v.f
	log := &v.oracle.Log
	if v.oracle.explains && answer == No {
		v.credit(&log.Earned, q, local)
	}
	if log.ByPass == nil {
		log.ByPass = map[string]*Counts{}
	}
	if log.ByPass[q.Pass] == nil {
		log.ByPass[q.Pass] = &Counts{}
	}
	log.Add(answer)
	log.ByPass[q.Pass].Add(answer)
	if log.Listen != nil {
		log.Listen(q, answer)
	}
	if log.Keep {
		log.Queries = append(log.Queries, q)
	}
}

// Replay asks queries that another oracle logged, on the unchanged program.
func (o *Oracle) Replay(queries []Query) Counts {
	var counts Counts
	var view *View
	for _, q := range queries {
		if view == nil || view.f != q.Func {
			view = o.For(q.Func, q.Pass)
		}
		counts.Add(view.answer(q))
	}
	return counts
}
