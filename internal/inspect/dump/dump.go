// Package dump shows what the analysis found and the optimizer did: -pta-dump,
// -pta-remarks and -pta-html.
package dump

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/memssa"
)

// Select returns the functions that -pta-func picks. Those that ccgo expands
// in place come mostly from libc's headers, so they must be asked for.
func Select(p *ir.Program, pattern *regexp.Regexp) []*ir.Func {
	return slices.DeleteFunc(slices.Clone(p.Funcs), func(f *ir.Func) bool {
		return !pattern.MatchString(f.Name) || f.Expanded && pattern.String() == ""
	})
}

func render(kind string, oracle *aliasoracle.Oracle, funcs []*ir.Func) string {
	each := func(show func(*ir.Func) string) string {
		var text strings.Builder
		for _, f := range funcs {
			if f.Blocks != nil || kind == "ir" {
				text.WriteString(show(f) + "\n")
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
	var solved []memssa.Labelled
	if oracle.LevPA != nil {
		proc := oracle.Result.ProcsOf(f)[0]
		text, solved = text+oracle.LevPA.Summary(proc), oracle.LevPA.Forms(proc)
	}
	text += effects(oracle, f)
	if len(solved) > 0 {
		text += "  solved over " + memssa.Print(f, solved...)
	}
	return text
}

// effects lists what f does, and then what each of its calls may touch.
func effects(oracle *aliasoracle.Oracle, f *ir.Func) string {
	r := oracle.Result
	mod, _ := oracle.TouchedBy(f, true)
	ref, _ := oracle.TouchedBy(f, false)
	text := fmt.Sprintf("  may mod %s\n  may ref %s\n", report.Set(r, mod), report.Set(r, ref))
	if mod.RunsUnknown {
		text += "  may run unknown code\n"
	}
	text += fmt.Sprintf("  must mod {%s}\n", strings.Join(oracle.MustWrites(f), ", "))
	for i, param := range f.Params {
		if param.Kind == ir.Ptr {
			text += describeUse(param, oracle.Uses().Of(f, i))
		}
	}
	for _, call := range f.Calls() {
		mod, _ := oracle.Touched(call, true)
		ref, _ := oracle.Touched(call, false)
		text += fmt.Sprintf("  line %d, %s: mod %s, ref %s\n", call.Pos.Line, ir.DescribeOperation(call), report.Set(r, mod), report.Set(r, ref))
	}
	return text
}

func describeUse(param *ir.Value, use modref.Use) string {
	text := ""
	if use.Keeps {
		text += "  may keep " + param.String() + "\n"
	}
	if use.Returns {
		text += "  may return " + param.String() + "\n"
	}
	if use.Frees {
		text += "  may free " + param.String() + "\n"
	}
	return text
}

// Analysis writes the kinds of dump that show an analysis, which are all but "c" and "queries", and "json", which is a client of package pass.
func Analysis(out io.Writer, kinds []string, mode aliasoracle.Mode, oracle *aliasoracle.Oracle, funcs []*ir.Func) error {
	for _, kind := range kinds {
		if kind == "c" || kind == "queries" || kind == "json" {
			continue
		}
		if kind != "ir" && oracle.Result == nil {
			return fmt.Errorf("-pta-dump=%s needs a pointer analysis, and -pta=%s has none", kind, mode)
		}
		if _, err := io.WriteString(out, render(kind, oracle, funcs)); err != nil {
			return err
		}
	}
	return nil
}

// Listing writes the functions as they are after the rewrites.
func Listing(out io.Writer, funcs []*ir.Func) error {
	for _, f := range funcs {
		if _, err := fmt.Fprintf(out, "/* %s */\n%s\n\n", strings.ReplaceAll(f.Pos.FileLine(), "*/", "* /"), f.Listing()); err != nil {
			return err
		}
	}
	return nil
}
