package main

import (
	"testing"
	"time"
)

// descend calls bottom with 64 KiB of stack in use for each level.
func descend(levels int, bottom func()) byte {
	var frame [64 << 10]byte
	frame[levels] = 1
	if levels == 0 {
		bottom()
		return 0
	}
	return descend(levels-1, bottom) + frame[levels/2]
}

func TestDeepStackIsNoticed(t *testing.T) {
	near := nearOverflow(16 << 20)
	select {
	case <-near:
		t.Fatal("noticed too early")
	case <-time.After(100 * time.Millisecond):
	}
	descend(256, func() {
		select {
		case <-near:
		case <-time.After(time.Minute):
			t.Error("not noticed")
		}
	})
}
