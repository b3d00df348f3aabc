package pass

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
)

// Object is a variable, a function, a string, or the blocks of one allocation. A program has one
// *Object for each, so they can be compared, and be keys.
type Object struct {
	// Name is that in C. For the heap it is the allocation, and then the calls that led there.
	Name string
	// Kind is "global", "local", "heap", "function", "string", "varargs" or "libc".
	Kind string
	// Position is the declaration or the allocation.
	Position Position
	// HasEscaped is set if unknown code, or a pointer of unknown origin, may reach it.
	HasEscaped bool
}

// Place is a part of an object, or all of it.
type Place struct {
	Object *Object
	// Name says which part, as in "table[*].next". [*] is any element, and +8 an offset in memory that has no declared type.
	Name string
}

// Places is a set of places. The zero Places is empty.
type Places struct {
	list []Place
	// escaped adds all objects that have escaped, and anything all that there are.
	escaped, anything bool
}

// All yields the places that the analysis can name, in the order of their names.
func (p Places) All() iter.Seq[Place] { return slices.Values(p.list) }

// IsComplete reports whether All yields the whole set. If not, Has still knows the rest.
func (p Places) IsComplete() bool { return !p.escaped && !p.anything }

// Has reports whether the set may take in a part of the object.
func (p Places) Has(o *Object) bool {
	return o != nil && (p.anything || p.escaped && o.HasEscaped || slices.ContainsFunc(p.list, func(place Place) bool { return place.Object == o }))
}

func (p Places) names() []string {
	names := []string{}
	for _, place := range p.list {
		names = append(names, place.Name)
	}
	names = slices.Compact(names)
	if !p.IsComplete() {
		names = append(names, pta.UnknownName)
	}
	return names
}

// String returns the names in braces, with <unknown> last if the set is not complete.
func (p Places) String() string { return "{" + strings.Join(p.names(), ", ") + "}" }

// placeTable makes each object once, and shares equal sets, of which a program has few.
type placeTable struct {
	objects map[pta.ObjID]*Object
	globals map[*ir.Object]*Object
	slots   map[pta.Slot]Place
	targets map[*pta.Set][]Place
	touched map[string][]Place
}

func newPlaceTable() placeTable {
	return placeTable{map[pta.ObjID]*Object{}, map[*ir.Object]*Object{}, map[pta.Slot]Place{}, map[*pta.Set][]Place{}, map[string][]Place{}}
}

func (s *session) object(id pta.ObjID) *Object {
	if s.places.objects[id] != nil {
		return s.places.objects[id]
	}
	r := s.oracle.Result
	abstract := r.Objects[id]
	o := &Object{Name: r.Name(id), Kind: abstract.Kind.String(), HasEscaped: r.Escaped[id]}
	if abstract.Site != nil {
		o.Position = positionOf(abstract.Site.Pos)
	} else if abstract.Source != nil {
		o.Position = positionOf(abstract.Source.Pos)
	}
	s.places.objects[id] = o
	return o
}

func (s *session) global(variable *ir.Object) *Object {
	if s.places.globals[variable] != nil {
		return s.places.globals[variable]
	}
	// The analysis has no object for one that no code names.
	o := &Object{Name: variable.Name, Kind: pta.Global.String(), Position: positionOf(variable.Pos), HasEscaped: s.oracle.World().CanName(variable)}
	if r := s.oracle.Result; r != nil {
		id := slices.IndexFunc(r.Objects, func(abstract *pta.Object) bool { return abstract.Source == variable })
		if id >= 0 {
			o = s.object(pta.ObjID(id))
		}
	}
	s.places.globals[variable] = o
	return o
}

func inOrder(list []Place) []Place {
	slices.SortStableFunc(list, func(x, y Place) int { return cmp.Compare(x.Name, y.Name) })
	return slices.Compact(list)
}

// targets takes a set, and whether the analysis has one at all.
func (s *session) targets(set *pta.Set, known bool) Places {
	if s.places.targets[set] == nil {
		var list []Place
		r := s.oracle.Result
		for l := range set.All() {
			list = append(list, Place{s.object(r.ObjectOf(l)), r.Describe(r.Region(l))})
		}
		s.places.targets[set] = inOrder(list)
	}
	return Places{s.places.targets[set], set.Unknown(), !known}
}

// touched is targets for a mod or ref set.
func (s *session) touched(set modref.Set, known bool) Places {
	var key []byte
	for _, slot := range set.Slots {
		key = binary.AppendUvarint(key, uint64(slot))
	}
	if s.places.touched[string(key)] == nil {
		var list []Place
		for _, slot := range set.Slots {
			list = append(list, s.slot(slot))
		}
		s.places.touched[string(key)] = inOrder(list)
	}
	return Places{s.places.touched[string(key)], set.Escaped, !known}
}

func (s *session) slot(slot pta.Slot) Place {
	if s.places.slots[slot].Object == nil {
		span := s.oracle.Result.Span(slot)
		s.places.slots[slot] = Place{s.object(span.Obj), s.oracle.Result.DescribeSpan(span)}
	}
	return s.places.slots[slot]
}
