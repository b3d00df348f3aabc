package aliasoracle

// A callee borrows a pointer if it only accesses memory through it, compares it, lends it
// on or returns it. Once the call is over, nothing else can have come to know the address.
// captures.go draws the answers from that.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// roots has a bit for each traced address that a pointer may be computed from.
type roots uint64

const (
	maxRoots = 61
	// untraced is any other parameter or address.
	untraced roots = 1 << maxRoots
	// fetched is a pointer from memory, unknown code or a number. It may be any that was kept.
	fetched roots = untraced << 1
	// indexed is a pointer that has moved by a number, which may be the distance to one that was kept.
	indexed roots = fetched << 1
	// others is the bits that stand for no traced address.
	others   = untraced | fetched | indexed
	allRoots = ^roots(0)
)

// loan says which parameters a function may keep, and what its result may be.
type loan struct{ keeps, returns roots }

// lending holds the loans of the program as it was before any rewrite, which changes none.
type lending struct {
	models libc.Table
	loans  map[*ir.Func]loan
	// signatures holds those that the loans are for.
	signatures map[*ir.Func]*ir.Signature
}

func findLending(program *ir.Program, models libc.Table) *lending {
	l := &lending{models, make(map[*ir.Func]loan, len(program.Funcs)), map[*ir.Func]*ir.Signature{}}
	callers, queued := map[*ir.Func][]*ir.Func{}, map[*ir.Func]bool{}
	var queue []*ir.Func
	for _, f := range program.Funcs {
		if f.Blocks == nil || f.ReturnsTwice || !slices.ContainsFunc(f.Params, func(p *ir.Value) bool { return p.Kind == ir.Ptr }) {
			continue
		}
		l.signatures[f], queued[f], queue = f.Sig, true, append(queue, f)
		for v := range f.Values() {
			if v.Op == ir.OpCall && v.Callee().Body() != nil {
				callers[v.Callee().Body()] = append(callers[v.Callee().Body()], f)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		queued[f] = false
		if found := l.loanOf(f); found != l.loans[f] {
			l.loans[f] = found
			for _, caller := range callers[f] {
				if !queued[caller] {
					queued[caller], queue = true, append(queue, caller)
				}
			}
		}
	}
	return l
}

func (l *lending) loanOf(f *ir.Func) loan {
	t := l.trace(f, func(v *ir.Value) roots {
		if v.Op == ir.OpParam && v.Int < maxRoots {
			return 1 << v.Int
		}
		return untraced
	})
	// What was found before stays, so that the search ends.
	found := l.loans[f]
	for v := range f.Values() {
		found.keeps |= t.keptBy(v) &^ others
	}
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			found.returns |= t.of(b.Control)
		}
	}
	return found
}

// loanAt returns the loan of the callee, with a bit for each argument of the call.
func (l *lending) loanAt(call *ir.Value) loan {
	if m := l.models.Of(call); m != nil && !call.Callee().Canonical().Defined {
		return libraryLoan(call, m)
	}
	body := call.Callee().Body()
	if body == nil || body.Sig != l.signatures[body.Source()] {
		return loan{allRoots, fetched}
	}
	found := l.loans[body.Source()]
	for i := range min(len(call.Args)-1, maxRoots) {
		if i >= len(body.Params) || body.Params[i].Kind != ir.Ptr {
			found.keeps |= 1 << i
		}
	}
	if call.Kind != ir.Void && call.Kind != body.Sig.Result.Kind || body.Sig.Result.Kind != ir.Ptr {
		found.keeps, found.returns = found.keeps|found.returns, fetched
	}
	return found
}

func libraryLoan(call *ir.Value, m *libc.Model) loan {
	found := loan{returns: allRoots}
	if m.Result == libc.First || m.Result == libc.IntoFirst {
		found.returns = 1
	}
	for i, use := range []byte(m.Uses) {
		switch libc.Use(use) {
		case libc.Keeps, libc.Stream, libc.VaList:
			found.keeps |= 1 << i
		case libc.EndPointer:
			found.keeps |= 1
		case libc.Compares:
			found.keeps = allRoots
		case libc.Prints:
			found.keeps |= printedAddresses(call.Args[i+1], call.Args[i+2:]) << (i + 1)
		}
	}
	return found
}

// printedAddresses returns the arguments of a format other than those it takes as strings.
func printedAddresses(format *ir.Value, args []*ir.Value) roots {
	if format.Op != ir.OpAddr || format.Obj.Kind != ir.String || slices.ContainsFunc(args, func(a *ir.Value) bool { return a.Kind == ir.Struct }) {
		return allRoots
	}
	printed := allRoots
	conversions, _ := libc.Conversions(format.Obj.Bytes)
	for i, c := range conversions {
		if c.Letter == 's' {
			printed &^= 1 << i
		}
	}
	return printed
}

// tracing holds the roots of the pointers in one function.
type tracing struct {
	*lending
	// leaf gives those of a parameter or an address, and byID those of a φ or a call.
	leaf func(*ir.Value) roots
	byID []roots
}

func (l *lending) trace(f *ir.Func, leaf func(*ir.Value) roots) *tracing {
	t := &tracing{l, leaf, make([]roots, f.NumValues())}
	var merges []*ir.Value
	for v := range f.Values() {
		if v.Kind == ir.Ptr && (v.Op == ir.OpPhi || v.Op == ir.OpCall) {
			merges = append(merges, v)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, v := range merges {
			all := t.byID[v.ID] | t.merged(v)
			changed, t.byID[v.ID] = changed || all != t.byID[v.ID], all
		}
	}
	return t
}

func (t *tracing) merged(v *ir.Value) (all roots) {
	if v.Op == ir.OpCall {
		returns := t.loanAt(v).returns
		return t.ofArguments(v, returns) | returns&others
	}
	for _, a := range v.Args {
		all |= t.of(a)
	}
	return all
}

func (t *tracing) ofArguments(call *ir.Value, which roots) (all roots) {
	for i, a := range call.Args[1:] {
		if i >= maxRoots || which&(1<<i) != 0 {
			all |= t.of(a)
		}
	}
	return all
}

// of returns the roots of any value. One that is newer than the tracing may have all.
func (t *tracing) of(v *ir.Value) roots {
	switch v = ir.Split(v).Base; {
	case v.Kind != ir.Ptr:
		return fetched
	case v.Op == ir.OpParam || v.Op == ir.OpAddr:
		return t.leaf(v)
	case v.InBounds:
		return t.of(v.Args[0])
	case v.Op == ir.OpIndex:
		return t.of(v.Args[0]) | indexed
	case v.Op != ir.OpPhi && v.Op != ir.OpCall:
		return fetched
	case int(v.ID) < len(t.byID):
		return t.byID[v.ID]
	}
	return allRoots
}

// keptBy returns the roots whose addresses other code may know once v has run.
func (t *tracing) keptBy(v *ir.Value) (kept roots) {
	switch v.Op {
	case ir.OpCall:
		return t.of(v.Args[0]) | t.ofArguments(v, t.loanAt(v).keeps)
	case ir.OpPhi, ir.OpCopy, ir.OpIndex:
		return 0
	case ir.OpPtrDiff:
		// The distance between two objects leads from one to the other.
		if kept = (t.of(v.Args[0]) | t.of(v.Args[1])) &^ indexed; kept&(kept-1) == 0 {
			return 0
		}
		return kept
	}
	for i, a := range v.Args {
		if a.Kind == ir.Ptr && !v.AddressesOnly(i) {
			kept |= t.of(a)
		}
	}
	return kept
}
