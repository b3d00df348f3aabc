package emit

import (
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
)

// libraryStart has a library run its constructors. Go runs the init functions of a file in
// order, so this one comes after those that finish the static data.
func (f *File) libraryStart() []stub.Declaration {
	start := f.program.IR.Start
	if start == nil || !f.program.IsLibrary {
		return nil
	}
	call := f.helpers.Call("start_library", f.object(start.Obj))
	return []stub.Declaration{f.host.Declare("init", gotree.Func{Name: "init", Body: []gotree.Stmt{gotree.Do(call)}})}
}

// InMain returns what Go's main is to have in place of the C's, so that the constructors run first.
func (f *File) InMain() map[string]gotree.Expr {
	start := f.program.IR.Start
	if start == nil || f.program.IsLibrary {
		return nil
	}
	main := f.program.NameOf(f.program.IR.Main.Obj)
	return map[string]gotree.Expr{main: f.helpers.Call("started", f.object(start.Obj), gotree.Name(main))}
}
