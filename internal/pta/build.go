package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Build returns the constraints of a program.
func Build(source *ir.Program, world World) *Program {
	p := &Program{
		Space: NewSpace(), IR: source, World: world, NumNodes: firstNode, Hazards: world.Hazards(source),
		procsOf: map[*ir.Func][]*Proc{}, objects: map[*ir.Object]ObjID{}, sites: map[*ir.Value]ObjID{},
		Strays: map[*ir.Value]bool{}, straysFromName: map[*ir.Func]bool{}, roundings: map[*ir.Value]rounding{},
	}
	p.addPools()
	p.library = p.Single(p.Space.Start(p.Add(&Object{Kind: Library, Size: ir.Unbounded})))
	for _, f := range source.Funcs {
		p.procFor(f)
	}
	p.Start = p.procFor(p.startFunc())
	p.fates = p.findFates()
	for i := 0; i < len(p.Procs); i++ {
		newBuilder(p, p.Procs[i]).build()
	}
	return p
}

// procFor returns the original procedure of f, or nil if f has no IR.
func (p *Program) procFor(f *ir.Func) *Proc {
	if f == nil || f.Blocks == nil {
		return nil
	}
	if len(p.procsOf[f]) == 0 {
		p.newProc(f)
	}
	return p.procsOf[f][0]
}

func (p *Program) newProc(f *ir.Func) *Proc {
	proc := &Proc{ID: int32(len(p.Procs)), Func: f}
	p.Procs = append(p.Procs, proc)
	p.procsOf[f] = append(p.procsOf[f], proc)
	return proc
}

// Copy gives the call a copy of callee with nodes and locals of its own.
func (p *Program) Copy(call *Call, callee *Proc) *Proc {
	proc := p.newProc(callee.Func)
	proc.Context = call
	call.Copies = append(call.Copies, proc)
	newBuilder(p, proc).build()
	return proc
}

// startFunc returns a function that does what the runtime does for the program.
func (p *Program) startFunc() *ir.Func {
	void := &ir.Type{}
	f := &ir.Func{Name: "<start>", Target: p.IR.Target, Sig: &ir.Signature{Result: void}, Synthetic: true}
	entry := f.NewBlock()
	entry.Exit = ir.Return
	call := func(callee *ir.Func, args ...*ir.Value) {
		target := f.Addr(&ir.Object{Kind: ir.Function, Name: callee.Name, Func: callee, Defined: true})
		entry.Append(f.NewValue(ir.OpCall, ir.Void, callee.Pos, append([]*ir.Value{target}, args...)...)).Sig = callee.Sig
	}
	for _, u := range p.IR.Units {
		call(u.Init)
	}
	for _, fn := range []*ir.Func{p.IR.Start, p.IR.Main} {
		const someAddress = 1 << 20 // beyond isSmall, so Unknown
		if fn != nil {
			call(fn, slices.Repeat([]*ir.Value{f.Const(ir.Ptr, someAddress)}, len(fn.Params))...)
		}
	}
	for _, fn := range p.IR.Funcs {
		f.Mentions = append(f.Mentions, fn.Mentions...)
	}
	for _, o := range p.IR.Globals {
		undefined := !o.Canonical().Defined
		if o.Kind == ir.Global && undefined || o.Replaceable || p.World.CanName(o) && !undefined ||
			slices.Contains(p.World.Entries, o.Name) {
			f.Mentions = append(f.Mentions, o)
		}
	}
	return f
}

// global returns the object of something with static storage.
func (p *Program) global(source *ir.Object) ObjID {
	source = source.Canonical()
	id, ok := p.objects[source]
	if ok {
		return id
	}
	o := &Object{Kind: Global, Source: source}
	switch source.Kind {
	case ir.Function:
		o.Kind = Code
		o.Proc = p.procFor(source.Func)
		if model := p.World.Models.Lookup(source); !source.Defined && model != nil && !model.Variadic() {
			o.Proc = p.procFor(p.wrapper(source, model))
		}
	case ir.String:
		o.Kind = Text
		o.Size = source.Type.Size
	default:
		o.Size = source.Type.Size
	}
	id = p.Add(o)
	p.objects[source] = id
	return id
}

// wrapper returns a function that calls the library function fn, to serve
// calls through a pointer.
func (p *Program) wrapper(fn *ir.Object, model *libc.Model) *ir.Func {
	f := &ir.Func{Name: fn.Name, Obj: fn, Pos: fn.Pos, Target: p.IR.Target, Synthetic: true}
	result := ir.Ptr
	if model.Result == libc.NoPointer {
		result = ir.I64
	}
	f.Sig = &ir.Signature{Result: f.ScalarType(result)}
	for i, use := range []byte(model.Uses) {
		param := f.NewValue(ir.OpParam, ir.Ptr, fn.Pos)
		if libc.Use(use) == libc.Number || libc.Use(use) == libc.Length {
			param.Kind = ir.I64
		}
		param.Int = int64(i)
		f.Params = append(f.Params, param)
	}
	entry := f.NewBlock()
	entry.Exit = ir.Return
	entry.Control = entry.Append(f.NewValue(ir.OpCall, result, fn.Pos, append([]*ir.Value{f.Addr(fn)}, f.Params...)...))
	entry.Control.Sig = f.Sig
	return f
}

// builder turns one function into constraints.
type builder struct {
	*Program
	proc    *Proc
	f       *ir.Func
	word    int64
	users   [][]*ir.Value
	locals  map[*ir.Object]ObjID
	returns []bool // by block ID: a return is reachable
	// entry holds the constraints that depend on no program point.
	entry []Stmt
	at    *ir.Value
	block *ir.Block

	subscripts *induction.Subscripts

	carriers     map[*ir.Value]Node
	columns      []*column
	columnsByKey map[columnKey]*column
}

func newBuilder(p *Program, proc *Proc) *builder {
	f := proc.Func
	proc.operands = make([]Operand, f.NumValues())
	proc.accesses = make([]int32, f.NumValues())
	proc.calls = map[*ir.Value][]*Call{}
	proc.repeats = make([]bool, f.NumValues())
	return &builder{Program: p, proc: proc, f: f, word: f.Target.PtrSize, locals: map[*ir.Object]ObjID{}, returns: f.Returning(),
		subscripts: induction.SubscriptsIn(f), carriers: map[*ir.Value]Node{}, columnsByKey: map[columnKey]*column{}}
}

func (b *builder) build() {
	proc := b.proc
	proc.FirstNode = b.NumNodes
	for _, param := range b.f.Params {
		proc.Params = append(proc.Params, b.operand(param))
	}
	proc.Result = b.newOperand(b.f.Sig.Result.Kind, b.f.Sig.Result)
	if b.f.Sig.Variadic {
		proc.Rest = b.newNode()
	}
	b.block = b.f.Entry()
	if proc == b.Program.Start {
		b.emit(Stmt{Op: Copy, Dst: Sink, Src: b.libraryMemory()})
		b.joinPools()
		for _, o := range b.f.Mentions {
			b.emit(Stmt{Op: Copy, Dst: Sink, Src: b.addressOf(b.global(o))})
		}
	}
	b.findCarriers()
	b.receiveCarriers()
	b.receiveHandles()
	cyclic := b.f.Cyclic()
	for _, block := range b.f.ReversePostorder() {
		b.block = block
		for _, phi := range block.Phis {
			b.at = phi
			b.carry(phi)
			for _, a := range phi.Args {
				b.assign(b.operand(phi), b.operand(a))
			}
		}
		for _, v := range block.Values {
			b.at = v
			proc.repeats[v.ID] = cyclic[block.ID]
			b.value(v)
		}
		b.at = nil
		if b.block.Exit == ir.Return && b.block.Control != nil {
			returned := b.operand(b.block.Control)
			if b.returnsCarrier() {
				returned = b.carrierOf(b.block.Control)
			}
			b.assign(proc.Result, returned)
		}
	}
	b.storeColumns()
	proc.Stmts = append(b.entry, proc.Stmts...)
	proc.EndNode = b.NumNodes
}

func (b *builder) emit(s Stmt) {
	if (s.Op == Copy || s.Op == Shift || s.Op == Load) && s.Src == Null || s.Op == Store && s.Dst == Null {
		return
	}
	// Later stages have no such filter.
	s.Weak = s.Weak || s.Step.Only != nil
	if s.Op == Load || s.Op == Store {
		s.Pool = b.slotPool(b.at)
	}
	s.At = b.at
	s.Block = b.block
	b.proc.Stmts = append(b.proc.Stmts, s)
}

func (b *builder) assign(to, from Operand) {
	if to.Words > 0 {
		assign(to, from, func(to, from Node) { b.emit(Stmt{Op: Copy, Dst: to, Src: from}) })
	}
}

// usersOf returns the operations that use v, with nil for the exit of a block.
func (b *builder) usersOf(v *ir.Value) []*ir.Value {
	if b.users == nil {
		b.users = b.f.Users()
	}
	return b.users[v.ID]
}

func (b *builder) newNode() Node {
	b.NumNodes++
	return b.NumNodes - 1
}

func (b *builder) newOperand(kind ir.Kind, t *ir.Type) Operand {
	o := Operand{First: b.NumNodes}
	switch {
	case kind == ir.Ptr || kind == ir.Struct && t.Size > maxCopyWords*b.word:
		o.Words = 1
	case kind == ir.Struct:
		o.Words = int32((t.Size + b.word - 1) / b.word)
	}
	b.NumNodes += Node(o.Words)
	return o
}

// isSmall reports whether v is a constant that no object has as its address.
func isSmall(v *ir.Value) bool {
	const firstAddress = 1 << 16
	return v.Op == ir.OpConst && (v.Kind.IsFloat() || -firstAddress < v.Int && v.Int < firstAddress)
}

func (b *builder) operand(v *ir.Value) Operand {
	o := b.proc.operands[v.ID]
	switch {
	case o.Words > 0:
		return o
	case v.Kind != ir.Ptr && v.Kind != ir.Struct:
		return Operand{Small: isSmall(v)}
	case isSmall(v):
		o = Operand{First: Null, Words: 1}
	case v.Op == ir.OpConst:
		o = Operand{First: b.newNode(), Words: 1}
		b.entry = append(b.entry, Stmt{Op: Copy, Dst: o.First, Src: Source, Block: b.f.Entry()})
	case v.Op == ir.OpAddr:
		o = Operand{First: b.addressOf(b.object(v.Obj)), Words: 1}
		if v.Obj.Replaceable || v.Obj.Canonical().Replaceable {
			b.entry = append(b.entry, Stmt{Op: Copy, Dst: o.First, Src: Source, Block: b.f.Entry()})
		}
	default:
		o = b.newOperand(v.Kind, v.Type)
	}
	b.proc.operands[v.ID] = o
	return o
}

// node returns the node of a pointer, or Null for a number.
func (b *builder) node(v *ir.Value) Node {
	if v.Kind != ir.Ptr {
		return Null
	}
	return b.operand(v).First
}

func (b *builder) object(source *ir.Object) ObjID {
	if source.Kind != ir.Local {
		return b.global(source)
	}
	id, ok := b.locals[source]
	if !ok {
		id = b.Add(&Object{Kind: Stack, Size: source.Type.Size, Source: source, Proc: b.proc})
		b.locals[source] = id
	}
	return id
}

func (b *builder) addressOf(id ObjID) Node {
	n := b.newNode()
	b.entry = append(b.entry, Stmt{Op: Addr, Dst: n, Loc: b.Space.Start(id), Block: b.f.Entry()})
	return n
}

// libraryMemory returns a pointer to what libc writes on its own account.
func (b *builder) libraryMemory() Node {
	only, _ := b.library.Only()
	return b.addressOf(b.ObjectOf(only))
}

// allocate returns a pointer to the blocks that the current operation makes.
func (b *builder) allocate() Node {
	n := b.newNode()
	id, copied := b.sites[b.at]
	if copied {
		b.Objects[id].Several = true
	} else {
		id = b.Add(&Object{Kind: Heap, Size: ir.Unbounded, Site: b.at, Proc: b.proc})
		b.sites[b.at] = id
		if len(b.variants) > 0 {
			b.Objects[id].Variant = b.variants.MadeBy(b.at, b.usersOf(b.at))
		}
	}
	b.emit(Stmt{Op: Addr, Dst: n, Loc: b.Space.Start(id)})
	return n
}

func (b *builder) moved(from Node, step Step) Node {
	if step == (Step{}) {
		return from
	}
	n := b.newNode()
	b.emit(Stmt{Op: Shift, Dst: n, Src: from, Step: step})
	return n
}

// access records that the current operation reads or writes memory.
func (b *builder) access(addr Node, size int64, write bool) *Access {
	proc := b.proc
	if proc.accesses[b.at.ID] == 0 {
		proc.accesses[b.at.ID] = int32(len(proc.Accesses) + 1)
	}
	proc.Accesses = append(proc.Accesses, Access{At: b.at, Addr: addr, Size: size, Write: write, Doomed: !b.returns[b.block.ID]})
	return &proc.Accesses[len(proc.Accesses)-1]
}

// accessAt is access through the pointer v, whose node it returns.
func (b *builder) accessAt(v *ir.Value, size int64, write bool) Node {
	// A range that begins with a member array begins at its first element, and not at any.
	if v.Op == ir.OpArray && v.Int == 0 && size != ToArrayEnd && b.at.Op != ir.OpLoad && b.at.Op != ir.OpStore {
		v = v.Args[0]
	}
	addr, root := b.node(v), ir.RootObject(v)
	a := b.access(addr, size, write)
	a.Named = root != nil && !b.straysFromName[b.f]
	a.Own = a.Named && root.Kind == ir.Local
	return addr
}

func (b *builder) invoke(c *Call) {
	c.ID = int32(len(b.Calls))
	c.Caller = b.proc
	c.At = b.at
	c.Doomed = !b.returns[b.block.ID]
	b.Calls = append(b.Calls, c)
	b.proc.Calls = append(b.proc.Calls, c)
	b.proc.calls[b.at] = append(b.proc.calls[b.at], c)
	b.emit(Stmt{Op: Invoke, Call: c})
}

// synchronize lets unknown code run at the current operation.
func (b *builder) synchronize() { b.invoke(&Call{Target: Source}) }
