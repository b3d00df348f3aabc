package cfront

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/host/overlay"
)

// Headers is a unit that only includes some, as one who binds them sees it.
type Headers struct {
	*tree.Unit
	// Macros holds those of the library's own files, and Constants the ones that are constant expressions.
	Macros    []source.Macro
	Constants map[string]tree.Constant
	// IsOwn tells the library's files from the system's.
	IsOwn func(file string) bool

	input Input
	text  []byte
}

// ReadHeaders checks the unit, and evaluates its own macros.
func ReadHeaders(in Input, isOwn func(file string) bool) (*Headers, error) {
	text, err := overlay.Read(in.FS, in.File)
	if err != nil {
		return nil, err
	}
	c := check(&source.Sources{}, in)
	if c.err != nil {
		return nil, c.err
	}
	h := &Headers{Unit: c.unit, IsOwn: isOwn, input: in, text: text}
	h.Macros = slices.DeleteFunc(c.unit.Macros(), func(m source.Macro) bool { return !isOwn(m.Pos.File()) })
	h.Constants = h.evaluate(slices.DeleteFunc(slices.Clone(h.Macros), func(m source.Macro) bool { return m.TakesArguments || m.Varies }))
	return h, nil
}

// evaluate reads the unit again. A macro may be so malformed as to stop the preprocessor, and halving the list then finds it.
func (h *Headers) evaluate(macros []source.Macro) map[string]tree.Constant {
	constants := map[string]tree.Constant{}
	if len(macros) == 0 {
		return constants
	}
	in := h.input
	in.HasUses = true
	in.FS = overlay.Memory{Files: map[string][]byte{in.File: slices.Concat(h.text, []byte(source.UsesOf(macros)))}, Below: in.FS}
	c := check(&source.Sources{}, in)
	if c.err == nil && len(c.unit.Uses) == len(macros) {
		for i, use := range c.unit.Uses {
			if use.Value != nil {
				constants[macros[i].Name] = use
			}
		}
	} else if len(macros) > 1 {
		maps.Copy(constants, h.evaluate(macros[:len(macros)/2]))
		maps.Copy(constants, h.evaluate(macros[len(macros)/2:]))
	}
	return constants
}
