package cprint

// Go cannot fold an address into an instruction across a conversion from uintptr,
// which ccgo puts in every access. It can fold unsafe.Add(nil, address). ccgo
// writes that for an offset from a pointer variable that --goptr has made a Go
// pointer, so each function gets one such variable, holding null.
//
// This is for amd64 alone: on arm64 Go may then pair a load with one that the
// program does not reach. And it is not for addresses of locals, which --goptr
// keeps off the frame only while they never become numbers.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// wantsHelper reports whether f, which --goptr passes over, is better off with its
// body in a helper: main and K&R definitions with loops.
func (p *printer) wantsHelper() bool {
	spellable := func(t *ir.Type) bool { return t.Kind != ir.Struct || t.Name != "" }
	return p.Flat && !p.f.GoPointers && !p.f.Sig.Variadic && len(p.loops.Loops) > 0 && spellable(p.f.Sig.Result) &&
		!slices.ContainsFunc(p.f.Sig.Params, func(t *ir.Type) bool { return !spellable(t) })
}

// moveToHelper gives the body a heading of its own, and f a call of that.
func (p *printer) moveToHelper(body *Body) {
	helper := helperName(p.f)
	body.Heading, body.Forward = p.heading(helper, body.Params), helper+"("+strings.Join(body.Params, ", ")+");"
	if p.f.Sig.Result.Kind != ir.Void {
		body.Forward = "return " + body.Forward
	}
	body.Forward = "{ " + body.Forward + " }"
}

// flatPlace renders the scalar at addr as an offset from null, or returns "".
func (p *printer) flatPlace(addr *ir.Value, t *ir.Type) string {
	if !p.flattens || t.Kind == ir.Struct || p.mayBeLocal(addr) || ir.Split(addr).Base.Op == ir.OpConst {
		return ""
	}
	// The form makes ccgo slower, so it goes only where it saves most.
	if base := ir.Split(addr).Base; p.inLoop == nil && base.Op != ir.OpIndex {
		return ""
	}
	if p.null == "" {
		// The braces keep ccgo from counting the local as a frame lost to recursion.
		p.null = p.fresh("mem")
		p.variables = append(p.variables, fmt.Sprintf("char %[1]s, *%[2]s = {&%[1]s}; %[2]s = 0;", p.fresh("root"), p.null))
	}
	at, offset := ir.Split(addr), ""
	if at.Offset != 0 {
		offset = fmt.Sprintf(" + %d", at.Offset)
	}
	return fmt.Sprintf("(*(%s)(%s + (%s)%s%s))", p.declare(p.f.ScalarType(t.Kind), "*"), p.null, p.scalar(ir.I64), p.opaque(at.Base), offset)
}
