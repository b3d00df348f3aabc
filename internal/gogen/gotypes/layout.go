package gotypes

import (
	"go/types"
	"slices"
)

// layout is kept because go/types goes through all fields of a struct for each question.
type layout struct {
	size    int64
	offsets []int64
}

func (table *Table) layoutOf(t *types.Struct) *layout {
	if table.layouts[t] == nil {
		sizes := table.file.Sizes
		table.layouts[t] = &layout{sizes.Sizeof(t), sizes.Offsetsof(slices.Collect(t.Fields()))}
	}
	return table.layouts[t]
}

// Size returns the size of t in bytes.
func (table *Table) Size(t types.Type) int64 {
	switch x := t.Underlying().(type) {
	case *types.Array:
		return max(x.Len(), 0) * table.Size(x.Elem())
	case *types.Struct:
		return table.layoutOf(x).size
	}
	return table.file.Sizes.Sizeof(t)
}

// Offsets returns those of the fields of t.
func (table *Table) Offsets(t *types.Struct) []int64 { return table.layoutOf(t).offsets }

// Step selects a field of a struct, or if it names none, an element of an array.
type Step struct {
	Field string
	Index int64
}

// Path is a way into a type.
type Path struct {
	Steps []Step
	// End is the type of the part that it leads to, and Rest the bytes from there to the offset that was asked for.
	End  types.Type
	Rest int64
}

// Reaches reports whether the path leads to a part of that type at the very offset.
func (p Path) Reaches(want types.Type) bool { return p.Rest == 0 && types.Identical(p.End, want) }

// PathTo goes into t as far as it can, or to the outermost part that starts at the offset
// and has the wanted type. If that is nil, any will do.
func (table *Table) PathTo(t types.Type, offset int64, want types.Type) Path {
	path := Path{End: t, Rest: offset}
	for path.Rest != 0 || want != nil && !path.Reaches(want) {
		if !table.descend(&path) {
			break
		}
	}
	return path
}

// descend adds a step to the path, if there is a part that it can name.
func (table *Table) descend(path *Path) bool {
	if path.Rest < 0 || path.Rest >= table.Size(path.End) {
		return false
	}
	switch x := path.End.Underlying().(type) {
	case *types.Array:
		size := table.Size(x.Elem())
		*path = Path{append(path.Steps, Step{Index: path.Rest / size}), x.Elem(), path.Rest % size}
		return true
	case *types.Struct:
		// The last field that starts there, since those of no size come first.
		offsets := table.Offsets(x)
		after, _ := slices.BinarySearch(offsets, path.Rest+1)
		if field := x.Field(after - 1); field.Name() != "_" {
			*path = Path{append(path.Steps, Step{Field: field.Name()}), field.Type(), path.Rest - offsets[after-1]}
			return true
		}
	}
	return false
}
