package main

import (
	"errors"
	"fmt"
	"runtime/metrics"
	"slices"
	"strconv"
	"time"

	"github.com/levcc/levcc/internal/host/ccgoargs"
)

// maxStacks is reached one doubling before Go ends the process for a stack overflow.
// The limit there is 1 GB, or 250 MB on a 32-bit host, where the last stack to fit has 128 MiB.
const maxStacks = 128 << 20 << (strconv.IntSize/16 - 2)

// nearOverflow is closed when the stacks have grown to limit. The limits on input refuse
// nesting that shows in the tokens. This is for the rest, such as an #if whose
// macros expand to a million brackets.
func nearOverflow(limit uint64) <-chan struct{} {
	near := make(chan struct{})
	go func() {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/stacks:bytes"}}
		for range time.Tick(20 * time.Millisecond) {
			metrics.Read(sample)
			if sample[0].Value.Uint64() >= limit {
				close(near)
				return
			}
		}
	}()
	return near
}

func (in *invocation) tooDeep() error {
	const reason = "types, macros or statements nest too deeply for the compiler's stack"
	switch files := slices.DeleteFunc(slices.Clone(in.args), func(arg string) bool { return !ccgoargs.IsC(arg) }); len(files) {
	case 0:
		return errors.New("levcc: " + reason)
	case 1:
		return fmt.Errorf("%s:1: %s", files[0], reason)
	default:
		return fmt.Errorf("%s:1: %s, in this file or another of the program", files[0], reason)
	}
}
