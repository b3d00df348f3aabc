package plan

// longjmp is a panic. The body of a function that calls setjmp is a closure, and runs again
// when the panic is for one of its buffers. It then starts with a switch that leads to just
// after that setjmp. Whatever lives across setjmp is kept outside the closure.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// FinalLongjmp returns the longjmp that ends b in a caller of setjmp, or nil. It needs no
// panic if the buffer is this activation's.
func (fn *Function) FinalLongjmp(b *ir.Block) *ir.Value {
	if !fn.ReturnsTwice {
		return nil
	}
	return b.FinalLongjmp()
}

// addResumptions adds the switch, and its edges.
func (fn *Function) addResumptions() {
	start := fn.Entry()
	dispatch := fn.NewBlock()
	fn.Blocks = append([]*ir.Block{dispatch}, fn.Blocks[:len(fn.Blocks)-1]...)
	fn.Jump = fn.NewLocal("jump", &ir.Type{Kind: ir.Array, Elem: fn.ScalarType(ir.I32), Len: 2, Size: 8, Align: 4}, fn.Pos)
	thrown := dispatch.Append(fn.NewValue(ir.OpField, ir.Ptr, fn.Pos, fn.Addr(fn.Jump)))
	thrown.Int = 4
	dispatch.Exit = ir.Switch
	dispatch.Control = dispatch.Append(fn.NewValue(ir.OpLoad, ir.I32, fn.Pos, fn.Addr(fn.Jump)))
	dispatch.AddEdge(start)

	fn.Resumes = map[*ir.Value]int64{}
	results := map[*ir.Value]*ir.Value{}
	for _, call := range slices.Collect(fn.Values()) {
		if call.Op != ir.OpCall || !call.Sig.ReturnsTwice {
			continue
		}
		// The signal mask of sigsetjmp belongs to a thread, which Go picks anew at any time.
		call.Args = call.Args[:2]
		number := int64(len(fn.Resumes)) + 1
		fn.Resumes[call] = number
		resume := fn.NewBlock()
		tail := call.Block.SplitAt(slices.Index(call.Block.Values, call) + 1)
		call.Block.JumpTo(tail)
		resume.JumpTo(tail)
		dispatch.AddEdge(resume)
		dispatch.Cases = append(dispatch.Cases, ir.Case{Value: number, Target: resume})
		if call.Kind != ir.Void {
			jumped := resume.Append(fn.NewValue(ir.OpLoad, ir.I32, call.Pos, thrown))
			result := tail.NewPhi(call.Kind, call.Pos)
			result.Name = call.Name
			result.Args[0] = fn.Const(call.Kind, 0)
			result.Args[1] = resume.Append(fn.NewValue(ir.OpConvert, call.Kind, call.Pos, jumped))
			results[call] = result
		}
	}
	fn.replaceUses(results)
	fn.spillUndominated()
	fn.RemoveUnreachable()
	fn.RemoveDead()
}

// spillUndominated puts into locals the values that the new edges lead past.
func (fn *Function) spillUndominated() {
	dom := fn.Dominators()
	undominated := map[*ir.Value]bool{}
	noteUse := func(v *ir.Value, in *ir.Block) {
		if v.Block != nil && !dom.Dominates(v.Block, in) {
			undominated[v] = true
		}
	}
	for user := range fn.Values() {
		for i, a := range user.Args {
			noteUse(a, placeOfUse(user, i))
		}
	}
	controlled := map[*ir.Value][]*ir.Block{}
	for _, b := range fn.Blocks {
		if b.Control != nil {
			noteUse(b.Control, b)
			controlled[b.Control] = append(controlled[b.Control], b)
		}
	}
	users := fn.Users()
	for _, v := range slices.Collect(fn.Values()) {
		if undominated[v] {
			fn.Spill(v, slices.DeleteFunc(users[v.ID], func(u *ir.Value) bool { return u == nil }), controlled[v])
		}
	}
}
