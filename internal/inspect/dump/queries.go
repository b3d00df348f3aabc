package dump

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
)

// Queries is -pta-dump=queries. It describes each as it is asked, since a pass may then change the operations.
type Queries struct {
	oracle *aliasoracle.Oracle
	order  []query
	counts map[query]int
}

type query struct {
	at             ir.Pos
	question       string
	answer         aliasoracle.Answer
	pass, function string
	cause          aliasoracle.Cause
}

// NewQueries returns an empty list.
func NewQueries(oracle *aliasoracle.Oracle) *Queries {
	return &Queries{oracle: oracle, counts: map[query]int{}}
}

// Add notes an answer.
func (l *Queries) Add(q aliasoracle.Query, answer aliasoracle.Answer) {
	relation := map[aliasoracle.QueryKind]string{aliasoracle.Overlaps: "overlaps", aliasoracle.Modifies: "is written by", aliasoracle.References: "is read by"}
	other := q.Other.At
	question := fmt.Sprintf("%s (%d bytes) %s %s at %s", ir.DescribeOperation(q.Access.At), q.Access.Size, relation[q.Kind], ir.DescribeOperation(other), other.Pos.FileLine())
	entry := query{at: q.Access.At.Pos, question: question, answer: answer, pass: q.Pass, function: q.Func.Name}
	if answer == aliasoracle.May {
		entry.cause = l.oracle.CauseOf(q)
	}
	if l.counts[entry] == 0 {
		l.order = append(l.order, entry)
	}
	l.counts[entry]++
}

// Write lists the queries by position. One that was asked several times stands once.
func (l *Queries) Write(out io.Writer) error {
	slices.SortStableFunc(l.order, func(x, y query) int { return comparePositions(x.at, y.at) })
	explainer := &statistics.Explainer{Result: l.oracle.Result}
	text := bufio.NewWriter(out)
	for _, q := range l.order {
		_, _ = fmt.Fprintf(text, "%s: %s: %s [%s in %s", q.at, q.answer, q.question, q.pass, q.function)
		if l.counts[q] > 1 {
			_, _ = fmt.Fprintf(text, ", %d times", l.counts[q])
		}
		_, _ = text.WriteString("]\n")
		if q.answer == aliasoracle.May {
			_, _ = fmt.Fprintf(text, "  why: %s\n", explainer.Explain(q.cause))
		}
	}
	return text.Flush()
}

func comparePositions(x, y ir.Pos) int {
	return cmp.Or(cmp.Compare(x.File(), y.File()), cmp.Compare(x.Line, y.Line), cmp.Compare(x.Col, y.Col))
}
