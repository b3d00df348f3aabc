package inputs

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
			if name = r.findArchive(name); name == "" && r.ignoresLibrary(option.Value) {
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
		if all.List = append(all.List, in); in.Archive {
			var err error
			if objects, err = object.Unpack(name, filepath.Join(r.Temp, "archive"+strconv.Itoa(i))); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
		for _, path := range objects {
			u, err := r.readObject(path, all)
			if err != nil {
				return nil, err
			}
			in.Units = append(in.Units, u)
		}
		for _, u := range in.Units {
			if u.File != "" {
				all.Units = append(all.Units, u)
			}
		}
	}
	return all, nil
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

func (r *Reader) readObject(path string, all *Set) (*Unit, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	payload, err := object.Extract(data)
	if err != nil && !r.Stock {
		return nil, fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	if payload == nil || r.Stock {
		all.Foreign, all.HasForeign = append(all.Foreign, object.Functions(data)...), true
		return &Unit{Object: path}, nil
	}
	flags, err := ccgoargs.Parse(r.Command.GOOS, r.Command.GOARCH, payload.Flags)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	text := overlay.Memory{Files: map[string][]byte{payload.File: payload.Text}}
	return &Unit{File: payload.File, Flags: flags, FS: text, Object: path}, nil
}
