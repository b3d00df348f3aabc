package calls

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// wrappers remembers which functions are allocation wrappers.
type wrappers map[*ir.Func]bool

// returnsNewBlock reports whether f may return what an allocator or another wrapper has just given it.
func (known wrappers) returnsNewBlock(models libc.Table, f *ir.Func) bool {
	answer, ok := known[f]
	if ok {
		return answer
	}
	known[f] = false
	seen := map[*ir.Value]bool{}
	var work []*ir.Value
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil && b.Control.Kind == ir.Ptr {
			work = append(work, b.Control)
		}
	}
	for ; len(work) > 0 && !answer; work = work[1:] {
		v := ir.Root(work[0])
		switch {
		case seen[v]:
		case v.Op == ir.OpPhi:
			work = append(work, v.Args...)
		case v.Op == ir.OpCall:
			answer = known.allocates(models, v)
		}
		seen[v] = true
	}
	known[f] = answer
	return answer
}

func (known wrappers) allocates(models libc.Table, call *ir.Value) bool {
	if m := models.Library(call); m != nil {
		return m.Result == libc.NewBlock || m.Result == libc.Resized
	}
	callee := call.Callee()
	return call.Sig.Allocator != nil || callee != nil && (callee.Allocates || callee.Body() != nil && known.returnsNewBlock(models, callee.Body()))
}
