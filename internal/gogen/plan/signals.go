package plan

// libc runs signal handlers when a frame is freed, and these bodies have fewer frames than
// ccgo's. So where there may be handlers, the Go polls for signals:
//
//   - after each system call that may wait;
//   - every 256th time that it reads a flag, or passes where ccgo's code frees a frame;
//   - every 256th turn of a loop without an exit, and if the program sets a timer, of any
//     loop or recursion, since the handler may then end a computation that watches no flag.
//
// Where only Go code can install a handler, just the waits poll, and the loops that have no exit or read a flag themselves.
//
// The count is a global. With threads that would be a race, so loops count in a local, and
// poll in the place of the functions that they call. Recursion then gets frames.

import (
	"slices"

	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// PollIntrinsic looks for signals at once.
const PollIntrinsic = helpers.Prefix + "poll"

// mayWait reports whether a call is of a function of the library that waits for time to pass, or for an event.
func mayWait(call *ir.Value) bool {
	o := call.Callee()
	return o != nil && !o.Canonical().Defined && slices.Contains([]string{
		"nanosleep", "clock_nanosleep", "poll", "ppoll", "select", "pselect", "epoll_wait", "epoll_pwait",
		"read", "readv", "recv", "recvfrom", "recvmsg", "accept", "accept4", "wait", "waitpid", "waitid", "wait4",
		"sem_timedwait", "pthread_cond_wait", "pthread_cond_timedwait",
	}, o.Name)
}

// pollAfterWaits spares a loop that sleeps in each turn from sleeping 256 times.
func (p *Program) pollAfterWaits(fn *Function) {
	if !p.Interruptible || !p.CountedFrames {
		return
	}
	for _, b := range fn.Blocks {
		for i, v := range slices.Backward(b.Values) {
			if v.Op == ir.OpCall && (mayWait(v) || p.skipsLibcsPoll(v)) {
				b.Insert(i+1, fn.NewIntrinsic(PollIntrinsic, ir.Void, v.Pos))
			}
		}
	}
}

// skipsLibcsPoll reports whether a call takes a shortcut past printf's own frames.
func (p *Program) skipsLibcsPoll(call *ir.Value) bool {
	return p.polls.installsHandlers && call.HasShortcut && libc.HelperSkipsSignals(call.Callee().Name)
}

func (p *Program) findSignalHandlers() {
	p.polls.hasTimer = p.usesAny("alarm", "ualarm", "setitimer", "timer_settime")
	mayHaveHandlers := p.polls.hasTimer || p.Foreign || p.keepsSource() ||
		p.usesAny("signal", "sigaction", "sigset", "bsd_signal", "sysv_signal", "__sysv_signal", "__sigaction", "__libc_sigaction")
	p.polls.installsHandlers = p.Interruptible && mayHaveHandlers
}

// usesAny reports whether the program names one of some functions of the library.
func (p *Program) usesAny(names ...string) bool {
	for _, f := range p.IR.Bodies() {
		for o := range f.Addresses() {
			if !o.Canonical().Defined && slices.Contains(names, o.Name) {
				return true
			}
		}
	}
	return false
}

// readsFlag reports whether b reads memory that a handler may have written.
func (fn *Function) readsFlag(b *ir.Block) bool {
	return slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		switch {
		case v.Op == ir.OpLoad || v.Op == ir.OpAtomicAdd:
			return v.Volatile && !fn.InGo[fn.Root(v.Args[0])]
		case v.Op == ir.OpMemCopy:
			return v.Volatile && !fn.InGo[fn.Root(v.Args[1])]
		}
		return v.Calls(ir.CompareAndSwap)
	})
}

// freesFrame reports whether libc looks for signals whenever fn returns.
func (fn *Function) freesFrame() bool { return fn.AlwaysHasFrame() && !fn.Frame.IsStacked }

// callers is a set of functions that is closed under calls.
type callers struct {
	functions map[*Function]bool
	// throughPointers is set if a pointer may lead to one.
	throughPointers bool
}

// isCalledIn reports whether b, which belongs to fn, may call a function of the set.
func (c *callers) isCalledIn(fn *Function, b *ir.Block) bool {
	return slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		t := fn.Targets[v]
		return t != nil && (c.functions[t.Function] || c.throughPointers && v.Callee() == nil)
	})
}

// framelessCallers returns the functions that match, or reach one that does, without freeing a frame.
func (p *Program) framelessCallers(matches func(*Function) bool) callers {
	// The node nil stands for any call through a pointer.
	calledFrom := graph.Edges[*Function]{}
	var matching []*Function
	for _, fn := range p.Functions {
		if fn.freesFrame() {
			continue
		}
		if matches(fn) {
			matching = append(matching, fn)
		}
		if fn.exposed {
			calledFrom.Add(fn, nil)
		}
		for v := range fn.Values() {
			if t := fn.Targets[v]; t != nil && (t.Function != nil || v.Callee() == nil) {
				calledFrom.Add(t.Function, fn)
			}
		}
	}
	functions := calledFrom.Reachable(matching)
	throughPointers := functions[nil]
	delete(functions, nil)
	return callers{functions, throughPointers}
}

// pollPlan is what all functions need to know of each other to place their polls.
type pollPlan struct {
	// installsHandlers is set if the C may do so, and hasTimer if it may have a signal sent to itself at a later time.
	installsHandlers, hasTimer bool
	// flagReaders read a flag, and frameless had a frame under ccgo. The loops that call them poll.
	flagReaders, frameless callers
	// onEntry holds the functions that poll when they are called.
	onEntry map[*Function]bool
}

// PollsOnEntry reports whether fn polls when it is called.
func (p *Program) PollsOnEntry(fn *Function) bool { return p.polls.onEntry[fn] }

// planPolls may add frames.
func (p *Program) planPolls() {
	if !p.polls.installsHandlers {
		return
	}
	p.polls.onEntry = map[*Function]bool{}
	if p.Threaded {
		p.polls.flagReaders = p.framelessCallers(func(fn *Function) bool { return slices.ContainsFunc(fn.Blocks, fn.readsFlag) })
		p.breakFramelessCycles(func(fn *Function) bool { return p.polls.hasTimer || p.polls.flagReaders.functions[fn] })
		p.polls.frameless = p.framelessCallers(func(fn *Function) bool { return fn.HadFrame })
		return
	}
	for _, cycle := range p.cycles {
		for _, fn := range cycle {
			mayRecurse := isRecursive(cycle) || fn.exposed
			p.polls.onEntry[fn] = !fn.freesFrame() && (fn.HadFrame || p.polls.hasTimer && mayRecurse)
		}
	}
}
