package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/promise"
)

// Node is a pointer in SSA form: a value of the IR, or one word of a struct value.
type Node int32

// The nodes that belong to no procedure.
const (
	// Null never points to anything.
	Null Node = iota
	// Source is Unknown.
	Source
	// Sink makes the objects that reach it escape.
	Sink
	firstNode
)

// Op is the kind of a constraint.
type Op uint8

// The constraints.
const (
	Addr   Op = iota // Dst ⊇ {Loc}
	Copy             // Dst ⊇ Src
	Shift            // Dst ⊇ Src moved by Step
	Load             // Dst ⊇ the Size bytes at Src
	Store            // the Size bytes at Dst ⊇ Src
	Invoke           // Call
)

// Stmt is a constraint.
type Stmt struct {
	Op Op
	// Weak marks a store that may not happen, or may write only some bytes. On a
	// Shift, it says that the pointer may get to another object among the targets
	// that Dst has, so no later stage may narrow those.
	Weak     bool
	Dst, Src Node
	// Pool, if set, is what a Load or a Store has in place of Source or Sink where memory has escaped.
	Pool Node
	Loc  Loc
	Size int64
	Step Step
	Call *Call
	// At is the operation that the constraint comes from, and Block where it
	// stood. At is nil for one that holds on entry or belongs to an exit.
	At    *ir.Value
	Block *ir.Block
}

// Operand is the nodes of an argument, parameter or result. One without words
// is a number.
type Operand struct {
	First Node
	Words int32
	// Small marks a constant that cannot be an address, or no value at all.
	Small bool
	// Pool, if set, is what unknown code has in place of Source and Sink.
	Pool Node
}

// outside returns what unknown code has for o.
func (o Operand) outside() Operand {
	if o.Pool == Null {
		return Operand{}
	}
	return Operand{First: o.Pool, Words: 1}
}

// Word returns the node of word i. A long struct has one node for all words.
func (o Operand) Word(i int32) Node { return o.First + Node(min(i, o.Words-1)) }

// Call is a call that leaves the caller's constraints.
type Call struct {
	ID     int32
	Caller *Proc
	At     *ir.Value
	// Target points to the callees. Source stands for unknown code.
	Target Node
	// Direct is the callee of a direct call, which has no Target.
	Direct *Proc
	Args   []Operand
	Result Operand
	// Callback marks calls that libc makes any number of times.
	Callback bool
	// Doomed is set when the caller cannot return after this call.
	Doomed bool
	// Copies holds the copies of callees that serve this call in their place.
	Copies []*Proc
}

// Callee returns the procedure that runs when the call reaches p.
func (c *Call) Callee(p *Proc) *Proc {
	for _, copied := range c.Copies {
		if p != nil && copied.Func == p.Func {
			return copied
		}
	}
	return p
}

// Access is a read or write of Size bytes at Addr.
type Access struct {
	At    *ir.Value
	Addr  Node
	Size  int64
	Write bool
	// Named marks an access by name, and Own one to a local of the running activation.
	Named, Own bool
	// Doomed is set when the procedure cannot return after the access.
	Doomed bool
}

// Proc is the constraints of a function. Heap cloning makes several of one.
type Proc struct {
	ID     int32
	Func   *ir.Func
	Params []Operand
	Result Operand
	// Rest receives the variadic arguments.
	Rest Node
	// Stmts is in reverse postorder of the blocks.
	Stmts    []Stmt
	Calls    []*Call
	Accesses []Access
	// Its nodes are FirstNode up to EndNode.
	FirstNode, EndNode Node
	// Context is set if the procedure serves one call alone.
	Context *Call

	operands []Operand // by value ID
	accesses []int32   // by value ID: 1 + the index of its first access
	calls    map[*ir.Value][]*Call
	// repeats marks, by value ID, what was in a loop before any rewrite.
	repeats      []bool
	isDispatcher bool
	// hashes holds the numbers that are reduced to subscripts, with the nodes of their addresses.
	hashes []operandOf
}

// CallPath returns the calls that a copied procedure serves, innermost first.
func (p *Proc) CallPath() []*Call {
	var path []*Call
	for c := p.Context; c != nil; c = c.Caller.Context {
		path = append(path, c)
	}
	return path
}

// NodeOf returns the node of a pointer that existed when p was built.
func (p *Proc) NodeOf(v *ir.Value) (Node, bool) {
	if int(v.ID) >= len(p.operands) || p.operands[v.ID].Words == 0 {
		return Null, false
	}
	return p.operands[v.ID].First, true
}

// Knows reports whether v existed when p was built.
func (p *Proc) Knows(v *ir.Value) bool { return int(v.ID) < len(p.operands) }

// AccessesAt returns what the operation v reads and writes by itself.
func (p *Proc) AccessesAt(v *ir.Value) []Access {
	if !p.Knows(v) || p.accesses[v.ID] == 0 {
		return nil
	}
	list := p.Accesses[p.accesses[v.ID]-1:]
	n := 0
	for n < len(list) && list[n].At == v {
		n++
	}
	return list[:n]
}

// CallsAt returns the calls that the operation v makes.
func (p *Proc) CallsAt(v *ir.Value) []*Call { return p.calls[v] }

// World says what lies outside the program.
type World struct {
	// Open is set when unknown code can name the external symbols.
	Open bool
	// API, if set, is all of those that it uses.
	API *promise.API
	// Foreign is set when packages other than libc are linked in.
	Foreign bool
	// Entries names the static symbols that unknown code uses.
	Entries []string
	// MemberBounds assumes that a pointer into a member array stays in it.
	MemberBounds bool
	// Models describes the C library.
	Models libc.Table
	// Inert, if set, picks the functions whose calls are to be ignored.
	Inert func(name string) bool
}

// CanName reports whether code outside the program may use o by its name.
func (w World) CanName(o *ir.Object) bool {
	return w.Open && o.External() && (w.API == nil || w.API.Symbols[o.Name]) || slices.Contains(w.Entries, o.Name)
}

// Program is the constraints of all procedures.
type Program struct {
	*Space
	IR    *ir.Program
	World World
	Procs []*Proc
	Calls []*Call
	// Start runs the static initializers and main, and lets escape what the
	// outside can name.
	Start *Proc
	// NumNodes is one more than the largest node.
	NumNodes Node
	// FirstOwned is the first node of a procedure. The pools come before it.
	FirstOwned Node
	// Hazards is what code that we cannot see may have set up.
	Hazards libc.Hazard
	// Leaks holds, for the objects that Andersen's solver has seen escape, where they did.
	Leaks map[ObjID]Leak
	// Amendments lists the constraints that FollowDistances has added.
	Amendments []Stmt
	// Strays holds the indexes that FollowDistances has found may lead into another object.
	Strays map[*ir.Value]bool

	procsOf  map[*ir.Func][]*Proc
	objects  map[*ir.Object]ObjID
	sites    map[*ir.Value]ObjID
	pools    map[string]*Pool
	variants promise.Variants
	records  promise.Records
	// filters has one pointer for each variant, so that steps can be compared.
	filters map[promise.Variant]*promise.Variant
	library *Set
	carved  []carving
	fates   fates
	// roundings holds the conversions to pointers whose numbers are made of one pointer.
	roundings map[*ir.Value]rounding
	// escapedBytes holds the ranges that escape without their objects.
	escapedBytes []Access
	// straysFromName marks the functions in which one of Strays starts from a variable.
	straysFromName map[*ir.Func]bool
	// rounds counts the times that FollowDistances has added constraints.
	rounds int
}

// ProcsOf returns the procedures made from f, the original first.
func (p *Program) ProcsOf(f *ir.Func) []*Proc { return p.procsOf[f] }

// Bind calls flow for each copy of a pointer between a call and its callee,
// which is nil for unknown code. Where the two disagree about what is a
// pointer, it is treated as a conversion.
func (c *Call) Bind(callee *Proc, flow func(to, from Node)) {
	c.BindArguments(callee, flow)
	c.BindResult(callee, flow)
}

// BindArguments is the part of Bind that leads into the callee.
func (c *Call) BindArguments(callee *Proc, flow func(to, from Node)) {
	for i, arg := range c.Args {
		switch {
		case callee == nil:
			assign(arg.outside(), arg, flow)
		case i < len(callee.Params):
			assign(callee.Params[i], arg, flow)
		case callee.Rest != Null:
			assign(Operand{First: callee.Rest, Words: 1}, arg, flow)
		}
	}
}

// BindResult is the part of Bind that leads out of the callee.
func (c *Call) BindResult(callee *Proc, flow func(to, from Node)) {
	switch {
	case c.Result.Small:
	case callee == nil:
		assign(c.Result, c.Result.outside(), flow)
	default:
		assign(c.Result, callee.Result, flow)
	}
}

// Inputs returns the nodes that callers set.
func (p *Proc) Inputs() []Node {
	var nodes []Node
	for _, param := range p.Params {
		for i := range param.Words {
			nodes = append(nodes, param.Word(i))
		}
	}
	if p.Rest != Null {
		nodes = append(nodes, p.Rest)
	}
	return nodes
}

// BindOutside calls flow for the copies between unknown code and p.
func (p *Proc) BindOutside(flow func(to, from Node)) {
	for _, param := range p.Params {
		assign(param, param.outside(), flow)
	}
	if p.Rest != Null {
		flow(p.Rest, Source)
	}
	assign(p.Result.outside(), p.Result, flow)
}

func assign(to, from Operand, flow func(to, from Node)) {
	if from.Small {
		return
	}
	if to.Words == 0 {
		to.First = Sink
	}
	if from.Words == 0 {
		from.First = Source
	}
	words := max(to.Words, from.Words)
	to.Words = max(to.Words, 1)
	from.Words = max(from.Words, 1)
	for i := range words {
		if from.Word(i) != Null && (to.First != Sink || from.First != Source) {
			flow(to.Word(i), from.Word(i))
		}
	}
}
