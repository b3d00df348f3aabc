package cfront

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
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
