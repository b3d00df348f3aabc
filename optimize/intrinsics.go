package optimize

// This pass writes out the library functions that are a few instructions. None of them sets
// errno. Character classes are expanded only for musl, where no locale changes them and true is 1.
// A short memcmp that is only tested for zero becomes a comparison of words; C lets it read them all.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

func expandIntrinsics(j *job) {
	var users [][]*ir.Value
	for _, call := range slices.Collect(j.f.Values()) {
		if call.Op != ir.OpCall || !call.Kind.IsInt() || j.oracle.World().Models.Of(call) == nil || call.Callee().Canonical().Defined {
			continue
		}
		call.ResolveArgs()
		name := strings.TrimPrefix(call.Callee().Name, "__builtin_")
		expand := numberFunction(j.f.Target, name, call)
		if (name == "memcmp" || name == "bcmp") && comparesWords(j.f.Target, call) {
			if users == nil {
				users = j.f.Users()
			}
			if !slices.ContainsFunc(users[call.ID], func(u *ir.Value) bool { return u != nil && !testsZero(u) }) && !switchesOn(call) {
				expand = func(b builder) *ir.Value { return compareWords(b, call) }
			}
		}
		if expand != nil && j.allow(call.Pos, func() string { return describeOperation(call) + " written out" }) {
			b := ahead(call)
			call.Replace(b.convert(expand(b), call.Kind))
		}
	}
}

func testsZero(v *ir.Value) bool { return (v.Op == ir.OpEq || v.Op == ir.OpNe) && v.Args[1].IsConst(0) }

// switchesOn reports whether the exit of a block needs more of v than whether it is zero.
func switchesOn(v *ir.Value) bool {
	return slices.ContainsFunc(v.Block.Func.Blocks, func(b *ir.Block) bool { return b.Control == v && b.Exit != ir.If })
}

// numberFunction returns what computes the named function of one integer, or nil.
func numberFunction(t ir.Target, name string, call *ir.Value) func(builder) *ir.Value {
	if len(call.Args) != 2 || !call.Args[1].Kind.IsInt() {
		return nil
	}
	x := call.Args[1]
	if size := map[string]int64{"abs": 4, "labs": t.LongSize}[name]; size > 0 {
		return func(b builder) *ir.Value {
			n := b.convert(x, ir.IntKind(size, true))
			sign := b.withConstant(ir.OpShr, n, 8*size-1)
			return b.binary(ir.OpSub, b.binary(ir.OpXor, n, sign), sign)
		}
	}
	if kind, ok := map[string]ir.Kind{"htons": ir.U16, "ntohs": ir.U16, "htonl": ir.U32, "ntohl": ir.U32}[name]; ok && t.LittleEndian {
		return func(b builder) *ir.Value { return b.intrinsic(ir.ReverseBytes, kind, b.convert(x, kind)) }
	}
	if ranges := characterClasses()[name]; ranges != "" && t.Musl {
		return func(b builder) *ir.Value { return inRanges(b, x, ranges) }
	}
	if ranges := map[string]string{"tolower": "AZ", "toupper": "az"}[name]; ranges != "" && t.Musl {
		return func(b builder) *ir.Value {
			return b.binary(ir.OpXor, b.convert(x, ir.I32), b.withConstant(ir.OpShl, inRanges(b, x, ranges), 5))
		}
	}
	return nil
}

// characterClasses gives the first and last character of each range. After a leading 'i', case is ignored in the first.
func characterClasses() map[string]string {
	return map[string]string{
		"isalpha": "iaz", "isdigit": "09", "isalnum": "iaz09", "isxdigit": "iaf09", "islower": "az", "isupper": "AZ", "isascii": "\x00\x7f",
		"isspace": "\t\r  ", "isblank": "\t\t  ", "iscntrl": "\x00\x1f\x7f\x7f", "isprint": " ~", "isgraph": "!~", "ispunct": "!/:@[`{~",
	}
}

func inRanges(b builder, x *ir.Value, ranges string) *ir.Value {
	found := b.block.Func.Const(ir.I32, 0)
	for ranges != "" {
		c := b.convert(x, ir.U32)
		if ranges[0] == 'i' {
			c, ranges = b.withConstant(ir.OpOr, c, 'a'-'A'), ranges[1:]
		}
		within := b.withConstant(ir.OpLe, b.withConstant(ir.OpSub, c, int64(ranges[0])), int64(ranges[1]-ranges[0]))
		found, ranges = b.binary(ir.OpOr, found, within), ranges[2:]
	}
	return found
}

// maxComparedBytes bounds a memcmp that is written out.
const maxComparedBytes = 32

func comparesWords(t ir.Target, call *ir.Value) bool {
	size := call.Args[3]
	return t.Unaligned && size.Op == ir.OpConst && size.Int > 0 && size.Int <= maxComparedBytes && call.Args[1].Kind == ir.Ptr && call.Args[2].Kind == ir.Ptr
}

// wordsCovering returns the kind and offsets of the accesses that cover some bytes. The last may overlap the one before.
func wordsCovering(t ir.Target, size int64) (kind ir.Kind, offsets []int64) {
	width := t.PtrSize
	for width > size {
		width /= 2
	}
	for at := int64(0); at < size; at += width {
		offsets = append(offsets, min(at, size-width))
	}
	return ir.IntKind(width, false), offsets
}

func compareWords(b builder, call *ir.Value) *ir.Value {
	f := b.block.Func
	kind, offsets := wordsCovering(f.Target, call.Args[3].Int)
	different := f.Const(max(kind, ir.U32), 0)
	for _, at := range offsets {
		word := func(p *ir.Value) *ir.Value {
			return b.convert(b.put(derive(f, call, ir.OpLoad, kind, b.offset(p, at))), different.Kind)
		}
		different = b.binary(ir.OpOr, different, b.binary(ir.OpXor, word(call.Args[1]), word(call.Args[2])))
	}
	return b.withConstant(ir.OpNe, different, 0)
}
