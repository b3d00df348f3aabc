package libc

// This file describes stores, fills and copies alike, whether operations or calls of the library make them.

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Definition is a range of bytes that an operation writes, when that is all it does.
type Definition struct {
	To *ir.Value
	// Size is ir.Unbounded unless it is a constant. Length is the operand of a call that gives it, if one does.
	Size   int64
	Length *ir.Value
	// At most one of these says what the bytes become: the Value of a store, the Byte of a fill, or those that a copy reads From.
	Value, Byte, From *ir.Value
	// Padded is, in their place, a string that zeros follow.
	Padded *ir.Value
}

// IsSized reports whether the number of bytes is a constant.
func (d Definition) IsSized() bool { return d.Size < ir.Unbounded }

// Place returns the bytes that may be written.
func (d Definition) Place() ir.Place { return ir.Place{Address: ir.Split(d.To), Size: d.Size} }

// Definition returns what op writes, if op may go once nothing reads that. If such a call has a result, it is To.
func (t Table) Definition(op *ir.Value) (Definition, bool) {
	if op.Op == ir.OpCall {
		return t.definitionByCall(op)
	}
	if !op.IsPlainWrite() {
		return Definition{}, false
	}
	f := op.Block.Func
	d := Definition{To: op.Args[0].Resolved(), Size: f.AccessSize(op)}
	switch op.Op {
	case ir.OpStore:
		d.Value = op.Args[1].Resolved()
	case ir.OpMemZero:
		d.Byte = f.Const(ir.I32, 0)
	default:
		d.From = op.Args[1].Resolved()
	}
	return d, true
}

func (t Table) definitionByCall(call *ir.Value) (Definition, bool) {
	m := t.Library(call)
	if m == nil || m.Traits != 0 || m.Result != First && (m.Result != NoPointer || call.Kind != ir.Void) {
		return Definition{}, false
	}
	argument := func(i int) *ir.Value { return call.Args[i+1].Resolved() }
	var d Definition
	switch m.Uses {
	case "DCn": // memcpy
		d = Definition{To: argument(0), From: argument(1), Length: argument(2)}
	case "CDn": // bcopy
		d = Definition{To: argument(1), From: argument(0), Length: argument(2)}
	case "z-n": // memset
		d = Definition{To: argument(0), Byte: argument(1), Length: argument(2)}
	case "zn": // bzero
		d = Definition{To: argument(0), Byte: call.Block.Func.Const(ir.I32, 0), Length: argument(1)}
	case "wsn": // strncpy
		d = Definition{To: argument(0), Padded: argument(1), Length: argument(2)}
	case "ts": // strcpy
		d = Definition{To: argument(0), From: argument(1)}
	default:
		return Definition{}, false
	}
	d.Size = d.constantSize()
	return d, d.isWellKinded()
}

func (d Definition) constantSize() int64 {
	size := int64(0)
	switch {
	case d.Length == nil:
		size = LiteralSize(d.From)
	case d.Length.Op == ir.OpConst:
		size = d.Length.Int
	}
	if size <= 0 {
		return ir.Unbounded
	}
	return min(size, ir.Unbounded)
}

// isWellKinded fails for some calls without a prototype.
func (d Definition) isWellKinded() bool {
	isNumber := func(v *ir.Value) bool { return v == nil || v.Kind.IsInt() }
	return d.To.Kind == ir.Ptr && (d.From == nil || d.From.Kind == ir.Ptr) && isNumber(d.Byte) && isNumber(d.Length)
}

// LiteralSize returns the bytes of a string literal up to and with its first NUL, or 0 for any other value.
func LiteralSize(v *ir.Value) int64 {
	if v.Op != ir.OpAddr || v.Obj.Kind != ir.String {
		return 0
	}
	return int64(strings.IndexByte(v.Obj.Bytes, 0) + 1)
}
