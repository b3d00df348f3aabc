package speed

import (
	"testing"
	"time"

	"github.com/levcc/levcc/test/bind/testdata/speed/bound"
	"github.com/levcc/levcc/test/bind/testdata/speed/cgo"
)

const batch = 1000

func timeOf(b *testing.B, sum func([]byte) uint32, data []byte) time.Duration {
	start := time.Now()
	for range batch {
		if sum(data) != 36 {
			b.Fatal("wrong sum")
		}
	}
	return time.Since(start)
}

// compare has the two take turns, so that they see the same machine.
func compare(b *testing.B, inGo, inC func([]byte) uint32) {
	data := []byte{1, 2, 3, 4, 5, 6, 7, 8}
	var ours, theirs time.Duration
	b.ReportAllocs()
	for b.Loop() {
		ours += timeOf(b, inGo, data)
		theirs += timeOf(b, inC, data)
	}
	b.ReportMetric(float64(ours)/float64(b.N*batch), "ns/bound")
	b.ReportMetric(float64(theirs)/float64(b.N*batch), "ns/cgo")
	b.ReportMetric(float64(ours)/float64(theirs), "bound/cgo")
}

func BenchmarkWithoutThread(b *testing.B) { compare(b, bound.Sum, cgo.Sum) }

func BenchmarkAnyThread(b *testing.B) { compare(b, bound.CheckedSum, cgo.CheckedSum) }

func BenchmarkOnThread(b *testing.B) {
	bound.OnThread(func() { compare(b, bound.CheckedSum, cgo.CheckedSum) })
}
