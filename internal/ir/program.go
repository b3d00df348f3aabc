package ir

import (
	"fmt"
	"slices"
	"unique"
)

// Pos is a place in the user's source.
type Pos struct {
	file      unique.Handle[string]
	Line, Col int32
}

// MakePos returns the position file:line:col.
func MakePos(file string, line, col int) Pos {
	return Pos{unique.Make(file), int32(line), int32(col)}
}

// File returns the name of the source file, or "" for the zero Pos.
func (p Pos) File() string {
	if p == (Pos{}) {
		return ""
	}
	return p.file.Value()
}

func (p Pos) String() string { return fmt.Sprintf("%s:%d:%d", p.File(), p.Line, p.Col) }

// FileLine formats p without its column.
func (p Pos) FileLine() string { return fmt.Sprintf("%s:%d", p.File(), p.Line) }

// Program is all translation units of one command, linked.
type Program struct {
	Target Target
	Units  []*Unit
	// Funcs holds every function definition, in source order.
	Funcs []*Func
	// Handlers lists those of threaded interpreters, whose addresses lie in one table, for HandlerNumber.
	Handlers []*Object
	// Globals holds functions and objects of static storage.
	Globals []*Object
	Main    *Func
	// Start, if set, takes argc and argv and runs before any other function. It calls the constructors.
	Start *Func
	// Destructor is where a destructor is defined, if the program has any.
	Destructor Pos
	// LibrarySizes holds those of pthread_mutex_t, jmp_buf and the like, where some unit has the type.
	LibrarySizes map[string]int64
	// Incomplete has an entry for each of the program's functions that a header declares with a handle.
	Incomplete []IncompleteUse

	marks int
}

// IncompleteUse is a struct that a header uses and does not define.
type IncompleteUse struct{ Header, Tag string }

// NewMark returns a number that no stub, object or type has yet.
func (p *Program) NewMark() int {
	p.marks++
	return p.marks
}

// Unit is a translation unit.
type Unit struct {
	Name string
	// Scope holds the functions and variables that its stubs declare at file scope.
	Scope map[string]*Object
	// Init stores the addresses that static initializers mention. It is
	// analyzed, never written as Go.
	Init *Func
}

// ObjectKind says where an object lives.
type ObjectKind uint8

// The kinds of object.
const (
	Global ObjectKind = iota
	Local
	Function
	String
)

// Object is something with an address.
type Object struct {
	Kind ObjectKind
	Name string // for a String, the literal as written in C
	Type *Type  // nil for a Function
	Pos  Pos

	// Bytes is the memory of a String, with its terminator.
	Bytes string

	// Unit is set when the name has no meaning in other units.
	Unit *Unit
	// Owner is the function of a local, static or automatic.
	Owner *Func
	// Func is the definition of a Function.
	Func *Func
	// Origin is set in a specialized copy of a function, and in its locals.
	Origin *Object
	// AliasOf is the target of an alias attribute.
	AliasOf *Object
	// InGo is set for a function that a Go file beside the output defines.
	InGo *GoFunction
	// StandsFor names the function of the C library in whose place levcc supplies this one.
	StandsFor string
	// Align is the alignment that the declaration asks for, if above the type's.
	Align int64
	// Mark numbers an object that the stubs mention.
	Mark int
	// Data is what a Global starts with, or nil for zeros.
	Data *Data

	// Defined is false for what the program only declares.
	Defined bool
	// Replaceable marks weak and hidden definitions, for which other code
	// may stand in.
	Replaceable bool
	// ReadOnly marks a variable of static storage that every declaration makes const.
	ReadOnly bool
	// ThreadLocal marks a variable of which each thread has its own. Its address is that of the running thread's.
	ThreadLocal bool
	// Builtin marks a function that the program defines and also calls as a builtin,
	// which may then be libc's.
	Builtin bool
	// Cold marks a function with that attribute.
	Cold bool
	// Allocates marks a function with the attribute malloc.
	Allocates bool
	// Purity is what the attributes of a function promise.
	Purity Purity
	// Intrinsic marks a function that the back end writes in place.
	Intrinsic bool
	// IsLiteral marks a local that is a compound literal.
	IsLiteral bool
	// Pinned marks a local that must stay in memory, since it lives across setjmp.
	Pinned bool
}

// GoFunction is the Go name of a function, and the signature that the C declares for it.
type GoFunction struct {
	Name     string
	Declared *Signature
}

// Purity is a promise that a function returns, and does nothing but compute its result.
type Purity uint8

// The promises, by the attributes pure and const. The first reads memory, and the second does not.
const (
	Impure Purity = iota
	Pure
	Const
)

// Canonical follows alias attributes to the object that has the storage.
func (o *Object) Canonical() *Object {
	for o.AliasOf != nil {
		o = o.AliasOf
	}
	return o
}

// Alignment returns the power of two that must divide the address of a variable.
func (o *Object) Alignment() int64 {
	if o.Type.Align == 0 {
		return max(o.Align, min(o.Type.Size&-o.Type.Size, 8), 1)
	}
	return max(o.Align, o.Type.Align)
}

// External reports whether other units, and Go code, can name o.
func (o *Object) External() bool {
	return o.Unit == nil && (o.Kind == Global || o.Kind == Function)
}

// Body returns the function that a call of o is sure to run, or nil.
func (o *Object) Body() *Func {
	if o == nil || o.Replaceable {
		return nil
	}
	o = o.Canonical()
	if o.Replaceable || o.Builtin || o.Func == nil || o.Func.Blocks == nil {
		return nil
	}
	return o.Func
}

func (o *Object) String() string { return o.Name }

// Bodies returns the functions, and the initializers of the units.
func (p *Program) Bodies() []*Func {
	funcs := slices.Clone(p.Funcs)
	for _, u := range p.Units {
		funcs = append(funcs, u.Init)
	}
	return funcs
}
