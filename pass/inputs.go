package pass

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/overlay"
)

// unit is a C file, or what an object of levcc's carries of one.
type unit struct {
	file string
	// flags compile it, and have no inputs.
	flags *ccgoargs.Command
	fs    fs.FS
	// object is the object file that it came from, or has been compiled to.
	object string
}

// input is one thing to link.
type input struct {
	option ccgoargs.Option
	// units is by member for an archive. An entry without a file is an object
	// that stock ccgo made.
	units   []*unit
	archive bool
}

// inputs is what a command names.
type inputs struct {
	list  []*input
	units []*unit
	// foreign lists the functions of stock ccgo's objects, and hasForeign is
	// set if there is such an object.
	foreign    []string
	hasForeign bool
	// packages is set when -l names a Go package other than libc.
	packages bool
}

// compileFlags returns the flags of c that bear on compiling one file.
func compileFlags(c *ccgoargs.Command) *ccgoargs.Command {
	return c.Without("", "-o", "-c", "-l", "-L", "-ignore-file", "-keep-object-files")
}

// gather finds the inputs, unpacking archives and the C inside objects.
func (b *build) gather() (*inputs, error) {
	all := &inputs{}
	flags := compileFlags(b.command)
	for i, option := range b.command.Options {
		in := &input{option: option}
		name := option.Value
		var objects []string
		switch {
		case option.Name == "-l":
			if name = b.findArchive(name); name == "" && b.ignoresLibrary(option.Value) {
				continue
			}
			in.archive = name != ""
			all.packages = all.packages || !in.archive && option.Value != "c"
		case option.Name != "" || strings.HasSuffix(name, ".def"):
		case ccgoargs.IsC(name):
			if err := b.checkSource(name); err != nil {
				return nil, err
			}
			in.units = []*unit{{file: name, flags: flags, fs: b.sources}}
		case strings.HasSuffix(name, ".o"):
			objects = []string{name + ".go"}
		case strings.HasSuffix(name, ".go"):
			objects = []string{name}
		case strings.HasSuffix(name, ".a") || strings.HasSuffix(name, ".ago"):
			name, in.archive = strings.TrimSuffix(name, "go")+"go", true
		default:
			return nil, fmt.Errorf("%s: not a C file, an object or an archive", name)
		}
		if all.list = append(all.list, in); in.archive {
			var err error
			if objects, err = object.Unpack(name, b.tempPath("archive"+strconv.Itoa(i))); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
		for _, path := range objects {
			u, err := b.readObject(path, all)
			if err != nil {
				return nil, err
			}
			in.units = append(in.units, u)
		}
		for _, u := range in.units {
			if u.file != "" {
				all.units = append(all.units, u)
			}
		}
	}
	return all, nil
}

func (b *build) checkSource(name string) error {
	f, err := b.sources.Open(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w", name, pathErr.Err)
	} else if err != nil {
		return err
	}
	return errors.Join(f.Close(), b.sources.Err())
}

func (b *build) findArchive(library string) string {
	for _, dir := range b.command.All("-L") {
		path := filepath.Join(dir, "lib"+library+".ago")
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// ignoresLibrary reports whether -l name has no Go package and needs none: it is
// part of libc, or a makefile names it, in which case ccgo ignores it too.
func (b *build) ignoresLibrary(name string) bool {
	return name != "c" && (b.standsIn || slices.Contains([]string{"m", "pthread", "dl", "rt"}, name)) && !b.command.HasPackage(name)
}

func (b *build) readObject(path string, all *inputs) (*unit, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	payload, err := object.Extract(data)
	if err != nil && b.options.mode() != stock {
		return nil, fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	if payload == nil || b.options.mode() == stock {
		all.foreign, all.hasForeign = append(all.foreign, object.Functions(data)...), true
		return &unit{object: path}, nil
	}
	flags, err := ccgoargs.Parse(b.command.GOOS, b.command.GOARCH, payload.Flags)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	text := overlay.Memory{Files: map[string][]byte{payload.File: payload.Text}}
	return &unit{file: payload.File, flags: flags, fs: text, object: path}, nil
}
