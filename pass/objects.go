package pass

import (
	"cmp"
	"errors"
	"os"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/source"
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
	// The flag has its effect at the link, but a wrong header is an error here too.
	if len(b.options.api) > 0 && !b.standsIn() {
		if _, err := b.readAPI(b.command.Without("", "-o")); err != nil {
			return err
		}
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
	data, err := b.object(file)
	if err != nil {
		return err
	}
	return atomicfile.Write(output, data, 0o644)
}

// object returns that of a C file.
func (b *build) object(file string) ([]byte, error) {
	if err := b.reader().CheckSource(file); err != nil {
		return nil, err
	}
	u := &inputs.Unit{File: file, Flags: b.command.CompileFlags(), FS: b.sources}
	if b.options.mode() == stock || b.command.Has("-header") {
		data, err := b.compileUnit(u, nil)
		return b.ccgo.Sign(data), err
	}
	// With -c, the parser does without libc's module, as ccgo does.
	u.Flags = b.command.Without("", "-o")
	list, err := b.frontInputs([]*inputs.Unit{u}, nil)
	if err != nil {
		return nil, err
	}
	text, err := cfront.Preprocess(list[0])
	if err := cmp.Or(b.sources.Err(), err); err != nil {
		return nil, err
	}
	data, err := b.stockHalf(u, list[0], text)
	if err != nil {
		return nil, err
	}
	flags := u.Flags.CompileFlags().Without("-include", "-I", "-iquote", "-idirafter", "--cpp", "-MF", "-MT", "-MQ")
	return object.Attach(b.ccgo.Sign(data), object.Payload{File: file, Flags: flags.Args(), Text: text, GCCLayout: list[0].GCCLayout})
}

// stockHalf returns what ccgo makes of a unit. If it cannot take the bodies, it gets stubs, and only levcc can link the object.
func (b *build) stockHalf(u *inputs.Unit, in cfront.Input, text []byte) ([]byte, error) {
	if !b.isProbe() && !in.Parser.ChangesChar() {
		data, err := b.ccgo.CompileWhole(u, text)
		if err == nil {
			return data, nil
		}
	}
	_, texts, err := cfront.Load([]cfront.Input{in}, cfront.Options{KeepText: true, Hidden: u.Flags.List("-hide")})
	if err != nil {
		return nil, err
	}
	return b.compileUnit(u, [][]byte{texts[0].Render(false)})
}

func (b *build) compileUnit(u *inputs.Unit, texts [][]byte) ([]byte, error) {
	if err := b.compileUnits([]*inputs.Unit{u}, texts); err != nil {
		return nil, err
	}
	return os.ReadFile(u.Object)
}

// preprocess is -E.
func (b *build) preprocess() error {
	parser, err := b.command.NewParser()
	if err != nil {
		return err
	}
	b.progress.Show("")
	for _, file := range b.command.CFiles() {
		if err := b.reader().CheckSource(file); err != nil {
			return err
		}
		err := source.Input{File: file, Parser: parser, FS: b.sources}.Print(b.stdout)
		if err := cmp.Or(b.sources.Err(), err); err != nil {
			return err
		}
	}
	return nil
}
