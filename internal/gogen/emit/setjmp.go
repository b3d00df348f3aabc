package emit

import (
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

func (b block) setjmp(call *ir.Value) gotree.Stmt {
	args := append(b.jumpState(), b.converted(call.Args[1], ir.Ptr), gotree.Int(b.Resumes[call]))
	return gotree.Do(b.helpers.Call("setjmp", args...))
}

// jumpState returns the first arguments of the helpers that arm and catch.
func (f *function) jumpState() []gotree.Expr {
	return []gotree.Expr{f.thread, f.frameBase, gotree.AddressOf(f.armed), gotree.Slice(f.framesAtSetjmp)}
}

// catchLoop makes a closure of the body, and runs it again for each longjmp to it.
func (f *function) catchLoop(body []gotree.Stmt) []gotree.Stmt {
	args := append(f.jumpState(), gotree.AddressOf(f.locals[f.Jump]), gotree.Closure(body))
	var result gotree.Expr
	if f.GoSig.Result != nil {
		result = f.resultVariable()
	}
	return withoutFinalReturn([]gotree.Stmt{
		gotree.Var(f.armed, gotree.SliceOf(scalarType(ir.Ptr)), nil),
		gotree.Var(f.framesAtSetjmp, gotree.ArrayOf(int64(len(f.Resumes)), f.helpers.FramesType()), nil),
		gotree.For{Condition: f.helpers.Call("catch", args...)},
		f.leaveFrame(),
		gotree.Return(result),
	})
}
