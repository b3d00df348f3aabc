package pass

import (
	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/optimize"
	"io"
)

type page struct{}

func (b *build) startPage(p *program, a *analysis) *page { return nil }
func (p *page) finish(*optimize.Report) error            { return nil }

type checks struct{}

func (b *build) startChecks(p *program, a *aliasoracle.Oracle, o *optimize.Options) (*checks, error) {
	return nil, nil
}
func (c *checks) finish() []byte { return nil }

var _ io.Writer
