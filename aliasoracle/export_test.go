package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// Tamper changes each χ of the operations on a line, in every form that a pass gets.
func (o *Oracle) Tamper(line int32, change func(op *ir.Value, chi *memssa.Chi)) {
	o.tamper = func(m *Memory) {
		for _, s := range m.sites {
			for i := 0; s != nil && s.At.Pos.Line == line && i < len(s.Chis); i++ {
				change(s.At, &s.Chis[i])
			}
		}
	}
}
