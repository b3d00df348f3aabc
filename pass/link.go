package pass

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/pta"
)

// linkWithRetry is link. ccgo predefines __SIZEOF_INT128__ but has no arithmetic on
// that type, so a program that fails on it gets a second try without the macro.
func (b *build) linkWithRetry() error {
	const macro = "__SIZEOF_INT128__"
	err := b.link()
	if err == nil || b.options.mode() == stock || !strings.Contains(err.Error(), "__int128") || slices.Contains(b.command.All("-U"), macro) {
		return err
	}
	b.command.Options, b.stats = append(b.command.Options, ccgoargs.Option{Name: "-U", Value: macro}), statistics{}
	if b.link() != nil {
		return err
	}
	b.warn("levcc: warning: ccgo cannot compile __int128, so this was compiled with -U" + macro + "; pass that flag to save time")
	return nil
}

// link optimizes all units together and has ccgo make one Go file of them.
// ccgo works in a temporary directory, so that a failure leaves nothing behind.
func (b *build) link() error {
	output := b.command.Output()
	if !strings.HasSuffix(output, ".go") {
		return fmt.Errorf("-o %s: the output must be a .go file; levcc build makes an executable", output)
	}
	if len(b.options.modes) > 1 {
		return errors.New("-pta takes several modes only under levcc analyze")
	}
	all, err := b.gather()
	if err != nil {
		return err
	}
	if b.options.verify && b.options.mode() == stock {
		return errors.New("-pta-verify checks a pointer analysis, and -pta=none has none")
	}
	var texts [][]byte
	if b.options.mode() != stock && len(all.units) > 0 && !b.command.Has("-header") {
		texts, err = b.optimizeUnits(all)
		// Without this, ccgo's garbage would pile up to twice the size of the analysis.
		runtime.GC()
	} else if len(all.units) > 0 {
		// ccgo's own complaints about a missing tool are hard to read.
		_, err = all.units[0].flags.NewParser()
	}
	if err != nil {
		return err
	}
	done := b.phase("running ccgo", &b.stats.Time.Ccgo)
	if err := b.compileUnits(all.units, texts); err != nil {
		return err
	}
	if err := b.linkObjects(all, output); err != nil {
		return err
	}
	done()
	return b.writeStatistics()
}

// compileUnits compiles each unit from its new text, or from its source if
// texts is nil or ccgo rejects one of them.
func (b *build) compileUnits(units []*unit, texts [][]byte) error {
	objects, warnings, err := b.compileAll(units, texts)
	if err != nil && texts != nil && !b.options.verify && !b.checked {
		rejection := err
		if objects, warnings, err = b.compileAll(units, nil); err == nil {
			reason, _, _ := strings.Cut(rejection.Error(), "\n")
			b.warn("levcc: warning: ccgo rejected the optimized C, so nothing is optimized: " + reason)
			b.stats.discard(pta.Fallback{Analysis: "optimizer", Scope: "the program", Reason: "ccgo rejected the optimized C: " + reason, To: "none"})
		}
	}
	for i, u := range units {
		u.object = objects[i]
		_, _ = b.progress.Write(warnings[i].Bytes())
	}
	return cmp.Or(b.sources.Err(), err)
}

func (b *build) compileAll(units []*unit, texts [][]byte) ([]string, []bytes.Buffer, error) {
	objects, warnings, errs := make([]string, len(units)), make([]bytes.Buffer, len(units)), make([]error, len(units))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, u := range units {
		objects[i] = u.object
		flags, fsys := u.flags, b.sourceFS(u)
		if texts != nil {
			flags, fsys = flags.Without("-include"), overlay.Memory{Files: map[string][]byte{u.file: texts[i]}}
		} else if u.object != "" {
			continue
		}
		dir := b.tempPath("unit" + strconv.Itoa(i))
		objects[i] = filepath.Join(dir, filepath.Base(u.object))
		if u.object == "" {
			objects[i] = filepath.Join(dir, objectName(u.file))
		}
		args := append(flags.Args(), "-c", "-o", objects[i], u.file)
		if texts != nil && !b.command.Has("-keep-object-files") {
			// The linker formats its output anyway.
			args = append(args, "-no-object-file-format")
		}
		group.Go(func() error {
			if errs[i] = os.MkdirAll(dir, 0o700); errs[i] == nil {
				errs[i] = b.ccgoTo(&warnings[i], args, fsys)
			}
			return nil
		})
	}
	return objects, warnings, cmp.Or(append(errs, group.Wait())...)
}

// sourceFS returns what ccgo reads u through. It knows a file from a file system
// only by name, which weakens #pragma once, so it gets none where it needs none.
func (b *build) sourceFS(u *unit) fs.FS {
	if u.fs == fs.FS(b.sources) && !b.sources.Changed() {
		return b.fs
	}
	return u.fs
}

// objectName is the file that ccgo compiles a source file to.
func objectName(file string) string {
	if base, ok := strings.CutSuffix(filepath.Base(file), ".c"); ok {
		return base + ".o.go"
	}
	return filepath.Base(file) + ".go"
}

func (b *build) linkObjects(all *inputs, output string) error {
	linker := ccgoargs.Command{}
	for i, in := range all.list {
		var objects []string
		for _, u := range in.units {
			objects = append(objects, u.object)
		}
		switch {
		case in.archive:
			archive := b.tempPath("linked" + strconv.Itoa(i) + ".ago")
			if err := object.Pack(archive, objects); err != nil {
				return err
			}
			linker.Options = append(linker.Options, ccgoargs.Option{Value: archive})
		case len(objects) > 0:
			linker.Options = append(linker.Options, ccgoargs.Option{Value: objects[0]})
		default:
			linker.Options = append(linker.Options, in.option)
		}
	}
	linked := b.tempPath("linked.go")
	if err := b.ccgo(append(linker.Without("-o", "-include").Args(), "-o", linked), nil); err != nil {
		return b.inSourceTerms(err, all)
	}
	if err := b.keepObjects(all); err != nil {
		return err
	}
	return b.install(linked, output, nil)
}

// inSourceTerms replaces positions in temporary objects by their source files.
func (b *build) inSourceTerms(err error, all *inputs) error {
	message := err.Error()
	for _, u := range all.units {
		message = regexp.MustCompile(regexp.QuoteMeta(u.object)+`(:\d+:\d+)?`).ReplaceAllLiteralString(message, u.file)
	}
	undefined := regexp.MustCompile(`(?m)^.*: undefined: "(\w+)" external$`)
	return errors.New(undefined.ReplaceAllStringFunc(message, func(line string) string {
		name := undefined.FindStringSubmatch(line)[1]
		where, _, _ := strings.Cut(line, ": undefined")
		return cmp.Or(b.undefined[name], where) + ": undefined reference to " + name
	}))
}

func (b *build) keepObjects(all *inputs) error {
	for _, in := range all.list {
		if file := in.option.Value; b.command.Has("-keep-object-files") && in.option.Name == "" && ccgoargs.IsC(file) {
			if err := b.install(in.units[0].object, objectName(file), nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// install moves one of ccgo's outputs into place, with the user's command line
// in its first line and the payload, if any, attached.
func (b *build) install(from, to string, payload *object.Payload) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	heading, rest, _ := bytes.Cut(data, []byte("\n"))
	if start, end := bytes.IndexByte(heading, '\''), bytes.LastIndexByte(heading, '\''); start < end {
		escape := strings.NewReplacer("\n", `\n`, "\r", `\r`, "//go:build", `\/\/go:build`, "// +build", `\/\/ \x2bbuild`)
		command := strings.Join(append([]string{filepath.Base(b.args[0])}, b.recordedArgs()...), " ")
		data = slices.Concat(heading[:start+1], []byte(strings.ToValidUTF8(escape.Replace(command), "?")), heading[end:], []byte("\n"), rest)
	}
	if payload != nil {
		if data, err = object.Attach(data, *payload); err != nil {
			return err
		}
	}
	return atomicfile.Write(to, data, 0o644)
}

// recordedArgs returns the arguments that the generated file names. Under
// -pta=none they are ccgo's alone, which makes the file ccgo's to the byte.
func (b *build) recordedArgs() []string {
	if b.options.mode() == stock {
		return b.ccgoArgs
	}
	return b.args[1:]
}
