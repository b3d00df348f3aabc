package values

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass writes out the library functions that are a few instructions. None of them sets
// errno. Character classes are expanded only for musl, where no locale changes them and true is 1.
// A short memcmp that is only tested for zero becomes a comparison of words; C lets it read them all.

// expansion writes out what a call computes.
type expansion func(*edit.Builder) *ir.Value

// ExpandIntrinsics is the pass intrinsics.
func ExpandIntrinsics(j *job.Job) {
	var needsMore map[*ir.Value]bool
	for _, call := range j.Func.Calls() {
		if !call.Kind.IsInt() || j.World.Models.Library(call) == nil {
			continue
		}
		call.ResolveArgs()
		name := strings.TrimPrefix(call.Callee().Name, "__builtin_")
		expand := numberFunction(j.Func.Target, name, call)
		if (name == "memcmp" || name == "bcmp") && comparesWords(j.Func.Target, call) {
			if needsMore == nil {
				needsMore = usedBeyondZeroTests(j.Func)
			}
			if !needsMore[call] {
				expand = func(b *edit.Builder) *ir.Value { return compareWords(b, call) }
			}
		}
		if expand != nil && j.Allow(call.Pos, job.Describe(call)+" written out") {
			b := edit.Before(call)
			call.Replace(b.Convert(expand(b), call.Kind))
		}
	}
}

// usedBeyondZeroTests returns the values of which more is needed than whether they are zero.
func usedBeyondZeroTests(f *ir.Func) map[*ir.Value]bool {
	used := map[*ir.Value]bool{}
	for v := range f.Values() {
		if v.TestsZero() {
			continue
		}
		for _, a := range v.Args {
			used[a] = true
		}
	}
	for _, b := range f.Blocks {
		if b.Exit != ir.If {
			used[b.Control] = true
		}
	}
	return used
}

// numberFunction returns what computes the named function of one integer, or nil.
func numberFunction(t ir.Target, name string, call *ir.Value) expansion {
	if len(call.Args) != 2 || !call.Args[1].Kind.IsInt() {
		return nil
	}
	x := call.Args[1]
	class, isClass := characterClasses()[name]
	switch {
	case name == "abs":
		return absolute(x, ir.I32)
	case name == "labs":
		return absolute(x, ir.IntKind(t.LongSize, true))
	case t.LittleEndian && (name == "htons" || name == "ntohs"):
		return byteSwap(x, ir.U16)
	case t.LittleEndian && (name == "htonl" || name == "ntohl"):
		return byteSwap(x, ir.U32)
	case t.Musl && name == "tolower":
		return otherCase(x, characterClasses()["isupper"])
	case t.Musl && name == "toupper":
		return otherCase(x, characterClasses()["islower"])
	case t.Musl && isClass:
		return func(b *edit.Builder) *ir.Value { return inClass(b, x, class) }
	}
	return nil
}

func absolute(x *ir.Value, kind ir.Kind) expansion {
	return func(b *edit.Builder) *ir.Value {
		n := b.Convert(x, kind)
		sign := b.WithConstant(ir.OpShr, n, kind.Bits()-1)
		return b.Binary(ir.OpSub, b.Binary(ir.OpXor, n, sign), sign)
	}
}

func byteSwap(x *ir.Value, kind ir.Kind) expansion {
	return func(b *edit.Builder) *ir.Value { return b.Intrinsic(ir.ReverseBytes, kind, b.Convert(x, kind)) }
}

// caseBit is the bit in which the two cases of a letter differ.
const caseBit = 5

// otherCase changes the case of the letters in the class.
func otherCase(x *ir.Value, letters []characters) expansion {
	return func(b *edit.Builder) *ir.Value {
		return b.Binary(ir.OpXor, b.Convert(x, ir.I32), b.WithConstant(ir.OpShl, inClass(b, x, letters), caseBit))
	}
}

// characters is those from first to last, and with eitherCase their capitals too.
type characters struct {
	first, last int64
	eitherCase  bool
}

func characterClasses() map[string][]characters {
	between := func(first, last int64) characters { return characters{first: first, last: last} }
	letters, digits := characters{'a', 'z', true}, between('0', '9')
	return map[string][]characters{
		"isalpha":  {letters},
		"isdigit":  {digits},
		"isalnum":  {letters, digits},
		"isxdigit": {{'a', 'f', true}, digits},
		"islower":  {between('a', 'z')},
		"isupper":  {between('A', 'Z')},
		"isascii":  {between(0, 0x7f)},
		"isspace":  {between('\t', '\r'), between(' ', ' ')},
		"isblank":  {between('\t', '\t'), between(' ', ' ')},
		"iscntrl":  {between(0, 0x1f), between(0x7f, 0x7f)},
		"isprint":  {between(' ', '~')},
		"isgraph":  {between('!', '~')},
		"ispunct":  {between('!', '/'), between(':', '@'), between('[', '`'), between('{', '~')},
	}
}

func inClass(b *edit.Builder, x *ir.Value, class []characters) *ir.Value {
	found := b.Func.Const(ir.I32, 0)
	for _, r := range class {
		c := b.Convert(x, ir.U32)
		if r.eitherCase {
			c = b.WithConstant(ir.OpOr, c, 1<<caseBit)
		}
		within := b.WithConstant(ir.OpLe, b.WithConstant(ir.OpSub, c, r.first), r.last-r.first)
		found = b.Binary(ir.OpOr, found, within)
	}
	return found
}

// maxComparedBytes bounds a memcmp that is written out.
const maxComparedBytes = 32

func comparesWords(t ir.Target, call *ir.Value) bool {
	size := call.Args[3]
	return t.Unaligned && size.Op == ir.OpConst && size.Int > 0 && size.Int <= maxComparedBytes && call.Args[1].Kind == ir.Ptr && call.Args[2].Kind == ir.Ptr
}

func compareWords(b *edit.Builder, call *ir.Value) *ir.Value {
	kind, offsets := edit.WordsCovering(b.Func.Target, call.Args[3].Int)
	different := b.Func.Const(max(kind, ir.U32), 0)
	for _, at := range offsets {
		word := func(p *ir.Value) *ir.Value {
			return b.Convert(b.Derived(call, ir.OpLoad, kind, b.Offset(p, at)), different.Kind)
		}
		different = b.Binary(ir.OpOr, different, b.Binary(ir.OpXor, word(call.Args[1]), word(call.Args[2])))
	}
	return b.WithConstant(ir.OpNe, different, 0)
}
