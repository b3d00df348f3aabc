package pass

// This file shows a client the code of a program. The handles wrap the IR, and give no way to it.

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
)

// Position is a place in the source. The zero Position is none.
type Position struct {
	File         string
	Line, Column int
}

// String returns FILE:LINE:COLUMN.
func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

func positionOf(pos ir.Pos) Position { return Position{pos.File(), int(pos.Line), int(pos.Col)} }

// Function is a C function. One that the program only declares, or that levcc cannot translate, has no blocks.
type Function struct {
	Name     string
	Position Position
	Params   []*Value
	// IsEntry is set if code outside the program may call it, which takes in the C library.
	IsEntry bool

	session *session
	object  *ir.Object
	code    *ir.Func
}

// Block is a run of operations without a branch.
type Block struct {
	Ops          []*Op
	Preds, Succs []*Block
	// LoopDepth counts the loops around it.
	LoopDepth int
	// Result is what it returns, if it ends with a return of a value.
	Result *Value
}

// OpKind says what an operation does.
type OpKind string

// The kinds of operation. The first four are accesses.
const (
	Load  OpKind = "load"
	Store OpKind = "store"
	// Copy assigns a struct or an array, unless a Load and a Store do, and Fill sets one to zero. memcpy and memset are calls.
	Copy OpKind = "copy"
	Fill OpKind = "fill"
	Call OpKind = "call"
	// Other is any other operation on memory, such as va_arg, a barrier, or the end of a local's lifetime.
	Other OpKind = "other"
)

// Op is an operation on memory, or a call. A scalar local whose address is never taken is
// not in memory. An assignment to a bit-field is a load and a store.
type Op struct {
	Kind     OpKind
	Position Position
	Function *Function
	Block    *Block
	// Text is what an access touches, such as "s->items[i]", or the callee of a call.
	Text string
	// Member is the innermost member of a struct that an access selects, if any.
	Member string
	// Width is the bytes of an access.
	Width int64
	// IsVolatile is set for a volatile or atomic access.
	IsVolatile bool
	// Address is where an access writes, or else reads. It is nil for other operations.
	Address *Value
	// Source is where a Copy reads.
	Source *Value
	// Value is what a load yields, a store writes, or a call returns, if anything.
	Value *Value
	// Args holds the arguments of a call.
	Args []*Value

	code *ir.Value
}

// String returns the position, the kind and the text.
func (op *Op) String() string {
	if op == nil {
		return "<nil>"
	}
	return fmt.Sprintf("%s: %s %s", op.Position, op.Kind, op.Text)
}

// Value is a number or a pointer in SSA form: a variable has one for each assignment.
type Value struct {
	// Text is its variable or expression, with "…" for what has no name.
	Text      string
	Position  Position
	IsPointer bool

	function *Function
	code     *ir.Value
}

// session is the handles on one state of a program. The oracle remembers what it works out, so one question is answered at a time.
type session struct {
	mutex    sync.Mutex
	hasEnded bool
	program  *ir.Program
	oracle   *aliasoracle.Oracle
	// pass is the name under which queries are counted.
	pass string

	functions map[*ir.Func]*Function
	declared  map[*ir.Object]*Function
	bodies    map[*ir.Func]*body
	values    map[*ir.Value]*Value
	callers   map[*ir.Object][]*ir.Value
	places    placeTable
	loans     *modref.Loans
}

// body is what has been worked out for one function.
type body struct {
	blocks []*Block
	byID   []*Block
	ops    map[*ir.Value]*Op
	dom    *ir.DomTree
	view   *aliasoracle.View
	memory *aliasoracle.Memory
	form   *form
}

var (
	errNoHandle = errors.New("the question is about nil, or about something that levcc did not hand out")
	errForeign  = errors.New("the question mixes two programs, or has nil in it")
	errEnded    = errors.New("the question comes after the function that got this program has returned")
)

func newSession(program *ir.Program, oracle *aliasoracle.Oracle, pass string) *session {
	return &session{
		program: program, oracle: oracle, pass: pass, places: newPlaceTable(),
		functions: map[*ir.Func]*Function{}, declared: map[*ir.Object]*Function{}, bodies: map[*ir.Func]*body{}, values: map[*ir.Value]*Value{},
	}
}

// ask runs work, if the session is still good. It takes a nil session too.
func (s *session) ask(work func() error) (err error) {
	if s == nil {
		return errNoHandle
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.hasEnded {
		return errEnded
	}
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("levcc: internal error: %v", failure)
		}
	}()
	return work()
}

func (s *session) end() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.hasEnded = true
}

func (f *Function) owner() *session {
	if f == nil {
		return nil
	}
	return f.session
}

func (op *Op) owner() *session {
	if op == nil || op.code == nil {
		return nil
	}
	return op.Function.owner()
}

func (v *Value) owner() *session {
	if v == nil {
		return nil
	}
	return v.function.owner()
}

func (s *session) function(code *ir.Func) *Function {
	if s.functions[code] != nil {
		return s.functions[code]
	}
	f := &Function{Name: cmp.Or(code.Obj.StandsFor, code.Source().Name), Position: positionOf(code.Pos), IsEntry: s.oracle.IsEntry(code.Source()), session: s, object: code.Obj, code: code}
	for _, param := range code.Params {
		f.Params = append(f.Params, s.value(f, param))
	}
	s.functions[code] = f
	return f
}

func (s *session) functionAt(o *ir.Object) *Function {
	if o.Func != nil {
		return s.function(o.Func)
	}
	if s.declared[o] == nil {
		s.declared[o] = &Function{Name: o.Name, Position: positionOf(o.Pos), session: s, object: o}
	}
	return s.declared[o]
}

func (s *session) value(f *Function, code *ir.Value) *Value {
	if s.values[code] == nil {
		s.values[code] = &Value{Text: ir.DescribeValue(code), Position: positionOf(code.Pos), IsPointer: code.Kind == ir.Ptr, function: f, code: code}
	}
	return s.values[code]
}

func (s *session) body(code *ir.Func) *body {
	if s.bodies[code] != nil {
		return s.bodies[code]
	}
	b := &body{ops: map[*ir.Value]*Op{}, byID: make([]*Block, code.NumBlocks()), dom: code.Dominators(), view: s.oracle.For(code, s.pass)}
	loops := b.dom.FindLoops()
	for _, block := range code.Blocks {
		made := &Block{LoopDepth: loops.Depth(block)}
		if block.Exit == ir.Return && block.Control != nil {
			made.Result = s.value(s.function(code), block.Control)
		}
		b.byID[block.ID] = made
		b.blocks = append(b.blocks, made)
		for _, v := range block.Values {
			if v.Op == ir.OpLoad || v.Op == ir.OpExpire || v.HasEffect() {
				b.ops[v] = s.newOp(s.function(code), made, v)
				made.Ops = append(made.Ops, b.ops[v])
			}
		}
	}
	for _, block := range code.Blocks {
		for _, pred := range block.Preds {
			b.byID[block.ID].Preds = append(b.byID[block.ID].Preds, b.byID[pred.ID])
		}
		for _, succ := range block.Succs {
			b.byID[block.ID].Succs = append(b.byID[block.ID].Succs, b.byID[succ.ID])
		}
	}
	s.bodies[code] = b
	return b
}

func kindOf(v *ir.Value) OpKind {
	switch {
	case v.Op == ir.OpLoad:
		return Load
	case v.Op == ir.OpStore || v.Op == ir.OpAtomicAdd:
		return Store
	case v.Op == ir.OpMemCopy:
		return Copy
	case v.Op == ir.OpMemZero:
		return Fill
	case v.Op == ir.OpCall && (v.Callee() == nil || !v.Callee().Intrinsic):
		return Call
	}
	return Other
}

func (s *session) newOp(f *Function, block *Block, v *ir.Value) *Op {
	op := &Op{Kind: kindOf(v), Position: positionOf(v.Pos), Function: f, Block: block, IsVolatile: v.Volatile, code: v}
	switch {
	case v.Op == ir.OpExpire:
		op.Text = "the end of " + v.Obj.Name
	case v.Op == ir.OpCall:
		op.Text = ir.DescribeValue(v.Args[0])
		for _, arg := range v.Args[1:] {
			op.Args = append(op.Args, s.value(f, arg))
		}
	case op.Kind == Other:
		op.Text = v.Op.String()
	default:
		op.Text = ir.Describe(v.Args[0])
		op.Member = ir.MemberAt(v.Args[0])
		op.Width = f.code.AccessSize(v)
		op.Address = s.value(f, v.Args[0])
	}
	if v.Op == ir.OpMemCopy {
		op.Source = s.value(f, v.Args[1])
	}
	if v.Op == ir.OpStore {
		op.Value = s.value(f, v.Args[1])
	} else if v.Kind != ir.Void && op.Kind != Store {
		op.Value = s.value(f, v)
	}
	return op
}

// Blocks yields those of f, the entry first. Code that no path reaches has none.
func (f *Function) Blocks() iter.Seq[*Block] {
	var blocks []*Block
	s := f.owner()
	_ = s.ask(func() error {
		if f.code != nil && f.code.Blocks != nil {
			blocks = s.body(f.code).blocks
		}
		return nil
	})
	return slices.Values(blocks)
}

// Ops yields the operations of f, block by block.
func (f *Function) Ops() iter.Seq[*Op] {
	var ops []*Op
	for block := range f.Blocks() {
		ops = append(ops, block.Ops...)
	}
	return slices.Values(ops)
}

// Variables yields the parameters of f, and the values that it assigns to locals which are not in memory.
func (f *Function) Variables() iter.Seq[*Value] {
	var values []*Value
	s := f.owner()
	_ = s.ask(func() error {
		if f.code == nil {
			return nil
		}
		values = slices.Clone(f.Params)
		for v := range f.code.Values() {
			if v.Name != "" {
				values = append(values, s.value(f, v))
			}
		}
		return nil
	})
	return slices.Values(values)
}
