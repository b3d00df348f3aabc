package pass

// Under -exec, a line is done for Go first and by the real compiler next. Only then is anything of ours
// written, so that a failure leaves no output for make to trust, and keeps the earlier one.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/ccline"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/host/standin"
)

// exec is -exec.
func (b *build) exec() error {
	b.progress.Show("")
	if b.options.mode() != stock {
		ccgoFlags := b.ccgoArgs[:len(b.ccgoArgs)-len(b.command.Exec)-1]
		return standin.Exec(b.command, b.options.given, ccgoFlags, b.stdout, b.stderr)
	}
	undo, err := standin.PassFlags(b.options.given)
	defer undo()
	if err != nil {
		return err
	}
	return b.ccgo.Run(b.stderr, b.ccgoArgs, b.fs)
}

// standIn does the part of a tool.
func (t *Task) standIn() error {
	options, _, err := t.parseOptions(standin.Inherited())
	if err != nil || options.mode() == stock {
		return t.newDriver().Run(t.stderr, t.args[1:], t.fs)
	}
	find := standin.Outside
	if IsExecEnv() {
		find = standin.Called
	}
	tool, err := find(t.args[0])
	if err != nil {
		return err
	}
	call := standin.Call{Tool: tool, Args: t.args[1:], Stdin: os.Stdin, Stdout: t.stdout, Stderr: t.stderr}
	if !tool.IsCompiler() {
		return call.Mirror()
	}
	if err := tool.BecomeCompiler(); err != nil {
		return err
	}
	line, err := ccline.Reader{FS: t.fs, Compiler: tool.Path}.Read(call.Args)
	if err != nil {
		return err
	}
	job, err := standin.NewJob(line, os.Stdin)
	if err != nil {
		return err
	}
	return t.standInForCompiler(call, job)
}

func (t *Task) standInForCompiler(call standin.Call, job *standin.Job) error {
	if job.Input != nil {
		call.Stdin = bytes.NewReader(job.Input)
	}
	links := !job.NoObject && !job.Command.Has("-c") && len(job.Command.Inputs()) > 0
	if !links && (len(job.Sources) == 0 || job.NoObject && !job.Preprocesses) {
		return job.RunAlone(call)
	}
	inner := *t
	inner.args = slices.Concat(t.args[:1], standin.Inherited(), job.Command.Args())
	inner.fs = overlay.Memory{Files: job.Texts, Below: t.fs}
	inner.job = job
	return inner.run(func(b *build) error {
		c := &compilerLine{build: b, call: call}
		if err := c.checkFlags(); err != nil {
			return err
		}
		switch {
		case job.Preprocesses:
			return c.preprocess()
		case links:
			return c.link()
		}
		return c.compile()
	})
}

// compilerLine is one under -exec.
type compilerLine struct {
	*build
	call standin.Call
}

func (c *compilerLine) checkFlags() error {
	if len(c.job.Refused) > 0 {
		return errors.New("levcc: " + ccline.Refusal(c.job.Refused[0]))
	}
	if c.command.Has(ccgoargs.Wrap) && (c.job.IsShared || c.job.IsPartial) {
		return errors.New("levcc: --wrap is obeyed only in the link of a program")
	}
	if size := c.job.PointerSize; size != 0 && size != c.command.PointerSize() {
		return fmt.Errorf("levcc: -m%d does not suit %s; name the target with --goarch before -exec", 8*size, c.command.GOARCH)
	}
	for _, flag := range c.job.Unknown {
		c.warn("levcc: warning: the Go side ignores " + flag)
	}
	return nil
}

// preprocess has the real compiler use the Go side's macros and headers, since its output may be compiled next.
func (c *compilerLine) preprocess() error {
	parser, err := c.command.NewParser()
	if err != nil {
		return err
	}
	c.call.Args = slices.Concat(c.call.Args, parser.PreprocessorFlags())
	return c.call.Run()
}

// runReal runs the real compiler, and adds to each of its outputs the counterparts that it is to carry.
func (c *compilerLine) runReal(outputs map[string][]object.Member) error {
	c.progress.Show("")
	failure := c.call.Run()
	if failure != nil && c.job.NeedsBoth() {
		return failure
	}
	for output, counterparts := range outputs {
		info, err := os.Stat(output)
		switch {
		case err != nil || !info.Mode().IsRegular():
		case failure != nil:
			// It is of an earlier build, and would be linked in place of the new Go.
			if err := os.Remove(output); err != nil {
				return err
			}
		case len(counterparts) > 0:
			if err := object.AddCounterparts(output, counterparts); err != nil {
				return errors.Join(err, os.Remove(output))
			}
		}
	}
	return nil
}

func (c *compilerLine) compile() error {
	if len(c.job.Sources)+len(c.job.Others) > 1 && c.command.Has("-o") {
		return errors.New("cannot specify '-o' with '-c' with multiple files")
	}
	outputs, twins := map[string][]object.Member{}, map[string][]byte{}
	for _, source := range c.job.Sources {
		data, err := c.object(source.File)
		if err != nil {
			return err
		}
		output := c.job.Output(source.Given)
		if strings.HasSuffix(source.File, ".h") {
			// The real compiler makes no object of a header.
			twins[cmp.Or(c.command.Last("-o"), filepath.Base(source.File)+".go")] = data
			continue
		}
		outputs[output] = []object.Member{{Name: filepath.Base(output) + ".go", Data: data}}
		twins[output+".go"] = data
	}
	if err := c.runReal(outputs); err != nil || c.isProbe() {
		return err
	}
	for twin, data := range twins {
		if err := atomicfile.Write(twin, data, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func (c *compilerLine) link() error {
	for _, file := range c.job.Others {
		c.warn(file + ": warning: the Go side goes without this file, which is not C")
	}
	all, err := c.reader().Gather()
	if err != nil {
		return err
	}
	if c.job.IsShared || c.job.IsPartial {
		return c.linkLibrary(all)
	}
	source, err := c.linked(all)
	if err != nil {
		return err
	}
	if err := c.runReal(map[string][]object.Member{c.job.Output(""): nil}); err != nil || c.isProbe() {
		return err
	}
	return c.install(source)
}

// linkLibrary makes a file that later links take objects from. It may leave names undefined.
func (c *compilerLine) linkLibrary(all *inputs.Set) error {
	members, err := c.objectsOf(all)
	if err != nil {
		return err
	}
	var source []byte
	var incomplete error
	if c.job.IsShared && !c.isProbe() {
		source, incomplete = c.linked(all)
	}
	if incomplete != nil && !strings.Contains(incomplete.Error(), ": undefined reference to ") {
		return incomplete
	}
	if err := c.runReal(map[string][]object.Member{c.job.Output(""): members}); err != nil {
		return err
	}
	if c.job.ImportLibrary != "" {
		if err := object.WriteArchive(c.job.ImportLibrary+"go", members); err != nil {
			return err
		}
	}
	if source != nil {
		return c.install(source)
	}
	if incomplete != nil {
		first, _, _ := strings.Cut(incomplete.Error(), "\n")
		c.warn(first + "\nlevcc: warning: " + c.command.Output() + " is not written; a later link must define what the library lacks")
	}
	return nil
}

// objectsOf returns those of a link, and compiles its sources to get theirs.
func (c *compilerLine) objectsOf(all *inputs.Set) ([]object.Member, error) {
	var members []object.Member
	for _, in := range all.List {
		if in.Shared {
			// A copy would go stale when only that library is built again.
			path, err := filepath.Abs(in.Option.Value)
			if err != nil {
				return nil, err
			}
			members = append(members, object.Member{Name: object.Needed, Data: []byte(path)})
			continue
		}
		for _, u := range in.Units {
			read, file := os.ReadFile, u.Object
			if u.Object == "" {
				read, file = c.object, u.File
			}
			data, err := read(file)
			if err != nil {
				return nil, err
			}
			members = append(members, object.Member{Name: strings.TrimSuffix(filepath.Base(file), ".go") + ".go", Data: data})
		}
	}
	return members, nil
}
