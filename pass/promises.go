package pass

// This file reads -pta-api and -pta-allocator, and checks them against the program and the Go files beside it.

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/gocode"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/promise"
	"github.com/levcc/levcc/internal/pta"
)

// apiUnit is the name under which messages show the unit that includes the headers.
const apiUnit = "-pta-api"

var apiPosition = regexp.MustCompile(apiUnit + `(:\d+)+: (error: )?`)

// addPromises narrows an open world to the API, and marks the calls of allocators.
func (b *build) addPromises(w *pta.World, p *ir.Program, all *inputs.Set) error {
	if err := b.addAPI(w, p, all); err != nil {
		return err
	}
	unused, err := promise.MarkAllocators(p, b.options.allocators, w.API, func(call *ir.Value) bool { return w.Models.Library(call) != nil })
	if err != nil {
		return err
	}
	// A build under -exec links many programs, and the promises may be about another.
	if len(unused) > 0 && !b.standsIn() {
		return b.unusedAllocator(unused[0], p, w)
	}
	return nil
}

func (b *build) unusedAllocator(name string, p *ir.Program, w *pta.World) error {
	i := slices.IndexFunc(p.Globals, func(o *ir.Object) bool { return o.Name == name })
	switch {
	case i < 0:
		return fmt.Errorf("-pta-allocator: the program calls no function, variable or member %q of its own%s", name, b.suggestion(name, p.Globals))
	case !p.Globals[i].Canonical().Defined && w.Models.Lookup(p.Globals[i]) != nil:
		return fmt.Errorf("-pta-allocator: %s is the C library's, and levcc knows what it does; leave it out", name)
	}
	return fmt.Errorf("-pta-allocator: the C code never calls %s, and the promise covers only such calls; leave it out", name)
}

func (b *build) addAPI(w *pta.World, p *ir.Program, all *inputs.Set) error {
	// A build under -exec links probes and tools too, from where the headers may not be found.
	if len(b.options.api) == 0 || !w.Open && b.standsIn() {
		return nil
	}
	api, err := b.readAPI(b.headerFlags(all))
	if err != nil || !w.Open {
		return err
	}
	declaresAny := slices.ContainsFunc(p.Globals, func(o *ir.Object) bool {
		// Every unit starts with some definitions under reserved names.
		return o.External() && o.Canonical().Defined && api.Symbols[o.Name] && !strings.HasPrefix(o.Name, "__")
	})
	switch {
	case b.standsIn() && (!declaresAny || all.HasForeign):
		return nil
	case !declaresAny:
		return fmt.Errorf("-pta-api: %s declares nothing that the program defines", strings.Join(b.options.api, ", "))
	case all.HasForeign:
		return fmt.Errorf("-pta-api: levcc cannot read all of this program's C, and the rest may use more than the headers declare")
	}
	w.API = api
	return b.checkGoKeepsTo(api, p, all.Neighbors.Uses)
}

// headerFlags returns those of the first unit. An object does not record where its headers were, so the command may add that.
func (b *build) headerFlags(all *inputs.Set) *ccgoargs.Command {
	first := all.Units[0]
	if first.Object == "" {
		return first.Flags
	}
	isOther := func(o ccgoargs.Option) bool {
		return !slices.Contains([]string{"-I", "-iquote", "-isystem", "-idirafter", "-include", "-D", "-U"}, o.Name)
	}
	return first.Flags.With(slices.Concat(first.Flags.Options, slices.DeleteFunc(slices.Clone(b.command.Options), isOther)))
}

// headerUnit includes the headers, and then has more text. One that is no file is sought as by #include.
func (b *build) headerUnit(flags *ccgoargs.Command, name, more string) *inputs.Unit {
	var text []byte
	for _, header := range b.options.api {
		path, err := filepath.Abs(header)
		if _, missing := os.Stat(header); err != nil || missing != nil {
			path = header
		}
		text = fmt.Appendf(text, "#include \"%s\"\n", filepath.ToSlash(path))
	}
	files := overlay.Memory{Files: map[string][]byte{name: append(text, more...)}, Below: b.sources}
	return &inputs.Unit{File: name, Flags: flags, FS: files}
}

func (b *build) readAPI(flags *ccgoargs.Command) (*promise.API, error) {
	list, err := b.frontInputs([]*inputs.Unit{b.headerUnit(flags, apiUnit, "")}, nil)
	if err != nil {
		return nil, err
	}
	api, err := cfront.ReadAPI(list[0])
	if err != nil {
		return nil, b.headerError(err)
	}
	return api, nil
}

// headerError leaves out positions in the unit, which would mean nothing to the user.
func (b *build) headerError(err error) error {
	return fmt.Errorf("-pta-api=%s: %s", strings.Join(b.options.api, ","), apiPosition.ReplaceAllString(err.Error(), ""))
}

// checkGoKeepsTo refuses Go files that name an external symbol outside the API, or the struct behind a handle.
func (b *build) checkGoKeepsTo(api *promise.API, p *ir.Program, uses []gocode.Use) error {
	hidden := map[string]string{}
	for _, o := range p.Globals {
		isEntry := slices.ContainsFunc(b.options.entries, func(name string) bool { return b.isCalled(o, name) })
		if o.External() && o.Canonical().Defined && !api.Symbols[o.Name] && !isEntry && o.Name != "main" {
			hidden[b.command.GoName(o.Name, ccgoargs.External)] = o.Name
		}
	}
	opaque := b.opaqueGoTypes(api, p)
	for _, use := range uses {
		if name := hidden[use.Name]; name != "" {
			return fmt.Errorf("%s: Go uses %s, which the headers of -pta-api do not declare; add its header, or give -pta-entry=%[2]s", use.Position, name)
		}
		if tag := opaque[use.Name]; tag != "" {
			return fmt.Errorf("%s: Go uses %s, but the headers of -pta-api leave struct %s incomplete; add the header that defines it", use.Position, use.Name, tag)
		}
	}
	return nil
}

// opaqueGoTypes maps the Go names of the handle types whose members the program uses to their tags.
func (b *build) opaqueGoTypes(api *promise.API, p *ir.Program) map[string]string {
	names, complete := map[string]string{}, map[string]bool{}
	for _, f := range p.Funcs {
		for v := range f.Values() {
			if v.Op != ir.OpField || v.Type == nil || !api.Opaque[v.Type.Tag] {
				continue
			}
			prefix := "--prefix-tagged-struct"
			if v.Type.IsUnion {
				prefix = "--prefix-tagged-union"
			}
			complete[v.Type.Tag] = true
			names[b.command.Last(prefix)+v.Type.Tag] = v.Type.Tag
			names[b.command.Last("--prefix-typename")+v.Type.Name] = v.Type.Tag
		}
	}
	for name, tag := range api.Typedefs {
		if complete[tag] {
			names[b.command.Last("--prefix-typename")+name] = tag
		}
	}
	return names
}

// declaredByAPI returns what must stay of a library under -pta-api.
func declaredByAPI(p *program) []*ir.Object {
	return slices.DeleteFunc(slices.Clone(p.Globals), func(o *ir.Object) bool { return p.world.API == nil || !p.world.CanName(o) })
}
