package pass

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/strutil"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/object"
)

// compileObjects is -c. Each object is ccgo's, and carries its unit so that the
// link step can optimize the whole program.
func (b *build) compileObjects() error {
	files := b.command.CFiles()
	if len(files) == 0 {
		return errors.New("no input files")
	}
	if len(files) > 1 && b.command.Has("-o") {
		return errors.New("cannot specify '-o' with '-c' with multiple files")
	}
	for _, file := range files {
		if err := b.checkSource(file); err != nil {
			return err
		}
		u := &unit{file: file, flags: compileFlags(b.command), fs: b.sources}
		payload, err := b.payloadOf(u)
		if err != nil {
			return err
		}
		if err := b.compileUnits([]*unit{u}, nil); err != nil {
			// ccgo may still take the unit once it has been through the IR.
			text, retry := b.normalized(u)
			if u.object = ""; retry != nil || b.compileUnits([]*unit{u}, [][]byte{text}) != nil {
				return err
			}
		}
		if err := b.install(u.object, cmp.Or(b.command.Last("-o"), objectName(file)), payload); err != nil {
			return err
		}
	}
	return nil
}

func (b *build) payloadOf(u *unit) (*object.Payload, error) {
	if b.options.mode() == stock || b.command.Has("-header") {
		return nil, nil
	}
	// With -c, the parser does without libc's module, as ccgo does.
	compiled := *u
	compiled.flags = b.command
	list, err := frontInputs([]*unit{&compiled})
	if err != nil {
		return nil, err
	}
	text, err := cfront.Preprocess(list[0])
	flags := u.flags.Without("-include", "-I", "-iquote", "-idirafter", "--cpp", "-MF", "-MT", "-MQ")
	return &object.Payload{File: u.file, Flags: flags.Args(), Text: text}, cmp.Or(b.sources.Err(), err)
}

// normalized returns u with its functions printed from the IR, unoptimized.
func (b *build) normalized(u *unit) ([]byte, error) {
	if b.options.mode() == stock {
		return nil, errors.ErrUnsupported
	}
	p, err := b.load(&inputs{units: []*unit{u}}, cfront.Options{KeepText: true})
	if err != nil {
		return nil, err
	}
	texts, err := b.emit(p)
	if err != nil {
		return nil, err
	}
	return texts[0], nil
}

// ccgo's variables for the commands under -exec, and ours.
const (
	execVariable   = "CCGO_EXEC_ENV"
	cflagsVariable = "CCGO_EXEC_CFLAGS"
	flagsVariable  = "LEVCC_EXEC_FLAGS"
)

// exec is -exec: ccgo runs the command with this executable standing in for the
// C compiler and the archiver.
func (b *build) exec() error {
	b.progress.show("")
	if err := os.Setenv(flagsVariable, strutil.JoinFields(b.options.given, ",")); err != nil {
		return err
	}
	defer func() { _ = os.Unsetenv(flagsVariable) }()
	return b.ccgoTo(b.stderr, b.ccgoArgs, b.fs)
}

// standIn lets ccgo do its part as cc or ar, then adds payloads to the objects
// that it made, or links its program again, optimized.
func (t *Task) standIn() error {
	stockErr := (&build{Task: t}).ccgoTo(t.stderr, t.args[1:], t.fs)
	args, ok := compilerArguments(t.args)
	if !ok {
		return stockErr
	}
	// From here on, cc and ar are the real ones.
	fake, path, _ := strings.Cut(os.Getenv("PATH"), string(os.PathListSeparator))
	if _, err := os.Lstat(filepath.Join(fake, filepath.Base(t.args[0]))); err != nil {
		return stockErr
	}
	if err := errors.Join(os.Setenv("PATH", path), os.Setenv(execVariable, "")); err != nil {
		return err
	}
	inner := *t
	inner.args, inner.standsIn = args, true
	err := inner.run(func(b *build) error {
		switch {
		case b.options.mode() == stock:
			return stockErr
		case b.command.Has("-c") && stockErr == nil:
			return b.attachPayloads()
		case b.command.Has("-c"):
			return b.compileObjects()
		case stockErr != nil || !b.command.Has("-o"):
			return stockErr
		}
		return b.link()
	})
	if err != nil && stockErr == nil {
		// The build has what stock ccgo would have given it.
		_, _ = t.stderr.Write([]byte("levcc: warning: left unoptimized: " + err.Error() + "\n"))
		return nil
	}
	return err
}

func (b *build) attachPayloads() error {
	for _, file := range b.command.CFiles() {
		payload, err := b.payloadOf(&unit{file: file, flags: compileFlags(b.command), fs: b.sources})
		if err != nil || payload == nil {
			return err
		}
		name := cmp.Or(b.command.Last("-o"), objectName(file))
		data, err := os.ReadFile(name)
		if err == nil {
			data, err = object.Attach(data, *payload)
		}
		if err == nil {
			err = atomicfile.Write(name, data, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// compilerArguments turns a C compiler's command line under -exec into levcc's.
func compilerArguments(args []string) ([]string, bool) {
	isCompiler := false
	for route := range strings.SplitSeq(os.Getenv(execVariable), ",") {
		tool, binary, _ := strings.Cut(route, "=")
		if name := filepath.Base(args[0]); name == tool || name == filepath.Base(binary) {
			isCompiler = isCompiler || slices.Contains([]string{"cc", "gcc", "clang"}, tool)
		}
	}
	command, err := ccgoargs.Parse("", "", args[1:])
	if !isCompiler || err != nil || command.Has("-E") || command.Has("-S") || command.Has("--version") {
		return nil, false
	}
	command = command.AsCcgo()
	var inherited []string
	for _, variable := range []string{flagsVariable, cflagsVariable} {
		if list := os.Getenv(variable); list != "" {
			inherited = append(inherited, strutil.SplitFields(list, ",")...)
		}
	}
	return slices.Concat(args[:1], inherited, command.Args()), len(command.Inputs()) > 0
}
