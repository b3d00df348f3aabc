package sema

// Bit-fields beside plain members have ccgo's layout. This file warns where a program could tell.
// A record with reversed bytes has the machine's order, and is refused in the same places.

import (
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// reversesBytes reports whether a record asks for the byte order that the machine does not have.
func (c *checker) reversesBytes(list attributes) bool {
	order := list.find(storageOrder)
	return order != nil && (c.stringAt(c.argument(order)) == "big-endian") == c.Target.LittleEndian
}

// unlikeIn returns the record within t whose layout is not gcc's, or nil.
func unlikeIn(t *ctypes.Type) *ctypes.Record {
	t = t.Innermost()
	if t.IsRecord() {
		return t.Record.Unlike
	}
	return nil
}

func (c *checker) warnOfLayout(record *ctypes.Record, token int, how string) {
	if record.IsReversed {
		c.unsupported(token, tree.OtherFeature, "the attribute scalar_storage_order, where "+how+" can show it,")
	}
	at := c.Pos(record.Token).FileLine()
	if c.warnedOfLayout[at] {
		return
	}
	c.warnedOfLayout[at] = true
	c.options.Warn(c.Pos(token), how+" can show that the bit-fields of "+spelled(record.Type())+" ("+at+") are laid out as by ccgo, and not as by gcc; -pta-layout=gcc changes that")
}

func (c *checker) noteUnion(record *ctypes.Record) {
	if record.IsUnion && record.Unlike != nil && len(record.Fields) > 1 {
		c.warnOfLayout(record.Unlike, record.Token, "this union")
	}
}

// noteConversion watches for a pointer to such a record that becomes, or comes from, something else.
func (c *checker) noteConversion(e *tree.Expr, to *ctypes.Type) {
	var source, target *ctypes.Record
	if e.Type.Kind == ctypes.Pointer {
		source = unlikeIn(e.Type.Elem)
	}
	if to.Kind == ctypes.Pointer {
		target = unlikeIn(to.Elem)
	}
	switch {
	case source == nil && target == nil || to.Kind == ctypes.Void || to.Kind == ctypes.Bool:
	case source != nil && target != nil && e.Type.Elem.Innermost().Record == to.Elem.Innermost().Record:
	case source != nil:
		c.warnOfLayout(source, e.Token, "this conversion")
	case !c.isNullPointer(e) && !isFresh(e):
		c.warnOfLayout(target, e.Token, "this conversion")
	}
}

// isFresh reports whether e is a call that returns memory to which nothing has given another meaning.
func isFresh(e *tree.Expr) bool {
	callee := e.Callee()
	return callee != nil && (callee.Allocates || isAmong(libraryName(callee), "malloc calloc realloc reallocarray aligned_alloc alloca"))
}

// hidesLayout reports whether a function does the same with its arguments under any layout.
func hidesLayout(callee *tree.Symbol, args []*tree.Expr) bool {
	if callee == nil {
		return false
	}
	name := libraryName(callee)
	if isAmong(name, "memcpy memmove memcmp") && len(args) == 3 {
		return !slices.ContainsFunc(args[:2], func(e *tree.Expr) bool {
			return e.Type.Kind != ctypes.Pointer || e.Type.Elem.Innermost().Record != args[0].Type.Elem.Innermost().Record
		})
	}
	return isAmong(name, "free realloc reallocarray memset bzero")
}
