package gogen

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// printer holds the state for one function.
type printer struct {
	*generator
	*function
	dom   *ir.DomTree
	loops *ir.LoopNest
	polls map[*ir.Block]bool
	uses  []int32
	// folded marks, by ID, the values that are printed where they are used.
	folded   []bool
	compound map[*ir.Value]compound
	// variable holds, by ID, the Go variable of each other value that is used.
	variable []*variable
	// current is the value whose statement is being printed, and writing is set on its left side.
	current *ir.Value
	writing bool
	// flat is Options.Flat, where that is allowed. A closure would not share go:nocheckptr.
	flat bool
	// inBlock is the block being printed, and small caches isSmall.
	inBlock *ir.Block
	small   bool
	// addsToPointers is set once the body has a call of unsafe.Add.
	addsToPointers bool
	// copied marks the struct values that are on their way from memory to memory.
	copied map[*ir.Value]bool

	scope *stub.Scope
	own   machinery
	// locals names each local, or its offset in the frame. read marks those that Go sees used.
	locals    map[*ir.Object]string
	read      map[*ir.Value]bool
	constants map[*ir.Value]*variable
	// aliases names struct types by their spelling, and types declares them.
	aliases map[string]string
	types   []string
	// declared lists the variables at the top of the function.
	declared []*variable
	// dispatches lists the headers of interpreters' loops. resident holds the variables that Go must keep
	// in memory, and saved those that are copied there around a statement.
	dispatches []*ir.Block
	resident   []*variable
	saved      map[callSite][]*tenant
	// result and turns name the result, and the counter of the loops that poll, if they are needed.
	result, turns string
}

func newPrinter(g *generator, fn *function) *printer {
	return &printer{
		generator: g, function: fn, flat: g.Flat && !fn.ReturnsTwice, small: fn.isSmall(), copied: fn.findCopied(),
		compound: map[*ir.Value]compound{}, scope: g.file.Names.NewScope(), aliases: map[string]string{},
		locals: map[*ir.Object]string{}, read: map[*ir.Value]bool{}, constants: map[*ir.Value]*variable{}, saved: map[callSite][]*tenant{},
	}
}

func (p *printer) analyzeFlow() {
	p.dom = p.Dominators()
	p.loops = p.dom.FindLoops()
}

func (p *printer) print() string {
	for v := range p.Values() {
		if v.Op == ir.OpRelease {
			// Freeing takes only the size, and Go rejects a variable that nothing reads.
			v.Args[0] = p.Const(ir.Ptr, 0)
		}
	}
	p.analyzeFlow()
	p.polls, p.uses, p.dispatches = p.pollingBlocks(), p.UseCounts(), p.findDispatches()
	p.formTrees()
	p.joinConditions()
	p.analyzeFlow()
	p.nameMachinery()
	p.nameEverything()

	var out strings.Builder
	opening := slices.Concat(p.copiesNote(), p.deferred(), []string{p.entryPoll()})
	if p.alwaysHasFrame() {
		opening = append(opening, p.enterFrame()...)
	}
	body := p.tidy(p.structure())
	locals := p.localDeclarations()
	opening = slices.Concat(opening, p.types, locals)
	if p.ReturnsTwice {
		p.nameResult()
		opening = append(opening, p.catchLoop()...)
	}
	out.WriteString(p.heading() + " {\n" + p.Lines.at(p.Pos))
	for _, line := range slices.Concat(opening, declarations(p.declared), []string{p.residence()}) {
		if line != "" {
			out.WriteString("\t" + line + "\n")
		}
	}
	p.write(&out, body, 1)
	if p.ReturnsTwice {
		out.WriteString("}) {\n}\n" + p.leaveFrame() + "\n" + strings.TrimSpace("return "+p.result) + "\n")
	}
	text := out.String() + p.Lines.end() + "}"
	if p.addsToPointers {
		// C's pointers may lead into Go's memory, which -race would take for a fault.
		return "//go:nocheckptr\n" + text
	}
	return text
}

func (p *printer) heading() string {
	params := []string{p.own.tls + " *" + p.file.Libc + "TLS"}
	for i, t := range p.sig.Params {
		name := p.own.va
		if i < len(p.Params) {
			name = p.variable[p.Params[i].ID].name
		}
		params = append(params, name+" "+p.generator.spell(t))
	}
	text := "func " + p.name + "(" + strings.Join(params, ", ") + ")"
	switch {
	case p.result != "":
		return text + " (" + p.result + " " + p.generator.spell(p.sig.Result) + ")"
	case p.sig.Result != nil:
		return text + " " + p.generator.spell(p.sig.Result)
	}
	return text
}

// maxNamedCopies bounds the functions that a note names.
const maxNamedCopies = 6

// copiesNote warns whoever would patch this function that not all calls come here.
func (p *printer) copiesNote() []string {
	if len(p.source.CopiedInto) == 0 || p.entry() != p.function {
		return nil
	}
	names := slices.Compact(slices.Sorted(slices.Values(p.source.CopiedInto)))
	text := strings.Join(names[:min(len(names), maxNamedCopies)], ", ")
	if more := len(names) - maxNamedCopies; more > 0 {
		text += " and " + itoa(int64(more)) + " more"
	}
	return []string{"// Inlined or copied into " + text + "."}
}

// localDeclarations declares the locals that are Go variables, and the offsets of the others.
func (p *printer) localDeclarations() []string {
	var names, offsets, unread []string
	var variables []*variable
	for _, o := range p.Locals {
		switch addr := p.Addr(o); {
		case p.inGo[addr]:
			if variables = append(variables, &variable{name: p.locals[o], typ: p.spell(p.goType(o.Type))}); !p.read[addr] {
				unread = append(unread, "_ = "+p.locals[o])
			}
		default:
			names, offsets = append(names, p.locals[o]), append(offsets, itoa(p.frame.offsets[o]))
		}
	}
	lines := append(declarations(variables), unread...)
	if len(names) > 0 {
		return slices.Insert(lines, 0, "const "+strings.Join(names, ", ")+" = "+strings.Join(offsets, ", "))
	}
	return lines
}

// maxDeclared bounds the names on one line.
const maxDeclared = 16

// declarations returns a line for each type among the variables.
func declarations(variables []*variable) (lines []string) {
	var order []string
	names := map[string][]string{}
	for _, v := range variables {
		if names[v.typ] == nil {
			order = append(order, v.typ)
		}
		names[v.typ] = append(names[v.typ], v.name)
	}
	for _, typ := range order {
		for chunk := range slices.Chunk(names[typ], maxDeclared) {
			lines = append(lines, "var "+strings.Join(chunk, ", ")+" "+typ)
		}
	}
	return lines
}

// statements renders a value that is not folded into another.
func (p *printer) statements(v *ir.Value) []statement {
	p.current = v
	defer func() { p.current = nil }()
	s := statement{pos: v.Pos}
	switch to := p.variable[v.ID]; {
	case v.Op == ir.OpStore:
		s.text = p.store(v)
	case v.Op == ir.OpMemCopy:
		s.text = p.copyBytes(v)
	case v.Op == ir.OpMemZero:
		s.text = p.fill(v)
	case v.Op == ir.OpRelease:
		s.text = p.free(p.arraySize(v.Args[1]))
	case v.Op == ir.OpCall && v.Sig.ReturnsTwice:
		s.text = p.setjmp(v)
	case to != nil && to.single:
		s.text, s.declares = p.operation(v).text, to
	case to != nil:
		s.text = assignment(to.name, p.operation(v))
	case v.Op == ir.OpCall && (v.Kind == ir.Void || p.targets[v].function != nil) || v.Op == ir.OpAtomicAdd:
		s.text = p.operation(v).text
	default:
		s.text = discard(p.operation(v).text)
	}
	if isVolatileBlock(v) {
		barrier := statement{text: p.callHelper("barrier")}
		return []statement{barrier, s, barrier}
	}
	if size := p.ownList(v); size > 0 {
		return []statement{s, {text: p.free(itoa(size))}}
	}
	if p.endsBlock(v) {
		return []statement{s, blockEnd(p.variable[v.ID].name)}
	}
	return []statement{s}
}

// discard makes a statement of an expression.
func discard(text string) string {
	callee, _, isCall := strings.Cut(text, "(")
	if isCall && strings.HasSuffix(text, ")") && callee != "" && callee != "*" && !stub.IsNeededBuiltin(callee) {
		return text
	}
	return "_ = " + text
}

// leave renders a return.
func (p *printer) leave(b *ir.Block) []statement {
	var result string
	if b.Control != nil {
		result = p.as(b.Control, p.sig.Result).text
	}
	var list []statement
	// The result may be read from the frame, and a signal handler may run when that is freed.
	if b.Control != nil && (p.ReturnsTwice || p.mayHaveFrame(b) && p.folded[b.Control.ID]) {
		p.nameResult()
		list, result = append(list, statement{text: p.result + " = " + result, pos: b.Pos}), p.result
	}
	if p.ReturnsTwice {
		result = ""
	} else if p.hasFrame(b) {
		list = append(list, statement{text: p.leaveFrame(), pos: b.Pos})
	} else if p.mayHaveFrame(b) {
		list = append(list, statement{text: "if " + p.own.bp + " != 0 {\n" + p.leaveFrame() + "\n}", pos: b.Pos})
	}
	return append(list, statement{text: strings.TrimSpace("return " + result), pos: b.Pos})
}

func (p *printer) nameResult() {
	if p.result == "" && p.sig.Result != nil {
		p.result = p.fresh("r")
	}
}
