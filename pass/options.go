package pass

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/pta/andersen"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/optimize"
)

// stock is the mode that runs ccgo alone.
const stock aliasoracle.Mode = "none"

// The values of -pta-assume.
const (
	memberBounds   = "member-bounds"
	strictAliasing = "strict-aliasing"
)

// The values of -pta-layout.
const (
	ccgoLayout = "ccgo"
	gccLayout  = "gcc"
)

// options is the -pta flags.
type options struct {
	// modes has more than one entry only for a comparison.
	modes   []aliasoracle.Mode
	heap    quda.Model
	merging andersen.Options
	world   string
	layout  string
	macros  string
	entries []string
	keep    []string
	// api holds the headers of -pta-api.
	api, allocators []string
	// assumptions holds the values of -pta-assume.
	assumptions []string
	budget      int
	// database is the argument of -p.
	database string

	stats       bool
	statsFile   string
	precision   bool
	lost        bool
	dumps       []string
	funcs       *regexp.Regexp
	hasFuncs    bool
	remarks     bool
	remarksFile string
	html        string

	// passes holds the names that -pta-off takes.
	passes []string
	off    []string
	bisect int
	verify bool
	lines  bool

	// given holds the flags as they were written.
	given []string
}

func (o *options) mode() aliasoracle.Mode { return o.modes[0] }

func (o *options) heapModel(mode aliasoracle.Mode) quda.Model {
	switch {
	case mode == aliasoracle.Basic || mode == stock:
	case o.heap != "":
		return o.heap
	case mode == aliasoracle.LevPA || mode == aliasoracle.QUDA:
		return quda.OnDemand
	}
	return quda.Site
}

func (o *options) dumping(kinds ...string) bool {
	return slices.ContainsFunc(kinds, func(kind string) bool { return slices.Contains(o.dumps, kind) })
}

func builtInPasses() []string { return append(optimize.Passes(), flatAddressing, registerChoices) }

// parseOptions takes levcc's flags out of args, and returns the rest.
func (t *Task) parseOptions(args []string) (*options, []string, error) {
	o := &options{
		passes: slices.Concat(builtInPasses(), t.addedNames()),
		modes:  []aliasoracle.Mode{aliasoracle.LevPA}, merging: andersen.Options{Merge: 1, Split: andersen.Never},
		world: "auto", budget: 1, funcs: regexp.MustCompile(""), bisect: optimize.Unlimited,
	}
	var rest []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "-exec" {
			return o, append(rest, args[i:]...), nil
		}
		name, value, _ := strings.Cut(arg, "=")
		if name == "-p" {
			o.database = value
			if value == "" && i+1 < len(args) {
				i++
				o.database = args[i]
			}
			if o.database == "" {
				return nil, nil, fmt.Errorf("-p needs the directory of a compile_commands.json")
			}
			continue
		}
		if strings.HasPrefix(name, "--pta") {
			name = name[1:]
		}
		if name != "-pta" && !strings.HasPrefix(name, "-pta-") {
			rest = append(rest, arg)
			continue
		}
		if err := o.set(name, value); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", arg, err)
		}
		o.given = append(o.given, arg)
	}
	return o, rest, nil
}

func (o *options) set(name, value string) (err error) {
	switch name {
	case "-pta":
		var names []string
		names, err = choices(value, "levpa", "quda", "sfs", "andersen", "eagermerge", "steens", "basic", "none")
		o.modes = nil
		for _, name := range names {
			o.modes = append(o.modes, aliasoracle.Mode(name))
		}
	case "-pta-heap":
		o.heap, err = choice(quda.Model(value), quda.Site, quda.OnDemand, quda.Full)
	case "-pta-merge":
		o.merging.Merge, err = number(value, maxMerge, 0)
	case "-pta-split":
		o.merging.Split, err = number(value, maxMerge, andersen.Never)
	case "-pta-world":
		o.world, err = choice(value, "auto", "open", "closed")
	case "-pta-layout":
		o.layout, err = choice(value, ccgoLayout, gccLayout)
	case "-pta-macros":
		o.macros, err = choice(value, "target", "host")
	case "-pta-entry":
		o.entries = append(o.entries, strings.Split(value, ",")...)
	case "-pta-keep":
		o.keep = append(o.keep, strings.Split(value, ",")...)
	case "-pta-api":
		o.api, err = withNames(o.api, value, "a header, as in -pta-api=zlib.h")
	case "-pta-allocator":
		o.allocators, err = withNames(o.allocators, value, "a name, as in -pta-allocator=pool_alloc,pool_free")
	case "-pta-assume":
		var assumptions []string
		assumptions, err = choices(value, memberBounds, strictAliasing)
		o.assumptions = append(o.assumptions, assumptions...)
	case "-pta-budget":
		o.budget, err = number(value, maxBudget, maxBudget)
	case "-pta-stats":
		o.stats = true
		o.statsFile = value
	case "-pta-remarks":
		o.remarks = o.remarks || value == ""
		o.remarksFile = cmp.Or(value, o.remarksFile)
	case "-pta-dump":
		var dumps []string
		dumps, err = choices(value, "ir", "levels", "pts", "memssa", "summaries", "hct", "callgraph", "c", "callgraph.dot", "pts.dot", "hct.dot", "json", "queries")
		o.dumps = append(o.dumps, dumps...)
	case "-pta-func":
		o.funcs, err = regexp.Compile(value)
		o.hasFuncs = true
	case "-pta-html":
		o.html = value
		if value == "" {
			err = fmt.Errorf("needs a file name, as in %s=report.html", name)
		}
	case "-pta-off":
		var passes []string
		passes, err = choices(value, o.passes...)
		o.off = append(o.off, passes...)
	case "-pta-bisect":
		o.bisect, err = number(value, 1<<31-1, optimize.Unlimited)
	default:
		flag, ok := map[string]*bool{"-pta-verify": &o.verify, "-pta-lines": &o.lines, "-pta-precision": &o.precision, "-pta-lost": &o.lost}[name]
		if !ok || value != "" {
			return fmt.Errorf("unknown flag; levcc -h lists them")
		}
		*flag = true
	}
	return err
}

const (
	maxMerge  = 1 << 16
	maxBudget = 1 << 16
)

func choice[S ~string](value S, valid ...S) (S, error) {
	if !slices.Contains(valid, value) {
		list := strings.ReplaceAll(strings.Trim(fmt.Sprint(valid), "[]"), " ", ", ")
		return "", fmt.Errorf("unknown value %q; the valid ones are %s", value, list)
	}
	return value, nil
}

func choices(list string, valid ...string) ([]string, error) {
	values := strings.Split(list, ",")
	for _, value := range values {
		if _, err := choice(value, valid...); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// withNames adds those of a list, none of which may be empty.
func withNames(names []string, list, needed string) ([]string, error) {
	added := strings.Split(list, ",")
	if slices.Contains(added, "") {
		return nil, fmt.Errorf("needs %s", needed)
	}
	return append(names, added...), nil
}

// number parses a whole number up to high, or "inf".
func number(value string, high, infinite int) (int, error) {
	if value == "inf" {
		return infinite, nil
	}
	n, err := strconv.Atoi(value)
	if err != nil || n < 0 || n > high {
		return 0, fmt.Errorf("needs a whole number from 0 to %d, or inf", high)
	}
	return n, nil
}
