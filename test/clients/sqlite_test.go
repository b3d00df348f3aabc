package clients

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/pass"
)

// BenchmarkQuestionsOnSQLite times one Load, and then 10,000 questions of all kinds about random operations.
func BenchmarkQuestionsOnSQLite(b *testing.B) {
	sqlite := ctest.Must(corpus.Open(b.TempDir())).SQLiteDir() + "/sqlite3.c"
	for b.Loop() {
		start := time.Now()
		program := ctest.Must(taskOn(nil, "--package-name=sqlite", sqlite).Load(context.Background()))
		loading := time.Since(start)
		start = time.Now()
		askAtRandom(program, 10_000)
		b.ReportMetric(loading.Seconds(), "s/load")
		b.ReportMetric(time.Since(start).Seconds()/loading.Seconds(), "questions/load")
		b.ReportMetric(float64(len(program.Fallbacks)), "fallbacks")
	}
}

func askAtRandom(program *pass.Program, questions int) {
	var accesses, calls []*pass.Op
	for function := range program.Functions() {
		for op := range function.Ops() {
			if op.Kind == pass.Call {
				calls = append(calls, op)
			} else if op.Address != nil {
				accesses = append(accesses, op)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	const kinds = 5
	for range questions / kinds {
		access, other, call := accesses[random.IntN(len(accesses))], accesses[random.IntN(len(accesses))], calls[random.IntN(len(calls))]
		ctest.Must(access.Address.Targets())
		ctest.Must(access.Alias(other))
		ctest.Must(access.Block.Ops[0].Writes(access))
		ctest.Must(call.Effects())
		_, _, err := access.MemorySSA()
		ctest.Must(0, err)
	}
}
