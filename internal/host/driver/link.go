package driver

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/host/scratch"
	"github.com/levcc/levcc/internal/host/stub"
)

// CompileAll compiles each unit from its text, or from its source if texts is
// nil, and returns the objects and ccgo's warnings.
func (d *Driver) CompileAll(units []*inputs.Unit, texts [][]byte) ([]string, []bytes.Buffer, error) {
	objects := make([]string, len(units))
	warnings := make([]bytes.Buffer, len(units))
	errs := make([]error, len(units))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, u := range units {
		objects[i] = u.Object
		if texts == nil && u.Object != "" {
			continue
		}
		dir := d.TempPath("unit" + strconv.Itoa(i))
		objects[i] = filepath.Join(dir, filepath.Base(u.Object))
		if u.Object == "" {
			objects[i] = filepath.Join(dir, ObjectName(u.File))
		}
		group.Go(func() error {
			errs[i] = os.MkdirAll(dir, 0o700)
			switch {
			case errs[i] != nil:
			case texts != nil:
				// The back end aligns what ccgo cannot.
				errs[i] = d.compileText(&warnings[i], u, texts[i], objects[i], "-ignore-unsupported-alignment")
			default:
				errs[i] = d.Run(&warnings[i], append(u.Flags.ForCcgo().Args(), "-c", "-o", objects[i], u.File), d.sourceFS(u))
			}
			return nil
		})
	}
	return objects, warnings, cmp.Or(append(errs, group.Wait())...)
}

// CompileWhole returns ccgo's object for the preprocessed text of a unit, bodies and all.
func (d *Driver) CompileWhole(u *inputs.Unit, text []byte) ([]byte, error) {
	output := d.TempPath(ObjectName(u.File))
	// Its warnings are about bodies that levcc writes anew.
	if err := d.compileText(io.Discard, u, text, output); err != nil {
		return nil, err
	}
	return os.ReadFile(output)
}

func (d *Driver) compileText(stderr io.Writer, u *inputs.Unit, text []byte, output string, flags ...string) error {
	parser, err := u.Flags.NewParser()
	if err != nil {
		return err
	}
	args := slices.Concat(parser.CcgoFlags(), flags, []string{"-c", "-o", output, u.File})
	if !d.Command.Has("-c") {
		// The linker formats its output anyway.
		args = append(args, "-no-object-file-format")
	}
	return d.runOrRecall(stderr, args, overlay.Memory{Files: map[string][]byte{u.File: text}}, [][]byte{text}, output)
}

// sourceFS returns what ccgo reads u through. It knows a file from a file system
// only by name, which weakens #pragma once, so it gets none where it needs none.
func (d *Driver) sourceFS(u *inputs.Unit) fs.FS {
	if u.FS == fs.FS(d.Sources) && !d.Sources.Changed() {
		return d.FS
	}
	return u.FS
}

// ObjectName is the file that ccgo compiles a source file to.
func ObjectName(file string) string {
	if base, ok := strings.CutSuffix(filepath.Base(file), ".c"); ok {
		return base + ".o.go"
	}
	return filepath.Base(file) + ".go"
}

// LinkStubs is Link for objects that have stubs. It keeps all declarations, and leaves
// undefined names for the back end to judge, since their last uses may be optimized away.
func (d *Driver) LinkStubs(all *inputs.Set, firstUses map[string]string) ([]byte, error) {
	flags := []string{"-no-main-minimize", "--prefix-undefined=" + stub.Undefined}
	// With this flag, ccgo would also take a package that it cannot find for an empty one.
	if !all.Packages {
		flags = append(flags, "-ignore-link-errors")
	}
	return d.Link(all, firstUses, flags...)
}

// Link returns the Go file that ccgo makes of the units' objects. firstUses holds where
// each undefined name is first used, for the errors.
func (d *Driver) Link(all *inputs.Set, firstUses map[string]string, flags ...string) ([]byte, error) {
	linker := ccgoargs.Command{}
	for i, in := range all.List {
		var objects []string
		for _, u := range in.Units {
			objects = append(objects, u.Object)
		}
		switch {
		case in.Archive:
			archive := d.TempPath("linked" + strconv.Itoa(i) + ".ago")
			if err := object.Pack(archive, objects); err != nil {
				return nil, err
			}
			linker.Options = append(linker.Options, ccgoargs.Option{Value: archive})
		case len(objects) > 0:
			for _, file := range objects {
				linker.Options = append(linker.Options, ccgoargs.Option{Value: file})
			}
		default:
			linker.Options = append(linker.Options, in.Option)
		}
	}
	linked := d.TempPath("linked.go")
	args := slices.Concat(linker.ForCcgo().Without("-o", "-include").Args(), flags, []string{"-o", linked})
	if err := d.runLinker(args, &linker, linked); err != nil {
		return nil, d.inSourceTerms(err, all, firstUses)
	}
	return os.ReadFile(linked)
}

func (d *Driver) runLinker(args []string, linker *ccgoargs.Command, output string) error {
	// What -l finds is not among the inputs.
	if os.Getenv(MemoVariable) == "" || linker.Has("-l") {
		return d.Run(d.Stderr, args, nil)
	}
	var objects [][]byte
	for _, file := range linker.Inputs() {
		data, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		objects = append(objects, data)
	}
	return d.runOrRecall(d.Stderr, args, nil, objects, output)
}

// inSourceTerms replaces positions in temporary objects by their source files.
func (d *Driver) inSourceTerms(err error, all *inputs.Set, firstUses map[string]string) error {
	message := err.Error()
	missing := regexp.MustCompile(`no required module provides package (\S+/lib(\w+));`).FindStringSubmatch(message)
	if missing != nil && (d.Command.GoSettings() != nil || scratch.IsEntered()) {
		return fmt.Errorf("-l%s: there is no such archive under -L; name the library's C files too, or use levcc -o FILE.go in a Go module that requires %s", missing[2], missing[1])
	}
	for _, u := range all.Units {
		message = regexp.MustCompile(regexp.QuoteMeta(u.Object)+`(:\d+:\d+)?`).ReplaceAllLiteralString(message, u.File)
	}
	undefined := regexp.MustCompile(`(?m)^.*: undefined: "(\w+)" external$`)
	return errors.New(undefined.ReplaceAllStringFunc(message, func(line string) string {
		name := undefined.FindStringSubmatch(line)[1]
		where, _, _ := strings.Cut(line, ": undefined")
		return cmp.Or(firstUses[name], where) + ": undefined reference to " + name
	}))
}
