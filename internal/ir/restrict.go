package ir

import "slices"

// Restrict is a pointer variable that is declared restrict.
type Restrict struct {
	// Uses holds a step of no bytes for each time that the source reads the variable,
	// which keeps what is based on it apart from equal pointers.
	Uses []*Value
	// Entry is the operation at which its block begins. It comes before the others on every path.
	Entry *Value
	// The operations of the block have IDs from First up to End.
	First, End int32
}

// MaxRestricts bounds the restrict pointers that count in one function.
const MaxRestricts = 31

// Covers reports whether the source has the operation in r's block.
func (r *Restrict) Covers(op *Value) bool { return r.First <= op.ID && op.ID < r.End }

// AddRestrict records that the local o is restrict from its first store to the last
// operation so far. It must run before Promote, and does nothing if o's address is used.
func (f *Func) AddRestrict(o *Object) {
	if len(f.Restricts) == MaxRestricts {
		return
	}
	r, addr := &Restrict{End: f.values}, f.Addr(o)
	var accesses []*Value
	for v := range f.Values() {
		if slices.Contains(v.Args, addr) {
			if v.Op != OpLoad && (v.Op != OpStore || v.Args[1] == addr) || v.Volatile {
				return
			}
			accesses = append(accesses, v)
		}
	}
	slices.SortFunc(accesses, func(a, b *Value) int { return int(a.ID - b.ID) })
	if len(accesses) == 0 || accesses[0].Op != OpStore {
		return
	}
	store := accesses[0]
	r.First = store.ID
	r.Entry = f.NewValue(OpField, Ptr, store.Pos, store.Args[1])
	store.Block.Insert(slices.Index(store.Block.Values, store), r.Entry)
	store.Args[1] = r.Entry
	for _, use := range accesses {
		if use.Op == OpLoad {
			load := f.NewValue(OpLoad, Ptr, use.Pos, addr)
			use.Block.Insert(slices.Index(use.Block.Values, use), load)
			use.Op = OpField
			use.Args = []*Value{load}
			use.Type = nil
			use.Name = o.Name
			r.Uses = append(r.Uses, use)
		}
	}
	f.Restricts = append(f.Restricts, r)
}

// CheckRestricts drops those whose block can be entered other than at its Entry.
func (f *Func) CheckRestricts() {
	if len(f.Restricts) == 0 {
		return
	}
	dom := f.Dominators()
	f.Restricts = slices.DeleteFunc(f.Restricts, func(r *Restrict) bool {
		present := false
		// A goto could begin the block anew.
		if r.Entry.Block != f.Entry() && slices.ContainsFunc(f.Blocks, func(b *Block) bool { return b.Label != "" && dom.Dominates(r.Entry.Block, b) }) {
			return true
		}
		for v := range f.Values() {
			present = present || v == r.Entry
			if r.Covers(v) && v.Op != OpPhi && !dom.Dominates(r.Entry.Block, v.Block) {
				return true
			}
		}
		return !present
	})
}

// IsRestrictMark reports whether v is the fill of no bytes that stands where the block of a restrict pointer begins.
func (v *Value) IsRestrictMark() bool { return v.Op == OpMemZero && v.Int == 0 }
