package cfront

// Constructors and destructors become ordinary calls: Program.Start makes the first, and hands
// atexit a function that makes the second.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// hook is a function, or a variable with pointers to some, that runs at start or exit.
type hook struct {
	tree.Hook
	object *ir.Object
	unit   *ir.Unit
	pos    ir.Pos
	// turn orders the shared libraries, and then the program.
	turn int
}

func (u *unit) noteHooks(symbol *tree.Symbol, o *ir.Object) {
	for _, h := range symbol.Hooks {
		u.linker.hooks = append(u.linker.hooks, hook{h, o, u.Unit, u.source.Pos(symbol.Token), cmp.Or(u.input.LibraryHeight, math.MaxInt)})
	}
}

// functions returns a hook for each function that h stands for, in the order of .init_array and .fini_array.
func (h hook) functions() (list []hook) {
	if h.object.Kind == ir.Function {
		return []hook{h}
	}
	if h.object.Data == nil {
		return nil
	}
	for _, address := range h.object.Data.Addresses {
		h.object = address.Target
		list = append(list, h)
	}
	if h.IsReversed {
		slices.Reverse(list)
	}
	return list
}

// check refuses a function that wants other than argc, argv and the environment, or at exit anything.
func (h hook) check() error {
	if h.object.Kind != ir.Function {
		return fmt.Errorf("%s: %s is to run at start or exit, and is not a function", h.pos, h.object.Name)
	}
	f := h.object.Canonical().Func
	if f == nil {
		return nil
	}
	if h.AtExit && len(f.Sig.Params) > 0 {
		return fmt.Errorf("%s: the destructor %s cannot have parameters", h.pos, f.Name)
	}
	passed := []ir.Kind{ir.I32, ir.Ptr, ir.Ptr}
	for i, param := range f.Sig.Params {
		if i >= len(passed) || param.Kind != passed[i] {
			return fmt.Errorf("%s: the constructor %s can have only the parameters of main: int, char ** and char **", h.pos, f.Name)
		}
	}
	return nil
}

func (l *linker) addStart() error {
	slices.SortStableFunc(l.hooks, func(a, b hook) int { return cmp.Or(cmp.Compare(a.turn, b.turn), cmp.Compare(a.Priority, b.Priority)) })
	var constructors, destructors []hook
	for _, entry := range l.hooks {
		for _, h := range entry.functions() {
			if err := h.check(); err != nil {
				return err
			}
			if h.AtExit {
				destructors = append(destructors, h)
			} else {
				constructors = append(constructors, h)
			}
		}
	}
	if len(constructors)+len(destructors) == 0 {
		return nil
	}
	start := l.addRunner("__levcc_start", slices.Concat(constructors, destructors)[0])
	for _, kind := range []ir.Kind{ir.I32, ir.Ptr} {
		start.Sig.Params = append(start.Sig.Params, start.NewParam(start.ScalarType(kind)).Type)
	}
	start.Params[0].Name = "argc"
	start.Params[1].Name = "argv"
	// The first handler runs last, as destructors do.
	if len(destructors) > 0 {
		l.registerDestructors(start, destructors)
	}
	for _, h := range constructors {
		callHook(start, h)
	}
	l.program.Start = start
	return nil
}

// addRunner adds an empty function that is placed at a hook.
func (l *linker) addRunner(name string, at hook) *ir.Func {
	f := &ir.Func{
		Name: name, Unit: at.unit, Pos: at.pos, End: at.pos, Target: l.program.Target,
		Sig: &ir.Signature{Result: &ir.Type{}}, Synthetic: true,
	}
	f.Obj = &ir.Object{Kind: ir.Function, Name: name, Pos: at.pos, Unit: at.unit, Func: f, Defined: true}
	f.NewBlock().Exit = ir.Return
	l.program.Funcs = append(l.program.Funcs, f)
	l.program.Globals = append(l.program.Globals, f.Obj)
	return f
}

func (l *linker) registerDestructors(start *ir.Func, destructors []hook) {
	first := destructors[0]
	end := l.addRunner("__levcc_end", first)
	for _, h := range slices.Backward(destructors) {
		callHook(end, h)
	}
	atexit := cmp.Or(l.externals["atexit"], &ir.Object{Kind: ir.Function, Name: "atexit", Pos: first.pos})
	if l.homes[atexit] == nil {
		l.homes[atexit] = first.unit
		l.program.Globals = append(l.program.Globals, atexit)
	}
	call := start.Entry().Append(start.NewValue(ir.OpCall, ir.I32, first.pos, start.Addr(atexit), start.Addr(end.Obj)))
	call.Type = start.ScalarType(ir.I32)
	call.Sig = &ir.Signature{Params: []*ir.Type{start.ScalarType(ir.Ptr)}, Result: call.Type}
	l.program.Destructor = first.pos
}

// callHook appends a call that passes as many of main's arguments as the function takes.
func callHook(f *ir.Func, h hook) {
	sig := &ir.Signature{Result: f.Sig.Result}
	if callee := h.object.Canonical().Func; callee != nil {
		sig = callee.Sig
	}
	args := slices.Concat([]*ir.Value{f.Addr(h.object)}, f.Params)
	if len(sig.Params) > len(f.Params) {
		args = append(args, f.Entry().Append(f.NewIntrinsic(ir.Environment, ir.Ptr, h.pos)))
	}
	call := f.Entry().Append(f.NewValue(ir.OpCall, sig.Result.Kind, h.pos, args[:1+len(sig.Params)]...))
	call.Sig = sig
	call.Type = sig.Result
}
