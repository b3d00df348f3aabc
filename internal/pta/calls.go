package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

func (b *builder) call(v *ir.Value) {
	fn := v.Callee()
	if fn != nil && b.World.Inert != nil && b.World.Inert(fn.Name) {
		for _, a := range v.Args[1:] {
			b.operand(a)
		}
		return
	}
	result, finish := b.promisedBlock(v)
	defer finish()
	invoke := func(target Node, direct *Proc) {
		c := &Call{Target: target, Direct: direct, Result: result}
		for i, a := range v.Args[1:] {
			if size := b.World.Models.Confined(b.IR, v, i); size > 0 {
				b.escapeBytes(a, size)
				c.Args = append(c.Args, Operand{Small: true})
			} else {
				c.Args = append(c.Args, b.operand(a))
			}
		}
		if v.Kind == ir.Void {
			c.Result.Small = true
		}
		b.passCarriers(c, v)
		b.passHandles(c, v)
		b.passBlocks(c, v)
		b.serve(c, v)
		b.invoke(c)
	}
	if fn == nil {
		invoke(b.node(v.Args[0]), nil)
		return
	}
	defined := fn.Canonical()
	body := b.procFor(defined.Func)
	if body != nil {
		invoke(Null, body)
	}
	switch model := b.World.Models.Of(v); {
	case model != nil && (body != nil || !defined.Defined):
		b.libraryCall(v, model)
	case body == nil || defined.Builtin || defined.Replaceable || fn.Replaceable:
		invoke(Source, nil)
	}
}

// serve takes the pointers out of a call of unknown code that the library is known not to let escape.
func (b *builder) serve(c *Call, v *ir.Value) {
	switch args := v.Args[1:]; b.World.Models.ServiceOf(b.IR, v) {
	case libc.StartsThread:
		// What the thread returns escapes, for pthread_join.
		b.invoke(&Call{Target: b.node(args[2]), Args: []Operand{c.Args[3]}, Callback: true})
		// The first two escape, unless their sizes are known.
		c.Args = c.Args[:2]
	case libc.RunsAtExit:
		b.invoke(&Call{Target: b.node(args[0]), Result: Operand{Small: true}, Callback: true})
		c.Args = nil
	case libc.MapsMemory:
		block := b.allocate()
		b.emit(Stmt{Op: Copy, Dst: b.node(v), Src: block})
		b.access(block, ir.Unbounded, true)
		c.Result = Operand{Small: true}
	case libc.DropsPages:
		pages := b.moved(b.node(args[0]), Whole())
		b.access(pages, 1, true)
		b.access(pages, 1, false)
		c.Args = nil
	case libc.NoService:
	}
}

func (b *builder) libraryCall(v *ir.Value, m *libc.Model) {
	args := v.Args[1:]
	length := ir.Unbounded
	if i := m.Index(libc.Length); i >= 0 {
		length = lengthBound(args[i])
	}
	for i, use := range []byte(m.Uses) {
		b.argument(libc.Use(use), i, args, m, length)
	}
	if m.Has(libc.Errno) {
		memory := b.libraryMemory()
		b.access(memory, 1, true)
		if !m.ReadsNothing() {
			b.access(memory, 1, false)
		}
	}
	if m.Has(libc.Globals) {
		b.touchEscaped()
	}
	// On the way out, the functions given to atexit run.
	if m.Has(libc.Syncs) && (m.Has(libc.NoReturn) || b.hasCompany()) || m.Has(libc.Borrows) && b.Hazards&libc.Loans != 0 {
		b.synchronize()
	}
	result := b.node(v)
	if result == Null {
		return
	}
	flow := func(from Node) { b.emit(Stmt{Op: Copy, Dst: result, Src: from}) }
	switch m.Result {
	case libc.First:
		flow(b.node(args[0]))
	case libc.Second:
		flow(b.node(args[1]))
	case libc.FirstOrLibrary:
		flow(b.node(args[0]))
		flow(b.libraryMemory())
	case libc.IntoFirst:
		flow(b.moved(b.node(args[0]), Whole()))
	case libc.IntoSecond:
		flow(b.moved(b.node(args[1]), b.elementStep(args[3])))
	case libc.NewBlock, libc.NewText, libc.Resized:
		block := b.allocate()
		flow(block)
		if m.Result == libc.NewText {
			b.store(block, Operand{}, ir.Unbounded, true)
		} else if m.Result == libc.Resized {
			// Pointing to the old block too gives the new one its contents.
			flow(b.node(args[0]))
		}
	case libc.Library:
		flow(b.libraryMemory())
	default:
		flow(Source)
	}
}

func (b *builder) elementStep(size *ir.Value) Step {
	if size.Op == ir.OpConst && size.Int > 0 {
		return b.along(size.Int)
	}
	return Whole()
}

func (b *builder) argument(use libc.Use, i int, args []*ir.Value, m *libc.Model, length int64) {
	arg := args[i]
	if use == libc.Number || use == libc.Length || use == libc.Stream || use == libc.Ignored || use == libc.CopiesFrom || arg.IsConst(0) {
		return
	}
	text := b.textSize()
	if length < ir.Unbounded && (text == ir.Unbounded || args[m.Index(libc.Length)].Op == ir.OpConst) {
		text = length
	}
	read := b.readBytes
	if m.Has(libc.Examines) {
		read = func(addr *ir.Value, size int64) { b.accessAt(addr, size, false) }
	}
	switch use {
	case libc.Reads:
		if m.Index(libc.Compares) < 0 {
			read(arg, length)
		}
	case libc.Writes:
		b.writeBytes(arg, length)
	case libc.Updates:
		b.readBytes(arg, length)
		b.writeBytes(arg, length)
	case libc.Keeps:
		if size := b.World.Models.Confined(b.IR, b.at, i); size > 0 {
			b.escapeBytes(arg, size)
		} else {
			b.emit(Stmt{Op: Copy, Dst: Sink, Src: b.node(arg)})
		}
	case libc.ReadsText:
		read(arg, text)
	case libc.Appends:
		b.readBytes(arg, b.textSize())
		b.writeBytes(arg, b.textSize())
	case libc.WritesText:
		b.writeBytes(arg, text)
	case libc.WritesInt:
		b.writeBytes(arg, 4)
	case libc.WritesWord:
		b.writeBytes(arg, 8)
	case libc.Fills:
		if fill := args[i+1]; libc.Use(m.Uses[i+1]) == libc.Number && fill.Op != ir.OpConst {
			b.writeBytes(arg, length)
		} else {
			b.accessAt(arg, length, true)
		}
	case libc.CopiesTo:
		to, from := b.accessAt(arg, length, true), b.accessAt(args[m.Index(libc.CopiesFrom)], length, false)
		b.copyElements(b.at, to, from, length, args[m.Index(libc.Length)])
	case libc.Frees:
		block := b.moved(b.node(arg), Whole())
		b.access(block, 1, true)
		if m.Result == libc.Resized {
			b.access(block, 1, false)
		}
	case libc.Sorts:
		b.accessAt(arg, ir.Unbounded, true)
		array := b.accessAt(arg, ir.Unbounded, false)
		b.copyElements(b.at, array, array, ir.Unbounded, args[2])
	case libc.Compares:
		b.comparisons(args, i)
	case libc.EndPointer:
		b.store(b.accessAt(arg, b.word, true), Operand{First: b.moved(b.node(args[0]), Whole()), Words: 1}, b.word, true)
	case libc.Prints, libc.Scans:
		b.readBytes(arg, b.textSize())
		if m.Variadic() {
			b.formatted(use, arg, args[i+1:])
		}
	case libc.VaList:
		b.readBytes(arg, ir.Unbounded)
		b.touchEscaped()
	}
}

// comparisons models the calls that qsort and bsearch make of args[i].
func (b *builder) comparisons(args []*ir.Value, i int) {
	element := Operand{First: b.moved(b.node(args[i-3]), b.elementStep(args[i-1])), Words: 1}
	first := element
	if i > 3 {
		first = Operand{First: b.node(args[0]), Words: 1}
	}
	b.invoke(&Call{Target: b.node(args[i]), Args: []Operand{first, element}, Callback: true})
}

// touchEscaped reads and writes all escaped memory, without synchronizing.
func (b *builder) touchEscaped() {
	b.access(Source, 1, true)
	b.access(Source, 1, false)
}

func (b *builder) formatted(use libc.Use, format *ir.Value, args []*ir.Value) {
	var conversions []libc.Conversion
	// A struct may fill the places of several arguments.
	known := format.Op == ir.OpAddr && format.Obj.Kind == ir.String && !slices.ContainsFunc(args, func(a *ir.Value) bool { return a.Kind == ir.Struct })
	if known {
		conversions, known = libc.Conversions(format.Obj.Bytes)
	}
	for i, arg := range args {
		var c libc.Conversion
		if i < len(conversions) {
			c = conversions[i]
		}
		o := b.operand(arg)
		switch {
		case o.Small:
		case arg.Kind == ir.Ptr && use == libc.Scans:
			b.writeBytes(arg, ir.Unbounded)
		case arg.Kind == ir.Ptr && c.Letter == 's' && c.Limited:
			b.readBytes(arg, ir.Unbounded)
		case arg.Kind == ir.Ptr && c.Letter == 's':
			b.readBytes(arg, b.textSize())
		default:
			// %p shows the address. One that comes as a number has escaped already.
			for w := range o.Words {
				b.emit(Stmt{Op: Copy, Dst: Sink, Src: o.Word(w)})
			}
			if !known || use == libc.Scans || c.Letter == 'n' || c.Letter == 's' {
				b.touchEscaped()
			}
		}
	}
}
