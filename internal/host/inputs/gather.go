package inputs

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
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
	// StandsIn is set when the command is a C compiler's, under -exec, and Static if that has -static.
	StandsIn, Static bool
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
	isWhole, isStatic := false, r.Static
	for i, option := range r.Command.Options {
		if option.Name == ccgoargs.WholeArchive || option.Name == ccgoargs.NoWholeArchive {
			isWhole = option.Name == ccgoargs.WholeArchive
		}
		if option.Name == ccgoargs.OnlyArchives || option.Name == ccgoargs.SharedFirst {
			isStatic = option.Name == ccgoargs.OnlyArchives
		}
		in, err := r.readInput(option, filepath.Join(r.Temp, "input"+strconv.Itoa(i)), isStatic)
		if err != nil {
			return nil, err
		}
		if in == nil {
			continue
		}
		all.Packages = all.Packages || in.Option.Name == "-l" && !in.Archive && in.Option.Value != "c"
		if isWhole && !in.Shared && len(in.Units) > 0 {
			in.Archive = false
		}
		for _, u := range in.Units {
			if !in.Shared {
				u.Wrapped = r.Command.All(ccgoargs.Wrap)
			}
		}
		all.List = append(all.List, in)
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

// readInput returns nil for one that adds nothing to the Go. dir is for what it unpacks.
func (r *Reader) readInput(option ccgoargs.Option, dir string, isStatic bool) (*Input, error) {
	name := option.Value
	switch {
	case option.Name == "-l":
		return r.readLibrary(name, dir, isStatic)
	case option.Name != "" || strings.HasSuffix(name, ".def"):
		return &Input{Option: option}, nil
	case ccgoargs.IsC(name):
		return &Input{Option: option, Units: []*Unit{{File: name, Flags: r.Command.CompileFlags(), FS: r.Sources}}}, r.CheckSource(name)
	case strings.HasSuffix(name, ".go"):
		u, err := r.readObject(name)
		return &Input{Option: option, Units: []*Unit{u}}, err
	}
	return r.readBuilt(name, dir)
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

func (r *Reader) readObject(path string) (*Unit, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	payload, err := object.Extract(data)
	if payload == nil && err == nil && !r.Stock {
		err = object.CheckStock(data)
	}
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
	return &Unit{File: payload.File, Flags: flags, FS: text, Object: path, GCCLayout: payload.GCCLayout, runsUncalled: mayRunUncalled(payload.Text)}, nil
}
