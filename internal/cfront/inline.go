package cfront

// Stock ccgo expands some inline functions at each call and never emits them, which
// breaks their static locals, their recursion and their address. Here each is a
// static function of every unit that uses it.

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

func expandedByCcgo(d *cc.Declarator) bool {
	attributes := d.Type().Attributes()
	file := d.Position().Filename
	return attributes.AlwaysInline() || attributes.GNUInline() ||
		d.IsInline() && (strings.HasSuffix(file, ".h") || strings.HasSuffix(file, ".inl"))
}

// findInlines gives each inline function its object. One that is hidden, or that the
// unit defines again in full, is only a declaration.
func (u *unit) findInlines() {
	var inlines []*cc.FunctionDefinition
	defined := map[string]bool{}
	for n := u.ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		if fd := n.ExternalDeclaration.FunctionDefinition; fd != nil && expandedByCcgo(fd.Declarator) {
			inlines = append(inlines, fd)
		} else if fd != nil {
			defined[fd.Declarator.Name()] = true
		}
	}
	for _, fd := range inlines {
		if name := fd.Declarator.Name(); !defined[name] && !slices.Contains(u.linker.options.Hidden, name) {
			o := u.newGlobal(fd.Declarator, u.Unit)
			u.internals[name], u.inlines[o] = o, fd
		} else if !defined[name] {
			u.enter(fd.Declarator).Replaceable = true
		}
	}
}

// isInlineInUse reports whether d declares an inline function that has been translated.
func (u *unit) isInlineInUse(d *cc.Declarator) bool {
	o := u.internals[d.Name()]
	return o != nil && u.inlines[o] != nil && o.Kind == ir.Function && o.Defined
}

// makeStatic edits the declaration of an inline function so that ccgo emits the function.
func makeStatic(tokens []*cc.Token, edits tokenEdits) {
	for _, t := range tokens {
		switch strings.Trim(t.SrcStr(), "_") {
		case "inline", "extern", "static":
			if t.Ch != rune(cc.IDENTIFIER) {
				edits[t.Seq()] = ""
			}
		case "always_inline", "gnu_inline":
			edits[t.Seq()] = "__unused__"
		}
	}
	first, edited := edits[tokens[0].Seq()]
	if !edited {
		first = tokens[0].SrcStr()
	}
	edits[tokens[0].Seq()] = "static " + first
}
