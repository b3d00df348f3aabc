package cprint

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

func (p *printer) scalar(kind ir.Kind) string {
	long := "long long"
	if p.f.Target.LongSize == 8 {
		long = "long"
	}
	return [...]string{
		ir.Void: "void", ir.I8: "signed char", ir.U8: "unsigned char", ir.I16: "short", ir.U16: "unsigned short",
		ir.I32: "int", ir.U32: "unsigned", ir.I64: long, ir.U64: "unsigned " + long,
		ir.F32: "float", ir.F64: "double", ir.Ptr: "char *",
	}[kind]
}

func (p *printer) typeOfValue(v *ir.Value) *ir.Type {
	if v.Kind == ir.Struct {
		return v.Type
	}
	return p.f.ScalarType(v.Kind)
}

// declare renders a declaration of name, which may be empty, as a t.
func (p *printer) declare(t *ir.Type, name string) string {
	var base string
	switch {
	case t.Kind == ir.Exotic || t.IsAligned && t.Kind != ir.Struct && t.Kind != ir.Array:
		panic(unprintable("has a variable of a complex, vector or over-aligned type"))
	case t.Kind == ir.Array && t.Size >= ir.Unbounded:
		return p.declare(t.Elem, name+"[]")
	case t.Kind == ir.Array:
		return p.declare(t.Elem, fmt.Sprintf("%s[%d]", name, max(t.Len, 0)))
	case t.Kind == ir.Struct:
		base = p.recordName(t)
	case t.IsFuncPtr:
		return "void (*" + name + ")()"
	case t.IsBool:
		base = "_Bool"
	case t.Kind == ir.Ptr && t.Elem != nil:
		return p.declare(t.Elem, "(*"+name+")")
	default:
		base = p.scalar(t.Kind)
	}
	if name == "" || strings.HasSuffix(base, "*") {
		return base + name
	}
	return base + " " + name
}

// recordName spells a struct or union, by its members if it has no name here.
func (p *printer) recordName(t *ir.Type) string {
	if t.Name != "" && t.Unit == p.f.Unit {
		return t.Name
	}
	if variable := addedRecord(p.f.Unit, t); variable != "" {
		return "__typeof__(" + variable + ")"
	}
	if p.records[t] == "" {
		p.records[t] = p.typedef(p.members(t) + " %s")
		// Offsets are printed as numbers, so another layout must not get past ccgo.
		p.preamble = append(p.preamble, fmt.Sprintf(`_Static_assert(sizeof(%s) == %d, "layout");`, p.records[t], t.Size))
	}
	return p.records[t]
}

func (p *printer) members(t *ir.Type) string {
	if t.IsAligned {
		panic(unprintable("has a block-scope type with alignment attributes"))
	}
	var s strings.Builder
	s.WriteString(map[bool]string{false: "struct {", true: "union {"}[t.IsUnion])
	for _, field := range t.Fields {
		switch {
		case field.IsBitField:
			fmt.Fprintf(&s, " %s : %d;", p.declare(field.Type, field.Name), field.Bits)
		case field.Name == "" && field.Type.Kind == ir.Struct:
			fmt.Fprintf(&s, " %s;", p.members(field.Type))
		default:
			fmt.Fprintf(&s, " %s;", p.declare(field.Type, field.Name))
		}
	}
	return s.String() + " }"
}

// typedef names the type that pattern declares; its %s stands for the name.
// ccgo writes block-scope types out in place, so they add nothing to the API.
func (p *printer) typedef(pattern string) string {
	if p.typedefs[pattern] == "" {
		name := fmt.Sprintf("__levcc_t%d", len(p.typedefs))
		p.typedefs[pattern] = name
		p.preamble = append(p.preamble, "typedef "+strings.Replace(pattern, "%s", name, 1)+";")
	}
	return p.typedefs[pattern]
}

// bytesType returns a struct of size bytes.
func (p *printer) bytesType(size int64) string {
	return p.typedef(fmt.Sprintf("struct { char bytes[%d]; } %%s", size))
}

// prototype renders a declaration of name as a function.
func (p *printer) prototype(sig *ir.Signature, name string) string {
	params := make([]string, len(sig.Params))
	for i, t := range sig.Params {
		params[i] = p.declare(t, "")
	}
	if sig.Variadic {
		params = append(params, "...")
	} else if len(params) == 0 && !sig.Unprototyped {
		params = append(params, "void")
	}
	return p.declare(sig.Result, name+"("+strings.Join(params, ", ")+")")
}
