package promise

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Hook is where a call gets its callee from: a function, a variable or a member.
type Hook struct {
	// Record is the tag or the name of a member's struct.
	Record, Name string
}

func (h Hook) String() string { return strings.TrimPrefix(h.Record+"."+h.Name, ".") }

// isCalled reports whether a name of the flag stands for h.
func (h Hook) isCalled(name string) bool {
	return h.Name != "" && (name == h.Name || name == h.String())
}

// HookOf returns the hook of a call, or the zero Hook if its callee has no name.
func HookOf(call *ir.Value) Hook {
	if fn := call.Callee(); fn != nil {
		return Hook{Name: fn.Name}
	}
	return loadedFrom(call.Args[0])
}

func loadedFrom(v *ir.Value) Hook {
	if v.Op != ir.OpLoad {
		return Hook{}
	}
	return placeAt(v.Args[0])
}

// placeAt names the pointer at an address.
func placeAt(addr *ir.Value) Hook {
	if addr.Op == ir.OpField && addr.Type != nil {
		return memberAt(addr.Type, addr.Int)
	}
	at := ir.Split(addr)
	switch o := at.Base.Obj; {
	case at.Base.Op != ir.OpAddr || o.Kind != ir.Global:
		return Hook{}
	case o.Type.Kind == ir.Ptr:
		return Hook{Name: o.Name}
	}
	return memberAt(at.Base.Obj.Type, at.Offset)
}

func memberAt(t *ir.Type, offset int64) Hook {
	path, _ := t.Find(offset, func(part *ir.Type) bool { return part.Kind == ir.Ptr })
	var hook Hook
	for _, step := range path {
		if step.InUnion {
			return Hook{}
		}
		hook = Hook{}
		if step.Field == nil {
			t = t.Elem
			continue
		}
		hook = Hook{Record: cmp.Or(RecordName(t), "<anonymous>"), Name: step.Field.Name}
		t = step.Field.Type
	}
	return hook
}

// MarkAllocators gives the calls of the named allocators their ir.Allocator, and those of the hooks that api implies, unless it is nil.
// A function also names the hooks that the program stores it in. isLibrary picks the calls that need no promise. It returns the names that no call has.
func MarkAllocators(p *ir.Program, names []string, api *API, isLibrary func(call *ir.Value) bool) (unused []string, err error) {
	if len(names) == 0 && api == nil {
		return nil, nil
	}
	holders, implied := findHolders(p), api.impliedHooks(p)
	named := map[*ir.Value]bool{}
	unused = slices.Clone(names)
	var calls []*ir.Value
	for _, f := range p.Funcs {
		for _, call := range slices.DeleteFunc(f.Calls(), isLibrary) {
			hook := HookOf(call)
			covers := func(name string) bool {
				return hook.isCalled(name) || call.Callee() == nil && slices.Contains(holders[name], hook)
			}
			named[call] = slices.ContainsFunc(names, covers)
			unused = slices.DeleteFunc(unused, covers)
			if named[call] || implied[hook] {
				calls = append(calls, call)
			}
		}
	}
	contexts := findContexts(p, calls)
	for _, call := range calls {
		if err := mark(call, contexts, !named[call]); err != nil {
			return nil, err
		}
	}
	return unused, nil
}

// findHolders lists the hooks that each of the program's functions is stored in.
func findHolders(p *ir.Program) map[string][]Hook {
	holders := map[string][]Hook{}
	for _, f := range p.Bodies() {
		for v := range f.Values() {
			if v.Op != ir.OpStore || v.Args[1].Op != ir.OpAddr || v.Args[1].Obj.Func == nil {
				continue
			}
			name := v.Args[1].Obj.Name
			if hook := placeAt(v.Args[0]); hook != (Hook{}) {
				holders[name] = append(holders[name], hook)
			}
		}
	}
	return holders
}

// rawArguments returns the arguments that a call takes as void *, by their indexes from 0.
func rawArguments(call *ir.Value) []int {
	var indexes []int
	for i, param := range call.Sig.Params {
		if param.Pointee.IsVoid && i+1 < len(call.Args) && call.Args[i+1].Kind == ir.Ptr {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// findContexts returns the places that hold a context for the hooks beside them. A hook takes one block at most,
// so that is a place which some call passes along with a pointer from elsewhere, and which never gets a block.
func findContexts(p *ir.Program, calls []*ir.Value) map[Hook]bool {
	contexts, allocations := map[Hook]bool{}, map[*ir.Value]bool{}
	for _, call := range calls {
		allocations[call] = true
		raw := rawArguments(call)
		beside := slices.DeleteFunc(slices.Clone(raw), func(i int) bool { return !liesBeside(call, i) })
		if len(raw) == 2 && len(beside) == 1 {
			contexts[loadedFrom(call.Args[beside[0]+1])] = true
		}
	}
	for _, f := range p.Funcs {
		for v := range f.Values() {
			if v.Op == ir.OpStore && allocations[v.Args[1]] {
				delete(contexts, placeAt(v.Args[0]))
			}
		}
	}
	return contexts
}

// liesBeside reports whether argument i and the callee are both loaded from one kind of struct, or both from variables.
func liesBeside(call *ir.Value, i int) bool {
	place := loadedFrom(call.Args[i+1])
	return call.Callee() == nil && place != (Hook{}) && call.Args[i+1].Type.Pointee.IsVoid && place.Record == HookOf(call).Record
}

func mark(call *ir.Value, contexts map[Hook]bool, isImplied bool) error {
	allocator := &ir.Allocator{Name: HookOf(call).String(), IsImplied: isImplied}
	allocator.Blocks = slices.DeleteFunc(rawArguments(call), func(i int) bool { return liesBeside(call, i) && contexts[loadedFrom(call.Args[i+1])] })
	if call.Sig.Result.Kind != ir.Ptr && len(allocator.Blocks) == 0 && !isImplied {
		return fmt.Errorf("%s: -pta-allocator: %s neither returns a pointer nor takes a block as void *", call.Pos.FileLine(), allocator.Name)
	}
	call.Sig = new(*call.Sig)
	call.Sig.Allocator = allocator
	if callee := call.Body(); callee != nil {
		callee.Inlining = ir.InlineNever
	}
	return nil
}
