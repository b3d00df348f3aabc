package ir

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// String names v as an operand.
func (v *Value) String() string {
	switch {
	case v.Op == OpConst && v.Kind.IsFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case v.Op == OpConst:
		return strconv.FormatInt(v.Int, 10)
	case v.Op == OpAddr && (v.Obj.Kind == Function || v.Obj.Kind == String):
		return v.Obj.Name
	case v.Op == OpAddr:
		return "&" + v.Obj.Name
	case v.Op == OpParam && v.Name != "":
		return v.Name
	case v.Name != "":
		return fmt.Sprintf("%s.%d", v.Name, v.ID)
	}
	return fmt.Sprintf("t%d", v.ID)
}

func (b *Block) String() string { return fmt.Sprintf("b%d", b.ID) }

func joined[T fmt.Stringer](list []T) string {
	names := make([]string, len(list))
	for i, x := range list {
		names[i] = x.String()
	}
	return strings.Join(names, ", ")
}

// Statement renders v with its operation.
func (v *Value) Statement() string {
	var rhs string
	switch {
	case v.Op.IsBinary():
		rhs = fmt.Sprintf("%s %s %s", v.Args[0], v.Op, v.Args[1])
	case v.Op == OpLoad:
		rhs = dereferenced(v.Args[0])
	case v.Op == OpStore:
		rhs = fmt.Sprintf("%s = %s", dereferenced(v.Args[0]), v.Args[1])
	case v.Op == OpCall:
		rhs = fmt.Sprintf("%s(%s)", v.Args[0], joined(v.Args[1:]))
	case v.Op == OpExpire:
		rhs = fmt.Sprintf("%s(%s)", v.Op, v.Obj)
	case v.Op == OpConvert:
		rhs = fmt.Sprintf("%s(%s)", v.Kind, v.Args[0])
	case v.Op == OpField && v.Type != nil && v.Args[0].Op == OpAddr:
		rhs = "&" + Describe(v)
	case v.Op == OpField && v.Type != nil:
		rhs = fmt.Sprintf("&%s->%s", v.Args[0], v.Type.memberAt(v.Int))
	case v.Op == OpField:
		rhs = fmt.Sprintf("%s + %d bytes", v.Args[0], v.Int)
	case v.Op == OpIndex:
		rhs = fmt.Sprintf("%s + %s * %d bytes", v.Args[0], v.Args[1], v.Int)
	case v.Op == OpMemCopy || v.Op == OpMemZero:
		rhs = fmt.Sprintf("%s(%s, %d)", v.Op, joined(v.Args), v.Int)
	default:
		rhs = fmt.Sprintf("%s(%s)", v.Op, joined(v.Args))
	}
	if v.Volatile {
		rhs = "volatile " + rhs
	}
	if v.Kind == Void {
		return rhs
	}
	return fmt.Sprintf("%s = %s", v, rhs)
}

// Gloss returns a comment that says what a load or a store through a pointer accesses, or else "".
func (v *Value) Gloss() string {
	if v.Op != OpLoad && v.Op != OpStore || v.Args[0].Op == OpAddr || v.Block == nil {
		return ""
	}
	return fmt.Sprintf("  // %s, %d bytes", Describe(v.Args[0]), v.Block.Func.AccessSize(v))
}

func dereferenced(p *Value) string {
	if p.Op == OpAddr {
		return p.Obj.Name
	}
	return "*" + p.String()
}

// ExitStatement renders the way control leaves b.
func (b *Block) ExitStatement() string {
	switch b.Exit {
	case Jump:
		return "goto " + b.Succs[0].String()
	case If:
		return fmt.Sprintf("if %s goto %s else %s", b.Control, b.Succs[0], b.Succs[1])
	case Switch:
		var s strings.Builder
		fmt.Fprintf(&s, "switch %s", b.Control)
		for _, c := range b.Cases {
			fmt.Fprintf(&s, " %d:%s", c.Value, c.Target)
		}
		return s.String() + " default:" + b.Succs[0].String()
	case Return:
		if b.Control != nil {
			return "return " + b.Control.String()
		}
		return "return"
	}
	return "unreachable"
}

// Heading renders the name and parameters of f.
func (f *Func) Heading() string { return fmt.Sprintf("%s(%s)", f.Name, joined(f.Params)) }

// Dump renders f with the source line of each operation.
func (f *Func) Dump() string {
	var s strings.Builder
	fmt.Fprintf(&s, "%s  // %s\n", f.Heading(), f.Pos.FileLine())
	if f.Keep != "" {
		fmt.Fprintf(&s, "  // keeps its source: %s\n", f.Keep)
	}
	for _, b := range f.Blocks {
		fmt.Fprintf(&s, "%s:", b)
		if len(b.Preds) > 0 {
			fmt.Fprintf(&s, "  // from %s", joined(b.Preds))
		}
		s.WriteByte('\n')
		for _, v := range b.Phis {
			fmt.Fprintf(&s, "        %s\n", v.Statement())
		}
		for _, v := range b.Values {
			fmt.Fprintf(&s, "  %-6s%s\n", fmt.Sprintf("L%d:", v.Pos.Line), v.Statement()+v.Gloss())
		}
		fmt.Fprintf(&s, "        %s\n", b.ExitStatement())
	}
	return s.String()
}

// Describe renders the memory that the pointer p addresses as the source
// might name it, such as "s->buf[i]".
func Describe(p *Value) string { return describePlace(p.Resolved(), 6) }

// DescribeValue renders a value as the source might name it, or as "…".
func DescribeValue(v *Value) string {
	v = v.Resolved()
	if v.Name == "" && (v.Op == OpField && v.Type != nil || v.Op == OpIndex || v.Op == OpArray) {
		return "&" + Describe(v)
	}
	return describeValue(v, 6)
}

// MemberAt returns the name of the innermost member of a struct that the pointer p selects, or "".
func MemberAt(p *Value) string {
	switch p = p.Resolved(); {
	case p.Op == OpField && p.Type != nil:
		return p.Type.memberAt(p.Int)
	case p.Op == OpArray || p.Op == OpIndex:
		return MemberAt(p.Args[0])
	}
	return ""
}

// NameFor returns an identifier for a variable that stands in for the memory at p.
func NameFor(p *Value) string {
	words := strings.FieldsFunc(Describe(p), func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.TrimLeft(strings.Join(words, "_"), "0123456789")
}

func describePlace(p *Value, depth int) string {
	switch p.Op {
	case OpAddr:
		return cmp.Or(p.Obj.Name, "temporary")
	case OpArray:
		return describePlace(p.Args[0].Resolved(), depth)
	case OpField:
		if p.Type == nil {
			break
		}
		member := p.Type.memberAt(p.Int)
		outer := describePlace(p.Args[0].Resolved(), depth)
		if pointer, ok := strings.CutPrefix(outer, "*"); ok {
			return pointer + "->" + member
		}
		return outer + "." + member
	case OpIndex:
		base := strings.TrimPrefix(describePlace(p.Args[0].Resolved(), depth), "*")
		return base + "[" + describeValue(p.Args[1].Resolved(), depth-1) + "]"
	}
	return "*" + describeValue(p, depth-1)
}

func describeValue(v *Value, depth int) string {
	switch {
	case v.Name != "":
		return v.Name
	case v.Op == OpConst || v.Op == OpAddr:
		return v.String()
	case depth <= 0:
	case v.Op == OpLoad:
		if place := describePlace(v.Args[0].Resolved(), depth); !strings.HasPrefix(place, "*") {
			return place
		}
		return "(" + describePlace(v.Args[0].Resolved(), depth) + ")"
	case v.Op == OpConvert:
		return describeValue(v.Args[0].Resolved(), depth)
	case v.Op == OpCall:
		return describeValue(v.Args[0].Resolved(), depth-1) + "()"
	}
	return "…"
}

func (t *Type) memberAt(offset int64) string {
	for _, field := range t.Fields {
		if field.Offset <= offset && offset < field.Offset+max(field.Type.Size, 1) {
			if field.Name == "" && field.Type.Kind == Struct {
				return field.Type.memberAt(offset - field.Offset)
			}
			return field.Name
		}
	}
	return strconv.FormatInt(offset, 10)
}

// DescribeOperation names an operation in source terms, such as "load of s->buf[i]".
func DescribeOperation(v *Value) string {
	switch v.Op {
	case OpCall:
		if v.Calls(Fence) || v.Calls(Observe) {
			return "barrier"
		}
		if callee := v.Callee(); callee != nil {
			return "call of " + callee.Name
		}
		return "indirect call"
	case OpLoad:
		return "load of " + Describe(v.Args[0])
	case OpStore, OpMemZero, OpAtomicAdd:
		return "store to " + Describe(v.Args[0])
	case OpMemCopy:
		return "copy to " + Describe(v.Args[0])
	}
	return "operation " + v.Op.String()
}
