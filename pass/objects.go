package pass

import (
	"cmp"
	"errors"
	"os"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/driver"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/object"
)

// compile makes objects or links, as the command says.
func (b *build) compile() error {
	if b.command.Has("-c") {
		return b.compileObjects()
	}
	return b.link()
}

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
		if err := b.compileObject(file, cmp.Or(b.command.Last("-o"), driver.ObjectName(file))); err != nil {
			return err
		}
	}
	return nil
}

// keepObjects is -keep-object-files.
func (b *build) keepObjects() error {
	for _, file := range b.command.CFiles() {
		if b.command.Has("-keep-object-files") {
			if err := b.compileObject(file, driver.ObjectName(file)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *build) compileObject(file, output string) error {
	if err := b.reader().CheckSource(file); err != nil {
		return err
	}
	u := &inputs.Unit{File: file, Flags: b.command.CompileFlags(), FS: b.sources}
	payload, err := b.payloadOf(u)
	if err != nil {
		return err
	}
	if err := b.compileUnits([]*inputs.Unit{u}, nil); err != nil {
		// ccgo may still take the declarations. Then only levcc can link the object.
		if b.options.mode() == stock {
			return err
		}
		err = b.compileStubs(u)
		if err != nil {
			return err
		}
	}
	data, err := os.ReadFile(u.Object)
	if err != nil {
		return err
	}
	return b.ccgo.Install(data, output, payload)
}

func (b *build) payloadOf(u *inputs.Unit) (*object.Payload, error) {
	if b.options.mode() == stock || b.command.Has("-header") {
		return nil, nil
	}
	// With -c, the parser does without libc's module, as ccgo does.
	compiled := *u
	compiled.Flags = b.command
	list, err := b.frontInputs([]*inputs.Unit{&compiled}, nil)
	if err != nil {
		return nil, err
	}
	text, err := cfront.Preprocess(list[0])
	flags := u.Flags.Without("-include", "-I", "-iquote", "-idirafter", "--cpp", "-MF", "-MT", "-MQ")
	return &object.Payload{File: u.File, Flags: flags.Args(), Text: text, GCCLayout: list[0].GCCLayout}, cmp.Or(b.sources.Err(), err)
}

// compileStubs compiles u with stubs for its bodies.
func (b *build) compileStubs(u *inputs.Unit) error {
	units := []*inputs.Unit{u}
	list, err := b.frontInputs(units, nil)
	if err != nil {
		return err
	}
	_, texts, err := cfront.Load(list, cfront.Options{KeepText: true, Hidden: u.Flags.List("-hide")})
	if err != nil {
		return err
	}
	u.Object = ""
	return b.compileUnits(units, [][]byte{texts[0].Render(false)})
}
