package pta

import (
	"math/rand/v2"
	"testing"
)

// offsets lists the region within a window that is wider than any period used.
func offsets(r Region) (list []int64) {
	for repeat := int64(-30); repeat <= 30; repeat++ {
		for at := r.Lo; at <= r.Hi && (repeat == 0 || r.Period > 0); at += max(r.Stride, 1) {
			list = append(list, at+repeat*r.Period)
		}
	}
	return list
}

func TestOverlapsMissesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	span := func() Span {
		r := Region{Lo: random.Int64N(24), Stride: 2 * random.Int64N(4), Period: 8 * random.Int64N(4)}
		r.Hi = r.Lo + r.Stride*random.Int64N(3)
		return Span{r, 1 << random.IntN(4)}
	}
	apart := 0
	for range 3000 {
		a, b := span(), span()
		if a.Overlaps(b) {
			continue
		}
		apart++
		for _, x := range offsets(a.Region) {
			for _, y := range offsets(b.Region) {
				if x < y+b.Size && y < x+a.Size {
					t.Fatalf("%+v and %+v meet at %d and %d", a, b, x, y)
				}
			}
		}
	}
	if apart < 500 {
		t.Errorf("only %d pairs were told apart", apart)
	}
}
