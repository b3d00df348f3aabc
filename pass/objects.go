package pass

import (
	"cmp"
	"errors"
	"os"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/driver"
	"github.com/levcc/levcc/internal/host/inputs"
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
		if err := b.reader().CheckSource(file); err != nil {
			return err
		}
		u := &inputs.Unit{File: file, Flags: b.command.CompileFlags(), FS: b.sources}
		payload, err := b.payloadOf(u)
		if err != nil {
			return err
		}
		if err := b.compileUnits([]*inputs.Unit{u}, nil); err != nil {
			// ccgo may still take the unit once it has been through the IR.
			text, retry := b.normalized(u)
			if u.Object = ""; retry != nil || b.compileUnits([]*inputs.Unit{u}, [][]byte{text}) != nil {
				return err
			}
		}
		if err := b.ccgo.Install(u.Object, cmp.Or(b.command.Last("-o"), driver.ObjectName(file)), payload); err != nil {
			return err
		}
	}
	return nil
}

func (b *build) payloadOf(u *inputs.Unit) (*object.Payload, error) {
	if b.options.mode() == stock || b.command.Has("-header") {
		return nil, nil
	}
	// With -c, the parser does without libc's module, as ccgo does.
	compiled := *u
	compiled.Flags = b.command
	list, err := frontInputs([]*inputs.Unit{&compiled})
	if err != nil {
		return nil, err
	}
	text, err := cfront.Preprocess(list[0])
	flags := u.Flags.Without("-include", "-I", "-iquote", "-idirafter", "--cpp", "-MF", "-MT", "-MQ")
	return &object.Payload{File: u.File, Flags: flags.Args(), Text: text}, cmp.Or(b.sources.Err(), err)
}

// normalized returns u with its functions printed from the IR, unoptimized.
func (b *build) normalized(u *inputs.Unit) ([]byte, error) {
	if b.options.mode() == stock {
		return nil, errors.ErrUnsupported
	}
	p, err := b.load(&inputs.Set{Units: []*inputs.Unit{u}}, cfront.Options{KeepText: true})
	if err != nil {
		return nil, err
	}
	texts, err := b.emit(p)
	if err != nil {
		return nil, err
	}
	return texts[0], nil
}

// standIn lets ccgo do its part as cc or ar, then adds payloads to the objects
// that it made, or links its program again, optimized.
func (t *Task) standIn() error {
	stockErr := t.newDriver().Run(t.stderr, t.args[1:], t.fs)
	args, ok := driver.CompilerArguments(t.args)
	if !ok {
		return stockErr
	}
	if found, err := driver.UseRealTools(t.args[0]); err != nil || !found {
		return cmp.Or(err, stockErr)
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
		payload, err := b.payloadOf(&inputs.Unit{File: file, Flags: b.command.CompileFlags(), FS: b.sources})
		if err != nil || payload == nil {
			return err
		}
		name := cmp.Or(b.command.Last("-o"), driver.ObjectName(file))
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
