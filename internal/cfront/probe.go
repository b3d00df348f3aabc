package cfront

import (
	"github.com/levcc/levcc/internal/cfront/source"
)

// Probe is a place in a source file where a call can be inserted.
type Probe struct {
	// File is the name under which the unit reads the file.
	File   string
	Offset int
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

// Probes returns the places that stand for a line, best first: before the first
// statement that starts there or later in its function, and after a declaration
// on the line. matches picks the file.
func Probes(in Input, matches func(file string) bool, line int) ([]Probe, error) {
	file, err := new(source.Sources).Read(in.Input)
	if err != nil {
		return nil, err
	}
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
	name := file.Pos(gap.Token).File()
	probes := []Probe{{name, file.Offset(gap.Token), gap.IsStatement}}
	if gap.IsDeclaration {
		probes = append(probes, Probe{name, file.Offset(file.Find(gap.Token, ";")) + 1, false})
	}
	return probes
}
