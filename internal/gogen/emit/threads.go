package emit

import (
	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/gotree"
)

// addThreadLocals declares the list from which the helpers make the variables of each thread.
func (f *File) addThreadLocals() {
	list := gotree.Composite{Type: gotree.SliceOf(f.helpers.Name("variable")), PerLine: 1}
	for _, o := range f.program.ThreadLocals() {
		fields := []gotree.Expr{f.addressOfVariable(f.object(o)), gotree.Int(o.Type.Size), gotree.Int(o.Alignment())}
		list.Elements = append(list.Elements, gotree.Composite{Elements: fields})
	}
	name := f.helpers.Name(helpers.Variables)
	f.added = append(f.added, f.host.Offer(string(name), gotree.Var(name, nil, list)))
}

// addThreadCloser declares the function with which Go callers end a thread, if they need one.
func (f *File) addThreadCloser() {
	name := f.program.ThreadCloser()
	if name == "" {
		return
	}
	const thread = gotree.Name("tls")
	f.added = append(f.added, f.host.Declare(name, gotree.Func{
		Doc:  name + " ends a thread: it runs the destructors of its pthread keys, frees its thread-local variables, and closes it.",
		Name: gotree.Name(name),
		Type: gotree.FuncType{Params: []gotree.Field{{Name: thread, Type: gotree.Star(f.host.InLibc("TLS"))}}},
		Body: []gotree.Stmt{gotree.Do(f.helpers.Call("close_thread", thread))},
	}))
}
