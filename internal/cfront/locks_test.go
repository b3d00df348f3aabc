package cfront_test

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

func TestLockSizesComeFromTheHeaders(t *testing.T) {
	program := ctest.Source(t, "typedef struct { char opaque[64]; } pthread_mutex_t; pthread_mutex_t lock;")
	if program.LibrarySizes["pthread_mutex_t"] != 64 || program.LibrarySizes["pthread_cond_t"] != 0 {
		t.Errorf("the sizes are %d and %d, want 64 and 0", program.LibrarySizes["pthread_mutex_t"], program.LibrarySizes["pthread_cond_t"])
	}
}
