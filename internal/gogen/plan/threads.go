package plan

// Each libc.TLS has a table with the addresses of its thread-local variables. A function asks a
// helper for that table, outside its loops and only on the paths that need it, and loads the
// addresses from there. With one thread, such a variable is a plain global.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// ThreadLocalsIntrinsic yields the table of the calling thread.
const ThreadLocalsIntrinsic = "__levcc_thread_locals"

// threadPlan holds the decisions on the state of each thread.
type threadPlan struct {
	// locals is in the order of the table, and slots holds each one's place in it.
	locals []*ir.Object
	slots  map[*ir.Object]int64
	// destructor is the first call that may give a key a destructor, or nil.
	destructor *ir.Value
	// closer names the function with which Go callers end a thread, if they need one.
	closer string
}

func (p *Program) planThreads() {
	p.threads = threadPlan{slots: map[*ir.Object]int64{}, destructor: p.firstKeyDestructor()}
	for _, o := range p.IR.Globals {
		isDeclared := p.File.Name(o.Mark) != ""
		if o.ThreadLocal && o.Defined && p.Threaded && isDeclared {
			p.threads.slots[o] = int64(len(p.threads.locals))
			p.threads.locals = append(p.threads.locals, o)
		}
	}
	if p.hasThreadState() && p.IsLibrary && p.File.Libc != "" {
		p.threads.closer = p.File.Names.FreshExported("CloseTLS")
	}
}

func (p *Program) hasThreadState() bool {
	return len(p.threads.locals) > 0 || p.threads.destructor != nil
}

func (p *Program) firstKeyDestructor() *ir.Value {
	creates := func(v *ir.Value) bool {
		return v.Op == ir.OpAddr && v.Obj.Name == "pthread_key_create" && !v.Obj.Defined
	}
	for _, fn := range p.Functions {
		for v := range fn.Values() {
			hasNone := v.Op == ir.OpCall && len(v.Args) == 3 && creates(v.Args[0]) && v.Args[2].IsConst(0)
			if !hasNone && slices.ContainsFunc(v.Args, creates) {
				return v
			}
		}
	}
	return nil
}

// ThreadLocals returns the variables that each thread has, in the order of its table.
func (p *Program) ThreadLocals() []*ir.Object { return p.threads.locals }

// ThreadCloser returns the name of the function with which Go callers end a thread, or "".
func (p *Program) ThreadCloser() string { return p.threads.closer }

// threadWarnings says where the Go does not do for a thread what gcc's code does.
func (p *Program) threadWarnings() (warnings []string) {
	if p.threads.destructor != nil && p.threads.closer != "" {
		const text = "%s: warning: tls.Close() does not run the destructors of pthread keys; have Go code call %s(tls) in its place"
		warnings = append(warnings, fmt.Sprintf(text, p.threads.destructor.Pos, p.threads.closer))
	}
	if !p.Threaded {
		return warnings
	}
	for _, o := range p.IR.Globals {
		if o.ThreadLocal && !o.Canonical().Defined && p.Foreign {
			const text = "%s: warning: all threads share %s, since Go code defines it"
			warnings = append(warnings, fmt.Sprintf(text, o.Pos, o.Name))
		}
	}
	for _, f := range p.IR.Funcs {
		// The file lacks a function that is hidden.
		isInFile := p.File.Signature(p.File.Name(f.Obj.Mark)) != nil
		for _, o := range f.Mentions {
			if isInFile && o.Canonical().ThreadLocal {
				const text = "%s: warning: ccgo writes %s, which therefore uses the first thread's %s on every thread"
				warnings = append(warnings, fmt.Sprintf(text, f.Pos, f.Name, o.Name))
			}
		}
	}
	return warnings
}

// lookUps finds the addresses of thread-local variables for one function.
type lookUps struct {
	fn    *Function
	slots map[*ir.Object]int64
	dom   *ir.DomTree
	loops *ir.LoopNest
	// known holds the values that a block may use. The table has no object.
	known map[lookUp]*ir.Value
	// added holds what is to start each block.
	added map[*ir.Block][]*ir.Value
}

type lookUp struct {
	block  *ir.Block
	object *ir.Object
}

func (p *Program) lookUpThreadLocals(fn *Function) {
	if len(p.threads.locals) == 0 {
		return
	}
	fn.Tidy()
	dom := fn.Dominators()
	l := &lookUps{
		fn: fn, slots: p.threads.slots, dom: dom, loops: dom.FindLoops(),
		known: map[lookUp]*ir.Value{}, added: map[*ir.Block][]*ir.Value{},
	}
	for _, b := range dom.Order {
		for _, v := range b.Values {
			for i, a := range v.Args {
				v.Args[i] = l.operand(a, b, v.Pos)
			}
		}
		if b.Control != nil {
			b.Control = l.operand(b.Control, b, fn.Pos)
		}
	}
	for _, b := range dom.Order {
		for _, phi := range b.Phis {
			for i, a := range phi.Args {
				phi.Args[i] = l.operand(a, b.Preds[i], phi.Pos)
			}
		}
	}
	for b, values := range l.added {
		b.Insert(0, values...)
	}
}

// operand returns what a block is to use in place of v.
func (l *lookUps) operand(v *ir.Value, b *ir.Block, pos ir.Pos) *ir.Value {
	if v.Op != ir.OpAddr {
		return v
	}
	o := v.Obj.Canonical()
	slot, isThreadLocal := l.slots[o]
	if !isThreadLocal {
		return v
	}
	for l.loops.Of(b) != nil {
		b = l.dom.Idom(l.loops.Of(b).Header)
	}
	address := l.above(b, o)
	if address == nil {
		entry := l.add(b, l.fn.NewValue(ir.OpField, ir.Ptr, pos, l.table(b, pos)))
		entry.Int = slot * l.fn.Target.PtrSize
		address = l.add(b, l.fn.NewValue(ir.OpLoad, ir.Ptr, pos, entry))
		address.Type = l.fn.ScalarType(ir.Ptr)
		address.Name = o.Name + "_at"
	}
	l.known[lookUp{b, o}] = address
	return address
}

func (l *lookUps) table(b *ir.Block, pos ir.Pos) *ir.Value {
	table := l.above(b, nil)
	if table == nil {
		table = l.add(b, l.fn.NewIntrinsic(ThreadLocalsIntrinsic, ir.Ptr, pos))
		table.Name = "thread_locals"
	}
	l.known[lookUp{b, nil}] = table
	return table
}

// above returns what b, or a block that dominates it, has looked up for o, or nil.
func (l *lookUps) above(b *ir.Block, o *ir.Object) *ir.Value {
	for ; b != nil; b = l.dom.Idom(b) {
		if v := l.known[lookUp{b, o}]; v != nil {
			return v
		}
	}
	return nil
}

func (l *lookUps) add(b *ir.Block, v *ir.Value) *ir.Value {
	l.added[b] = append(l.added[b], v)
	return v
}
