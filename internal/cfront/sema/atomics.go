package sema

// The builtins of the families __atomic, __c11_atomic and __sync are operators on an atomic lvalue.

import (
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// atomicOperation returns what a builtin of those families does, in the words of __atomic's.
func atomicOperation(name string) string {
	operation, isC11 := strings.CutPrefix(name, "__c11_atomic_")
	if isC11 && !strings.Contains(operation, "fetch") && !strings.Contains(operation, "fence") && !strings.Contains(operation, "lock_free") {
		for _, suffix := range []string{"_n", "_strong", "_weak"} {
			operation = strings.TrimSuffix(operation, suffix)
		}
		return operation + "_n"
	}
	for _, prefix := range []string{"__c11_atomic_", "__atomic_", "__sync_"} {
		if strings.HasPrefix(name, prefix) {
			return name[len(prefix):]
		}
	}
	return ""
}

// atomic returns nil if the name is of no such builtin.
func (u builtinUse) atomic() *tree.Expr {
	operation := atomicOperation(u.name)
	count := 2
	switch operation {
	case "":
		return nil
	case "synchronize", "thread_fence", "signal_fence":
		return after(u.operands(0), builtin(tree.Fence, u.void, u.token))
	case "always_lock_free", "is_lock_free":
		small := u.arithmetic(ir.OpLe, u.operands(1)[0], u.constant(maxAtomicSize, u.int, u.token), u.token)
		return u.convert(small, u.Target.Basic(ctypes.Bool))
	case "load_n", "clear", "lock_release", "test_and_set":
		count = 1
	case "exchange", "compare_exchange", "compare_exchange_n", "val_compare_and_swap", "bool_compare_and_swap":
		count = 3
	case "load", "store", "store_n", "init_n", "exchange_n", "lock_test_and_set":
	default:
		_, known := operatorCalled(fetchVerb(operation))
		if !known {
			return nil
		}
	}
	args := u.operands(count)
	t := u.dereference(args[0], u.token).Type
	if operation == "test_and_set" || operation == "clear" {
		t = u.Target.Basic(ctypes.UnsignedChar)
	}
	if !t.IsComplete() || t.IsFloating() && fetchVerb(operation) != "" && !strings.HasPrefix(u.name, "__c11_") {
		u.fail(u.token, u.name+" cannot work on "+spelled(t))
	}
	target := u.through(args[0], t.Qualified(ctypes.Atomic))
	u.rvalue(target)
	// The rest are memory orders, and every operation has the strongest.
	return after(args[count:], u.onAtomic(operation, target, args[1:count]))
}

// through returns the lvalue of type t to which a pointer leads.
func (u builtinUse) through(pointer *tree.Expr, t *ctypes.Type) *tree.Expr {
	return u.dereference(u.as(pointer, u.Target.PointerTo(t)), u.token)
}

func (u builtinUse) onAtomic(operation string, target *tree.Expr, args []*tree.Expr) *tree.Expr {
	t := target.Type.Unqualified()
	at := func(i int) *tree.Expr {
		other := args[i].Type.Elem
		if other != nil && other.IsComplete() && other.Size() != t.Size() && operation != "compare_exchange_n" {
			u.fail(args[i].Token, "the operands of "+u.name+" differ in size")
		}
		return u.through(args[i], t)
	}
	store := func(target, value *tree.Expr) *tree.Expr { return u.nothing(u.assignment(target, value, u.token)) }
	switch operation {
	case "load_n":
		return u.rvalue(target)
	case "load":
		return store(at(0), u.rvalue(target))
	case "store_n", "init_n":
		return store(target, args[0])
	case "store":
		return store(target, u.rvalue(at(0)))
	case "clear", "lock_release":
		return store(target, u.constant(0, u.int, u.token))
	case "exchange_n", "lock_test_and_set":
		return u.exchange(target, args[0])
	case "exchange":
		return store(at(1), u.exchange(target, u.rvalue(at(0))))
	case "test_and_set":
		return u.convert(u.exchange(target, u.constant(1, u.int, u.token)), u.Target.Basic(ctypes.Bool))
	case "compare_exchange":
		return u.compareExchange(target, at(0), u.rvalue(at(1)))
	case "compare_exchange_n":
		return u.compareExchange(target, at(0), args[1])
	case "val_compare_and_swap", "bool_compare_and_swap":
		expected := nameOf(&tree.Symbol{Type: t, Token: u.token}, u.token)
		effects := []*tree.Expr{u.assignment(expected, args[0], u.token), u.compareExchange(target, expected, args[1])}
		if operation == "bool_compare_and_swap" {
			return after(effects[:1], effects[1])
		}
		return after(effects, u.rvalue(expected))
	}
	return u.fetchAndModify(operation, target, args[0])
}

func (u builtinUse) exchange(target, value *tree.Expr) *tree.Expr {
	e := u.update(target, value, u.token, func(_, fresh *tree.Expr) *tree.Expr { return fresh })
	e.YieldsOld = true
	return e
}

func (u builtinUse) compareExchange(target, expected, fresh *tree.Expr) *tree.Expr {
	return builtin(tree.CompareExchange, u.Target.Basic(ctypes.Bool), u.token, target, expected, u.as(fresh, target.Type))
}

// fetchVerb returns the "add" of fetch_add, add_fetch, fetch_and_add and add_and_fetch.
func fetchVerb(operation string) string {
	words := strings.Split(operation, "_")
	switch "fetch" {
	case words[0]:
		return words[len(words)-1]
	case words[len(words)-1]:
		return words[0]
	}
	return ""
}

func (u builtinUse) fetchAndModify(operation string, target, operand *tree.Expr) *tree.Expr {
	verb := fetchVerb(operation)
	op, _ := operatorCalled(verb)
	e := u.update(target, operand, u.token, func(old, operand *tree.Expr) *tree.Expr {
		// Only clang's forms step a pointer by elements.
		if old.Type.Kind == ctypes.Pointer && !strings.HasPrefix(u.name, "__c11_") {
			old = u.convert(old, u.Target.PtrDiffT)
		}
		if old.Type.IsInteger() {
			operand = u.as(operand, old.Type)
		}
		result := u.arithmetic(op, old, operand, u.token)
		if verb == "nand" {
			return node(tree.Complement, result.Type, u.token, result)
		}
		return result
	})
	e.Operator = op
	e.YieldsOld = strings.HasPrefix(operation, "fetch")
	return e
}
