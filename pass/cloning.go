package pass

import (
	"github.com/levcc/levcc/aliasoracle"
)

// analysis is a finished pointer analysis.
type analysis struct {
	mode   aliasoracle.Mode
	oracle *aliasoracle.Oracle
}

func (b *build) analyze(p *program, mode aliasoracle.Mode, ask func(*aliasoracle.Oracle)) *analysis {
	defer b.phase("analyzing", &b.stats.Time.Analysis)()
	return &analysis{mode: mode, oracle: aliasoracle.New(p.Program, b.oracleConfig(p, mode))}
}
