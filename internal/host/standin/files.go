package standin

// The tools that work on files do the same to the twins of objects and archives, which stock ccgo links.

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccline"
	"github.com/levcc/levcc/internal/host/gocode"
	"github.com/levcc/levcc/internal/host/object"
)

// Mirror does the part of any tool but a compiler.
func (c Call) Mirror() error {
	err := c.Run()
	switch c.Role {
	case "ar":
		return c.mirrorAr(err)
	case "libtool":
		// Apple's makes archives. GNU's calls other stand-ins.
		output := slices.Index(c.Args, "-o") + 1
		if slices.Contains(c.Args, "-static") && output > 0 && output < len(c.Args) {
			return c.updateTwin(c.Args[output], c.Args, err)
		}
	case "rm":
		for _, file := range c.Args {
			if hasTwin(file) && !exists(file) {
				_ = os.Remove(object.Twin(file))
			}
		}
	case "mv", "ln":
		return c.mirrorMove(err)
	}
	return err
}

func exists(file string) bool {
	_, err := os.Lstat(file)
	return err == nil
}

func hasTwin(file string) bool { return object.Twin(file) != "" && exists(object.Twin(file)) }

// mirrorMove succeeds for a file that exists only as its twin.
func (c Call) mirrorMove(failure error) error {
	twin := c
	twin.Args = nil
	twin.Stderr = io.Discard
	sources := 0
	for i, arg := range c.Args {
		isLast := i == len(c.Args)-1
		switch {
		case strings.HasPrefix(arg, "-") || isLast && isDir(arg):
			twin.Args = append(twin.Args, arg)
		case isLast:
			twin.Args = append(twin.Args, cmp.Or(object.Twin(arg), arg+".go"))
		case c.Role == "mv" && failure == nil && object.Twin(arg) == "" && gocode.IsGenerated(arg+".go"):
			// It is a program, or a shared library.
			twin.Args = append(twin.Args, arg+".go")
			sources++
		case !isDir(c.Args[len(c.Args)-1]) && object.Twin(c.Args[len(c.Args)-1]) == "":
		case hasTwin(arg) && (failure == nil || !exists(arg)):
			twin.Args = append(twin.Args, object.Twin(arg))
			sources++
		}
	}
	if sources > 0 && twin.Run() == nil {
		return nil
	}
	return failure
}

func isDir(file string) bool {
	info, err := os.Stat(file)
	return err == nil && info.IsDir()
}

func (c Call) mirrorAr(failure error) error {
	args, err := ccline.Reader{}.Expand(c.Args)
	archive := slices.IndexFunc(args, func(arg string) bool { return filepath.Ext(arg) == ".a" })
	if err != nil || archive < 1 {
		return failure
	}
	changes := func(keys string) bool {
		return !strings.HasPrefix(keys, "--") && filepath.Ext(keys) == "" && strings.ContainsAny(keys, "rqdm")
	}
	if !slices.ContainsFunc(args[:archive], changes) {
		return failure
	}
	return c.updateTwin(args[archive], args[archive+1:], failure)
}

// updateTwin writes the twin of an archive, to which a tool has added some files, or failed to.
func (c Call) updateTwin(archive string, files []string, failure error) error {
	// These serve the members that carry no counterpart themselves, as those of an earlier levcc.
	loose, _ := object.ReadArchive(object.Twin(archive))
	isOnlyGo := false
	for _, file := range files {
		if object.IsStale(file) {
			_, _ = fmt.Fprintln(c.Stderr, object.StaleWarning(file))
		}
		data, err := os.ReadFile(object.Twin(file))
		if err == nil && object.IsNativeObject(file) {
			name := filepath.Base(object.Twin(file))
			loose = slices.DeleteFunc(loose, func(m object.Member) bool { return m.Name == name })
			loose = append(loose, object.Member{Name: name, Data: data})
			isOnlyGo = isOnlyGo || !exists(file)
		}
	}
	if failure != nil && !isOnlyGo {
		return failure
	}
	if failure != nil {
		// The real compiler has failed, and the build goes on for Go.
		_ = os.Remove(archive)
		return object.WriteArchive(object.Twin(archive), loose)
	}
	members, err := object.Counterparts(archive, loose)
	if err != nil {
		return err
	}
	return object.WriteArchive(object.Twin(archive), members)
}
