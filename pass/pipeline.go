package pass

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cprint"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/verify"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize"
)

// optimizeUnits returns the new C of each unit.
func (b *build) optimizeUnits(all *inputs.Set) ([][]byte, error) {
	p, err := b.load(all, cfront.Options{KeepText: true})
	if err != nil {
		return nil, err
	}
	b.undefined = firstUses(p.Program)
	texts, err := b.transform(p, b.progress)
	if b.options.verify && err == nil {
		runtime := &inputs.Unit{File: "levcc_verify.c", Flags: all.Units[0].Flags}
		all.Units, all.List = append(all.Units, runtime), append(all.List, &inputs.Input{Units: []*inputs.Unit{runtime}})
	}
	return texts, err
}

// transform analyzes and optimizes p, writes the dumps to out, and returns the
// new C if p has its texts.
func (b *build) transform(p *program, out io.Writer) ([][]byte, error) {
	optimize.Prepare(p.Program, p.world.Models)
	a := b.analyze(p, b.options.mode(), func(oracle *aliasoracle.Oracle) { b.ask(p, oracle) })
	if err := b.dump(out, p, a); err != nil {
		return nil, err
	}
	forms := b.memoryForms(p, a)

	done := b.phase("optimizing", &b.stats.Time.Optimize)
	report, runtime, err := b.rewrite(p, a)
	if done(); err != nil {
		return nil, err
	}
	texts, err := b.emit(p)
	if err != nil {
		return nil, err
	}
	if runtime != nil {
		texts = append(texts, runtime)
	}
	b.stats.Record(p.Program, p.world.Open, a.oracle, report)
	b.reportRewrites(p, report)
	if err := b.dumpListing(out, p); err != nil {
		return nil, err
	}
	return texts, b.writePage(p, a, report, forms)
}

// rewrite optimizes p, or instruments it and returns the unit that this needs.
func (b *build) rewrite(p *program, a *analysis) (*optimize.Report, []byte, error) {
	options := optimize.Options{
		Off: b.options.off, Limit: b.options.bisect, Remarks: b.options.remarks || b.options.html != "", Check: b.checked,
	}
	if b.options.verify {
		return instrument(p, a, options)
	}
	return optimize.Run(p.Program, a.oracle, options), nil, nil
}

// ask runs the optimizer for its queries alone.
func (b *build) ask(p *program, oracle *aliasoracle.Oracle) {
	optimize.Run(p.Program, oracle, optimize.Options{Off: b.options.off, Check: b.checked})
}

func (b *build) oracleConfig(p *program, mode aliasoracle.Mode) aliasoracle.Config {
	return aliasoracle.Config{
		Mode: mode, World: p.world, Budget: pta.DefaultBudget(b.options.budget), Merging: b.options.merging, Heap: b.options.heapModel(mode),
		KeepForms: b.options.dumping("memssa") || b.options.html != "" || b.checked,
	}
}

// flatAddressing is the name under -pta-off of cprint.Printer.Flat.
const flatAddressing = "addressing"

// emit prints each function that has no reason to keep its source.
func (b *build) emit(p *program) ([][]byte, error) {
	defer b.phase("writing C", &b.stats.Time.Emit)()
	p.bodies = map[*ir.Func]*cprint.Body{}
	var printer *cprint.Printer
	if p.texts != nil {
		printer = cprint.New(p.Program)
		printer.Flat = p.flat && !slices.Contains(b.options.off, flatAddressing)
	}
	for _, f := range p.Funcs {
		if f.Keep == "" && p.texts != nil {
			p.bodies[f], f.Keep = printer.Print(f)
		}
		if strings.HasPrefix(f.Keep, ir.InternalError) {
			if b.checked {
				panic(f.Name + ": " + f.Keep)
			}
			b.warn(f.Pos.String() + ": warning: " + f.Name + " is not optimized: " + f.Keep)
		}
	}
	var texts [][]byte
	for _, text := range p.texts {
		rendered, err := text.Render(p.bodies)
		if err != nil {
			return nil, err
		}
		texts = append(texts, rendered)
	}
	return texts, nil
}

// firstUses returns where each function without a definition is first called.
func firstUses(p *ir.Program) map[string]string {
	uses := map[string]string{}
	for _, f := range p.Funcs {
		for v := range f.Values() {
			for _, a := range v.Args {
				if a.Op == ir.OpAddr && !a.Obj.Defined && uses[a.Obj.Name] == "" {
					uses[a.Obj.Name] = v.Pos.String()
				}
			}
		}
	}
	return uses
}

// listing returns f as it is after its rewrites.
func (p *program) listing(f *ir.Func) string {
	if body := p.bodies[f]; body != nil && body.Heading != "" {
		return body.Heading + " " + body.Text
	} else if body != nil {
		return fmt.Sprintf("%s(%s) %s", f.Name, strings.Join(body.Params, ", "), body.Text)
	}
	return fmt.Sprintf("/* %s keeps its source: %s */", f.Name, f.Keep)
}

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
