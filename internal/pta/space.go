package pta

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
)

// ObjID, Loc and Slot index the objects, regions and spans of a Space.
type (
	ObjID int32
	Loc   uint32
	Slot  uint32
)

// ObjectKind says what an abstract object stands for.
type ObjectKind uint8

// The kinds of object.
const (
	Global ObjectKind = iota
	Stack
	Heap
	Code
	Text    // a string literal
	VarArgs // the variadic arguments of one procedure
	Library // errno, streams and the rest of libc's own memory
)

func (k ObjectKind) String() string {
	return [...]string{"global", "local", "heap", "function", "string", "varargs", "libc"}[k]
}

// Object is an abstract memory object.
type Object struct {
	Kind ObjectKind
	Size int64
	// Source is the variable, function or string; Site the allocating call.
	Source *ir.Object
	Site   *ir.Value
	// Proc owns a Stack, Heap or VarArgs object, and is the body of Code.
	Proc *Proc
	// Path is the calls, innermost first, under which a Heap object is a clone of
	// Parent.
	Path   []*ir.Value
	Parent ObjID
	// Several is set when other copies of Proc allocate the Heap object too.
	Several bool
	// Promised marks a Heap object that only the attribute malloc, -pta-allocator or -pta-api vouches for.
	Promised bool
	// Variant is what a Heap object is made as, if its handle type has several.
	Variant promise.Variant

	// locs lists its locations, of which offsets are not the whole object.
	locs    []Loc
	offsets int
}

// Origin identifies the source of an object, which its clones and copies share.
type Origin struct {
	Source *ir.Object
	Site   *ir.Value
	Func   *ir.Func
}

// Origin returns what in the program the object stands for.
func (o *Object) Origin() Origin {
	if o.Kind == VarArgs {
		return Origin{Func: o.Proc.Func}
	}
	return Origin{Source: o.Source, Site: o.Site}
}

// HoldsPointers reports whether a load from the object can yield anything.
func (o *Object) HoldsPointers() bool { return o.Kind != Code && o.Kind != Text }

// Space numbers objects, locations and slots, and shares equal sets.
type Space struct {
	Objects []*Object
	// Widened lists the objects that reached MaxLocsPerObject.
	Widened []ObjID

	regions []Region
	locs    map[Region]Loc
	spans   []Span
	slots   map[Span]Slot
	slotsOf [][]Slot // by object
	moved   map[locStep]Loc
	sets    setTable
}

type locStep struct {
	loc  Loc
	step Step
}

// NewSpace returns a space without objects.
func NewSpace() *Space {
	return &Space{locs: map[Region]Loc{}, slots: map[Span]Slot{}, moved: map[locStep]Loc{}, sets: newSetTable()}
}

// Add numbers a new object.
func (s *Space) Add(o *Object) ObjID {
	s.Objects = append(s.Objects, o)
	s.slotsOf = append(s.slotsOf, nil)
	return ObjID(len(s.Objects) - 1)
}

// Region returns the offsets that l stands for.
func (s *Space) Region(l Loc) Region { return s.regions[l] }

// ObjectOf returns the object that l points into.
func (s *Space) ObjectOf(l Loc) ObjID { return s.regions[l].Obj }

// Intern numbers a region. Past MaxLocsPerObject it gives the whole object,
// which ends cycles that add to an offset without bound.
func (s *Space) Intern(r Region) Loc {
	l, ok := s.locs[r]
	if ok {
		return l
	}
	o := s.Objects[r.Obj]
	if r.Period != 1 {
		o.offsets++
		if o.offsets > MaxLocsPerObject {
			if o.offsets == MaxLocsPerObject+1 {
				s.Widened = append(s.Widened, r.Obj)
			}
			return s.Intern(Region{Obj: r.Obj, Period: 1})
		}
	}
	l = Loc(len(s.regions))
	s.regions = append(s.regions, r)
	s.locs[r] = l
	o.locs = append(o.locs, l)
	return l
}

// Rename makes the locations and slots of one object those of another, which has none.
func (s *Space) Rename(from, to ObjID) {
	old, heir := s.Objects[from], s.Objects[to]
	for _, l := range old.locs {
		delete(s.locs, s.regions[l])
		s.regions[l].Obj = to
		s.locs[s.regions[l]] = l
	}
	for _, slot := range s.slotsOf[from] {
		delete(s.slots, s.spans[slot])
		s.spans[slot].Obj = to
		s.slots[s.spans[slot]] = slot
	}
	heir.locs = old.locs
	heir.offsets = old.offsets
	s.slotsOf[to] = s.slotsOf[from]
	old.locs = nil
	old.offsets = 0
	s.slotsOf[from] = nil
	if i := slices.Index(s.Widened, from); i >= 0 {
		s.Widened[i] = to
	}
}

// Start returns the location of an object's address. As in the papers, the
// elements of an array are one location.
func (s *Space) Start(id ObjID) Loc {
	r := Region{Obj: id}
	switch o := s.Objects[id]; {
	case o.Kind == Text || o.Kind == Library || o.Kind == VarArgs:
		r.Period = 1
	case o.Source != nil && o.Source.Type != nil:
		for t := o.Source.Type; t.Kind == ir.Array; t = t.Elem {
			r.Period = t.Elem.Size % ir.Unbounded
		}
	}
	return s.Intern(r)
}

// Move returns where step takes l.
func (s *Space) Move(l Loc, step Step) Loc {
	r := s.regions[l]
	if r.Period == 1 || s.Objects[r.Obj].Kind == Code {
		return l
	}
	to, ok := s.moved[locStep{l, step}]
	if !ok {
		to = s.Intern(r.after(step, s.Objects[r.Obj].Size))
		s.moved[locStep{l, step}] = to
	}
	return to
}

// SpanAt returns the bytes that an access of size bytes at l touches.
func (s *Space) SpanAt(l Loc, size int64) Span { return spanOf(s.regions[l], size) }

// Slot numbers the access of size bytes at l.
func (s *Space) Slot(l Loc, size int64) Slot {
	span := s.SpanAt(l, size)
	slot, ok := s.slots[span]
	if !ok {
		slot = Slot(len(s.spans))
		s.spans = append(s.spans, span)
		s.slots[span] = slot
		s.slotsOf[span.Obj] = append(s.slotsOf[span.Obj], slot)
	}
	return slot
}

// Span returns the bytes that slot stands for.
func (s *Space) Span(slot Slot) Span { return s.spans[slot] }

// SlotsOf returns the slots numbered so far in an object.
func (s *Space) SlotsOf(id ObjID) []Slot { return s.slotsOf[id] }

// Name describes an object in source terms.
func (s *Space) Name(id ObjID) string {
	o := s.Objects[id]
	switch o.Kind {
	case Heap:
		name := "vla"
		if o.Site.Op == ir.OpCall {
			name = cmp.Or(promise.HookOf(o.Site).Name, o.Site.Args[0].String())
		}
		if !o.Proc.Func.Synthetic {
			name += "@" + o.Site.Pos.FileLine()
		}
		for _, call := range o.Path {
			name += "<" + call.Pos.String()
		}
		return name
	case VarArgs:
		return o.Proc.Func.Name + "(...)"
	case Library:
		return "<libc>"
	}
	if o.Source.Name == "" {
		return "<temporary@" + o.Source.Pos.FileLine() + ">"
	}
	return o.Source.Name
}

// Describe names the place that a pointer with region r points to.
func (s *Space) Describe(r Region) string {
	o, name := s.Objects[r.Obj], s.Name(r.Obj)
	var t *ir.Type
	if o.Source != nil {
		t = o.Source.Type
	}
	switch {
	case o.Kind == Text || o.Kind == Library || o.Kind == VarArgs || r.Exact() && r.Lo == 0:
		return name
	case r.Exact():
		return name + t.ScalarAt(r.Lo)
	case r.Period == 0 && t != nil:
		return name + anyElement(t.ScalarAt(r.Lo))
	case r.Period == 0:
		return fmt.Sprintf("%s+%d..%d", name, r.Lo, r.Hi)
	case t != nil && t.Kind == ir.Array && r.Period == s.regions[s.Start(r.Obj)].Period:
		return name + anyElement(t.ScalarAt(r.Lo))
	case r.Lo == 0:
		return name + "[*]"
	}
	return fmt.Sprintf("%s[*]+%d", name, r.Lo)
}
