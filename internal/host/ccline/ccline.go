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
	// Preprocesses is -E, IsShared -shared, IsPartial -r, IsStatic -static, and WarningsAreErrors any -Werror.
	Preprocesses, IsShared, IsPartial, IsStatic, WarningsAreErrors bool
	// PointerSize is what -m32 or -m64 asks for, or 0.
	PointerSize int64
	// ImportLibrary is the archive that the linker writes beside a library for Windows.
	ImportLibrary string
	// Refused lists the flags that change the program in a way that levcc cannot follow, and Unknown those that might.
	Refused, Unknown []string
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
	expanded, err := r.Expand(args)
	if err != nil {
		return nil, err
	}
	p := &reading{Line: Line{Languages: map[string]string{}}}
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
	// linkerFlag is one of the linker's that waits for its value.
	linkerFlag string
}

func (p *reading) parse(args []string) error {
	for i := 0; i < len(args); i++ {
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
	p.Refused = append(p.Refused, inner.Refused...)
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
	case "-Wl,":
		for arg := range strings.SplitSeq(value, ",") {
			p.addForLinker(arg)
		}
	case "-Xlinker":
		p.addForLinker(value)
	case "-E", "-S", "-M", "-MM", "-fsyntax-only", "--version", "-###":
		p.NoObject = true
		p.Preprocesses = p.Preprocesses || name == "-E"
	case "-shared", "-dynamiclib", "-bundle":
		p.IsShared = true
	case "-r":
		p.IsPartial = true
	case "-static":
		p.IsStatic = true
	case "-m32":
		p.PointerSize = 4
	case "-m64":
		p.PointerSize = 8
	case "-fno-signed-char":
		name = ccgoargs.UnsignedChar
	case "-fno-unsigned-char":
		name = ccgoargs.SignedChar
	case "-iprefix":
		p.prefix = value
	case "-iwithprefix":
		name, value = "-idirafter", p.prefix+value
	case "-iwithprefixbefore":
		name, value = "-I", p.prefix+value
	case "-O":
		value = cmp.Or(value, "1")
	default:
		p.judge(name)
	}
	if name == "" || listed(keptFlags, name) {
		p.Options = append(p.Options, ccgoargs.Option{Name: name, Value: value})
	}
}

// judge notes a flag that levcc does not obey, unless it is harmless.
func (p *reading) judge(flag string) {
	p.WarningsAreErrors = p.WarningsAreErrors || strings.HasPrefix(flag, "-Werror") || flag == "-pedantic-errors"
	switch {
	case IsRefused(flag):
		p.Refused = append(p.Refused, flag)
	case !listed(keptFlags, flag) && !IsHarmless(flag):
		p.Unknown = append(p.Unknown, flag)
	}
}

// Path returns where the system finds a file from the directory. Its ".." is not that of a symbolic link.
func (r Reader) Path(name string) string {
	if filepath.IsAbs(name) || r.Dir == "" {
		return name
	}
	real, err := filepath.EvalSymlinks(r.Dir)
	if err == nil && strings.HasPrefix(filepath.Clean(name), "..") {
		return filepath.Join(real, name)
	}
	return filepath.Join(r.Dir, name)
}

// locate makes the paths of headers independent of the working directory. A forced
// include that is not found here may still be a system header.
func (r Reader) locate(options []ccgoargs.Option) {
	for i, o := range options {
		if listed(searchFlags, o.Name) {
			options[i].Value = r.Path(o.Value)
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
			path := Reader{Dir: dir}.Path(o.Value)
			if _, err := overlay.Read(r.FS, path); err == nil {
				options[i].Value = path
				break
			}
		}
	}
}
