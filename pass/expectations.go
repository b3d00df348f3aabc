package pass

// This file runs the optimizer for the expectations of levcc check.

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/inspect/expect"
	"github.com/levcc/levcc/internal/inspect/query"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/progress"
)

// loadWithExpectations reads the program, under the flags that its files ask for.
func (b *build) loadWithExpectations() (*program, *expect.Suite, error) {
	p, err := b.loadForQuestions(query.IsAssertion)
	if err != nil {
		return nil, nil, err
	}
	suite, err := expect.Read(b.unitsWithComments(p), b.sources)
	if err != nil || len(suite.Flags) == 0 {
		return p, suite, err
	}
	if err := b.addFlags(suite.Flags); err != nil {
		return nil, nil, fmt.Errorf("%s:1: %w", suite.FlagsFile, err)
	}
	p, err = b.loadForQuestions(query.IsAssertion)
	return p, suite, err
}

// unitsWithComments leaves out those that objects carry, which have lost some of theirs to the preprocessor.
func (b *build) unitsWithComments(p *program) []cfront.Input {
	var units []cfront.Input
	for _, u := range p.units {
		if _, isSource := u.FS.(*overlay.Checked); isSource {
			units = append(units, u)
			continue
		}
		text, err := overlay.Read(u.FS, u.File)
		if err == nil && expect.AppearsIn(string(text)) {
			b.warn(u.File + ": warning: the expectations in an object are not checked; name the C file instead")
		}
	}
	return units
}

// addFlags puts a source file's flags before those of the command line, which so have the last word.
func (b *build) addFlags(flags []string) error {
	own, _, err := b.parseOptions(flags)
	if err != nil {
		return err
	}
	if len(own.modes) > 1 || own.mode() == stock {
		return errors.New("-pta needs one analysis here")
	}
	b.options, _, err = b.parseOptions(slices.Concat(flags, b.args[1:]))
	return err
}

func (b *build) judgeExpectations(suite *expect.Suite) ([]Assertion, error) {
	// The statistics are those of the optimizer's run.
	skipped := b.stats.Units.Skipped
	b.stats = statistics.Figures{}
	b.stats.Units.Skipped = skipped
	// The dumps of the analysis are written already.
	b.options.dumps = slices.DeleteFunc(b.options.dumps, func(kind string) bool { return kind != "c" })
	run, err := b.optimizeWatched(suite)
	if err != nil {
		return nil, err
	}
	results, err := suite.Judge(run, func(flag string) (*expect.Run, error) { return b.rerun(suite, flag) })
	var assertions []Assertion
	for _, result := range results {
		assertions = append(assertions, Assertion(result))
	}
	return assertions, err
}

// optimizeWatched reads the program anew, and optimizes it as a compilation would.
func (b *build) optimizeWatched(suite *expect.Suite) (*expect.Run, error) {
	p, err := b.loadForQuestions(query.IsAssertion)
	if err != nil {
		return nil, err
	}
	query.RemoveAssertions(p.Program)
	p.watch = suite.Watch(p.Program, p.world)
	result, err := b.transform(p, &failures{functions: map[ir.Pos]string{}}, b.progress, func() {})
	if errors.Is(err, errAgain) {
		// Code that is left unoptimized would satisfy every "stays".
		return nil, errors.New("levcc: internal error: the optimizer failed, so the expectations cannot be checked")
	}
	if err != nil {
		return nil, err
	}
	return p.watch, b.writePage(p, result, nil)
}

// rerun is optimizeWatched with one more flag. It prints and writes nothing.
func (b *build) rerun(suite *expect.Suite, flag string) (*expect.Run, error) {
	quiet := *b
	var err error
	quiet.options, _, err = b.parseOptions(slices.Concat(suite.Flags, b.args[1:], []string{flag}))
	if err != nil {
		return nil, err
	}
	quiet.options.html = ""
	quiet.options.dumps = nil
	quiet.stats = statistics.Figures{}
	quiet.progress = progress.Start(io.Discard)
	defer quiet.progress.Stop()
	return quiet.optimizeWatched(suite)
}
