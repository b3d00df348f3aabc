package ccgoargs

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"modernc.org/cc/v4"
)

// builtinPreamble starts every unit that ccgo compiles.
const builtinPreamble = cc.Builtin + "\n#define __builtin_expect(exp, c) (long)(exp)\n"

// Parser holds what ccgo would pass to the C front end.
type Parser struct {
	GOOS, GOARCH string
	// Preamble is the predefined, builtin and command-line macros.
	Preamble []cc.Source
	// PreambleMacros returns the macros that Preamble defines.
	PreambleMacros func() (map[string]*cc.Macro, error)

	// LibcFiles returns the Go files of the C library for the target.
	LibcFiles func() ([]string, error)

	// LacksHeaders is set if the target's are not at hand, and only the common ones serve.
	LacksHeaders bool

	machine  *machine
	config   *cc.Config
	included []cc.Source
}

// NewParser asks the host C compiler for its predefined macros and finds
// libc's headers through the Go module in the working directory.
func (c *Command) NewParser() (*Parser, error) {
	if c.known == nil {
		return c.newParser()
	}
	key := fmt.Sprintf("%s %s %t %q", c.GOOS, c.GOARCH, c.LacksLibc() && c.Has("-c"), c.CompileFlags().Args())
	return c.known.parsers.get(key, c.newParser)
}

func (c *Command) newParser() (*Parser, error) {
	defines := c.prefixed("-D")
	library := newLibrary(c)
	m := &machine{command: c, library: library}
	if err := m.findLibcHeaders(); err != nil {
		return nil, err
	}
	if m.libcDir != "" {
		defines = append(defines, "-D_GNU_SOURCE")
	}
	if c.GOARCH == "arm" || c.GOARCH == "386" {
		defines = append(defines, "-D_FILE_OFFSET_BITS=64")
	}
	defines = append(defines, "-D__CCGO__")

	config, err := c.probeCompiler(defines)
	if err != nil {
		return nil, err
	}
	m.describe(config)
	if err := m.orderHeaders(config); err != nil {
		return nil, err
	}
	config.IgnoreNegativeShiftAmounts = c.Has("-ignore-negative-shift-amounts")
	config.UnsignedEnums = c.Has("-unsigned-enums")
	config.EvalAllMacros = c.Has("-eval-all-macros")
	config.IgnoreStaticAssert = c.Has("-ignore-static-asserts")
	config.HasBuiltin = library.hasBuiltin
	config.SourceCache = &cc.SourceCache{}
	config.ExpansionLimit = maxExpansionWork

	p := &Parser{GOOS: c.GOOS, GOARCH: c.GOARCH, LibcFiles: library.files, LacksHeaders: m.lacksHeaders(), machine: m, config: config, Preamble: []cc.Source{
		{Name: "<predefined>", Value: strings.Join(append([]string{config.Predefined}, c.All("--predef")...), "\n")},
		{Name: "<builtin>", Value: builtinPreamble},
		{Name: "<command-line>", Value: directives(defines, c.All("-U"))},
	}}
	p.PreambleMacros = sync.OnceValues(func() (map[string]*cc.Macro, error) {
		ast, err := cc.Parse(p.Config(nil), p.Preamble)
		if err != nil {
			return nil, err
		}
		return ast.Macros, nil
	})
	for _, name := range c.All("-include") {
		path, err := p.findIncluded(name)
		if err != nil {
			return nil, err
		}
		p.included = append(p.included, cc.Source{Name: path})
	}
	return p, nil
}

// maxExpansionWork stops macros that grow exponentially. SQLite's amalgamation
// needs under a tenth of it.
const maxExpansionWork = 200_000_000

func (c *Command) prefixed(flag string) []string {
	values := c.All(flag)
	for i, v := range values {
		values[i] = flag + v
	}
	return values
}

func directives(defines, undefines []string) string {
	var s strings.Builder
	for _, d := range defines {
		name, value, ok := strings.Cut(strings.TrimPrefix(d, "-D"), "=")
		if !ok {
			value = "1"
		}
		fmt.Fprintf(&s, "#define %s %s\n", name, value)
	}
	for _, name := range undefines {
		fmt.Fprintf(&s, "#undef %s\n", name)
	}
	return s.String()
}

func (p *Parser) findIncluded(name string) (string, error) {
	for _, dir := range p.config.IncludePaths {
		path := name
		if !filepath.IsAbs(name) {
			path = filepath.Join(dir, name)
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return path, nil
		}
	}
	return "", fmt.Errorf("-include %s: not found", name)
}

// IsSystemHeader reports whether a file is the preamble's, or lies among the headers of libc or the compiler.
func (p *Parser) IsSystemHeader(file string) bool {
	return file == "" || strings.HasPrefix(file, "<") || slices.ContainsFunc(p.machine.systemDirs, func(dir string) bool {
		return strings.HasPrefix(filepath.ToSlash(file), filepath.ToSlash(filepath.Clean(dir))+"/")
	})
}

// Sources returns everything that makes up the unit of the given file.
func (p *Parser) Sources(file string) []cc.Source {
	return slices.Concat(p.Preamble, p.included, []cc.Source{{Name: file}})
}

// Config returns the configuration for one unit. Files are looked up in fsys,
// unless it is nil, before the disk.
func (p *Parser) Config(fsys fs.FS) *cc.Config {
	config := *p.config
	config.FS = fsys
	seen := map[string]bool{}
	config.PragmaHandler = func(tokens []cc.Token) error {
		if len(tokens) == 0 || tokens[0].SrcStr() != "once" {
			return nil
		}
		file := tokens[0].Position().Filename
		if file == "_Pragma_" {
			return nil
		}
		if abs, err := filepath.Abs(file); err == nil {
			file = abs
		}
		if real, err := filepath.EvalSymlinks(file); err == nil {
			file = real
		}
		if seen[file] {
			return cc.SkipSource
		}
		seen[file] = true
		return nil
	}
	return &config
}
