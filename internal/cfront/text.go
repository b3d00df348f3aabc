package cfront

import (
	"github.com/levcc/levcc/internal/cfront/outline"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Text is the declarations of a unit, with a stub for each body that the IR has.
type Text struct {
	Unit *ir.Unit
	// Epilogue is C to put after the declarations.
	Epilogue string

	pieces []piece
	macros []byte
	marks  []byte
}

// piece is some declarations.
type piece struct {
	text string
	// A piece that defines an object has a mere declaration for the case that another unit's definition wins.
	defines     *ir.Object
	declaration string
}

func (t *Text) add(text string) { t.pieces = append(t.pieces, piece{text: text}) }

// Render returns C that needs no header. Unless it is linkable, linking it is an error.
func (t *Text) Render(linkable bool) []byte {
	text := []byte(stub.Prologue(linkable))
	for _, p := range t.pieces {
		text = append(text, p.text...)
	}
	text = append(text, stub.Index(string(t.marks))+t.Epilogue...)
	return outline.Renamed(append(text, t.macros...))
}

// Mark makes the stubs mention a function or variable of the file scope, or an external one.
func (t *Text) Mark(program *ir.Program, o *ir.Object) {
	o.Mark = program.NewMark()
	statement := stub.Name(o.Mark, o.Name)
	switch {
	case t.Unit.Scope[o.Name] == o:
	case o.Kind == ir.Function:
		statement = "{ extern int " + o.Name + "(); " + statement + " }"
	default:
		statement = "{ extern char " + o.Name + "; " + statement + " }"
	}
	t.marks = append(t.marks, statement+"\n"...)
}

func (l *linker) markGlobals() {
	byUnit := map[*ir.Unit]*Text{}
	for _, t := range l.texts {
		byUnit[t.Unit] = t
		for i, p := range t.pieces {
			if p.defines != nil && l.homes[p.defines] != t.Unit {
				t.pieces[i].text = p.declaration
			}
		}
	}
	for _, o := range l.program.Globals {
		switch t := byUnit[l.homes[o]]; {
		case t == nil || o.InGo != nil:
		case o.Func != nil && o.Func.Mark != 0 && !o.Replaceable:
			o.Mark = o.Func.Mark
		default:
			t.Mark(l.program, o)
		}
	}
}
