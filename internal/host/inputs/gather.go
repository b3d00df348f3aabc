package inputs

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/gocode"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/overlay"
)

// Reader finds the inputs of a command.
type Reader struct {
	Command *ccgoargs.Command
	Sources *overlay.Checked
	// Temp is a directory for the members of archives.
	Temp string
	// Stock has every object taken as ccgo wrote it, without its C.
	Stock bool
	// StandsIn is set when the command is a C compiler's, under -exec.
	StandsIn bool
	// Output is the Go file whose neighbors are read, or "".
	Output string
	// Entries holds the symbols that flags name, in C or in Go, and Open is set when
	// Go code may use any external one.
	Entries []string
	Open    bool

	Warn func(message string)
	// SymbolsOfSource reads a C file that is linked with archives.
	SymbolsOfSource func(*Unit) (object.Symbols, error)
}

// Gather finds the inputs, unpacking archives and the C inside objects.
func (r *Reader) Gather() (*Set, error) {
	all := &Set{}
	flags := r.Command.CompileFlags()
	for i, option := range r.Command.Options {
		in := &Input{Option: option}
		name := option.Value
		var objects []string
		switch {
		case option.Name == "-l":
			name = r.findArchive(name)
			if name == "" && r.ignoresLibrary(option.Value) {
				continue
			}
			in.Archive = name != ""
			all.Packages = all.Packages || !in.Archive && option.Value != "c"
		case option.Name != "" || strings.HasSuffix(name, ".def"):
		case ccgoargs.IsC(name):
			if err := r.CheckSource(name); err != nil {
				return nil, err
			}
			in.Units = []*Unit{{File: name, Flags: flags, FS: r.Sources}}
		case strings.HasSuffix(name, ".o"):
			objects = []string{name + ".go"}
		case strings.HasSuffix(name, ".go"):
			objects = []string{name}
		case strings.HasSuffix(name, ".a") || strings.HasSuffix(name, ".ago"):
			name, in.Archive = strings.TrimSuffix(name, "go")+"go", true
		default:
			return nil, fmt.Errorf("%s: not a C file, an object or an archive", name)
		}
		all.List = append(all.List, in)
		if in.Archive {
			var err error
			objects, err = object.Unpack(name, filepath.Join(r.Temp, "archive"+strconv.Itoa(i)))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
		for _, path := range objects {
			u, err := r.readObject(path)
			if err != nil {
				return nil, err
			}
			in.Units = append(in.Units, u)
		}
	}
	if err := r.readGoCode(all); err != nil {
		return nil, err
	}
	if err := r.selectMembers(all); err != nil {
		return nil, err
	}
	for _, in := range all.List {
		for _, u := range in.Units {
			if u.File != "" {
				all.Units = append(all.Units, u)
			} else {
				all.Foreign, all.HasForeign = append(all.Foreign, u.functions...), true
			}
		}
	}
	return all, nil
}

func (r *Reader) readGoCode(all *Set) (err error) {
	if c := r.Command; r.Output != "" && !r.Stock {
		name := cmp.Or(c.Last("--package-name"), "main")
		all.Neighbors, err = gocode.Package{Output: r.Output, Name: name, GOOS: c.GOOS, GOARCH: c.GOARCH, Warn: r.Warn}.Read()
	}
	return err
}

// CheckSource reports why a C file cannot be read, if it cannot.
func (r *Reader) CheckSource(name string) error {
	f, err := r.Sources.Open(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w", name, pathErr.Err)
	} else if err != nil {
		return err
	}
	return errors.Join(f.Close(), r.Sources.Err())
}

func (r *Reader) findArchive(library string) string {
	for _, dir := range r.Command.All("-L") {
		path := filepath.Join(dir, "lib"+library+".ago")
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// ignoresLibrary reports whether -l name has no Go package and needs none: it is
// part of libc, or a makefile names it, in which case ccgo ignores it too.
func (r *Reader) ignoresLibrary(name string) bool {
	return name != "c" && (r.StandsIn || slices.Contains([]string{"m", "pthread", "dl", "rt"}, name)) && !r.Command.HasPackage(name)
}

func (r *Reader) readObject(path string) (*Unit, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	payload, err := object.Extract(data)
	if err != nil && !r.Stock {
		return nil, fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	if payload == nil || r.Stock {
		return &Unit{Object: path, functions: object.Functions(data)}, nil
	}
	flags, err := r.Command.Parse(payload.Flags)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	text := overlay.Memory{Files: map[string][]byte{payload.File: payload.Text}}
	return &Unit{File: payload.File, Flags: flags, FS: text, Object: path, GCCLayout: payload.GCCLayout}, nil
}
