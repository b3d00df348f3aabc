// Package cprint prints IR functions as C that ccgo and Go compile well.
//
// Side effects are statements of their own, since ccgo turns those inside
// expressions into function-wide temporaries. Pure operations and loads stay
// expression trees, since Go stops inlining into functions of many nodes. Every
// goto leads to an enclosing scope, so ccgo keeps the loops and branches.
//
// The output is C as ccgo reads it, not as the standard defines it: it relies
// on wrapping arithmetic and on the absence of a strict-aliasing rule.
package cprint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Body is a printed function.
type Body struct {
	// Params are the names that Text uses for the parameters.
	Params []string
	// Text is the compound statement.
	Text string
	// Heading is set if Text belongs in a helper, which Forward calls.
	Heading, Forward string
}

// printer holds the state for one function.
type printer struct {
	*Printer
	f *ir.Func
	// null names the variable for flat accesses, once one needs it.
	null     string
	flattens bool
	// inLoop is the loop of the block being printed, if any.
	inLoop *ir.Loop
	dom    *ir.DomTree
	loops  *ir.LoopNest
	uses   []int32
	// folded marks, by ID, the values that are printed where they are used.
	folded []bool
	// variable names, by ID, the C variable of each other value.
	variable []string

	taken   map[string]bool
	suffix  map[string]int
	objects map[*ir.Object]string
	// handles holds the pointer variables through which locals are indexed.
	handles map[*ir.Object]string

	typedefs  map[string]string
	records   map[*ir.Type]string
	declared  map[string]bool
	preamble  []string
	variables []string
}

// unprintable aborts the printing of a function.
type unprintable string

// Print returns the body of f, or why f must keep its source.
func (program *Printer) Print(f *ir.Func) (body *Body, reason string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case unprintable:
			reason = string(r)
		default:
			reason = ir.InternalError + fmt.Sprint(r)
		}
	}()
	p := newPrinter(f)
	p.Printer = program
	p.flattens = p.Flat && f.GoPointers || p.wantsHelper()
	if body = p.body(); f.Wrapper != nil {
		p.wrap(body)
	} else if p.null != "" && !f.GoPointers {
		p.moveToHelper(body)
	}
	return body, ""
}

func newPrinter(f *ir.Func) *printer {
	p := &printer{
		Printer: &Printer{}, f: f, dom: f.Dominators(), uses: f.UseCounts(),
		taken: map[string]bool{}, suffix: map[string]int{}, objects: map[*ir.Object]string{}, handles: map[*ir.Object]string{},
		typedefs: map[string]string{}, records: map[*ir.Type]string{}, declared: map[string]bool{},
	}
	p.loops = p.dom.FindLoops()
	return p
}

func (p *printer) body() *Body {
	p.formTrees()
	params := p.nameEverything()
	p.declareCallees()
	statements := p.structure()

	var storage, guards []string
	for _, o := range p.f.Locals {
		if p.merged[o] && o.Type.Size > 0 {
			guards = append(guards, p.keepAlive(o))
		}
	}
	for _, o := range p.f.Statics {
		text := "static " + p.declare(o.Type, p.objects[o])
		if o.Init != nil {
			text += " = " + o.Init(p.objectName)
		}
		storage = append(storage, text+";")
	}
	for _, o := range p.f.Locals {
		t := o.Type
		if t.Size == 0 {
			// ccgo refers to a frame of no bytes without making one.
			t = p.f.ScalarType(ir.I64)
		}
		storage = append(storage, p.declare(t, p.objects[o])+";")
		if handle := p.handles[o]; handle != "" && o.Name == "" {
			// The braces keep ccgo from giving recursion a frame for a temporary.
			storage = append(storage, fmt.Sprintf("char *%s = {(char *)&%s};", handle, p.objects[o]))
		} else if handle != "" {
			storage = append(storage, fmt.Sprintf("char *%s = (char *)&%s;", handle, p.objects[o]))
		}
	}
	if p.f.NeedsFrame {
		// An address that becomes a number pins its variable.
		storage = append(storage, "char __levcc_frame;", "(void)(long)&__levcc_frame;")
	}
	var text strings.Builder
	text.WriteString("{\n")
	for _, line := range slices.Concat(p.preamble, storage, p.variables, guards) {
		text.WriteString("\t" + line + "\n")
	}
	writeStatements(&text, statements, 1)
	text.WriteString("}")
	return &Body{Params: params, Text: text.String()}
}
