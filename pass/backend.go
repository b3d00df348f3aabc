package pass

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/levcc/levcc/internal/gogen"
	"github.com/levcc/levcc/internal/gogen/emit"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// This file runs ccgo on the stubs, and hands what it makes to the back end.

// host is ccgo at work in the background.
type host struct {
	*build
	program *program
	all     *inputs.Set
	// added holds the text of the units that follow the program's.
	added [][]byte
	// firstUses, needed and inspected are taken from the IR before it changes.
	firstUses map[string]string
	needed    []*ir.Object
	inspected map[*ir.Object]bool

	running, linking sync.WaitGroup
	// linked links the stubs when it is first called. messages holds what ccgo says meanwhile, apart from the optimizer's.
	linked   func() (*stub.File, error)
	messages bytes.Buffer
	err      error
	elapsed  time.Duration
}

func (b *build) newHost(p *program, all *inputs.Set) *host {
	h := &host{build: b, program: p, all: all, firstUses: firstUses(p.Program), needed: neededByMain(p), inspected: plan.Inspected(p.Program)}
	h.linked = sync.OnceValues(h.linkStubs)
	for _, supplied := range p.Units[len(all.Units):] {
		h.addUnit(supplied.Name)
	}
	return h
}

func (h *host) add(name string, text []byte) {
	h.addUnit(name)
	h.added = append(h.added, text)
}

func (h *host) addUnit(name string) {
	// The user's macros are not meant for our C.
	u := &inputs.Unit{File: name, Flags: h.all.Units[0].Flags.Without("-D")}
	h.all.Units = append(h.all.Units, u)
	h.all.List = append(h.all.List, &inputs.Input{Units: []*inputs.Unit{u}})
}

// start compiles the stubs.
func (h *host) start() {
	var texts [][]byte
	for _, text := range h.program.texts {
		texts = append(texts, text.Render(true))
	}
	h.running.Go(func() {
		started := time.Now()
		h.err = h.compileUnits(h.all.Units, append(texts, h.added...))
		h.elapsed = time.Since(started)
	})
}

func (h *host) wait() {
	h.running.Wait()
	h.linking.Wait()
}

// linkSoon links the stubs in the background, once they are compiled. That takes all of
// libc's syntax into memory, so it is for after the analysis, which has the other peak.
func (h *host) linkSoon() {
	h.linking.Go(func() {
		// link meets the same result, error or panic.
		defer func() { _ = recover() }()
		_, _ = h.linked()
	})
}

func (h *host) link() (*stub.File, error) {
	h.progress.Show("running ccgo")
	file, err := h.linked()
	h.stats.Time.Ccgo = h.elapsed.Milliseconds()
	_, writeErr := h.messages.WriteTo(h.ccgo.Stderr)
	return file, cmp.Or(err, writeErr)
}

func (h *host) linkStubs() (*stub.File, error) {
	h.running.Wait()
	if h.err != nil {
		return nil, h.err
	}
	defer func(started time.Time) { h.elapsed += time.Since(started) }(time.Now())
	linker := *h.ccgo
	linker.Stderr = &h.messages
	linked, err := linker.LinkStubs(h.all, h.firstUses)
	if err != nil {
		return nil, err
	}
	var libcFiles []string
	if h.command.Hosted() {
		// Without them, calls are made as the C declares them.
		libcFiles, _ = h.program.libcFiles()
	}
	return stub.Read(linked, h.command.GOOS, h.command.GOARCH, h.command.Last("--prefix-undefined"), libcFiles, h.all.Neighbors)
}

// The names under -pta-off of choices in plan.Options.
const (
	flatAddressing  = "addressing"
	registerChoices = "registers"
)

// registers returns what Go has on the one target on which the choices were measured.
func (b *build) registers() plan.Registers {
	if b.command.GOARCH != "amd64" || slices.Contains(b.options.off, registerChoices) {
		return plan.Registers{}
	}
	return plan.Registers{Integer: 13, Float: 15}
}

// linkerAlignment returns the most that Go's linker aligns a variable to.
func (b *build) linkerAlignment() int64 {
	if b.command.GOARCH == "arm" {
		return 8
	}
	return 32
}

func (b *build) planOptions(p *program, result *transformed, h *host) plan.Options {
	arch := b.command.GOARCH
	return plan.Options{
		Flat:             arch == "amd64" && !slices.Contains(b.options.off, flatAddressing),
		UnalignedAtomics: arch == "amd64" || arch == "386",
		Registers:        b.registers(),
		CountedFrames:    p.Target.Musl,
		Open:             p.world.Open,
		Entries:          p.world.Entries,
		IsLibrary:        p.Main == nil || !b.command.PackageMain(),
		Foreign:          h.all.HasForeign || h.all.Packages,
		Threaded:         result.threaded,
		Interruptible:    result.interruptible,
		LinkerAlignment:  b.linkerAlignment(),
		Inspected:        h.inspected,
	}
}

// writeGo returns the Go file, or nil if a function has failed.
func (b *build) writeGo(p *program, result *transformed, h *host) (*gogen.Output, error) {
	file, err := h.link()
	if err != nil {
		return nil, err
	}
	defer b.phase("writing Go", &b.stats.Time.Emit)()
	var usedByGo []string
	for _, use := range h.all.Neighbors.Uses {
		usedByGo = append(usedByGo, use.Name)
	}
	c := b.command
	output, err := gogen.Write(p.Program, file, gogen.Options{
		Plan:     b.planOptions(p, result, h),
		Minimize: (p.Main != nil && c.PackageMain() || p.world.API != nil) && !c.Has("-no-main-minimize"),
		Needed:   append(declaredByAPI(p), h.needed...),
		UsedByGo: usedByGo,
		Lines:    b.lines(),
	})
	if output == nil || err != nil {
		return nil, err
	}
	for _, warning := range output.Warnings {
		b.warn(warning)
	}
	for _, name := range output.Undefined {
		if !c.Has("-ignore-link-errors") {
			err = errors.Join(err, errors.New(cmp.Or(h.firstUses[name], p.Units[0].Name)+": undefined reference to "+name))
		}
	}
	return output, err
}

// lines returns what -pta-lines needs. Go looks for a file from the directory of the output.
func (b *build) lines() *emit.Lines {
	if !b.options.lines {
		return nil
	}
	output, _ := filepath.Abs(b.command.Output())
	return &emit.Lines{Output: filepath.Base(output), Path: func(file string) string {
		absolute, _ := filepath.Abs(file)
		if relative, err := filepath.Rel(filepath.Dir(output), absolute); err == nil && !filepath.IsAbs(file) {
			return filepath.ToSlash(relative)
		}
		return file
	}}
}

// firstUses returns where each symbol without a definition is first used.
func firstUses(p *ir.Program) map[string]string {
	uses := map[string]string{}
	for _, f := range p.Funcs {
		for v := range f.Values() {
			for _, a := range v.Args {
				if a.Op == ir.OpAddr && !a.Obj.Defined && uses[a.Obj.Name] == "" {
					uses[a.Obj.Name] = v.Pos.String()
				}
			}
		}
	}
	for _, o := range p.Globals {
		if !o.Defined && uses[o.Name] == "" {
			uses[o.Name] = o.Pos.String()
		}
	}
	return uses
}

// neededByMain returns what stock ccgo keeps of a package main, if Go code may use that:
// a function that is inlined everywhere must stay for it.
func neededByMain(p *program) (needed []*ir.Object) {
	if !p.world.Open || p.Main == nil {
		return nil
	}
	seen := map[*ir.Object]bool{p.Main.Obj: true}
	needed = append(needed, p.Main.Obj)
	for i := 0; i < len(needed); i++ {
		if f := needed[i].Canonical().Func; f != nil {
			for _, o := range slices.AppendSeq(slices.Clone(f.Mentions), f.Addresses()) {
				if !seen[o] {
					seen[o] = true
					needed = append(needed, o)
				}
			}
		}
	}
	return needed
}
