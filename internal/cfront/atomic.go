package cfront

// Every atomic operation is sequentially consistent, as Go's are. All but loads, stores
// and the addition of a constant become loops around one compare-and-swap.

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// atomicAsVolatile makes _Atomic part of a type. cc/v4 keeps it only on a declarator,
// and loses it through typedefs, members, elements and pointers.
func atomicAsVolatile() cc.Source {
	return cc.Source{Name: "<atomic>", Value: "#ifndef _Atomic\n#define _Atomic volatile _Atomic\n#endif\n"}
}

// isAtomic errs towards yes: it cannot tell volatile from atomic in a unit that has both.
func (b *body) isAtomic(p place) bool {
	return p.atomic || p.volatile && p.bitField == nil && b.hasAtomics()
}

// isAtomicStruct reports whether p is a struct that is accessed as one number.
func (b *body) isAtomicStruct(p place) bool {
	size := p.typ.Size()
	return kindOf(p.typ) == ir.Struct && size <= 8 && size == int64(p.typ.Align()) && b.isAtomic(p)
}

func (u *unit) unsignedOf(size int64) cc.Type {
	return map[int64]cc.Type{1: u.ast.UChar, 2: u.ast.UShort, 4: u.ast.UInt, 8: u.ast.ULongLong}[size]
}

func (b *body) atomicAdd(p place, step *ir.Value) (before, after *ir.Value) {
	before = b.access(ir.OpAtomicAdd, kindOf(p.typ), p)
	before.Int = step.Int
	return before, b.convert(b.arithmetic(ir.OpAdd, before, step), p.typ)
}

// bitsOf returns the unsigned number with the bits of v, a value for p.
func (b *body) bitsOf(v *ir.Value, p place) *ir.Value {
	size := p.typ.Size()
	if size > 8 || size&(size-1) != 0 {
		unsupported("an atomic " + p.typ.String())
	}
	if kind := ir.IntKind(size, false); v.Kind.IsInt() || v.Kind == ir.Ptr {
		return b.cast(v, kind)
	}
	copied := b.temporary(p.typ)
	b.store(copied, v)
	return b.op(ir.OpLoad, ir.IntKind(size, false), copied.addr)
}

func (b *body) swap(p place, old, fresh *ir.Value) *ir.Value {
	return b.intrinsic(ir.CompareAndSwap, ir.I32, p.addr, b.bitsOf(old, p), b.bitsOf(fresh, p))
}

func (b *body) atomicUpdate(p place, change func(old *ir.Value) *ir.Value) (before, after *ir.Value) {
	again, done := b.f.NewBlock(), b.f.NewBlock()
	b.enter(again)
	before = b.load(p)
	after = b.convert(change(b.withEnumSign(before, p.typ)), p.typ)
	b.branch(b.swap(p, before, after), done, again)
	b.block = done
	return before, after
}

// compareExchange stores fresh if p holds expected. It returns what p held, and whether it stored.
func (b *body) compareExchange(p place, expected, fresh *ir.Value) (found, swapped *ir.Value) {
	expected, fresh = b.convert(expected, p.typ), b.convert(fresh, p.typ)
	again, equal, done := b.f.NewBlock(), b.f.NewBlock(), b.f.NewBlock()
	b.enter(again)
	found = b.load(p)
	swapped = b.op(ir.OpEq, ir.I32, b.bitsOf(found, p), b.bitsOf(expected, p))
	b.branch(swapped, equal, done)
	b.block = equal
	b.branch(b.swap(p, found, fresh), done, again)
	b.block = done
	return found, swapped
}

// atomicBuiltin lowers the __atomic, __c11_atomic and __sync families.
func (b *body) atomicBuiltin(name string, args []cc.ExpressionNode) (result *ir.Value, ok bool) {
	family, operation, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(name, "__"), "c11_"), "_")
	if family != "atomic" && family != "sync" || !strings.HasPrefix(name, "__") {
		return nil, false
	}
	if strings.HasPrefix(name, "__c11_") && !strings.Contains(operation, "fetch") && !strings.HasSuffix(operation, "_n") {
		operation = strings.TrimSuffix(strings.TrimSuffix(operation, "_strong"), "_weak") + "_n"
	}
	switch operation {
	case "synchronize", "thread_fence", "signal_fence", "thread_fence_n", "signal_fence_n":
		b.operands(args...)
		b.intrinsic(ir.Fence, ir.Void)
		return nil, true
	case "always_lock_free", "is_lock_free":
		return b.arithmetic(ir.OpLe, b.operands(args...)[0], b.f.Const(ir.I32, 8)), true
	}
	if len(args) == 0 || !isPointer(args[0].Type()) {
		return nil, false
	}
	values := b.operands(args...)
	p := pointedTo(values[0], args[0])
	if p.volatile, p.atomic = true, true; operation == "test_and_set" || operation == "clear" {
		p.typ = b.ast.UChar
	}
	return b.atomicOperation(name, operation, p, values[1:]), true
}

func (b *body) atomicOperation(name, operation string, p place, values []*ir.Value) *ir.Value {
	at := func(i int) place { return place{addr: values[i], typ: p.typ} }
	exchange := func(v *ir.Value) *ir.Value {
		before, _ := b.atomicUpdate(p, func(*ir.Value) *ir.Value { return v })
		return before
	}
	switch operation {
	case "load_n":
		return b.load(p)
	case "load":
		b.store(at(0), b.load(p))
	case "store_n", "init_n":
		b.store(p, values[0])
	case "store":
		b.store(p, b.load(at(0)))
	case "clear", "lock_release":
		b.store(p, b.f.Const(ir.I32, 0))
	case "exchange_n", "lock_test_and_set":
		return exchange(values[0])
	case "exchange":
		b.store(at(1), exchange(b.load(at(0))))
	case "test_and_set":
		return b.truth(exchange(b.f.Const(ir.I32, 1)))
	case "val_compare_and_swap":
		found, _ := b.compareExchange(p, values[0], values[1])
		return found
	case "bool_compare_and_swap":
		_, swapped := b.compareExchange(p, values[0], values[1])
		return swapped
	case "compare_exchange", "compare_exchange_n":
		fresh := values[1]
		if operation == "compare_exchange" {
			fresh = b.load(at(1))
		}
		found, swapped := b.compareExchange(p, b.load(at(0)), fresh)
		// Only a failure writes the expected value: others may be reading it by then.
		return b.either(swapped, ir.I32, func() *ir.Value { return swapped }, func() *ir.Value { b.store(at(0), found); return swapped })
	default:
		return b.fetchAndModify(name, operation, p, values[0])
	}
	return nil
}

// fetchAndModify lowers fetch_add, add_fetch, fetch_and_add, add_and_fetch and their like.
func (b *body) fetchAndModify(name, operation string, p place, operand *ir.Value) *ir.Value {
	words := strings.Split(operation, "_")
	verb, returnsOld := words[0], words[0] == "fetch"
	if returnsOld {
		verb = words[len(words)-1]
	}
	op, ok := map[string]ir.Op{"add": ir.OpAdd, "sub": ir.OpSub, "and": ir.OpAnd, "nand": ir.OpAnd, "or": ir.OpOr, "xor": ir.OpXor}[verb]
	if !ok {
		unsupported(name)
	}
	var before, after *ir.Value
	if kind := kindOf(p.typ); (op == ir.OpAdd || op == ir.OpSub) && kind.IsInt() && operand.Op == ir.OpConst {
		before, after = b.atomicAdd(p, b.arithmetic(op, b.f.Const(kind, 0), operand))
	} else {
		before, after = b.atomicUpdate(p, func(old *ir.Value) *ir.Value {
			if old.Kind == ir.Ptr && strings.HasPrefix(name, "__c11_") {
				return b.advance(old, b.arithmetic(op, b.word(0), operand), pointee(p.typ))
			}
			if old.Kind == ir.Ptr {
				old, operand = b.cast(old, b.target.Word()), b.cast(operand, b.target.Word())
			}
			v := b.arithmetic(op, old, operand)
			if verb == "nand" {
				return b.op(ir.OpNot, v.Kind, v)
			}
			return v
		})
	}
	if returnsOld {
		return before
	}
	return after
}
