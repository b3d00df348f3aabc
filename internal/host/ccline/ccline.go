// Package ccline reads a C compiler's command line as gcc does, and puts it in
// ccgo's terms. It serves both -exec and compile_commands.json.
package ccline

import (
	"cmp"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/overlay"
)

// Line is what a compiler's command line means to ccgo.
type Line struct {
	// Options holds the inputs as they are named, and the flags that matter.
	Options []ccgoargs.Option
	// Languages holds what -x says of each input, if anything.
	Languages map[string]string
	// NoObject is set when the compiler stops early, as under -E.
	NoObject bool
	// Misread is set when ccgo's own reading under -exec would be another.
	Misread bool
}

// Reader knows where a line runs.
type Reader struct {
	// Dir is the working directory. Unless it is empty, the paths of headers are joined to it.
	Dir string
	// FS, unless it is nil, is consulted before the disk.
	FS fs.FS
	// Compiler is the host's, which reads the files of -imacros.
	Compiler string
}

// Read takes the arguments after the compiler's name.
func (r Reader) Read(args []string) (*Line, error) {
	expanded, err := r.expand(args, 0)
	if err != nil {
		return nil, err
	}
	p := &reading{Line: Line{Languages: map[string]string{}, Misread: !slices.Equal(args, expanded)}}
	if err := p.parse(expanded); err != nil {
		return nil, err
	}
	// gcc puts what is passed through to its preprocessor after the other flags.
	if err := p.parsePassed(); err != nil {
		return nil, err
	}
	r.locate(p.Options)
	if err := r.readMacroFiles(&p.Line); err != nil {
		return nil, err
	}
	p.settleMacros()
	return &p.Line, nil
}

type reading struct {
	Line
	language, prefix string
	// passed holds the arguments of -Wp, and its kin.
	passed []string
}

func (p *reading) parse(args []string) error {
	for i := 0; i < len(args); i++ {
		p.Misread = p.Misread || ccgoMisreads(args, i)
		name, value, separate := split(args[i])
		if separate > 0 {
			if i+separate >= len(args) {
				return fmt.Errorf("missing argument to %s", args[i])
			}
			value, i = args[i+1], i+separate
		}
		p.add(name, value)
	}
	return nil
}

func (p *reading) parsePassed() error {
	passed := slices.Clone(p.passed)
	for i, arg := range passed {
		// The preprocessor's own -MD names its file.
		if arg == "-MD" || arg == "-MMD" {
			passed[i] = "-MF"
		}
	}
	inner := &reading{Line: Line{Languages: map[string]string{}}, prefix: p.prefix}
	err := inner.parse(passed)
	p.Options = append(p.Options, slices.DeleteFunc(inner.Options, func(o ccgoargs.Option) bool { return o.Name == "" })...)
	return err
}

func (p *reading) add(name, value string) {
	switch name {
	case "":
		if p.language != "" && p.language != "none" {
			p.Languages[value] = p.language
		}
	case "-x":
		p.language = value
	case "-Wp,":
		p.passed = append(p.passed, strings.Split(value, ",")...)
	case "-Xpreprocessor", "-Xclang":
		p.passed = append(p.passed, value)
	case "-E", "-S", "-M", "-MM", "-fsyntax-only", "--version":
		p.NoObject = true
	case "-iprefix":
		p.prefix = value
	case "-iwithprefix":
		name, value = "-idirafter", p.prefix+value
	case "-iwithprefixbefore":
		name, value = "-I", p.prefix+value
	case "-O":
		value = cmp.Or(value, "1")
	}
	if name == "" || listed(keptFlags, name) {
		p.Options = append(p.Options, ccgoargs.Option{Name: name, Value: value})
	}
}

func (r Reader) path(name string) string {
	if filepath.IsAbs(name) || r.Dir == "" {
		return name
	}
	return filepath.Join(r.Dir, name)
}

// locate makes the paths of headers independent of the working directory. A forced
// include that is not found here may still be a system header.
func (r Reader) locate(options []ccgoargs.Option) {
	for i, o := range options {
		if listed(searchFlags, o.Name) {
			options[i].Value = r.path(o.Value)
		}
	}
	dirs := []string{r.Dir}
	for flag := range strings.FieldsSeq(searchFlags) {
		dirs = append(dirs, (&ccgoargs.Command{Options: options}).All(flag)...)
	}
	for i, o := range options {
		if o.Name != "-include" && o.Name != "-imacros" || filepath.IsAbs(o.Value) {
			continue
		}
		for _, dir := range dirs {
			if _, err := overlay.Read(r.FS, filepath.Join(dir, o.Value)); err == nil {
				options[i].Value = filepath.Join(dir, o.Value)
				break
			}
		}
	}
}
