package modref

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// A callee does not capture a pointer if it only accesses memory through it, compares it, returns
// it, or passes it to one that does no more. Once the call is over, nothing else can have come to know the address.

// summary says which parameters a function may capture, and what its result may be computed from.
type summary struct{ captures, returns Roots }

// Captures holds the summaries of the program as the analysis saw it. No later rewrite changes them.
type Captures struct {
	models    libc.Table
	summaries map[*ir.Func]summary
	// signatures holds those that the summaries are for.
	signatures map[*ir.Func]*ir.Signature
}

// FindCaptures solves for the summaries of all functions.
func FindCaptures(program *ir.Program, models libc.Table) *Captures {
	c := &Captures{models, make(map[*ir.Func]summary, len(program.Funcs)), map[*ir.Func]*ir.Signature{}}
	for _, f := range program.Funcs {
		if f.Blocks != nil && !f.ReturnsTwice && slices.ContainsFunc(f.Params, func(p *ir.Value) bool { return p.Kind == ir.Ptr }) {
			c.signatures[f] = f.Sig
		}
	}
	for _, cycle := range program.CallCycles() {
		c.solve(slices.DeleteFunc(cycle, func(f *ir.Func) bool { return c.signatures[f] == nil }))
	}
	return c
}

// solve finds the summaries of a cycle of calls, given those of the functions below it.
func (c *Captures) solve(cycle []*ir.Func) {
	callers, queued := map[*ir.Func][]*ir.Func{}, map[*ir.Func]bool{}
	for _, f := range cycle {
		queued[f] = true
		for _, call := range f.Calls() {
			callers[call.Body()] = append(callers[call.Body()], f)
		}
	}
	for queue := cycle; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		queued[f] = false
		found := c.summarize(f)
		if found == c.summaries[f] {
			continue
		}
		c.summaries[f] = found
		for _, caller := range callers[f] {
			if !queued[caller] {
				queued[caller] = true
				queue = append(queue, caller)
			}
		}
	}
}

func rootOfParameter(v *ir.Value) Roots {
	if v.Op == ir.OpParam && v.Int < MaxRoots {
		return 1 << v.Int
	}
	return Untraced
}

func (c *Captures) summarize(f *ir.Func) summary {
	t := c.Trace(f, rootOfParameter)
	// What was found before stays, so that the search ends.
	found := c.summaries[f]
	for v := range f.Values() {
		found.captures |= t.CapturedBy(v)
	}
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			found.returns |= t.Of(b.Control)
		}
	}
	return found
}

// atCall returns the summary of the callee, with a bit for each argument of the call.
func (c *Captures) atCall(call *ir.Value) summary {
	if m := c.models.Library(call); m != nil {
		return librarySummary(call, m)
	}
	body := call.Body()
	if body == nil || body.Sig != c.signatures[body.Source()] {
		return summary{AllRoots, Loaded}
	}
	found := c.summaries[body.Source()]
	for i := range min(len(call.Args)-1, MaxRoots) {
		if i >= len(body.Params) || body.Params[i].Kind != ir.Ptr {
			found.captures |= 1 << i
		}
	}
	if call.Kind != ir.Void && call.Kind != body.Sig.Result.Kind || body.Sig.Result.Kind != ir.Ptr {
		found.captures |= found.returns
		found.returns = Loaded
	}
	return found
}

func librarySummary(call *ir.Value, m *libc.Model) summary {
	found := summary{returns: AllRoots}
	if m.Result == libc.First || m.Result == libc.IntoFirst {
		found.returns = 1
	}
	for i, use := range []byte(m.Uses) {
		switch libc.Use(use) {
		case libc.Keeps, libc.Stream, libc.VaList:
			found.captures |= 1 << i
		case libc.EndPointer:
			found.captures |= 1
		case libc.Compares:
			found.captures = AllRoots
		case libc.Prints:
			found.captures |= printedAddresses(call.Args[i+1], call.Args[i+2:]) << (i + 1)
		}
	}
	return found
}

// printedAddresses returns the arguments of a format other than those it takes as strings.
func printedAddresses(format *ir.Value, args []*ir.Value) Roots {
	if format.Op != ir.OpAddr || format.Obj.Kind != ir.String || slices.ContainsFunc(args, func(a *ir.Value) bool { return a.Kind == ir.Struct }) {
		return AllRoots
	}
	printed := AllRoots
	conversions, _ := libc.Conversions(format.Obj.Bytes)
	for i, c := range conversions {
		if c.Letter == 's' {
			printed &^= 1 << i
		}
	}
	return printed
}
