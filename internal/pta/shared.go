package pta

// Shared reports whether another thread, a signal handler or a callback can get
// at instances of the object that it did not create itself.
func (r *Result) Shared(id ObjID) bool { return r.sharing().objects[id] }

// MayBeShared reports whether any of the targets is Shared.
func (r *Result) MayBeShared(targets *Set) bool { return r.sharing().mayReach(targets) }

// Contents returns, by object, all that is stored in those that have not escaped.
func (r *Result) Contents() []*Set {
	contents := make([]*Set, len(r.Objects))
	seen := map[setPair]bool{}
	for _, p := range r.Procs {
		for i := range p.Stmts {
			s := &p.Stmts[i]
			pair := setPair{r.Sets[s.Dst], r.Sets[s.Src]}
			if s.Op != Store || seen[pair] {
				continue
			}
			seen[pair] = true
			_, rest := r.Extends(pair.a, func(base *Set) bool { return seen[setPair{base, pair.b}] })
			for l := range rest.All() {
				if id := r.ObjectOf(l); !r.Escaped[id] {
					contents[id] = r.Union(contents[id], pair.b)
				}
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
