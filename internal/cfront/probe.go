package cfront

import (
	"modernc.org/cc/v4"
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
func (p Probe) Insert(source []byte, call string) []byte {
	if call += ";"; p.Statement {
		call = "if (" + call[:len(call)-1] + ", 0) ; else "
	}
	return []byte(string(source[:p.Offset]) + call + string(source[p.Offset:]))
}

// Probes returns the places that stand for a line, best first: before the first
// statement that starts there or later in its function, and after a declaration
// on the line. matches picks the file.
func Probes(in Input, matches func(file string) bool, line int) ([]Probe, error) {
	ast, watch, err := new(sources).parse(in)
	if err != nil {
		return nil, err
	}
	for n := ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		fd := n.ExternalDeclaration.FunctionDefinition
		if fd == nil {
			continue
		}
		if end := fd.CompoundStatement.Token2.Position(); fd.Position().Line <= line && line <= end.Line && matches(end.Filename) {
			probes := probesIn(fd, line)
			for i, p := range probes {
				probes[i].Offset = watch.sourceOffset(p.File, p.Offset)
			}
			return probes, nil
		}
	}
	return nil, nil
}

func probesIn(fd *cc.FunctionDefinition, line int) []Probe {
	end := fd.CompoundStatement.Token2.Position()
	best, distance := []Probe{{File: end.Filename, Offset: end.Offset}}, end.Line-line
	walk(statementsOf(fd), func(n cc.Node) bool {
		var probes []Probe
		at := n.Position()
		switch x := n.(type) {
		case *cc.Statement:
			if x.Case != cc.StatementLabeled && x.Case != cc.StatementCompound {
				probes = []Probe{{at.Filename, at.Offset, true}}
			}
		case *cc.CompoundStatement:
			at = x.Token2.Position()
			probes = []Probe{{at.Filename, at.Offset, false}}
		case *cc.BlockItem:
			if x.Declaration != nil {
				tokens := tokensOf(x.Declaration)
				probes = []Probe{{at.Filename, at.Offset, false}, {at.Filename, tokens[len(tokens)-1].Position().Offset + 1, false}}
			}
		}
		if d := at.Line - line; probes != nil && at.Filename == end.Filename && d >= 0 && (d < distance || d == distance && at.Offset < best[0].Offset) {
			best, distance = probes, d
		}
		return true
	})
	return best
}
