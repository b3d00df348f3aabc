package ir

import "strconv"

// Step is one member selection or subscript on the way into a type.
type Step struct {
	Field *Field // nil for a subscript
	Index int64
	// InUnion is set when Field is a member of a union.
	InUnion bool
}

// Path is the way from an object to one of its parts.
type Path []Step

// String renders the path as C, such as ".items[2].name".
func (p Path) String() string {
	s := ""
	for _, step := range p {
		if step.Field == nil {
			s += "[" + strconv.FormatInt(step.Index, 10) + "]"
		} else if step.Field.Name != "" {
			s += "." + step.Field.Name
		}
	}
	return s
}

// Find returns the path to a part of t that starts at offset and satisfies
// match. Bit-fields are never found.
func (t *Type) Find(offset int64, match func(*Type) bool) (Path, bool) {
	if offset == 0 && match(t) {
		return nil, true
	}
	if offset < 0 || offset >= t.Size {
		return nil, false
	}
	if t.Kind == Array && t.Elem.Size > 0 {
		rest, ok := t.Elem.Find(offset%t.Elem.Size, match)
		return append(Path{{Index: offset / t.Elem.Size}}, rest...), ok
	}
	for i := range t.Fields {
		field := &t.Fields[i]
		if field.IsBitField {
			continue
		}
		if rest, ok := field.Type.Find(offset-field.Offset, match); ok {
			return append(Path{{Field: field, InUnion: t.IsUnion}}, rest...), true
		}
	}
	return nil, false
}

// ScalarAt names the scalar at offset in t, or gives the offset in bytes.
func (t *Type) ScalarAt(offset int64) string {
	if t != nil {
		if path, ok := t.Find(offset, func(part *Type) bool { return part.Kind.IsScalar() }); ok {
			return path.String()
		}
	}
	if offset == 0 {
		return ""
	}
	return "+" + strconv.FormatInt(offset, 10)
}
