package modref

// This file follows a lent pointer into the calls that get it.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

func (w *loanWalk) visitArgument(v, call *ir.Value, i int) {
	if model := w.models.Library(call); model != nil {
		w.lendToLibrary(v, call, i, model)
		return
	}
	callees := []*ir.Object{call.Callee()}
	others := false
	if call.Callee() == nil {
		callees, others = w.reached(call)
	}
	if others || len(callees) == 0 {
		w.keep(call.Pos, "passes it to unknown code")
	}
	for _, callee := range callees {
		body := callee.Body()
		switch {
		case body == nil:
			w.keep(call.Pos, "passes it to "+callee.Name+", which is unknown code")
		case i >= len(body.Params) || body.Params[i].Kind != ir.Ptr:
			w.keep(call.Pos, "passes it to "+callee.Name+", which declares no pointer there")
		default:
			w.lendTo(v, call, w.stateOf(body, i))
		}
	}
}

func (w *loanWalk) lendTo(v, call *ir.Value, callee *loanState) {
	if !slices.Contains(callee.dependents, w.state) {
		callee.dependents = append(callee.dependents, w.state)
	}
	if callee.Kept != "" {
		w.keep(callee.KeptAt, callee.Kept)
	}
	w.ReadsText = w.ReadsText || callee.ReadsText
	w.Scans = w.Scans || callee.Scans
	if callee.Compares {
		w.compare(v)
	}
	if callee.Reads || callee.Writes {
		w.access(v, callee.Width, callee.Reads, callee.Writes)
	}
	if callee.Returns {
		w.deriveResult(call, callee.ReturnsOthers || call.Callee() == nil)
	}
}

func (w *loanWalk) deriveResult(call *ir.Value, mayBeOther bool) {
	switch call.Kind {
	case ir.Void:
	case ir.Ptr:
		w.derive(call, ir.Unbounded)
		w.mixed[call] = w.mixed[call] || mayBeOther
	default:
		w.keep(call.Pos, "turns it into a number")
	}
}

func (w *loanWalk) lendToLibrary(v, call *ir.Value, i int, m *libc.Model) {
	size := ir.Unbounded
	if length := m.Index(libc.Length); length >= 0 && call.Args[length+1].Op == ir.OpConst {
		size = call.Args[length+1].Int
	}
	switch libraryUse(call, i, m) {
	case libc.Reads, libc.CopiesFrom:
		w.access(v, size, true, false)
	case libc.ReadsText:
		w.access(v, size, true, false)
		w.ReadsText = w.ReadsText || m.Index(libc.Length) < 0
	case libc.Prints, libc.Scans:
		w.access(v, ir.Unbounded, true, false)
		w.ReadsText = true
	case libc.Writes, libc.WritesText, libc.Fills, libc.CopiesTo:
		w.access(v, size, false, true)
	case libc.Appends, libc.Updates:
		w.access(v, ir.Unbounded, true, true)
	case libc.WritesInt:
		w.access(v, 4, false, true)
	case libc.WritesWord:
		w.access(v, 8, false, true)
	case libc.EndPointer:
		w.access(v, w.state.function.Target.PtrSize, false, true)
	case libc.Frees:
		w.keep(call.Pos, "frees it")
	default:
		w.keep(call.Pos, "passes it to "+call.Callee().Name+", which may hand it on")
	}
	switch m.Result {
	case libc.First, libc.IntoFirst, libc.FirstOrLibrary:
		if i == 0 {
			w.deriveResult(call, m.Result == libc.FirstOrLibrary)
		}
	case libc.Second, libc.IntoSecond:
		if i == 1 {
			w.deriveResult(call, false)
		}
	}
}

// libraryUse returns what a call does with an argument, which may be a variable one.
func libraryUse(call *ir.Value, i int, m *libc.Model) libc.Use {
	args := call.Args[1:]
	end := m.Index(libc.EndPointer)
	format := m.Index(libc.Prints)
	switch {
	case m.Index(libc.Compares) >= 0, i == 0 && end >= 0 && !args[end].IsConst(0):
		return libc.Keeps
	case i < len(m.Uses):
		return libc.Use(m.Uses[i])
	case format < 0:
		return libc.Writes
	case i < MaxRoots && printedAddresses(args[format], args[format+1:])&(1<<(i-format-1)) == 0:
		// A string is read as the format is.
		return libc.Prints
	}
	return libc.Keeps
}
