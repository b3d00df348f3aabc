package cfront

import (
	"github.com/levcc/levcc/internal/cfront/source"
)

// Probe is a place in a source file where a call can be inserted.
type Probe struct {
	// File is the name under which the unit reads the file.
	File   string
	Offset int
	// Line is the one that errors name.
	Line int
	// Statement is set before a statement, which may be the body of another.
	Statement bool
}

// Insert returns the source with the call in place, on the same line.
func (p Probe) Insert(text []byte, call string) []byte {
	statement := call + ";"
	if p.Statement {
		statement = "if (" + call + ", 0) ; else "
	}
	return []byte(string(text[:p.Offset]) + statement + string(text[p.Offset:]))
}

// Prober finds places in one unit.
type Prober struct {
	file *source.File
	err  error
}

// NewProber reads a unit.
func NewProber(in Input) *Prober {
	file, err := new(source.Sources).Read(in.Input)
	return &Prober{file, err}
}

// Probes returns the places that stand for a line, best first: before the first
// statement that starts there or later in its function, and after a declaration
// on the line. matches picks the file.
func (p *Prober) Probes(matches func(file string) bool, line int) ([]Probe, error) {
	if p.err != nil {
		return nil, p.err
	}
	file := p.file
	for n := file.Syntax; n != nil; n = n.TranslationUnit {
		definition := n.ExternalDeclaration.FunctionDefinition
		if definition == nil {
			continue
		}
		closing := file.Index(&definition.CompoundStatement.Token2)
		end := file.Pos(closing)
		if int(file.Pos(file.Start(definition)).Line) <= line && line <= int(end.Line) && matches(end.File()) {
			return probesAt(file, nearestGap(file, file.Gaps(definition), closing, line)), nil
		}
	}
	return nil, nil
}

func nearestGap(file *source.File, gaps []source.Gap, closing, line int) source.Gap {
	best := source.Gap{Token: closing}
	for _, gap := range gaps {
		at := file.Pos(gap.Token)
		if at.File() == file.Pos(closing).File() && int(at.Line) >= line && gap.Token < best.Token {
			best = gap
		}
	}
	return best
}

func probesAt(file *source.File, gap source.Gap) []Probe {
	name, offset := file.Place(gap.Token)
	probes := []Probe{{name, offset, int(file.Pos(gap.Token).Line), gap.IsStatement}}
	if gap.IsDeclaration {
		end := file.Find(gap.Token, ";")
		name, offset = file.Place(end)
		probes = append(probes, Probe{name, offset + 1, int(file.Pos(end).Line), false})
	}
	return probes
}
