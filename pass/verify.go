package pass

import (
	"fmt"

	"github.com/levcc/levcc/internal/inspect/verify"
	"github.com/levcc/levcc/optimize"
)

// instrument is -pta-verify: in place of the rewrites it adds checks of the facts
// behind them. It returns the unit that the checks call.
func instrument(p *program, a *analysis, options optimize.Options) (*optimize.Report, []byte, error) {
	if a.oracle.Result == nil {
		return nil, nil, fmt.Errorf("-pta-verify checks a pointer analysis, and -pta=%s has none", a.mode)
	}
	checks := verify.New(a.oracle.Result, a.oracle.Threaded())
	options.Confirm = checks.Confirm
	report := optimize.Run(p.Program, a.oracle, options)
	checks.Instrument()
	for i, epilogue := range checks.Epilogues() {
		p.texts[i].Epilogue = epilogue
	}
	return report, checks.Runtime(), nil
}
