package promise

// This file guesses which promises might be made. Only the user can tell whether they hold.

import (
	"maps"
	"regexp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// LikelyHeader returns the header that declares the most functions with handles, and the type of one.
func LikelyHeader(p *ir.Program) (header, handle string) {
	isUsed := map[string]bool{}
	for _, f := range p.Funcs {
		for v := range f.Values() {
			if v.Op == ir.OpField && v.Type != nil {
				isUsed[v.Type.Tag] = true
			}
		}
	}
	tags := map[string][]string{}
	for _, use := range p.Incomplete {
		if isUsed[use.Tag] {
			tags[use.Header] = append(tags[use.Header], use.Tag)
		}
	}
	for _, file := range slices.Sorted(maps.Keys(tags)) {
		if len(tags[file]) > len(tags[header]) {
			header = file
			handle = tags[file][0]
		}
	}
	return header, handle
}

// Candidate is a hook or a function that looks like an allocator.
type Candidate struct {
	Hook
	// Calls holds where it is called through a pointer.
	Calls []ir.Pos
	// Deallocators names those that may take its blocks back.
	Deallocators []string
}

// LikelyAllocators returns the hooks that take a size and return void *, and the functions that do so from a pool.
func LikelyAllocators(p *ir.Program) []*Candidate {
	var candidates []*Candidate
	var takers []*ir.Value
	byHook := map[Hook]*Candidate{}
	homes := map[*Candidate]string{}
	for _, f := range p.Funcs {
		for _, call := range f.Calls() {
			hook := HookOf(call)
			switch {
			case hook.Name == "" || call.Sig.Allocator != nil || call.Callee() != nil && call.Body() == nil:
			case looksLikeDeallocation(call):
				takers = append(takers, call)
			case byHook[hook] == nil && looksLikeAllocation(call):
				byHook[hook] = &Candidate{Hook: hook}
				homes[byHook[hook]] = homeOf(call)
				candidates = append(candidates, byHook[hook])
			}
			if c := byHook[hook]; c != nil && call.Callee() == nil {
				c.Calls = append(c.Calls, call.Pos)
			}
		}
	}
	frees := regexp.MustCompile(`(?i)free|release|dealloc`)
	for _, c := range candidates {
		for _, call := range takers {
			if hook := HookOf(call); homeOf(call) == homes[c] && frees.MatchString(hook.Name) && !slices.Contains(c.Deallocators, hook.String()) {
				c.Deallocators = append(c.Deallocators, hook.String())
			}
		}
	}
	return candidates
}

// homeOf returns the file of a function, or the struct of a hook.
func homeOf(call *ir.Value) string {
	if f := call.Body(); f != nil {
		return f.Pos.File()
	}
	return HookOf(call).Record
}

func looksLikeDeallocation(call *ir.Value) bool {
	return call.Sig.Result.Kind == ir.Void && len(call.Sig.Params) <= 3 && len(rawArguments(call)) > 0
}

func looksLikeAllocation(call *ir.Value) bool {
	takesSize := slices.ContainsFunc(call.Sig.Params, func(t *ir.Type) bool { return t.Kind.IsInt() })
	isNamedSo, _ := regexp.MatchString(`(?i)alloc`, HookOf(call).Name)
	return call.Sig.Result.Pointee.IsVoid && takesSize && isNamedSo && (call.Body() == nil || returnsFromPool(call.Body()))
}

// returnsFromPool reports whether f may return a pointer that no call has just given it.
func returnsFromPool(f *ir.Func) bool {
	var work []*ir.Value
	for _, b := range f.Blocks {
		if b.Exit == ir.Return && b.Control != nil {
			work = append(work, b.Control)
		}
	}
	for seen := map[*ir.Value]bool{}; len(work) > 0; work = work[1:] {
		v := ir.Root(work[0])
		if v.Op == ir.OpLoad || v.Op == ir.OpAddr {
			return true
		}
		if v.Op == ir.OpPhi && !seen[v] {
			work = append(work, v.Args...)
		}
		seen[v] = true
	}
	return false
}
