package cfront

import (
	"cmp"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
)

// ReadAPI returns what a unit of headers declares.
func ReadAPI(in Input) (*promise.API, error) {
	c := check(&source.Sources{}, in)
	if c.err != nil {
		return nil, c.err
	}
	r := apiReader{
		API:  &promise.API{Symbols: map[string]bool{}, Opaque: map[string]bool{}, Public: map[string]bool{}, Typedefs: map[string]string{}},
		seen: map[*ctypes.Record]bool{},
	}
	for _, declaration := range c.unit.Declarations {
		r.addDeclaration(declaration)
	}
	for _, symbol := range c.unit.Linked {
		if symbol.Linkage == tree.External {
			r.Symbols[symbol.LinkName] = true
		}
		r.addType(symbol.Type)
	}
	return r.API, nil
}

type apiReader struct {
	*promise.API
	seen map[*ctypes.Record]bool
}

func (r apiReader) addDeclaration(declaration *tree.Declaration) {
	for _, t := range declaration.Tagged {
		r.addType(t)
	}
	for _, typedef := range declaration.Typedefs {
		t := typedef.Type
		r.addType(t)
		switch {
		case !t.IsRecord():
		case t.Record.Complete:
			r.Public[typedef.Name] = true
		default:
			r.Typedefs[typedef.Name] = t.Record.Tag
		}
	}
}

func (r apiReader) addType(t *ctypes.Type) {
	if t.Elem != nil {
		r.addType(t.Elem)
	}
	for _, param := range t.Params {
		r.addType(param.Type)
	}
	record := t.Record
	if record == nil || r.seen[record] {
		return
	}
	r.seen[record] = true
	switch {
	case record.Tag == "":
	case record.Complete:
		r.Public[record.Tag] = true
		delete(r.Opaque, record.Tag)
	case !r.Public[record.Tag]:
		r.Opaque[record.Tag] = true
	}
	for _, field := range record.Fields {
		r.addType(field.Type)
	}
}

// noteIncomplete finds the handles in the declarations of the functions that a unit defines.
func (l *linker) noteIncomplete(unit *tree.Unit) {
	for _, d := range unit.Declarations {
		for _, symbol := range d.Symbols {
			if symbol.Body == nil || symbol.Linkage != tree.External || symbol.Definition == d || !unit.InHeader(d.Span.Start) {
				continue
			}
			header := unit.Pos(d.Span.Start).File()
			isHidden := func(r *ctypes.Record) bool {
				return !r.Complete || r.Token > d.Span.End && unit.Pos(r.Token).File() != header
			}
			if tag := hiddenTag(symbol.Type, isHidden, true); tag != "" {
				l.program.Incomplete = append(l.program.Incomplete, ir.IncompleteUse{Header: header, Tag: tag})
			}
		}
	}
}

// hiddenTag returns that of a hidden struct in a type, or perhaps in the members of its other structs.
func hiddenTag(t *ctypes.Type, isHidden func(*ctypes.Record) bool, inMembers bool) string {
	tag := ""
	for _, param := range t.Params {
		tag = cmp.Or(tag, hiddenTag(param.Type, isHidden, inMembers))
	}
	switch {
	case t.Elem != nil:
		return cmp.Or(tag, hiddenTag(t.Elem, isHidden, inMembers))
	case t.Record == nil:
	case isHidden(t.Record):
		return t.Record.Tag
	case inMembers:
		for _, field := range t.Record.Fields {
			tag = cmp.Or(tag, hiddenTag(field.Type, isHidden, false))
		}
	}
	return tag
}
