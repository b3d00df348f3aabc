package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/pta"
)

// yield is the ways in which a procedure may hand a new block to its caller. A block that
// it only uses, or leaves where a global leads, is the same to every caller. This picks what
// to copy, so a wrong guess costs time or precision and nothing else.
type yield uint8

const (
	inResult yield = 1 << iota
	inArgument
)

// origin is what a pointer may lead to.
type origin uint8

const (
	fresh origin = 1 << iota
	argument
	// frame is any local of the procedure.
	frame
)

type yieldFinder struct {
	*summarizer
	proc    *pta.Proc
	origins []origin
	// inFrame is what the locals hold.
	inFrame origin
	yields  yield
	changed bool
}

// yieldOf needs the promoted callees of p.
func (s *summarizer) yieldOf(p *pta.Proc) yield {
	f := &yieldFinder{summarizer: s, proc: p, origins: make([]origin, p.EndNode-p.FirstNode)}
	for _, n := range p.Inputs() {
		f.add(n, argument)
	}
	f.changed = true
	for f.changed {
		f.changed = false
		for i := range p.Stmts {
			f.apply(&p.Stmts[i])
		}
	}
	if f.ofOperand(p.Result)&fresh != 0 {
		f.yields |= inResult
	}
	return f.yields
}

func (f *yieldFinder) at(n pta.Node) origin {
	if n < f.proc.FirstNode || n >= f.proc.EndNode {
		return 0
	}
	return f.origins[n-f.proc.FirstNode]
}

func (f *yieldFinder) ofOperand(o pta.Operand) (all origin) {
	for i := range o.Words {
		all |= f.at(o.Word(i))
	}
	return all
}

func (f *yieldFinder) add(n pta.Node, more origin) {
	if n >= f.proc.FirstNode && more&^f.at(n) != 0 {
		f.origins[n-f.proc.FirstNode] = f.at(n) | more
		f.changed = true
	}
}

// beyond returns what pointers of some origin lead to in turn.
func (f *yieldFinder) beyond(o origin) origin {
	if o&frame != 0 {
		return o&^frame | f.inFrame
	}
	return o
}

func (f *yieldFinder) store(to, stored origin) {
	if to&argument != 0 && stored&fresh != 0 {
		f.yields |= inArgument
	}
	if to&frame != 0 && stored&^f.inFrame != 0 {
		f.inFrame = f.inFrame | stored
		f.changed = true
	}
}

func (f *yieldFinder) apply(stmt *pta.Stmt) {
	switch stmt.Op {
	case pta.Addr:
		if f.allocates(stmt) {
			f.add(stmt.Dst, fresh)
		} else if f.Objects[f.ObjectOf(stmt.Loc)].Kind == pta.Stack {
			f.add(stmt.Dst, frame)
		}
	case pta.Copy, pta.Shift:
		f.add(stmt.Dst, f.at(stmt.Src))
	case pta.Load:
		f.add(stmt.Dst, f.beyond(f.at(stmt.Src)))
	case pta.Store:
		f.store(f.at(stmt.Dst), f.at(stmt.Src))
	case pta.Invoke:
		f.call(stmt.Call)
	}
}

// call takes a known callee to return any of its arguments, and to store any through the others.
func (f *yieldFinder) call(c *pta.Call) {
	if len(f.graph.Callees[c.ID])+len(f.promoted[c]) == 0 {
		return
	}
	var passed, through origin
	for _, arg := range c.Args {
		o := f.ofOperand(arg)
		f.store(o, passed)
		f.store(passed, o)
		passed = passed | o
		through = through | o | f.beyond(o)
	}
	yields := func(way yield) bool {
		return slices.ContainsFunc(f.promoted[c], func(callee *pta.Proc) bool { return f.of(callee).yields&way != 0 })
	}
	if yields(inArgument) {
		f.store(through, fresh)
	}
	if yields(inResult) {
		through |= fresh
	}
	for i := range c.Result.Words {
		f.add(c.Result.Word(i), through)
	}
}
