// Package ccgoargs reads a ccgo command line the way ccgo does, so that levcc
// parses the same units with the same macros, headers and target.
//
// ccgo keeps its options private. This package follows the version that go.mod
// names. The tests of package ccline compare the two tables of flags, and those of
// package pass the two compilers' constants.
package ccgoargs

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/opt"
)

// Option is one ccgo flag with its value, or an input file when Name is empty.
type Option struct {
	Name, Value string
}

// Command is a parsed ccgo command line.
type Command struct {
	GOOS, GOARCH string
	// Options holds flags and inputs in their order.
	Options []Option
	// Exec is the command after -exec.
	Exec []string

	// known is shared by the copies of a parsed command.
	known *findings
}

// The order of joinedFlags matters: the first name that prefixes an argument
// takes it.
const (
	joinedFlags = "-cpp -goarch -goos D I L O U idirafter include iquote isystem l map o std " +
		"MF MP MQ MT arch ggdb3 gz march mtune rpath"
	valueFlags = "-libc -package-name -predef -prefix-automatic -prefix-define -prefix-enumerator " +
		"-prefix-external -prefix-field -prefix-import-qualifier -prefix-macro -prefix-static-internal " +
		"-prefix-static-none -prefix-tagged-enum -prefix-tagged-struct -prefix-tagged-union " +
		"-prefix-typename -prefix-undefined build-lines hide ignore-file import -hot-switch " +
		"-winabi -winapi-test -winapi framework -wrap"
	optionalValueFlags = "-goptr -no-packed-warning -compact-data"
)

// The flags that levcc obeys itself, and that ccgo never sees.
const (
	// HostMacros leaves the macros and headers of the C compiler as they are.
	HostMacros   = "--host-macros"
	SignedChar   = "-fsigned-char"
	UnsignedChar = "-funsigned-char"
	// These are the linker's. Wrap takes a name.
	Wrap           = "--wrap"
	WholeArchive   = "--whole-archive"
	NoWholeArchive = "--no-whole-archive"
	OnlyArchives   = "--Bstatic"
	SharedFirst    = "--Bdynamic"
)

// Parse reads args, which exclude the command's name. Flags that take no
// value are passed on unchecked: ccgo reports the ones it does not know.
func Parse(goos, goarch string, args []string) (*Command, error) {
	return (&Command{GOOS: goos, GOARCH: goarch, known: &findings{}}).Parse(args)
}

// Parse reads another line for the same target, and shares with it what the tools have answered.
func (c *Command) Parse(args []string) (*Command, error) {
	return parse(c.With(nil), args)
}

// With returns a command for the same target that has other options.
func (c *Command) With(options []Option) *Command {
	return &Command{GOOS: c.GOOS, GOARCH: c.GOARCH, Options: options, known: c.known}
}

func parse(c *Command, args []string) (*Command, error) {
	record := func(name, value string) error { //nolint:unparam // opt fixes the signature
		c.Options = append(c.Options, Option{name, value})
		return nil
	}
	set := opt.NewSet()
	for name := range strings.FieldsSeq(joinedFlags) {
		set.Arg(name, true, record)
	}
	for name := range strings.FieldsSeq(valueFlags) {
		set.Arg(name, false, record)
	}
	for name := range strings.FieldsSeq(optionalValueFlags) {
		set.OptionalArg(name, record)
	}
	set.Opt("exec", func(string) error { return opt.Skip(nil) })
	err := set.Parse(args, func(arg string) error {
		if strings.HasPrefix(arg, "-") {
			return record(arg, "")
		}
		if slices.Contains(c.List("-ignore-file"), arg) {
			return nil
		}
		return record("", arg)
	})
	if rest, ok := errors.AsType[opt.Skip](err); ok {
		if len(rest) == 0 {
			return nil, errors.New("-exec: missing command")
		}
		c.Exec, err = rest, nil
	}
	if v := c.Last("--goos"); v != "" {
		c.GOOS = v
	}
	if v := c.Last("--goarch"); v != "" {
		c.GOARCH = v
	}
	return c, err
}

// Args renders the flags and inputs as arguments that Parse and ccgo accept.
func (c *Command) Args() []string {
	var args []string
	for _, o := range c.Options {
		name := strings.TrimPrefix(o.Name, "-")
		switch {
		case o.Name == "":
			args = append(args, o.Value)
		case slices.Contains(strings.Fields(joinedFlags+" "+valueFlags), name):
			args = append(args, o.Name, o.Value)
		case o.Value != "":
			args = append(args, o.Name+"="+o.Value)
		default:
			args = append(args, o.Name)
		}
	}
	return args
}

// Has reports whether the flag, written with its dashes, is present.
func (c *Command) Has(name string) bool {
	return slices.ContainsFunc(c.Options, func(o Option) bool { return o.Name == name })
}

// All returns every value of a flag.
func (c *Command) All(name string) []string {
	var values []string
	for _, o := range c.Options {
		if o.Name == name {
			values = append(values, o.Value)
		}
	}
	return values
}

// Last returns the value of a flag that later uses override.
func (c *Command) Last(name string) string {
	if values := c.All(name); len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// List returns the comma-separated items of all uses of a flag.
func (c *Command) List(name string) []string {
	var items []string
	for _, v := range c.All(name) {
		items = append(items, strings.Split(v, ",")...)
	}
	return items
}

// Without returns a copy of c that lacks the named flags.
func (c *Command) Without(names ...string) *Command {
	rest := *c
	rest.Options = slices.DeleteFunc(slices.Clone(c.Options), func(o Option) bool { return slices.Contains(names, o.Name) })
	return &rest
}

// CompileFlags returns the flags that bear on compiling one file.
func (c *Command) CompileFlags() *Command {
	return c.Without("", "-o", "-c", "-l", "-L", "-ignore-file", "-keep-object-files", Wrap, WholeArchive, NoWholeArchive, OnlyArchives, SharedFirst)
}

// Inputs returns the files named on the command line.
func (c *Command) Inputs() []string { return c.All("") }

// IsC reports whether ccgo compiles the input file, rather than links it.
func IsC(file string) bool { return strings.HasSuffix(file, ".c") || strings.HasSuffix(file, ".h") }

// CFiles returns the inputs that are compiled.
func (c *Command) CFiles() []string {
	return slices.DeleteFunc(c.Inputs(), func(file string) bool { return !IsC(file) })
}

// Output returns the Go file that a link writes.
func (c *Command) Output() string {
	files := c.CFiles()
	switch out := c.Last("-o"); {
	case out != "":
		return out
	case len(files) == 1:
		return strings.TrimSuffix(files[0], filepath.Ext(files[0])) + ".go"
	}
	return fmt.Sprintf("a_%s_%s.go", c.GOOS, c.GOARCH)
}

// PackageMain reports whether the output is package main.
func (c *Command) PackageMain() bool {
	name := c.Last("--package-name")
	return name == "" || name == "main"
}

// Hosted reports whether the program links against a C library.
func (c *Command) Hosted() bool { return !c.Has("-nostdlib") && !c.Has("-ffreestanding") }

// ForCcgo returns c without the flags that ccgo does not know.
func (c *Command) ForCcgo() *Command {
	return c.Without(HostMacros, SignedChar, UnsignedChar, Wrap, WholeArchive, NoWholeArchive, OnlyArchives, SharedFirst)
}

// PointerSize returns that of the target, in bytes.
func (c *Command) PointerSize() int64 {
	if c.GOARCH == "386" || c.GOARCH == "arm" {
		return 4
	}
	return 8
}
