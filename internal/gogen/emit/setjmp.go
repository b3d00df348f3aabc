package emit

import (
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

func (b block) setjmp(call *ir.Value) gotree.Stmt {
	buffer, site := b.converted(call.Args[1], ir.Ptr), gotree.Int(b.Resumes[call])
	return gotree.Assign(b.armed, b.helpers.Call("setjmp", b.thread, b.frameBase, b.armed, gotree.Slice(b.framesAtSetjmp), buffer, site))
}

// catchLoop makes a closure of the body, and runs it again for each longjmp to it.
func (f *function) catchLoop(body []gotree.Stmt) []gotree.Stmt {
	args := []gotree.Expr{
		f.thread, f.frameBase, gotree.AddressOf(f.armed), gotree.Slice(f.framesAtSetjmp), gotree.AddressOf(f.locals[f.Jump]), gotree.Closure(body),
	}
	var result gotree.Expr
	if f.GoSig.Result != nil {
		result = f.resultVariable()
	}
	return withoutFinalReturn([]gotree.Stmt{
		gotree.Define(f.armed, gotree.Call(gotree.Name("make"), gotree.SliceOf(scalarType(ir.Ptr)), zero, one)),
		gotree.Var(f.framesAtSetjmp, gotree.ArrayOf(int64(len(f.Resumes)), f.helpers.FramesType()), nil),
		gotree.For{Condition: f.helpers.Call("catch", args...)},
		f.leaveFrame(),
		gotree.Return(result),
	})
}
