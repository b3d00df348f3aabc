package gogen

// longjmp is a panic. The body of a function that calls setjmp is a closure, and runs again
// when the panic is for one of its buffers. It then starts with a switch that leads to just
// after that setjmp. Whatever lives across setjmp is kept outside the closure.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func isLongjmp(o *ir.Object) bool {
	return o.External() && !o.Defined && !o.Replaceable && slices.Contains([]string{"longjmp", "_longjmp", "siglongjmp", "__builtin_longjmp"}, o.Name)
}

func addResumptions(fn *function) {
	f, start := fn.Func, fn.Entry()
	dispatch := f.NewBlock()
	f.Blocks = append([]*ir.Block{dispatch}, f.Blocks[:len(f.Blocks)-1]...)
	fn.jump = f.NewLocal("jump", &ir.Type{Kind: ir.Array, Elem: f.ScalarType(ir.I32), Len: 2, Size: 8, Align: 4}, f.Pos)
	site, value := f.Addr(fn.jump), dispatch.Append(f.NewValue(ir.OpField, ir.Ptr, f.Pos, f.Addr(fn.jump)))
	value.Int = 4
	dispatch.Exit, dispatch.Control = ir.Switch, dispatch.Append(f.NewValue(ir.OpLoad, ir.I32, f.Pos, site))
	dispatch.AddEdge(start)
	for _, call := range slices.Collect(f.Values()) {
		if call.Op != ir.OpCall || !call.Sig.ReturnsTwice {
			continue
		}
		// The signal mask of sigsetjmp belongs to a thread, which Go picks anew at any time.
		call.Args = call.Args[:2]
		fn.resumes = append(fn.resumes, call)
		head, resume := call.Block, f.NewBlock()
		tail := head.SplitAt(slices.Index(head.Values, call) + 1)
		head.JumpTo(tail)
		resume.JumpTo(tail)
		dispatch.AddEdge(resume)
		dispatch.Cases = append(dispatch.Cases, ir.Case{Value: int64(len(fn.resumes)), Target: resume})
		if call.Kind != ir.Void {
			result := tail.NewPhi(call.Kind, call.Pos)
			f.ReplaceUses(call, result)
			jumped := resume.Append(f.NewValue(ir.OpLoad, ir.I32, call.Pos, value))
			result.Name, result.Args[0], result.Args[1] = call.Name, f.Const(call.Kind, 0), resume.Append(f.NewValue(ir.OpConvert, call.Kind, call.Pos, jumped))
		}
	}
	spillUndominated(f)
	f.RemoveUnreachable()
	f.RemoveDead()
}

// spillUndominated puts into locals the values that the new edges lead past.
func spillUndominated(f *ir.Func) {
	dom, users := f.Dominators(), f.Users()
	controlled := map[*ir.Value][]*ir.Block{}
	for _, b := range f.Blocks {
		controlled[b.Control] = append(controlled[b.Control], b)
	}
	for _, v := range slices.Collect(f.Values()) {
		list := slices.DeleteFunc(users[v.ID], func(u *ir.Value) bool { return u == nil })
		misses := func(b *ir.Block) bool { return !dom.Dominates(v.Block, b) }
		if slices.ContainsFunc(controlled[v], misses) || slices.ContainsFunc(list, func(u *ir.Value) bool { return slices.ContainsFunc(usePlaces(u, v), misses) }) {
			f.Spill(v, list, controlled[v])
		}
	}
}

// usePlaces returns the blocks in which user reads v.
func usePlaces(user, v *ir.Value) (blocks []*ir.Block) {
	for i, a := range user.Args {
		if a == v && user.Op == ir.OpPhi {
			blocks = append(blocks, user.Block.Preds[i])
		} else if a == v {
			blocks = append(blocks, user.Block)
		}
	}
	return blocks
}

func (p *printer) setjmp(call *ir.Value) string {
	site := slices.Index(p.resumes, call) + 1
	return p.callHelper("setjmp", p.jumpState(), p.converted(call.Args[1], ir.Ptr).text, itoa(int64(site)))
}

// jumpState renders the first arguments of the helpers that arm and catch.
func (p *printer) jumpState() string {
	return p.own.tls + ", " + p.own.bp + ", &" + p.own.armed + ", " + p.own.frames + "[:]"
}

// finalLongjmp returns the longjmp that ends b in a caller of setjmp, or nil. It needs no
// panic if the buffer is this activation's.
func (p *printer) finalLongjmp(b *ir.Block) *ir.Value {
	if !p.ReturnsTwice || len(b.Succs) > 0 || b.Exit == ir.Return || len(b.Values) == 0 {
		return nil
	}
	if last := b.Values[len(b.Values)-1]; p.targets[last] != nil && p.targets[last].name == p.helper("longjmp") {
		return last
	}
	return nil
}

// catchLoop returns the lines that open the closure.
func (p *printer) catchLoop() []string {
	return []string{
		"var " + p.own.armed + " []uintptr",
		"var " + p.own.frames + " [" + itoa(int64(len(p.resumes))) + "]" + p.framesType(),
		"for " + p.helper("catch") + "(" + p.jumpState() + ", &" + p.locals[p.jump] + ", func() {",
	}
}
