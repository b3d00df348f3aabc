package ir

import (
	"iter"
	"math"
	"slices"
)

// Func is a function definition.
type Func struct {
	Name string
	Obj  *Object
	Unit *Unit
	// Pos is the name in the definition, and End the closing brace.
	Pos, End Pos
	Target   Target
	Sig      *Signature
	Params   []*Value
	// Blocks starts with the entry, which has no predecessors. It is nil
	// when the body could not be translated.
	Blocks  []*Block
	Locals  []*Object
	Statics []*Object
	// Mentions lists the globals that an untranslated body names.
	Mentions []*Object
	// Wrapper is set once Sig has changed. It has the old signature and calls the body.
	Wrapper *Func
	// Mark numbers the function's stub, if it has one.
	Mark int

	// Keep says why the function keeps its source body, if it does.
	Keep string
	// Unoptimized says why no pass may touch the body, if a fault in levcc rules that out.
	// The back end still writes it.
	Unoptimized string
	// Unwritten says why the back end has failed on the body, if it has.
	Unwritten string
	// ReturnsTwice marks a caller of setjmp. Its control-flow graph lacks
	// the edges that longjmp takes.
	ReturnsTwice bool
	// Expanded marks an inline function that stock ccgo expands in place and never emits.
	Expanded bool
	// Inlining is what the source asks for.
	Inlining Inlining
	// HadFrame is set if stock ccgo would give a frame to the function, or to one
	// that was inlined into it.
	HadFrame bool
	// LoopHadFrame is set if the call of such a function stood in a loop.
	LoopHadFrame bool
	// LateFrame lets the frame start on the paths that need it.
	LateFrame bool
	// ShowsGuesses has the Go tell its compiler the Guess of each block.
	ShowsGuesses bool
	// CopiedInto names the functions that have a copy of the body.
	CopiedInto []string
	// Synthetic marks a function that is not in the source.
	Synthetic bool

	// Restricts holds the restrict pointers of the source.
	Restricts []*Restrict

	values, blocks int32
	// paths holds the Path of each activation after the first.
	paths     [][]*Value
	constants map[constantKey]*Value
	addresses map[*Object]*Value
}

// Inlining is what the declarations of a function say about inlining it.
type Inlining uint8

// The requests, by the keyword inline and the attributes always_inline and noinline.
const (
	InlineIfItPays Inlining = iota
	InlineHinted
	InlineAlways
	InlineNever
)

type constantKey struct {
	kind Kind
	bits int64
}

func (f *Func) String() string { return f.Name }

// LostBody reports whether a failed rewrite has cost f its body.
func (f *Func) LostBody() bool { return f.Blocks == nil && f.Keep == "" && f.Unoptimized != "" }

// NumValues is one more than the largest value ID.
func (f *Func) NumValues() int { return int(f.values) }

// NumBlocks is one more than the largest block ID.
func (f *Func) NumBlocks() int { return int(f.blocks) }

// Entry returns the first block.
func (f *Func) Entry() *Block { return f.Blocks[0] }

// NewValue returns a value that is in no block yet.
func (f *Func) NewValue(op Op, kind Kind, pos Pos, args ...*Value) *Value {
	f.values++
	return &Value{Op: op, Kind: kind, ID: f.values - 1, Pos: pos, Args: args}
}

// Clone returns a copy of v for use in f, with v's operands and in no block.
func (f *Func) Clone(v *Value) *Value {
	c := *v
	c.ID = f.values
	c.Block = nil
	c.Args = slices.Clone(v.Args)
	c.Origin = v.Original()
	f.values++
	return &c
}

// Const returns the constant of the given kind and bits. The Struct constant
// stands for an uninitialized struct.
func (f *Func) Const(kind Kind, bits int64) *Value {
	if kind == Ptr {
		bits = f.Target.Word().Wrap(bits)
	}
	key := constantKey{kind, kind.Wrap(bits)}
	v := f.constants[key]
	if v == nil {
		v = f.NewValue(OpConst, kind, f.Pos)
		v.Int = key.bits
		if f.constants == nil {
			f.constants = map[constantKey]*Value{}
		}
		f.constants[key] = v
	}
	return v
}

// FloatConst returns x rounded to the floating-point kind.
func (f *Func) FloatConst(kind Kind, x float64) *Value {
	if kind == F32 {
		x = float64(float32(x))
	}
	return f.Const(kind, int64(math.Float64bits(x)))
}

// Addr returns the address of o.
func (f *Func) Addr(o *Object) *Value {
	v := f.addresses[o]
	if v == nil {
		v = f.NewValue(OpAddr, Ptr, o.Pos)
		v.Obj = o
		if f.addresses == nil {
			f.addresses = map[*Object]*Value{}
		}
		f.addresses[o] = v
	}
	return v
}

// NewLocal adds an automatic variable.
func (f *Func) NewLocal(name string, t *Type, pos Pos) *Object {
	o := &Object{Kind: Local, Name: name, Type: t, Pos: pos, Owner: f, Unit: f.Unit, Defined: true}
	f.Locals = append(f.Locals, o)
	return o
}

// ScalarType returns a type of the scalar kind.
func (f *Func) ScalarType(kind Kind) *Type { return &Type{Kind: kind, Size: f.Target.Size(kind)} }

// AccessSize returns how many bytes a memory operation touches at each of its
// addresses.
func (f *Func) AccessSize(v *Value) int64 {
	switch v.Op {
	case OpMemCopy, OpMemZero:
		return v.Int
	case OpVaArg:
		return f.Target.PtrSize
	case OpRelease:
		return Unbounded
	}
	if kind := v.AccessKind(); kind != Struct {
		return f.Target.Size(kind)
	}
	return v.Type.Size
}

// AccessKind returns the kind that a load reads or a store writes.
func (v *Value) AccessKind() Kind {
	if v.Op == OpStore {
		return v.Args[1].Kind
	}
	return v.Kind
}

// Values yields the φs and operations of all blocks. The loop may not add any to the block at hand.
func (f *Func) Values() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for _, b := range f.Blocks {
			count := len(b.Values)
			for _, list := range [...][]*Value{b.Phis, b.Values} {
				for _, v := range list {
					if !yield(v) {
						return
					}
				}
			}
			if len(b.Values) != count {
				panic("a block changed during a loop over Func.Values, which may then have missed some; loop over Job.Values")
			}
		}
	}
}

// Size counts operations and blocks, as a measure of code size.
func (f *Func) Size() int {
	n := 0
	for _, b := range f.Blocks {
		n += b.Size()
	}
	return n
}

// ReplaceUses makes every user of old use fresh, and leaves old where it is.
func (f *Func) ReplaceUses(old, fresh *Value) {
	for v := range f.Values() {
		for i, a := range v.Args {
			if a == old {
				v.Args[i] = fresh
			}
		}
	}
	for _, b := range f.Blocks {
		if b.Control == old {
			b.Control = fresh
		}
	}
}

// UseCounts returns the number of uses of each value, by ID.
func (f *Func) UseCounts() []int32 {
	uses := make([]int32, f.values)
	for v := range f.Values() {
		for _, a := range v.Args {
			uses[a.ID]++
		}
	}
	for _, b := range f.Blocks {
		if b.Control != nil {
			uses[b.Control.ID]++
		}
	}
	return uses
}

// Users returns the values that use each value, by ID. A use as the control
// of a block is a nil entry.
func (f *Func) Users() [][]*Value {
	counts := f.UseCounts()
	total := 0
	for _, n := range counts {
		total += int(n)
	}
	backing := make([]*Value, total)
	users := make([][]*Value, f.values)
	for id, n := range counts {
		users[id] = backing[:0:n]
		backing = backing[n:]
	}
	for v := range f.Values() {
		for _, a := range v.Args {
			users[a.ID] = append(users[a.ID], v)
		}
	}
	for _, b := range f.Blocks {
		if b.Control != nil {
			users[b.Control.ID] = append(users[b.Control.ID], nil)
		}
	}
	return users
}

// InternalError starts the message about a fault in levcc.
const InternalError = "internal error: "

// Forwarder returns a function of the given signature that passes its parameters on to f.
func (f *Func) Forwarder(sig *Signature) *Func {
	g := &Func{Name: f.Name, Unit: f.Unit, Pos: f.Pos, Target: f.Target, Sig: sig, Synthetic: true}
	entry := g.NewBlock()
	call := entry.Append(g.NewValue(OpCall, sig.Result.Kind, f.Pos, g.Addr(f.Obj)))
	call.Sig = sig
	call.Type = sig.Result
	entry.Exit = Return
	for i, t := range sig.Params {
		if param := g.NewParam(t); i < len(f.Params) {
			param.Name = f.Params[i].Name
		}
	}
	call.Args = append(call.Args, g.Params...)
	if call.Kind != Void {
		entry.Control = call
	}
	return g
}

// NewParam adds a parameter. The caller keeps Sig in step.
func (f *Func) NewParam(t *Type) *Value {
	param := f.NewValue(OpParam, t.Kind, f.Pos)
	param.Int = int64(len(f.Params))
	param.Type = t
	f.Params = append(f.Params, param)
	return param
}
