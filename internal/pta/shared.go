package pta

import "slices"

// Shared reports whether another thread, a signal handler or a callback can get
// at instances of the object that it did not create itself.
func (r *Result) Shared(id ObjID) bool { return r.sharing().objects[id] }

// MayBeShared reports whether any of the targets is Shared.
func (r *Result) MayBeShared(targets *Set) bool { return r.sharing().mayReach(targets) }

// Stores is what some stores of Size bytes put at each of the Targets.
type Stores struct {
	Targets *Set
	Size    int64
	Content *Set
	// Stored is the source of one of them that has listed targets, or Null.
	Stored Node
	// Varies is set if one is outside the static initializers, and Numbers if one writes a number.
	Varies, Numbers bool

	// base is the stores to the other targets of the same pointers.
	base *Stores
}

func (r *Result) addStores(to *Stores, more Stores) {
	to.Content = r.Union(to.Content, more.Content)
	to.Stored = max(to.Stored, more.Stored)
	to.Varies = to.Varies || more.Varies
	to.Numbers = to.Numbers || more.Numbers
}

// AllStores sums up the stores of the program. A location is among the targets of several
// entries, but seldom of many.
func (r *Result) AllStores() []*Stores {
	var list []*Stores
	byTargets := map[sizedSet]*Stores{}
	for _, p := range r.Procs {
		for i := range p.Stmts {
			s := &p.Stmts[i]
			if s.Op != Store {
				continue
			}
			key := sizedSet{r.Sets[s.Dst], s.Size}
			if byTargets[key] == nil {
				base, rest := r.Extends(key.set, func(base *Set) bool { return byTargets[sizedSet{base, s.Size}] != nil })
				byTargets[key] = &Stores{Targets: rest, Size: s.Size}
				if base != nil {
					byTargets[key].base = byTargets[sizedSet{base, s.Size}]
				}
				list = append(list, byTargets[key])
			}
			one := Stores{Content: r.Sets[s.Src], Varies: !p.isInitializer(), Numbers: s.Src == Source}
			if one.Content.Len() > 0 {
				one.Stored = s.Src
			}
			r.addStores(byTargets[key], one)
		}
	}
	for _, stores := range slices.Backward(list) {
		if stores.base != nil {
			r.addStores(stores.base, *stores)
		}
	}
	return list
}

// Contents returns, by object, all that is stored in those that have not escaped.
func (r *Result) Contents() []*Set {
	contents := make([]*Set, len(r.Objects))
	for _, stores := range r.AllStores() {
		for l := range stores.Targets.All() {
			if id := r.ObjectOf(l); !r.Escaped[id] {
				contents[id] = r.Union(contents[id], stores.Content)
			}
		}
	}
	return contents
}

// sharing finds the objects that code entered from outside can reach: those
// that have escaped, globals, its arguments, and all that these point to.
func (r *Result) sharing() *objectTest {
	if r.shared != nil {
		return r.shared
	}
	reached, contents := make([]bool, len(r.Objects)), r.Contents()
	var work []*Set
	for id, o := range r.Objects {
		reached[id] = o.Kind == Global || r.Escaped[id]
		if reached[id] {
			work = append(work, contents[id])
		}
	}
	for n := firstNode; n < r.FirstOwned; n++ {
		work = append(work, r.Sets[n])
	}
	for _, a := range r.escapedBytes {
		work = append(work, r.Sets[a.Addr])
	}
	for _, p := range r.Procs {
		if r.Graph().Entered[p.ID] {
			for _, n := range p.Inputs() {
				work = append(work, r.Sets[n])
			}
		}
	}
	for seen := map[*Set]bool{}; len(work) > 0; work = work[1:] {
		if seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		_, rest := r.Extends(work[0], func(base *Set) bool { return seen[base] })
		for l := range rest.All() {
			if id := r.ObjectOf(l); !reached[id] {
				reached[id] = true
				work = append(work, contents[id])
			}
		}
	}
	r.shared = r.newObjectTest(reached)
	return r.shared
}
