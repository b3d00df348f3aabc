package inputs

// This file finds the Go side of what a build has made: objects, archives and shared libraries.

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/object"
)

// errNoCounterpart marks a file of the real tools that levcc had no part in.
var errNoCounterpart = errors.New("it was not compiled from C under levcc -exec")

// readLibrary is -l name.
func (r *Reader) readLibrary(name, dir string, isStatic bool) (*Input, error) {
	files := []string{"lib" + name + ".ago", "lib" + name + ".a", "lib" + name + ".so", "lib" + name + ".dylib"}
	switch {
	case strings.HasPrefix(name, ":"):
		files = []string{name[1:], object.Twin(name[1:])}
	case r.Stock:
		files = files[:1]
	case r.StandsIn && isStatic:
		files = []string{files[1], files[0]}
	case r.StandsIn:
		files = []string{files[2], files[3], "lib" + name + ".dll.a", files[1], files[0]}
	}
	for _, searched := range r.Command.All("-L") {
		for _, file := range files {
			path := filepath.Join(searched, file)
			if !isFile(path) {
				continue
			}
			in, err := r.unpack(path, dir, nil)
			if !errors.Is(err, errNoCounterpart) {
				return in, err
			}
		}
	}
	return r.goPackage(name), nil
}

// goPackage returns nil if a library has no Go package and needs none: it is
// part of libc, or a makefile names it, in which case ccgo ignores it too.
func (r *Reader) goPackage(name string) *Input {
	mayLack := r.StandsIn || slices.Contains([]string{"m", "pthread", "dl", "rt"}, name)
	if name != "c" && mayLack && !r.Command.HasPackage(name) {
		return nil
	}
	return &Input{Option: ccgoargs.Option{Name: "-l", Value: name}}
}

// readBuilt reads an input that is no source.
func (r *Reader) readBuilt(file, dir string) (*Input, error) {
	isKnown := object.Twin(file) != "" || object.SharedName(file) != "" || strings.HasSuffix(file, ".ago")
	if !isKnown && !r.StandsIn {
		return nil, fmt.Errorf("%s: not a C file, an object or an archive", file)
	}
	in, err := r.unpack(file, dir, nil)
	switch {
	case !errors.Is(err, errNoCounterpart) || !r.StandsIn:
		return in, err
	case object.SharedName(file) != "":
		return r.goPackage(object.SharedName(file)), nil
	}
	r.Warn(file + ": warning: the Go side goes without this file: " + errNoCounterpart.Error())
	return nil, nil
}

// unpack adds to a shared library those that it needs. neededBy lists the ones that have led to it.
func (r *Reader) unpack(file, dir string, neededBy []string) (*Input, error) {
	paths, err := r.objectsOf(file, dir)
	if err != nil {
		return nil, err
	}
	in := &Input{Option: ccgoargs.Option{Value: file}, Shared: len(neededBy) > 0 || object.SharedName(strings.TrimSuffix(strings.TrimSuffix(file, "go"), ".a")) != ""}
	in.Archive = in.Shared || strings.HasSuffix(file, ".a") || strings.HasSuffix(file, ".ago")
	var needed []*Unit
	for _, path := range paths {
		if filepath.Base(path) == object.Needed {
			units, err := r.readNeeded(path, append(slices.Clip(neededBy), file))
			if err != nil {
				return nil, err
			}
			needed = append(needed, units...)
			continue
		}
		u, err := r.readObject(path)
		if err != nil {
			return nil, err
		}
		in.Units = append(in.Units, u)
	}
	height := 0
	for _, u := range needed {
		height = max(height, u.LibraryHeight)
	}
	for _, u := range in.Units {
		if in.Shared {
			u.LibraryHeight = height + 1
		}
	}
	in.Units = append(in.Units, needed...)
	return in, nil
}

// readNeeded reads the library whose path is in a member. If that is gone, a link must name it.
func (r *Reader) readNeeded(member string, neededBy []string) ([]*Unit, error) {
	path, err := os.ReadFile(member)
	if err != nil || !isFile(string(path)) || slices.Contains(neededBy, string(path)) {
		return nil, err
	}
	in, err := r.unpack(string(path), filepath.Dir(member), neededBy)
	if err != nil {
		return nil, err
	}
	return in.Units, nil
}

// objectsOf returns the paths of the Go objects that a file stands for.
func (r *Reader) objectsOf(file, dir string) ([]string, error) {
	twin := object.Twin(file)
	if strings.HasSuffix(file, ".ago") {
		twin = file
	} else if strings.HasSuffix(file, ".lo") && !isFile(twin) {
		twin = strings.TrimSuffix(file, ".lo") + ".o.go"
	}
	// A build keeps its own files up to date. Outside one, levcc -c writes only the twin.
	if file != twin && !r.Stock && isFile(file) && (r.StandsIn || !object.IsNewer(twin, file)) {
		loose, _ := object.ReadArchive(twin)
		members, err := object.Counterparts(file, loose)
		switch {
		case err != nil:
			return nil, err
		case len(members) > 0:
			return object.Unpack(members, dir)
		case !isFile(twin):
			return nil, fmt.Errorf("%s: %w", file, errNoCounterpart)
		case object.IsStale(file):
			r.Warn(object.StaleWarning(file))
		}
	}
	switch {
	case twin == "" || r.StandsIn && !isFile(twin):
		return nil, fmt.Errorf("%s: %w", file, os.ErrNotExist)
	case !strings.HasSuffix(twin, ".ago"):
		return []string{twin}, nil
	}
	members, err := object.ReadArchive(twin)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", twin, err)
	}
	return object.Unpack(members, dir)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// mayRunUncalled looks in preprocessed C for what the system calls at the start or the end of a program.
func mayRunUncalled(text []byte) bool {
	if !bytes.Contains(text, []byte("structor")) && !bytes.Contains(text, []byte(`_array`)) {
		return false
	}
	return regexp.MustCompile(`(__attribute(__)?\s*\(|\[\s*\[)[^;{]*\b(__)?(con|de)structor(__)?\s*[,()\]]|"\.(preinit|init|fini)_array`).Match(text)
}
