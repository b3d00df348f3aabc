package pass

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/ir"
)

// selected returns the functions that -pta-func picks. Those that ccgo expands
// in place come mostly from libc's headers, so they must be asked for.
func (b *build) selected(p *program) []*ir.Func {
	return slices.DeleteFunc(slices.Clone(p.Funcs), func(f *ir.Func) bool {
		return !b.options.funcs.MatchString(f.Name) || f.Expanded && b.options.funcs.String() == ""
	})
}

// dump writes what -pta-dump asks to see of the analysis.
func (b *build) dump(out io.Writer, p *program, a *analysis) error {
	for _, kind := range b.options.dumps {
		if kind == "c" {
			continue
		}
		if kind != "ir" && a.oracle.Result == nil {
			return fmt.Errorf("-pta-dump=%s needs a pointer analysis, and -pta=%s has none", kind, a.mode)
		}
		b.progress.show("")
		if _, err := io.WriteString(out, b.dumpText(kind, p, a)); err != nil {
			return err
		}
	}
	return nil
}

func (b *build) dumpText(kind string, p *program, a *analysis) string {
	funcs, oracle := b.selected(p), a.oracle
	each := func(render func(*ir.Func) string) string {
		var text strings.Builder
		for _, f := range funcs {
			if f.Blocks != nil || kind == "ir" {
				text.WriteString(render(f) + "\n")
			}
		}
		return text.String()
	}
	switch kind {
	case "ir":
		return each((*ir.Func).Dump)
	case "levels":
		return report.Levels(oracle.Result, oracle.Levels(), funcs)
	case "pts":
		return report.PointsTo(oracle.Result, funcs)
	case "pts.dot":
		return report.PointsToGraph(oracle.Result, funcs)
	case "memssa":
		return each(oracle.MemorySSA)
	case "summaries":
		return each(func(f *ir.Func) string { return summary(oracle, f) })
	case "callgraph":
		return report.Calls(oracle.Result, funcs)
	case "callgraph.dot":
		return report.CallGraph(oracle.Result, funcs)
	case "hct":
		return report.Trees(oracle.Result)
	}
	return report.TreeGraph(oracle.Result)
}

func summary(oracle *aliasoracle.Oracle, f *ir.Func) string {
	text := fmt.Sprintf("%s  // %s\n", f.Heading(), f.Pos.FileLine())
	if oracle.LevPA != nil {
		text += oracle.LevPA.Summary(oracle.Result.ProcsOf(f)[0])
	}
	return text + report.Effects(oracle.Result, f) + fmt.Sprintf("  must mod {%s}\n", strings.Join(oracle.MustWrites(f), ", "))
}

// dumpC writes the new bodies.
func (b *build) dumpC(out io.Writer, p *program) error {
	if !b.options.dumping("c") {
		return nil
	}
	b.progress.show("")
	for _, f := range b.selected(p) {
		if _, err := fmt.Fprintf(out, "/* %s */\n%s\n\n", strings.ReplaceAll(f.Pos.FileLine(), "*/", "* /"), printed(p, f)); err != nil {
			return err
		}
	}
	return nil
}

func printed(p *program, f *ir.Func) string {
	if body := p.bodies[f]; body != nil && body.Heading != "" {
		return body.Heading + " " + body.Text
	} else if body != nil {
		return fmt.Sprintf("%s(%s) %s", f.Name, strings.Join(body.Params, ", "), body.Text)
	}
	return fmt.Sprintf("/* %s keeps its source: %s */", f.Name, f.Keep)
}
