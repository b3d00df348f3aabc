package pass

import (
	"errors"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/ccline"
	"github.com/levcc/levcc/internal/host/driver"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/host/scratch"
	"github.com/levcc/levcc/internal/inspect/dump"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/progress"
)

// build is the state of one command.
type build struct {
	// explain asks for the split of the answers, as -pta-stats does.
	explain bool
	// describesSource is set if levcc analyze dumps the facts. Then no call is inlined before the analysis.
	describesSource bool
	*Task
	options *options
	// ccgoArgs is the command line without levcc's own flags, and command the same, parsed.
	ccgoArgs []string
	command  *ccgoargs.Command
	sources  *overlay.Checked
	ccgo     *driver.Driver
	stats    statistics.Figures
	// remarks is what -pta-remarks=FILE will write.
	remarks  []dump.Record
	progress *progress.Line
	// clientFailure is the first error from a pass or a question of the user's.
	clientFailure error
	// obeyed holds parts of warnings whose advice the command follows by itself.
	obeyed []string
}

// run prepares a build, does the work, and cleans up.
func (t *Task) run(work func(*build) error) (err error) {
	if len(t.args) == 0 {
		return errors.New("invalid arguments")
	}
	b := &build{Task: t, ccgo: t.newDriver(), sources: &overlay.Checked{Below: t.fs}}
	b.options, b.ccgoArgs, err = t.parseOptions(t.args[1:])
	if err != nil {
		return err
	}
	b.command, err = ccgoargs.Parse(t.goos, t.goarch, b.ccgoArgs)
	if err != nil {
		return err
	}
	// --goos and --goarch act as the arguments of NewTask do.
	b.ccgo.GOOS = b.command.GOOS
	b.ccgo.GOARCH = b.command.GOARCH
	if err := b.describeMachine(); err != nil {
		return err
	}
	if err := checkPackageName(b.command.Last("--package-name")); err != nil {
		return err
	}
	if err := b.protectSources(); err != nil {
		return err
	}
	if err := b.findLibc(); err != nil {
		return err
	}
	b.ccgo.Temp, err = os.MkdirTemp("", "levcc-")
	if err != nil {
		return err
	}
	b.progress = progress.Start(t.stderr)
	b.ccgo.Command = b.command
	b.ccgo.Sources = b.sources
	b.ccgo.Stderr = b.progress
	b.ccgo.Recorded = b.recordedArgs()
	defer func() {
		b.progress.Stop()
		if r := recover(); r != nil && !t.checked {
			err = fmt.Errorf("levcc: internal error: %v; -pta=none compiles without the optimizer", r)
		} else if r != nil {
			panic(r)
		}
		err = errors.Join(err, os.RemoveAll(b.ccgo.Temp))
	}()
	return work(b)
}

// describeMachine adds to the command what levcc's flags say of macros and headers.
func (b *build) describeMachine() error {
	c := b.command
	if name := filepath.Base(c.Compiler()); strings.HasPrefix(name, "levcc") {
		// It would ask itself for the macros, without end.
		return errors.New("the C compiler is " + name + ", but levcc needs another, such as gcc; for a build system, use levcc -exec make")
	}
	for _, o := range c.Options {
		if ccline.IsRefused(o.Name) {
			return errors.New(ccline.Refusal(o.Name))
		}
	}
	if b.options.mode() == stock || b.options.macros == "host" {
		c.Options = append(c.Options, ccgoargs.Option{Name: ccgoargs.HostMacros})
	}
	if b.options.mode() != stock {
		b.sources.Modern = true
		return c.WrapCompiler()
	}
	for _, flag := range []string{ccgoargs.SignedChar, ccgoargs.UnsignedChar, ccgoargs.Wrap, ccgoargs.WholeArchive} {
		if c.Has(flag) {
			return fmt.Errorf("%s: ccgo has no such flag, and -pta=none runs it alone", flag)
		}
	}
	return nil
}

func (t *Task) newDriver() *driver.Driver {
	return &driver.Driver{GOOS: t.goos, GOARCH: t.goarch, Name: t.args[0], FS: t.fs, Stdout: t.stdout}
}

func (b *build) reader() *inputs.Reader {
	return &inputs.Reader{
		Command: b.command, Sources: b.sources, Temp: b.ccgo.Temp, Stock: b.options.mode() == stock, StandsIn: b.standsIn(),
		Static: b.standsIn() && b.job.IsStatic,
		Output: b.command.Output(), Entries: slices.Concat(b.options.entries, b.options.keep), Open: b.options.world == "open",
		Warn: b.warn, SymbolsOfSource: b.symbolsOf,
	}
}

// findLibc lets the command work outside a module that requires libc.
func (b *build) findLibc() error {
	c := b.command
	if !c.LacksLibc() {
		return nil
	}
	module, err := scratch.Open()
	if err != nil && (c.Has("-c") || c.Has("-E") || c.Has("--version") || c.Exec != nil) {
		// ccgo then takes the host's headers.
		return nil
	} else if err != nil {
		return err
	}
	settings, err := module.Settings()
	c.UseModule(settings)
	return err
}

// recordedArgs returns the arguments that the generated file names. Under
// -pta=none they are ccgo's alone, which makes the file ccgo's to the byte.
func (b *build) recordedArgs() []string {
	if b.options.mode() == stock {
		return b.ccgoArgs
	}
	return b.args[1:]
}

// checkPackageName spares the user gofmt's complaint about a temporary file.
func checkPackageName(name string) error {
	if name == "" || token.IsIdentifier(name) && name != "_" {
		return nil
	}
	return fmt.Errorf("--package-name: %q cannot name a Go package; use an identifier that is no keyword", name)
}

// protectSources refuses an output that is named like C source, is an input, or has been included so far.
func (b *build) protectSources() error {
	outputs := []string{b.options.statsFile, b.options.remarksFile, b.options.html}
	if !b.command.Has("-E") {
		outputs = append(outputs, b.command.Last("-o"))
	}
	sources := slices.Concat(b.command.Inputs(), b.sources.Served())
	for _, file := range outputs {
		output, _ := os.Stat(file)
		isOutput := func(name string) bool {
			input, err := os.Stat(name)
			return err == nil && os.SameFile(input, output)
		}
		if ccgoargs.IsC(file) || output != nil && slices.ContainsFunc(sources, isOutput) {
			return fmt.Errorf("%s: the output would overwrite a source file", file)
		}
	}
	return nil
}

func (b *build) standsIn() bool { return b.job != nil }

func (b *build) isProbe() bool { return b.standsIn() && b.job.IsProbe }

func (b *build) warn(message string) {
	// A build system may take any message for a failure of its probe.
	if !b.isProbe() && !slices.ContainsFunc(b.obeyed, func(part string) bool { return strings.Contains(message, part) }) {
		_, _ = fmt.Fprintln(b.progress, message)
	}
}

// phase shows what is running, and adds its time to *total when the result is called.
func (b *build) phase(name string, total *int64) (done func()) {
	b.progress.Show(name)
	start := time.Now()
	return func() { *total += time.Since(start).Milliseconds() }
}
